"""What generated channels look like: their links, spreads, profiles and capacity."""

from typing import TYPE_CHECKING

import numpy as np

from ..framework import ANY, Array
from ..framework.inputs import POSITIVE, read_number
from .arrays import COUNT
from .channel import Channel, LinkChannel
from .clusters import Kind
from .ensemble import draw_ensemble
from .options import Options
from .scenarios import Condition, Scenario, has_random_spreads

if TYPE_CHECKING:
    import pandas as pd


def _frame(data: object) -> "pd.DataFrame":
    import pandas as pd  # generating a channel should not wait for pandas

    return pd.DataFrame(data)


def link_table(channel: Channel) -> "pd.DataFrame":
    """Summarise each link of a generated channel.

    Parameters
    ----------
    channel : Channel
        What `generate` returned.

    Returns
    -------
    pandas.DataFrame
        One row for each link: the numbers of its `base_station`, `sector` and `mobile`, its
        `scenario` and `condition`, the `shape` of its coefficients, `distance_m`,
        `path_loss_db` with `in_range`, `shadowing_db`, and the three spreads of its own rays.
    """
    rows = []
    for link, result in zip(channel.layout.links, channel, strict=True):
        drawn = result.parameters
        rows.append(
            {
                "base_station": link.base_station,
                "sector": link.sector,
                "mobile": link.mobile,
                "scenario": str(drawn.scenario),
                "condition": str(drawn.condition),
                "shape": result.coefficients.shape,
                "distance_m": drawn.distance_m,
                "path_loss_db": drawn.path_loss_db,
                "in_range": drawn.path_loss_in_range,
                "shadowing_db": drawn.shadowing_db,
                "delay_spread_ns": 1e9 * drawn.delay_spread_s,
                "departure_spread_deg": drawn.departure_spread_deg,
                "arrival_spread_deg": drawn.arrival_spread_deg,
            }
        )
    return _frame(rows)


def draw_spreads(
    scenario: str, condition: str, *, links: int, distance_m: float, rng: np.random.Generator
) -> "pd.DataFrame":
    """Draw the delay and angle spreads of independent links, without their coefficients.

    Parameters
    ----------
    scenario, condition : str
        A WINNER II scenario with random spreads, such as "C2", and "LOS" or "NLOS".
    links : int
        How many links to draw. Each has a base station of its own.
    distance_m : float
        The length of every link, in m.
    rng : numpy.random.Generator
        The source of the random draws.

    Returns
    -------
    pandas.DataFrame
        One row for each link: `delay_spread_ns`, `departure_spread_deg`, `arrival_spread_deg`.
    """
    kind = Kind(Scenario(scenario), Condition(condition))
    if not has_random_spreads(kind.scenario, kind.condition):
        raise ValueError(f"WINNER II gives no random spreads for {kind.scenario} {kind.condition}")
    count = int(read_number("links", links, COUNT)[0])
    distance_m = float(read_number("distance_m", distance_m, POSITIVE)[0])
    drawn = draw_ensemble(kind, count, distance_m, Options(), rng)
    names = ("delay_spread_ns", "departure_spread_deg", "arrival_spread_deg")
    return _frame(dict(zip(names, drawn.spreads, strict=True)))


def delay_profile(link: LinkChannel) -> "pd.DataFrame":
    """Compute a link's power-delay profile. Taps at the same delay are added up.

    Parameters
    ----------
    link : LinkChannel
        One link of a generated channel, such as `channel[0]`.

    Returns
    -------
    pandas.DataFrame
        One row for each `delay_ns`, with its share of the power in dB: `rays_db` from the powers
        of the rays, and `coefficients_db` from the mean over the elements and samples.
    """
    delays_ns, tap_of = np.unique(np.round(1e9 * link.delays_s, 6), return_inverse=True)

    def share_db(powers: Array) -> Array:
        return 10 * np.log10(np.bincount(tap_of, powers / powers.sum()))

    mean_powers = np.mean(np.abs(link.coefficients) ** 2, axis=(0, 1, 3))
    return _frame(
        {
            "delay_ns": delays_ns,
            "rays_db": share_db(link.parameters.tap_powers),
            "coefficients_db": share_db(mean_powers),
        }
    )


def doppler_spectrum(link: LinkChannel, *, bins: int = 128) -> "pd.DataFrame":
    """Estimate a link's Doppler spectrum by Welch's method, over all its taps and elements.

    Parameters
    ----------
    link : LinkChannel
        One link of a generated channel. It needs at least `bins` time samples.
    bins : int, default 128
        The length of a segment. Its Hann window spreads each ray over two bins on either side.

    Returns
    -------
    pandas.DataFrame
        One row for each `shift_hz`, with its `share` of the power and `share_db`.
    """
    from scipy.signal import welch  # slow to import

    bins, samples = int(read_number("bins", bins, COUNT)[0]), link.coefficients.shape[-1]
    if samples < bins:
        raise ValueError(f"the link has {samples} time samples, so bins must be at most that")
    rate_hz = 1 / link.parameters.time_step_s
    shifts_hz, density = welch(
        link.coefficients, rate_hz, nperseg=bins, detrend=False, return_onesided=False
    )
    shares = np.fft.fftshift(density.sum(axis=(0, 1, 2)) / density.sum())
    shares_db = 10 * np.log10(np.maximum(shares, np.finfo(shares.dtype).tiny))
    return _frame({"shift_hz": np.fft.fftshift(shifts_hz), "share": shares, "share_db": shares_db})


def capacity_bits(matrices: Array, snr_db: float) -> Array:
    """Compute the capacity of MIMO channels, with equal power on all transmitting elements.

    Parameters
    ----------
    matrices : array of complex, shaped [..., receiving elements, transmitting elements]
        The channels, normalised to a mean power of 1 for each pair of elements.
    snr_db : float
        The mean signal-to-noise ratio at a receiving element, in dB.

    Returns
    -------
    array
        The capacity of each matrix in bit/s/Hz, log₂ det(I + SNR / n_tx · H Hᴴ).

    Examples
    --------
    >>> from pathloss_core import wim
    >>> float(wim.capacity_bits([[1.0]], snr_db=0))
    1.0
    """
    snr = 10 ** (read_number("snr_db", snr_db, ANY)[0] / 10)
    gains = np.linalg.svd(matrices, compute_uv=False) ** 2
    return np.log2(1 + snr / np.shape(matrices)[-1] * gains).sum(axis=-1)
