import contextlib
import itertools

import numpy as np
import pytest

import pathloss_core as pl
from pathloss_core.analysis.variants import GEOMETRY
from pathloss_core.framework import UnusedOptionWarning
from pathloss_core.framework.declaration import unused_options
from pathloss_core.models.catalogue import ALL_MODELS

LINK = {"frequency_mhz": 3500, "distance_m": 80, "tx_height_m": 25, "rx_height_m": 1.5}
SHORE = pl.Profile(
    distance_m=np.linspace(0, 90_000, 31),
    height_m=np.zeros(31),
    zone=["coastal", *["sea"] * 29, "coastal"],
)
# Links on which every mechanism of every model has its turn.
LINKS = {
    "frequency_mhz": np.reshape([15, 100, 3500, 30_000], (-1, 1, 1)),
    "distance_m": np.reshape([12, 40, 80, 300, 4000, 30_000, 90_000], (-1, 1)),
    "tx_height_m": [4, 25],
    "rx_height_m": [2, 20],
    "profile": SHORE,
}
TRIED = {
    "time_percent": [2, 40],
    "location_percent": [20, 80],
    "side_street_m": [3, 11],
    "environment_height_m": [0.5, 1.9],
    "tx_clutter_height_m": [0, 30],
    "rx_clutter_height_m": [0, 30],
    "tx_clutter_distance_m": [1, 5],
    "rx_clutter_distance_m": [1, 5],
    "tx_coast_distance_m": [0, 9000],
    "rx_coast_distance_m": [0, 9000],
    "street_width_m": [5, 50],
    "transition_m": [20, 60],
    "pressure_hpa": [900, 1000],
}
# Numbers that must be set before another can show its effect.
NEEDS = {
    "tx_clutter_distance_m": {"tx_clutter_height_m": 30},
    "rx_clutter_distance_m": {"rx_clutter_height_m": 30},
    "location_sigma_db": {"location_percent": 90},
    "resolution_m": {"location_percent": 90},
}
# P.1411 gives some of its environments, and some of its editions, the very same coefficients.
SHARED_COEFFICIENTS = {
    ("p1411_below_rooftop", "edition"),
    ("p1411_below_rooftop", "environment"),
    ("p1411_over_rooftop", "environment"),
}


def results(model, keywords):
    """The loss and its deviation, or None if the model refuses these keywords."""
    with contextlib.suppress(ValueError):
        sigma_db = model.quiet_sigma(**keywords) if model.has_sigma else 0
        return [model.evaluate(**keywords).loss_db.tobytes(), np.asarray(sigma_db).tobytes()]


def has_effect(model, chosen, name):
    """Whether two values of the option give two results; None if only one value is allowed."""
    link = {k: v for k, v in {**LINKS, "time_percent": 5}.items() if k in model.keywords}
    if model is pl.p1812 and name == "location_percent":
        link["location_sigma_db"] = 5
    values = model.keywords[name].choices or TRIED.get(name, [2, 7])
    for needed in (NEEDS.get(name, {}), {}):
        found = [results(model, {**link, **needed, **chosen, name: value}) for value in values]
        if len(allowed := [each for each in found if each]) > 1:
            return any(each != allowed[0] for each in allowed)
    return None


@pytest.mark.parametrize("model", ALL_MODELS.values(), ids=ALL_MODELS)
def test_an_option_is_declared_unused_exactly_where_it_changes_nothing(model):
    # Only these choices select a formula. The others are tried as options.
    selecting = ("scenario", "condition", "environment", "edition", "optional_nlos", "subpath")
    choices = {name: k.choices for name, k in model.keywords.items() if name in selecting}
    options = [name for name, k in model.keywords.items() if name not in GEOMETRY and not k.kind]
    wrong = []
    for values, name in itertools.product(itertools.product(*choices.values()), options):
        chosen = dict(zip(choices, values, strict=True))
        effect = has_effect(model, chosen, name)
        declared_unused = any(
            unused_options(model, [name], {**chosen, name: value})
            for value in model.keywords[name].choices or [None]
        )
        if effect == declared_unused and (model.name, name) not in SHARED_COEFFICIENTS:
            wrong.append((name, chosen, effect))
    assert wrong == []


