"""What P.452 and P.1812 do with a terrain profile, before and round the mechanisms of `p452`."""
