"""The calculations of the bundled notebooks, so that their cells stay short."""
