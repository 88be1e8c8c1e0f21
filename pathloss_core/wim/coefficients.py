"""The channel coefficients of one link: the sum of its rays in each tap (D1.1.2 §4.2, step 10)."""

import itertools
import math
from dataclasses import replace

import numpy as np

from ..framework import Array
from . import rays
from .geometry import phasors, wrapped_deg
from .layout import Mobile, Sector
from .options import Options
from .parameters import LinkParameters

_WIDEST = 256


def doppler_hz(link: LinkParameters, mobile: Mobile, options: Options) -> Array:
    """Return the Doppler shift of every ray, with the direct ray last."""
    if link.scatterer_doppler_hz is not None:
        return rays.with_direct_ray(link.scatterer_doppler_hz, 0)
    heading = math.atan2(*mobile.velocity_m_s[:2])
    arrival = np.radians(rays.with_direct_ray(link.aoa_deg, link.los_aoa_deg))
    return mobile.speed_m_s / options.wavelength_m * np.cos(arrival - heading)


def advanced(link: LinkParameters, shifts_hz: Array, time_s: float) -> LinkParameters:
    """Return the link's parameters with the phases that it has `time_s` later."""
    turned_deg = 360 * shifts_hz * time_s
    return replace(
        link,
        phases_deg=wrapped_deg(link.phases_deg + turned_deg[:-1].reshape(link.aoa_deg.shape)),
        los_phases_deg=wrapped_deg(link.los_phases_deg + turned_deg[-1]),
        next_time_s=link.next_time_s + time_s,
    )


def ray_gains(link: LinkParameters, sector: Sector, mobile: Mobile, options: Options) -> Array:
    """Return the rays' constant gains, shaped [mobile element × base element, ray]."""
    departures_deg = rays.with_direct_ray(link.aod_deg, link.los_aod_deg)
    arrivals_deg = rays.with_direct_ray(link.aoa_deg, link.los_aoa_deg)
    base = sector.array.response(departures_deg, options.frequency_mhz, sector.rotation_rad)
    terminal = mobile.array.response(arrivals_deg, options.frequency_mhz, mobile.rotation_rad)

    scattered = phasors(np.radians(link.phases_deg))
    scattered[1:3] *= 10 ** (-link.xpr_db / 20)
    direct_vv, direct_hh = phasors(np.radians(link.los_phases_deg))
    direct = np.array([direct_vv, 0, 0, 0 if options.direct_ray_vv_only else direct_hh])
    gain_db = (
        link.shadowing_db * options.apply_shadowing - link.path_loss_db * options.apply_path_loss
    )
    amplitudes = 10 ** (gain_db / 20) * np.sqrt(rays.ray_powers(link.cluster_powers, link.k_factor))
    vv, vh, hv, hh = rays.with_direct_ray(scattered, direct) * amplitudes

    arriving_v, arriving_h = base[:, 0] * vv + base[:, 1] * hv, base[:, 0] * vh + base[:, 1] * hh
    gains = terminal[:, np.newaxis, 0] * arriving_v + terminal[:, np.newaxis, 1] * arriving_h
    return gains.reshape(-1, departures_deg.size)


def _powers_of(step: Array, count: int) -> Array:
    """Return step⁰ to step^(count - 1), shaped [power, ray]. Doubling keeps it quick."""
    table = np.ones((count, step.size), complex)
    filled = 1
    while filled < count:
        more = min(filled, count - filled)
        np.multiply(table[:more], step, out=table[filled : filled + more])
        filled, step = 2 * filled, step * step
    return table


def fill_coefficients(out: Array, link: LinkParameters, gains: Array, shifts_hz: Array) -> None:
    """Write H[mobile element, base element, tap, time] into `out`.

    A tap is its rays' gains times their phasors. Writing a sample's number as B·i₁ + i₀ makes each
    phasor the product of entries in two short tables, and the sum a matrix product of the two.
    """
    taps = rays.with_direct_ray(
        rays.ray_taps(rays.is_split(link.split_clusters, len(link.aoa_deg))), 0
    )
    order = np.argsort(taps, kind="stable")
    bounds = np.searchsorted(taps[order], np.arange(out.shape[2] + 1)).tolist()
    gains, step_rad = (
        gains[:, order].astype(out.dtype, order="C"),
        2 * np.pi * link.time_step_s * shifts_hz[order],
    )

    samples = out.shape[-1]
    width = min(samples, 2 * math.isqrt(samples), _WIDEST)
    rows, rest = divmod(samples, width)
    fine = _powers_of(phasors(step_rad), width).T.astype(out.dtype, order="C")
    coarse = _powers_of(phasors(width * step_rad), rows + 1).astype(out.dtype, copy=False)
    flat = out.reshape(len(gains), -1, samples)
    for tap, (first, last) in enumerate(itertools.pairwise(bounds)):
        at_row_starts = gains[:, np.newaxis, first:last] * coarse[:, first:last]
        whole_rows = flat[:, tap, : rows * width].reshape(len(gains), rows, width)  # a view
        np.matmul(at_row_starts[:, :rows], fine[first:last], out=whole_rows)
        if rest:
            flat[:, tap, -rest:] = at_row_starts[:, rows] @ fine[first:last, :rest]
