"""The channel report: the manual's examples, and what the generated channels look like."""

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.signal import welch

from .. import wim
from ..analysis.charts import Axis, Chart, Curve, grid
from ..authoring.checks import Check, value_check
from ..authoring.tables import Marked
from ..framework import Array, ValidityWarning
from ..support.bundled import REFERENCE_DATA
from ..verification import channel_statistics as reference
from ..verification.tables import read_table
from ..wim.clusters import Kind
from ..wim.coefficients import doppler_hz
from ..wim.ensemble import draw_ensemble
from ..wim.rays import ray_powers

_SPREAD_AXES = (
    Axis("Delay spread", "ns"),
    Axis("Departure spread", "°"),
    Axis("Arrival spread", "°"),
)
_CAPACITY_LINKS = 200

# Where the generator follows D1.1.2, and the Matlab program (version 0.64) does not.
DIFFERENCES = (
    (
        "Links on one base station",
        "Large-scale parameters lose almost all variance; sectors are independent",
        "Full variance, correlated over distance; sectors share them",
    ),
    (
        "LOS and NLOS in one call",
        "Links take each other's cluster powers",
        "Each link keeps its own",
    ),
    (
        "Continuation",
        "Halves the two strongest clusters, and does not advance the direct ray",
        "Equals one longer run",
    ),
    ("Direct ray", "Vertical polarisation only", "Both; direct_ray_vv_only gives the program's"),
    (
        "First cluster in LOS",
        "Not centred on the direct ray",
        "Centred, which moves the angle spreads by up to 5 %",
    ),
    (
        "Split clusters",
        "Rays are coupled across sub-clusters, and take other rays' XPR",
        "Coupled within each; own XPR",
    ),
    (
        "B2 and C3 far clusters",
        "No geometry, total for excess delay, and a flat profile in B2",
        "Five scatterers for each site; the two nearest are used",
    ),
    (
        "B4 and C4",
        "Departure and arrival are those of the indoor end",
        "Exchanged, since the base station is outdoors",
    ),
    (
        "Clustered delay lines",
        "K and XPR are still random; angles ignore the link's direction",
        "Both from the table; angles turn with the link",
    ),
    ("B5", "Stops with an error", "Runs, with the tables' Doppler shifts"),
    ("Path loss", "Departs in A1, A2, B1, B4, C2 LOS and C4", "That of winner2"),
    (
        "Shadowing",
        "One deviation on both sides of the breakpoint; 7 or 8 dB in C4",
        "That of winner2, from Table 4-4: 10 dB in C4",
    ),
    ("Mobile at rest", "NaN", "A constant channel"),
    ("Vertical velocity", "Counted as if it were level", "Has no effect"),
)


def difference_rows() -> list[dict[str, str]]:
    return [
        dict(zip(("Subject", "The Matlab program", "Here"), row, strict=True))
        for row in DIFFERENCES
    ]


def generate_quietly(layout: wim.Layout, options: wim.Options, **source: Any) -> wim.Channel:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)  # the table of links marks it
        return wim.generate(layout, options, **source)


def pattern_chart(arrays: dict[str, wim.AntennaArray], frequency_mhz: float) -> Chart:
    x, marks = np.arange(0.0, 361, 2), np.arange(0.0, 361, 60)
    curves = [
        Curve(f"{name}, {polarisation}", x, np.abs(field))
        for name, array in arrays.items()
        for polarisation, field in zip(
            ("vertical", "horizontal"), array.response(x, frequency_mhz)[0], strict=True
        )
    ]
    return Chart(Axis("Bearing", "°"), curves, marks, "Field of the first element", decimals=3)


def station_rows(layout: wim.Layout) -> list[dict[str, Any]]:
    stations: list[Any] = [(f"BS {n}", site) for n, site in enumerate(layout.base_stations)]
    stations += [(f"MS {n}", mobile) for n, mobile in enumerate(layout.mobiles)]
    return [
        {
            "Station": name,
            **dict(zip(("East (m)", "North (m)", "Height (m)"), each.position_m, strict=True)),
        }
        for name, each in stations
    ]


def link_rows(channel: wim.Channel) -> list[dict[str, Any]]:
    return [
        {
            "Site, sector, mobile": f"{link.base_station}, {link.sector}, {link.mobile}",
            "Case": f"{p.scenario} {p.condition}",
            "Shape of H": "×".join(map(str, result.coefficients.shape)),
            "Distance (m)": p.distance_m,
            "Path loss (dB)": Marked(p.path_loss_db, p.path_loss_in_range),
            "Shadowing (dB)": p.shadowing_db,
            "Delay spread (ns)": 1e9 * p.delay_spread_s,
            "Departure spread (°)": p.departure_spread_deg,
            "Arrival spread (°)": p.arrival_spread_deg,
        }
        for link, result in zip(channel.layout.links, channel, strict=True)
        for p in [result.parameters]
    ]


def delay_profile(link: wim.LinkChannel) -> Chart:
    """Taps at the same delay are added up."""
    delays_ns, tap_of = np.unique(np.round(1e9 * link.delays_s, 6), return_inverse=True)
    measured = np.mean(np.abs(link.coefficients) ** 2, axis=(0, 1, 3))
    curves = [
        Curve(
            label,
            delays_ns,
            10 * np.log10(np.bincount(tap_of, powers / powers.sum())),
            style="points",
        )
        for label, powers in (
            ("The rays' powers", link.parameters.tap_powers),
            ("Mean of the coefficients", measured),
        )
    ]
    marks = delays_ns[np.unique(np.linspace(0, delays_ns.size - 1, 7).round().astype(int))]
    return Chart(Axis("Delay", "ns"), curves, marks, "Share of the power (dB)")


