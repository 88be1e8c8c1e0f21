"""The interactive explorer, and starting JupyterLab on it."""
