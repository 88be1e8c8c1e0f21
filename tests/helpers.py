import html
import io
import itertools
import re
import zipfile
from pathlib import Path

import pypdf

import pathloss_core as pl
from pathloss_core.analysis.variants import Variant
from pathloss_core.framework.declaration import unused_options

ROOT = Path(__file__).parent.parent
LINK = {"frequency_mhz": 3500, "distance_m": 1000, "tx_height_m": 30, "rx_height_m": 2}
NO_LAW = [
    (pl.winner1, ("C2", "LOS")),
    (pl.p1411_below_rooftop, ("residential", "LOS")),
    (pl.p1411_over_rooftop, ("urban_low_rise", "NLOS")),
]


def every_variant():
    """Each model with each combination of its choices that it accepts without a warning."""
    for model in pl.MODELS.values():
        choices = {name: each.choices for name, each in model.keywords.items() if each.choices}
        for values in itertools.product(*choices.values()):
            options = dict(zip(choices, values, strict=True))
            unused = unused_options(model, options, options)
            if any(n == "condition" or options[n] != model.keywords[n].default for n in unused):
                continue
            no_such_law = options.get("optional_nlos") and options["scenario"] == "RMa"
            if (model, values[:2]) not in NO_LAW and not no_such_law:
                yield Variant(model, **options)


def loss(model, **changes):
    """The loss on the standard link, without the warning."""
    return model.evaluate(**{**LINK, **changes}).loss_db


def visible_text(path):
    """What a reader sees in an HTML, DOCX or PDF file, with runs of blanks made one."""
    if path.suffix == ".pdf":
        text = " ".join(page.extract_text() for page in pypdf.PdfReader(path).pages)
    elif path.suffix == ".docx":
        body = re.sub(r"<w:instrText.*?</w:instrText>", "", docx_part(path))
        text = html.unescape(re.sub(r"<[^>]+>", "", body.replace("</w:p>", " ")))
    else:
        body = path.read_text("utf-8").partition("<body>")[2]
        text = html.unescape(re.sub(r"<[^>]+>", "", body))
    return " ".join(text.split())


def docx_part(path, name="word/document.xml"):
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as archive:
        return archive.read(name).decode()
