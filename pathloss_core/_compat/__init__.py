"""What only users' copies of released notebooks and programs need. No other package imports it."""
