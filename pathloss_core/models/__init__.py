"""The published models, one file or package each, and the terms that they share."""
