"""The settings that are common to all links."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Literal

from ..framework import NOT_NEGATIVE, Array, Interval
from ..framework.inputs import POSITIVE, read_number
from ..models.free_space import SPEED_OF_LIGHT_M_S
from ..models.winner2 import WallOption, winner2
from .arrays import COUNT

_ALLOWED = {
    "frequency_mhz": POSITIVE,
    "time_samples": COUNT,
    "sample_density": POSITIVE,
    "end_time_s": POSITIVE,
    "time_step_s": POSITIVE,
    "delay_step_s": NOT_NEGATIVE,
    "b5b_range": Interval(1, 3, True, True, whole=True),
    "memory_limit_gb": POSITIVE,
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The settings of the channel generator that are common to all links.

    Parameters
    ----------
    frequency_mhz : float, default 5250
        The carrier frequency, in MHz.
    time_samples : int, default 100
        The number of samples on each link.
    sample_density : float, default 2
        The samples in the time that a mobile takes to move half a wavelength.
    uniform_time_sampling : bool, default False
        Sample every link at the rate of the fastest mobile.
    end_time_s : float, default 1
        The time of the last sample on links whose mobile is at rest, in s.
    time_step_s : float, optional
        One step for all links in s, in place of the three settings above.
    delay_step_s : float, default 5e-9
        The grid to which cluster delays are rounded, in s. With 0 they are not rounded.
    sub_clusters : bool, default True
        Spread the two strongest clusters over three taps each.
    fixed_pdp : bool, default False
        Take the delays, powers and K factor from the clustered delay line (CDL).
    fixed_angles : bool, default False
        Take the cluster angles and XPR from the CDL, turned to each link's direction.
    use_link_conditions : bool, default True
        If false, LOS or NLOS is drawn even for links that state their condition.
    apply_path_loss, apply_shadowing : bool, default False
        Scale the coefficients by the path loss, and by the shadowing.
    path_loss_model : model or function, optional
        In place of `winner2`: any model, or a function of frequency, distance and both heights.
    wall_option : str, default "CR_light"
        The walls of scenario A1, as in `pathloss_core.winner2`.
    b5b_range : {1, 2, 3}, optional
        The delay table of B5b. By default it is the one that the link's path loss calls for.
    direct_ray_vv_only : bool, default False
        Give horizontal polarisation no direct ray, as the Matlab program does.
    single_precision : bool, default False
        Hold the coefficients as complex64, which halves the memory.
    memory_limit_gb : float, default 4
        A larger result is refused before anything is allocated.
    """

    frequency_mhz: float = 5250
    time_samples: int = 100
    sample_density: float = 2
    uniform_time_sampling: bool = False
    end_time_s: float = 1
    time_step_s: float | None = None
    delay_step_s: float = 5e-9
    sub_clusters: bool = True
    fixed_pdp: bool = False
    fixed_angles: bool = False
    use_link_conditions: bool = True
    apply_path_loss: bool = False
    apply_shadowing: bool = False
    path_loss_model: Callable[..., Array] | None = None
    wall_option: WallOption = "CR_light"
    b5b_range: Literal[1, 2, 3] | None = None
    direct_ray_vv_only: bool = False
    single_precision: bool = False
    memory_limit_gb: float = 4

    def __post_init__(self) -> None:
        for each in fields(self):
            value = getattr(self, each.name)
            if each.type is bool and value not in (True, False):
                raise ValueError(f"{each.name}={value!r} is not allowed: it must be True or False")
            if each.name in _ALLOWED and (value is not None or each.default is not None):
                number = read_number(each.name, value, _ALLOWED[each.name])[0]
                object.__setattr__(
                    self, each.name, int(number) if _ALLOWED[each.name].whole else float(number)
                )
        object.__setattr__(
            self, "wall_option", winner2.keywords["wall_option"].read_choice(self.wall_option)
        )

    @property
    def wavelength_m(self) -> float:
        """The carrier's wavelength, in m."""
        return SPEED_OF_LIGHT_M_S / (1e6 * self.frequency_mhz)
