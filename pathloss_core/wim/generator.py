"""From a layout to channel coefficients."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..framework import ANY, NOT_NEGATIVE
from ..framework.inputs import POSITIVE, read_number
from . import coefficients, rays
from .channel import Channel, LinkChannel
from .drawing import draw_parameters, link_kinds
from .layout import Layout
from .options import Options
from .parameters import LinkParameters, fault_in
from .propagation import propagation, warn_if_extrapolated
from .scenarios import delay_line

_BYTES_PER_RAY = 7 * 8  # two angles, the XPR and four phases


def generate(
    layout: Layout,
    options: Options | None = None,
    *,
    rng: np.random.Generator | None = None,
    initial: Channel | Sequence[LinkParameters] | None = None,
) -> Channel:
    """Generate the WINNER II MIMO channel of every link of a layout.

    Parameters
    ----------
    layout : Layout
        The stations and their links.
    options : Options, optional
        The settings. By default they are `Options()`, or those of the channel that is continued.
    rng : numpy.random.Generator, optional
        The source of new random parameters. Give either this or `initial`.
    initial : Channel or list of LinkParameters, optional
        An earlier result to continue seamlessly, or parameters of your own. Nothing is drawn.

    Returns
    -------
    Channel

    References
    ----------
    IST-4-027756 WINNER II D1.1.2 V1.2, WINNER II Channel Models, Part I, 2008.

    Examples
    --------
    >>> import numpy as np
    >>> from pathloss_core import wim
    >>> site, mobile = wim.BaseStation((0, 0, 25)), wim.Mobile((0, 500, 1.5))
    >>> layout = wim.Layout([site], [mobile], [wim.Link(0, 0, scenario="C2")])
    >>> wim.generate(layout, rng=np.random.default_rng(1))[0].coefficients.shape
    (1, 1, 24, 100)
    """
    options = options or (initial.options if isinstance(initial, Channel) else Options())
    if initial is not None:
        links = _continued(layout, options, initial)
    elif isinstance(rng, np.random.Generator):
        found = propagation(layout, options, rng)
        lines = [delay_line(*kind) for kind in link_kinds(layout, options, found)]
        _refuse_too_large(
            layout,
            options,
            [(len(line.powers), len(line.split) * options.sub_clusters) for line in lines],
        )
        links = draw_parameters(layout, options, found, rng)
        warn_if_extrapolated(layout, options, found)
    else:
        raise ValueError("give rng, a numpy.random.Generator, or an initial result to go on from")
    steps_s = _time_steps_s(layout, options, links)
    return _evaluate(
        layout,
        options,
        [replace(link, time_step_s=step) for link, step in zip(links, steps_s, strict=True)],
        [options.time_samples] * len(links),
    )


def resample(
    channel: Channel, sample_rate_hz: float, *, start_s: float = 0, duration_s: float | None = None
) -> Channel:
    """Compute the same channel at another sample rate.

    The result is exact, because the rays are summed anew at the new times.

    Parameters
    ----------
    channel : Channel
        What `generate` returned.
    sample_rate_hz : float
        The new rate, in Hz.
    start_s : float, default 0
        The time of the first new sample, counted from the channel's first, in s.
    duration_s : float, optional
        The length of the stretch, in s. By default it runs to each link's last sample.

    Returns
    -------
    Channel
    """
    step_s = 1 / float(read_number("sample_rate_hz", sample_rate_hz, POSITIVE)[0])
    start_s = float(read_number("start_s", start_s, ANY)[0])
    links, samples = [], []
    for link, result in zip(channel.layout.links, channel, strict=True):
        first_s, last_s = result.times_s[[0, -1]]
        span_s = read_number(
            "duration_s",
            last_s - first_s - start_s if duration_s is None else duration_s,
            NOT_NEGATIVE,
        )[0]
        # A given duration excludes its end, so that successive stretches join without overlap.
        steps = round(span_s / step_s, 6)
        samples.append(math.floor(steps) + 1 if duration_s is None else max(1, math.ceil(steps)))
        shifts_hz = coefficients.doppler_hz(
            result.parameters, channel.layout.mobiles[link.mobile], channel.options
        )
        rewound = coefficients.advanced(
            result.parameters, shifts_hz, first_s + start_s - result.parameters.next_time_s
        )
        links.append(replace(rewound, time_step_s=step_s))
    options = replace(channel.options, time_step_s=step_s, time_samples=max(samples))
    return _evaluate(channel.layout, options, links, samples)


def _continued(
    layout: Layout, options: Options, initial: Channel | Sequence[LinkParameters]
) -> list[LinkParameters]:
    links = [each.parameters for each in initial] if isinstance(initial, Channel) else list(initial)
    if len(links) != len(layout.links):
        raise ValueError(f"initial has {len(links)} links, and the layout has {len(layout.links)}")
    if isinstance(initial, Channel) and initial.options.frequency_mhz != options.frequency_mhz:
        raise ValueError(
            f"initial is at {initial.options.frequency_mhz:g} MHz, and frequency_mhz must stay so"
        )
    for number, (link, given) in enumerate(zip(layout.links, links, strict=True)):
        if fault := fault_in(given) or (
            given.scenario != link.scenario and f"initial has {given.scenario} for it"
        ):
            raise ValueError(f"{layout.link_name(number)}: {fault}")
    return links


def _time_steps_s(layout: Layout, options: Options, links: Sequence[LinkParameters]) -> list[float]:
    if options.time_step_s:
        return [options.time_step_s] * len(links)
    speeds_m_s = [layout.mobiles[link.mobile].speed_m_s for link in layout.links]
    if options.uniform_time_sampling:
        speeds_m_s = [max(speeds_m_s)] * len(links)
    at_rest_s = options.end_time_s / max(1, options.time_samples - 1)
    return [
        options.wavelength_m / (2 * options.sample_density * speed)
        if speed
        else link.time_step_s or at_rest_s
        for speed, link in zip(speeds_m_s, links, strict=True)
    ]


def _shapes(
    layout: Layout, structures: Sequence[tuple[int, int]], samples: Sequence[int]
) -> list[tuple[int, ...]]:
    """`structures` has each link's number of clusters, and of split ones."""
    ends = map(layout.ends, layout.links)
    return [
        (len(mobile.array), len(sector.array), clusters + 2 * split, count)
        for (sector, mobile), (clusters, split), count in zip(
            ends, structures, samples, strict=True
        )
    ]


