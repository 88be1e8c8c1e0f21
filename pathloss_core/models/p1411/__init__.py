"""The site-general models of Recommendation ITU-R P.1411, for short outdoor paths."""
