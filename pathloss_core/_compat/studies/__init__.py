"""The helpers that released notebooks import as `pathloss_core.studies`. Their numbers are kept."""
