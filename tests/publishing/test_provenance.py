"""A report identifies the code that made it."""

import hashlib
import shutil

from helpers import ROOT, visible_text

from pathloss_core.support.code_digest import code_digest


def test_a_report_gives_the_checksums_of_the_code_and_of_its_notebook(export):
    text = visible_text(export("Text"))
    assert f"code checksum {code_digest()}" in text
    assert hashlib.sha256((export.folder / "small.ipynb").read_bytes()).hexdigest() in text


def test_the_checksum_survives_an_installation_but_no_change_of_the_code(tmp_path):
    installed = shutil.copytree(ROOT / "pathloss_core", tmp_path / "installed")
    for name in ("_bundled/data.csv", "models/ecc33.py~", ".ipynb_checkpoints/a.py"):
        (installed / name).parent.mkdir(exist_ok=True)
        (installed / name).write_text("not code")
    main = installed / "__main__.py"
    main.write_bytes(main.read_bytes().replace(b"\n", b"\r\n"))
    assert code_digest(installed) == code_digest()
    main.write_bytes(main.read_bytes() + b"#")
    assert code_digest(installed.rename(tmp_path / "changed")) != code_digest()
