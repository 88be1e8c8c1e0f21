"""Where the notebooks and reference data are: inside an installed wheel, else in the checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
IN_CHECKOUT = not (_PACKAGE / "_bundled").is_dir()
_ROOT = _PACKAGE.parent if IN_CHECKOUT else _PACKAGE / "_bundled"

NOTEBOOKS = _ROOT / "notebooks"
REFERENCE_DATA = _ROOT / "reference_data"
STARTER_NOTEBOOK = _ROOT / "examples" / "starter.ipynb"
