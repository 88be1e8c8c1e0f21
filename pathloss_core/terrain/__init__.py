"""Profiles from files, ground from elevation files, and maps round a site."""
