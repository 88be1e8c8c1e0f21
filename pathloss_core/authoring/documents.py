"""Facts from the source documents, which are kept as tables in `reference_data/documents/`."""

import pandas as pd

from ..support.bundled import REFERENCE_DATA
from ..support.wording import suggestion

_FOLDER = REFERENCE_DATA / "documents"


def document_table(name: str) -> pd.DataFrame:
    """Read a table of facts from a source document, such as its claims or its errata.

    Parameters
    ----------
    name : str
        The name of a CSV file in `reference_data/documents/`, without its suffix.

    Returns
    -------
    pandas.DataFrame
        The table. Only an empty cell counts as missing. `attrs["file"]` is its path, which
        `Report.uses` records in the provenance.
    """
    known = [path.stem for path in _FOLDER.glob("*.csv")]
    if name not in known:
        raise ValueError(f"there is no table of facts named {name!r}.{suggestion(name, known)}")
    path = _FOLDER / f"{name}.csv"
    table = pd.read_csv(path, encoding="utf-8", keep_default_na=False, na_values=[""])
    table.attrs["file"] = path
    return table
