"""Measured path loss, and how well the models predict it."""
