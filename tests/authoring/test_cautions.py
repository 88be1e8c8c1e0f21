import pytest

from pathloss_core.authoring.cautions import model_cautions

LINK = {"frequency_mhz": 3800, "distance_m": [300, 5000], "tx_height_m": 10, "rx_height_m": 1.5}


@pytest.mark.parametrize(
    ("model", "kind", "words"),
    [
        ("extended_hata", "range", "Outside its range of validity (frequency 30"),
        ("p1411_over_rooftop", "range", "Partly outside"),
        ("ericsson9999 environment=rural", "below_free_space", "dB below free space"),
        ("sakagami", "evidence", "No source was available"),
        ("ecc33", "environment", "Not meant for rural macrocell links"),
        ("winner2 scenario=B1", "environment", "overrule the rural environment"),
        ("winner2 scenario=D1 walls=3", "option", "walls 3 changes nothing"),
        ("free_space frequency_mhz=900", "option", "own setting throughout: frequency 900 MHz"),
    ],
)
@pytest.mark.filterwarnings("ignore:winner2. walls has no effect")  # from reading its name
def test_each_kind_of_caution(model, kind, words):
    cautions = model_cautions(model, "Rural", **LINK)
    assert words in " ".join(cautions.caution[cautions.kind == kind])


def test_a_model_within_its_range_and_environment_needs_none():
    assert model_cautions(["free_space", "winner2 scenario=D1"], "rural", **LINK).empty


def test_what_cannot_be_compared_is_refused():
    with pytest.raises(ValueError, match="leave out distance_m"):
        model_cautions("free_space distance_m=100", **LINK)
    with pytest.raises(ValueError, match="environment='town'"):
        model_cautions("free_space", "town", **LINK)
