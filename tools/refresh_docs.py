"""Write what the docs generate: the model reference, and the README's figure."""

from pathlib import Path

from pathloss_core.analysis import model_cards, plots
from pathloss_core.authoring.declarations import NOTATION
from pathloss_core.framework import Model
from pathloss_core.measurements.campaigns import campaigns
from pathloss_core.models.catalogue import ALL_MODELS
from pathloss_core.studies.pt1_models import in_figure

DOCS = Path(__file__).parent.parent / "docs"

OPENING = f"""# Models

<!-- Generated from the models' declarations by `make refresh`. -->

Every path-loss model takes `frequency_mhz`, `distance_m`, `tx_height_m` and `rx_height_m`;
[Using the models](usage.md) has the rules that they share. The equations below are those of the
default options, and `model.describe(**options).equations` gives the others.

{NOTATION}
"""


def table(header: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ("---",) * len(header), *rows))


def section(model: Model[...]) -> str:
    ranges = (
        f"- {cases}{': ' * bool(cases)}{text}" for cases, text in model_cards.range_rows(model)
    )
    options = [(f"`{name}`", *rest) for name, *rest in model_cards.option_rows(model)]
    parts = [
        f"## `{model.name}`",
        *model_cards.about(model),
        f"**Source.** {model.source}.",
        f"**Evidence: {model_cards.grades(model)}.** {model.basis}",
        model_cards.features(model),
        "**Published ranges**",
        "\n".join(ranges),
        table(("Option", "Default", "Allowed"), options) if options else "",
        *(f"```math\n{equation}\n```" for equation in model.describe().equations),
    ]
    return "\n\n".join(filter(None, parts))


def model_reference() -> str:
    rows = [(f"[`{n}`](#{n})", m.title, model_cards.grades(m)) for n, m in ALL_MODELS.items()]
    parts = [
        OPENING.rstrip(),
        table(("Name", "Model", "Evidence"), rows),
        *map(section, ALL_MODELS.values()),
    ]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    (DOCS / "models.md").write_text(model_reference(), "utf-8", newline="\n")
    figure = plots.draw(campaigns()["korea_mokdong_3400"].chart(in_figure("urban")))
    (DOCS / "shootout.png").write_bytes(plots.render(figure, "png", dpi=120))
