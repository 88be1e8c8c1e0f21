"""The import log under its earlier name."""

from .import_log import ImportLog as Ledger

__all__ = ["Ledger"]
