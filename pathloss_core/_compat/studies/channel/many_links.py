"""Statistics over many links: their spreads, and their MIMO capacity."""

from typing import Any, NamedTuple

import numpy as np

from .... import wim
from ....analysis.charts import Axis, Chart, Curve, grid
from ....framework import Array
from ....support.bundled import REFERENCE_DATA
from ....verification import channel_statistics as reference
from ....verification.tables import read_table
from ....wim.clusters import Kind
from ....wim.ensemble import draw_ensemble
from .examples import generate_quietly

_AXES = (Axis("Delay spread", "ns"), Axis("Departure spread", "°"), Axis("Arrival spread", "°"))


def _distribution(label: str, values: Array, x: Array) -> Curve:
    return Curve(label, x, np.searchsorted(np.sort(values), x) / len(values))


class Spreads(NamedTuple):
    """A chart and a row of medians for each spread, and whether the program is comparable."""

    charts: list[Chart]
    rows: list[dict[str, Any]]
    comparable: bool


def spread_distributions(link: wim.LinkParameters, rng: np.random.Generator) -> Spreads:
    """Of independent links of the same kind, beside the Matlab program's quantiles."""
    return _spreads(Kind(link.scenario, link.condition), rng)


def median_differences(rng: np.random.Generator) -> list[dict[str, Any]]:
    """Return by how many per cent our medians exceed the Matlab program's, in each of its cases."""
    table = []
    for kind in _quantiles():
        _, rows, comparable = _spreads(kind, rng)
        pairs = zip(_AXES, rows, strict=True)
        gaps = {f"{axis.quantity} (%)": row["Difference (%)"] for axis, row in pairs}
        case = f"{kind.scenario} {kind.condition}"
        table.append({"Case": case, **gaps, "Comparable": comparable})
    return table


def _quantiles() -> dict[Kind, dict[str, str]]:
    path = REFERENCE_DATA / "wim" / "statistics_reference.csv"
    return {reference.row_kind(row): row for row in read_table(path, "scenario")[1].values()}


def _spreads(kind: Kind, rng: np.random.Generator) -> Spreads:
    row = _quantiles()[kind]
    drawn = draw_ensemble(kind, reference.LINKS, float(row["distance_m"]), wim.Options(), rng)
    charts, rows, shares = [], [], np.array(reference.QUANTILES) / 100
    columns = reference.columns_for(kind)
    for axis, values, (name, unit) in zip(_AXES, drawn.spreads, columns, strict=True):
        theirs = np.array([float(row[f"{name}_q{each}_{unit}"]) for each in reference.QUANTILES])
        low, high = np.percentile(values, [0.2, 99.8])
        x = np.union1d(np.geomspace(low, high, 120), theirs)
        program = Curve("The Matlab program", theirs, shares, style="points")
        curves = [_distribution("This generator", values, x), program]
        charts.append(Chart(axis, curves, theirs, "Share of links below", log_x=True, decimals=3))
        ours = np.median(values)
        medians = {"Median": axis.label, "This generator": ours, "The Matlab program": theirs[1]}
        rows.append({**medians, "Difference (%)": 100 * (ours / theirs[1] - 1)})
    return Spreads(charts, rows, kind.scenario not in reference.NOT_COMPARABLE)


def capacity(
    link: wim.LinkParameters,
    options: wim.Options,
    snr_db: float,
    rng: np.random.Generator,
    *,
    elements: int = 4,
    spacing_wavelengths: float = 0.5,
    links: int = 200,
    bandwidth_mhz: float = 20,
) -> tuple[Chart, dict[str, float]]:
    """Chart the capacity between two linear arrays on links of this kind, and give the medians.

    Independent Rayleigh fading and single elements stand beside it.
    """
    array = wim.AntennaArray.ula(elements, spacing_wavelengths * options.wavelength_m)
    kind: Any = {"scenario": link.scenario, "condition": link.condition}
    layout = wim.random_layout([array] * 50, [[array]] * 50, links, rng=rng, **kind)
    one_instant = wim.Options(frequency_mhz=options.frequency_mhz, time_samples=1)
    channel = generate_quietly(layout, one_instant, rng=rng)
    offsets_hz = 1e6 * bandwidth_mhz * np.linspace(-0.5, 0.5, 16)
    responses = np.array([each.frequency_response(offsets_hz)[..., 0] for each in channel])
    matrices = np.moveaxis(responses, -1, 1)
    independent = (rng.standard_normal((*matrices.shape, 2)) @ [1, 1j]) / np.sqrt(2)
    size, case = f"{elements} × {elements}", f"{link.scenario} {link.condition}"
    channels = {
        f"{size}, {case}": matrices,
        f"{size}, independent Rayleigh fading": independent,
        f"1 × 1, {case}": matrices[..., :1, :1],
    }
    bits = {label: wim.capacity_bits(each, snr_db).ravel() for label, each in channels.items()}
    greatest = max(np.percentile(each, 99.5) for each in bits.values())
    x, marks = grid(0, 5 * np.ceil(greatest / 5), log=False)
    curves = [_distribution(label, values, x) for label, values in bits.items()]
    axis = Axis("Capacity", "bit/s/Hz")
    chart = Chart(axis, curves, marks, "Share of channels below", decimals=3, height_in=2.6)
    return chart, {label: float(np.median(values)) for label, values in bits.items()}
