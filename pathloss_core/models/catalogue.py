"""The catalogue: every path-loss model by name."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType

from ..framework import Model
from ..support.wording import suggestion
from .cost231_hata import cost231_hata
from .cost231_hata_802_16m import cost231_hata_802_16m
from .ecc33 import ecc33
from .epm73 import epm73
from .ericsson9999 import ericsson9999
from .extended_hata import extended_hata
from .extended_hata_srd import extended_hata_srd
from .f1402 import f1402
from .free_space import free_space
from .ieee80211_c import ieee80211_c
from .m2135 import m2135
from .okumura_hata import okumura_hata
from .p452 import p452
from .p452_simplified import p452_simplified
from .p452_terrain import p452_terrain
from .p1411.rooftops import p1411_below_rooftop, p1411_over_rooftop
from .p1411.street_level import p1411_street_level
from .p1546 import p1546
from .p1812 import p1812
from .p2108_clutter import p2108_clutter
from .p2109_building_entry import p2109_building_entry
from .sakagami import sakagami
from .spherical_diffraction import spherical_diffraction
from .sui import sui
from .sui_802_16j import sui_802_16j
from .tr38901 import tr38901
from .winner1 import winner1
from .winner2 import winner2

_PATH_LOSS_MODELS: tuple[Model[...], ...] = (
    free_space,
    winner1,
    winner2,
    p452_simplified,
    p452,
    spherical_diffraction,
    p1546,
    okumura_hata,
    cost231_hata,
    cost231_hata_802_16m,
    extended_hata,
    extended_hata_srd,
    ecc33,
    sui,
    sui_802_16j,
    ericsson9999,
    epm73,
    sakagami,
    f1402,
    ieee80211_c,
    m2135,
    tr38901,
    p1411_below_rooftop,
    p1411_over_rooftop,
    p1411_street_level,
)

MODELS: Mapping[str, Model[...]] = MappingProxyType({each.name: each for each in _PATH_LOSS_MODELS})


# These stay out of MODELS, so that a loop over it can call every model with the same keywords.
# Two of them need a terrain profile, and two are added losses.
_OTHERS: tuple[Model[...], ...] = (p452_terrain, p1812, p2108_clutter, p2109_building_entry)
ALL_MODELS: Mapping[str, Model[...]] = MappingProxyType(
    {**MODELS, **{each.name: each for each in _OTHERS}}
)


def find_model(name: str) -> Model[...]:
    """Return the model of that name, in any letter case, or raise ValueError with a suggestion."""
    if name.casefold() not in ALL_MODELS:
        raise ValueError(f"there is no model {name!r}.{suggestion(name, ALL_MODELS)}")
    return ALL_MODELS[name.casefold()]


def published_parts(model: Model[...]) -> Sequence[str]:
    """Return the names of the published models that this one is, or is made of."""
    return [model.name] if model.declaration.parts is None else model.declaration.parts