class Doppler(NamedTuple):
    chart: Chart
    greatest_hz: float
    within_percent: float
    mean_hz: float
    ray_mean_hz: float


def doppler_spectrum(channel: wim.Channel) -> Doppler:
    """Of the first link, by Welch's method, over all its taps and pairs of elements."""
    link, mobile = channel[0], channel.layout.ends(channel.layout.links[0])[1]
    rate_hz, greatest_hz = (
        1 / link.parameters.time_step_s,
        mobile.speed_m_s / channel.options.wavelength_m,
    )
    shifts_hz, density = welch(
        link.coefficients, rate_hz, nperseg=128, detrend=False, return_onesided=False
    )
    x, shares = (
        np.fft.fftshift(shifts_hz),
        np.fft.fftshift(density.sum(axis=(0, 1, 2)) / density.sum()),
    )
    curve = Curve("First link", x, 10 * np.log10(np.maximum(shares, 1e-6)))
    chart = Chart(
        Axis("Doppler shift", "Hz"), [curve], x[16::16], "Share of the power in a bin (dB)"
    )
    within = shares[np.abs(x) <= greatest_hz + 2 * rate_hz / 128].sum()
    weights = ray_powers(link.parameters.cluster_powers, link.parameters.k_factor)
    return Doppler(
        chart,
        greatest_hz,
        100 * within,
        x @ shares,
        doppler_hz(link.parameters, mobile, channel.options) @ weights,
    )


def _distribution(label: str, values: Array, x: Array) -> Curve:
    return Curve(label, x, np.searchsorted(np.sort(values), x) / len(values))


class Spreads(NamedTuple):
    charts: list[Chart]
    rows: list[dict[str, Any]]
    comparable: bool


def spread_distributions(link: wim.LinkParameters, rng: np.random.Generator) -> Spreads:
    """Of independent links of the same kind, beside the Matlab program's quantiles."""
    kind = Kind(link.scenario, link.condition)
    table = read_table(
        REFERENCE_DATA / "wim" / "statistics_reference.csv", "scenario", "condition"
    )[1]
    row = next(row for row in table.values() if reference.row_kind(row) == kind)
    drawn = draw_ensemble(kind, reference.LINKS, float(row["distance_m"]), wim.Options(), rng)
    charts, rows, shares = [], [], np.array(reference.QUANTILES) / 100
    for axis, values, (name, unit) in zip(
        _SPREAD_AXES, drawn.spreads, reference.columns_for(kind), strict=True
    ):
        theirs = np.array(
            [float(row[f"{name}_q{percent}_{unit}"]) for percent in reference.QUANTILES]
        )
        low, high = np.percentile(values, [0.2, 99.8])
        x = np.union1d(np.geomspace(low, high, 120), theirs)
        curves = [
            _distribution("This generator", values, x),
            Curve("The Matlab program", theirs, shares, style="points"),
        ]
        charts.append(Chart(axis, curves, theirs, "Share of links below", log_x=True, decimals=3))
        ours = np.median(values)
        rows.append(
            {
                "Median": axis.label,
                "This generator": ours,
                "The Matlab program": theirs[1],
                "Difference (%)": 100 * (ours / theirs[1] - 1),
            }
        )
    return Spreads(charts, rows, link.scenario not in reference.NOT_COMPARABLE)


def _capacity_bits(matrices: Array, snr_db: float) -> Array:
    """With equal power on the transmit elements, for matrices shaped [..., rx, tx]."""
    gains = np.linalg.svd(matrices, compute_uv=False) ** 2
    return np.log2(1 + 10 ** (snr_db / 10) / matrices.shape[-1] * gains).sum(axis=-1).ravel()


def capacity(
    link: wim.LinkParameters, options: wim.Options, snr_db: float, rng: np.random.Generator
) -> tuple[Chart, dict[str, float]]:
    """Of 4 × 4 half-wave linear arrays on independent links, and each curve's median."""
    array = wim.AntennaArray.ula(4, options.wavelength_m / 2)
    layout = wim.random_layout(
        [array] * 50,
        [[array]] * 50,
        _CAPACITY_LINKS,
        rng=rng,
        scenario=link.scenario,
        condition=link.condition,
    )
    channel = generate_quietly(
        layout, wim.Options(frequency_mhz=options.frequency_mhz, time_samples=1), rng=rng
    )
    responses = np.array(
        [each.frequency_response(np.linspace(-10e6, 10e6, 16))[..., 0] for each in channel]
    )
    matrices = np.moveaxis(responses, -1, 1)
    independent = (rng.standard_normal((*matrices.shape, 2)) @ [1, 1j]) / np.sqrt(2)
    samples = {
        f"4 × 4, {link.scenario} {link.condition}": _capacity_bits(matrices, snr_db),
        "4 × 4, independent Rayleigh fading": _capacity_bits(independent, snr_db),
        f"1 × 1, {link.scenario} {link.condition}": _capacity_bits(matrices[..., :1, :1], snr_db),
    }
    x, marks = grid(
        0, 5 * np.ceil(max(np.percentile(each, 99.5) for each in samples.values()) / 5), log=False
    )
    curves = [_distribution(label, values, x) for label, values in samples.items()]
    chart = Chart(
        Axis("Capacity", "bit/s/Hz"),
        curves,
        marks,
        "Share of links and frequencies below",
        decimals=3,
    )
    return chart, {label: float(np.median(values)) for label, values in samples.items()}


def continuation_check(parts: Sequence[wim.Channel], whole: wim.Channel) -> Check:
    gaps = (
        np.abs(
            np.concatenate([part[n].coefficients for part in parts], axis=-1) - link.coefficients
        ).max()
        for n, link in enumerate(whole)
    )
    return value_check(
        "The example's continuation", max(gaps), 1e-10, "one run of twice the length", len(whole)
    )