def test_a_call_warns_once_at_the_users_line_and_gives_the_same_loss():
    message = "walls has no effect with scenario=C2. It applies only where"
    with pytest.warns(UnusedOptionWarning, match=message) as caught:
        loss_db = pl.winner2(**LINK, scenario="c2", walls=[3, 4])
    assert [each.filename for each in caught] == [__file__]
    assert loss_db.tolist() == [pl.winner2(**LINK)] * 2


def test_defaults_and_the_one_condition_of_a_scenario_get_no_warning():
    pl.winner2(**LINK, scenario="C2", walls=1, wall_option="CR_light", side_street_m=None)
    pl.winner2(**LINK, scenario="B5a", condition="LOS")
    pl.winner2(**pl.winner2.read_inputs(**LINK, scenario="B5a").values)
    assert pl.Variant(pl.winner2, scenario="B5a", condition="LOS").label == "WINNER II B5a LOS"
    with pytest.warns(UnusedOptionWarning, match="condition has no effect with scenario=B5a"):
        pl.winner2(**LINK, scenario="B5a", condition="NLOS")


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("tr38901 scenario=UMi street_width_m=5", "3GPP TR 38.901 UMi"),
        ("p452 edition=14 polarization=horizontal clutter=1", "ITU-R P.452 + P.2108 edition 14"),
        ("winner2 scenario=D1 floors=2 condition=mixed", "WINNER II D1 mixed"),
    ],
)
def test_typed_options_without_effect_warn_and_stay_out_of_the_label(text, label):
    with pytest.warns(UnusedOptionWarning):
        assert pl.as_variant(text).label == label


def test_a_variant_whose_scenario_is_open_warns_only_if_it_is_used_in_the_wrong_one():
    variant = pl.as_variant("winner2 walls=3")
    assert variant.label == "WINNER II"
    variant.evaluate(**LINK, scenario="A1")
    assert "walls 3" in pl.in_environment(variant, "indoor").label
    with pytest.warns(UnusedOptionWarning):
        variant.evaluate(**LINK)


def test_a_label_follows_the_options_that_are_added_unless_it_is_the_users_own():
    office = pl.Variant(pl.winner2, scenario="A1", walls=3)
    assert office.label == "WINNER II A1 walls 3"
    assert pl.Variant(office, condition="LOS").label == "WINNER II A1 LOS"
    assert pl.Variant(pl.Variant(office, "Office"), condition="LOS").label == "Office LOS"


def test_the_variants_that_the_models_declare_have_no_unused_option():
    for model in ALL_MODELS.values():
        defaults = {name: each.default for name, each in model.keywords.items()}
        for options in itertools.chain(*model.environments.values()):
            assert unused_options(model, options, defaults | options) == []


@pytest.mark.parametrize(
    ("model", "case", "option"),
    [
        (pl.m2135, {"scenario": "UMa"}, {"street_width_m": 60}),
        (pl.m2135, {"scenario": "UMa"}, {"building_height_m": 60}),
        (pl.tr38901, {"scenario": "RMa"}, {"street_width_m": 60}),
        (pl.winner2, {"scenario": "B1"}, {"street_width_m": 5000}),  # beyond its physical bound
    ],
)
def test_an_option_is_held_to_its_range_only_where_it_is_used(model, case, option):
    assert not model.valid(**LINK, **case, **option, condition="NLOS")
    assert model.valid(**LINK, **case, **option, condition="LOS")
    with pytest.warns(UnusedOptionWarning) as caught:
        model(**LINK, **case, **option, condition="LOS")
    assert len(caught) == 1


def test_the_optional_nlos_formula_does_not_lower_the_grade_of_the_los_one():
    assert pl.tr38901.describe(optional_nlos=True).evidence == "documented"
    assert pl.tr38901.describe(optional_nlos=True, condition="LOS").evidence == "verified"


def test_the_warning_names_only_the_choice_that_rules_the_option_out():
    with pytest.warns(UnusedOptionWarning, match="no effect with condition=LOS\\."):
        pl.m2135(**LINK, scenario="UMa", condition="LOS", street_width_m=30)