def _refuse_too_large(
    layout: Layout,
    options: Options,
    structures: Sequence[tuple[int, int]],
    samples: Sequence[int] = (),
) -> None:
    shapes = _shapes(layout, structures, samples or [options.time_samples] * len(structures))
    size = sum(map(math.prod, shapes)) * (8 if options.single_precision else 16)
    size += sum(clusters for clusters, _ in structures) * rays.RAYS * _BYTES_PER_RAY
    if size > 1e9 * options.memory_limit_gb:
        raise ValueError(
            f"the result would take {size / 1e9:,.3f} GB, and memory_limit_gb is "
            f"{options.memory_limit_gb:g}: ask for a shorter stretch and continue it, for "
            "single_precision, or for a higher limit"
        )


def _evaluate(
    layout: Layout, options: Options, links: list[LinkParameters], samples: Sequence[int]
) -> Channel:
    structures = [(len(link.cluster_powers), len(link.split_clusters)) for link in links]
    _refuse_too_large(layout, options, structures, samples)
    shapes = _shapes(layout, structures, samples)
    # One allocation for all links, which the system can serve in large pages.
    ends = np.cumsum([math.prod(shape) for shape in shapes])
    parts = np.split(
        np.empty(ends[-1], np.complex64 if options.single_precision else complex), ends[:-1]
    )

    results = []
    for link, given, shape, part in zip(layout.links, links, shapes, parts, strict=True):
        sector, mobile = layout.ends(link)
        shifts_hz, out = coefficients.doppler_hz(given, mobile, options), part.reshape(shape)
        coefficients.fill_coefficients(
            out, given, coefficients.ray_gains(given, sector, mobile, options), shifts_hz
        )
        results.append(
            LinkChannel(out, coefficients.advanced(given, shifts_hz, shape[-1] * given.time_step_s))
        )
    return Channel(tuple(results), layout, options)
