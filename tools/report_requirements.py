"""Print the package's requirements, less those that only the explorer has. For `make reports`."""

import re
import tomllib
from pathlib import Path

EXPLORER_ONLY = {"ipywidgets", "jupyterlab"}

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))
for requirement in project["project"]["dependencies"]:
    if re.split(r"[^\w.-]", requirement)[0] not in EXPLORER_ONLY:
        print(requirement)
