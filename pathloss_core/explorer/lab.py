"""Starting JupyterLab on the explorer notebook."""

import os
import secrets
import shutil
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager

from ..support.bundled import NOTEBOOKS, STARTER_NOTEBOOK


class OwnInterpreter(KernelSpecManager):
    """Offers only the running interpreter, whatever stale kernels are installed."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


def copy_notebooks(folder: Path) -> list[str]:
    """Copy the notebooks that the folder lacks, and return their names."""
    folder.mkdir(parents=True, exist_ok=True)
    bundled = [*sorted(NOTEBOOKS.glob("*.ipynb")), STARTER_NOTEBOOK]
    missing = [path for path in bundled if not os.path.lexists(folder / path.name)]
    for path in missing:
        shutil.copyfile(path, folder / path.name)
    return [path.name for path in missing]


def _without_news(_: object, page: dict[str, Any]) -> dict[str, Any]:
    """Turn off Jupyter's news pop-up, which would cover the plot, for this server only."""
    news = "@jupyterlab/apputils-extension:announcements"
    return {**page, "disabledExtensions": [*page.get("disabledExtensions", ()), news]}


def launch(folder: Path, port: int | None, open_browser: bool) -> None:
    """Run JupyterLab in the folder, on the loopback address with a token, until it is stopped."""
    from jupyterlab.labapp import LabApp

    # Started in this process, so that the token shows in no list of processes. Given here, it
    # and the address overrule whatever the user's own Jupyter settings say.
    arguments = [
        "--ServerApp.ip=127.0.0.1",
        "--ServerApp.allow_remote_access=False",
        f"--IdentityProvider.token=t{secrets.token_hex(24)}",
        f"--ServerApp.root_dir={folder.absolute()}",
        f"--ServerApp.kernel_spec_manager_class={__name__}.{OwnInterpreter.__name__}",
        "--ServerApp.allow_root=True",
        "--LabApp.default_url=/lab/tree/explorer.ipynb",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        *([f"--ServerApp.port={port}"] if port else []),
        *([] if open_browser else ["--no-browser"]),
    ]
    server = LabApp.initialize_server(argv=arguments)
    server.identity_provider.token_generated = True  # or Jupyter would hide it in the address
    server.web_app.settings["page_config_hook"] = _without_news
    server.start()
