"""Checking a user's own implementation of a model against ours, and finding why it differs."""
