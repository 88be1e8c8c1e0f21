"""What the published model implies, and the Matlab program gets wrong or might."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from .. import wim
from ..wim.large_scale import WAVES
from ..wim.scenarios import statistics
from .comparisons import Comparison

_STANDARD_ERRORS = 4


def _one_site(
    count: int, spacing_m: float, condition: Callable[[int], wim.Condition]
) -> wim.Layout:
    """C2 mobiles on a square grid, at no whole number of metres from each other."""
    side = int(np.ceil(np.sqrt(count)))
    mobiles = [
        wim.Mobile(
            (60.3 + spacing_m * (n % side), 60.7 + spacing_m * (n // side), 1.5),
            velocity_m_s=(3, 4, 0),
        )
        for n in range(count)
    ]
    links = [wim.Link(0, n, condition=condition(n)) for n in range(count)]
    return wim.Layout([wim.BaseStation((0, 0, 25))], mobiles, links)


def compare_properties() -> Iterator[Comparison]:
    rng, conditions = np.random.default_rng(1), list(wim.Condition)
    # Neighbours of one condition are 150 m apart or more: three decorrelation distances.
    layout = _one_site(529, 110.1, lambda number: conditions[number % 2])
    channel = wim.generate(layout, wim.Options(time_samples=8, time_step_s=0.1), rng=rng)
    for first, condition in enumerate(conditions):
        links = channel.links[first::2]
        table, name = (
            statistics(wim.Scenario.C2, condition),
            f"{condition} links among others on one site",
        )
        powers = [np.mean(np.sum(np.abs(link.coefficients) ** 2, axis=2)) for link in links]
        yield Comparison(
            f"mean power of {name}",
            np.mean(powers),
            1,
            _STANDARD_ERRORS * np.std(powers) / np.sqrt(len(links)),
        )
        taps = [link.coefficients.shape[2] for link in links]
        yield Comparison(f"taps of {name}", np.ptp([*taps, table.clusters + 4]), 0, 1e-12)
        spreads = np.log10([link.parameters.drawn_spreads for link in links]).std(axis=0)
        allowed = _STANDARD_ERRORS * np.sqrt(1 / (2 * len(links)) + 1 / (4 * WAVES))
        yield Comparison(
            f"deviation of the spreads of {name}, as ratios",
            spreads / table.log_spread_sigmas,
            np.ones(3),
            allowed,
        )
    shadowing_db = [link.parameters.shadowing_db for link in channel.links[1::2]]
    yield Comparison(
        "deviation of NLOS shadowing on one site, as a ratio", np.std(shadowing_db) / 8, 1, allowed
    )

    few, options = replace(layout, links=layout.links[:4]), wim.Options(time_samples=50)
    start = wim.generate(few, options, rng=np.random.default_rng(2))
    rest = wim.generate(few, options, initial=start)
    whole = wim.generate(few, replace(options, time_samples=100), rng=np.random.default_rng(2))
    gaps = [
        np.abs(np.concatenate([a.coefficients, b.coefficients], axis=-1) - c.coefficients).max()
        for a, b, c in zip(start, rest, whole, strict=True)
    ]
    yield Comparison("a continuation against one longer run", max(gaps), 0, 1e-10)
