"""From notebooks to reports: parameters, then papermill, then pandoc."""
