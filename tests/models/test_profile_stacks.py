import numpy as np
import pytest

import pathloss_core as pl

COLUMNS = ("distance_m", "height_m", "clutter_height_m", "zone")


def synthetic_profiles(count=40, points=30):
    rng = np.random.default_rng(1)
    return [
        pl.Profile(
            distance_m=np.linspace(0, 10 ** rng.uniform(2.5, 5), points),
            height_m=rng.uniform(0, 40, points),
            clutter_height_m=rng.choice([0, 10, 15], points),
            zone=rng.choice(["inland", "coastal", "sea"], points, p=rng.dirichlet([1, 1, 2])),
            settings={"latitude_deg": rng.uniform(0, 75)},
        )
        for _ in range(count)
    ]


def stacked(profiles):
    stack = object.__new__(pl.Profile)
    vars(stack).update({n: np.column_stack([getattr(p, n) for p in profiles]) for n in COLUMNS})
    latitudes_deg = np.array([each.settings["latitude_deg"] for each in profiles])
    vars(stack).update(settings={"latitude_deg": latitudes_deg})
    return stack


@pytest.mark.parametrize(
    "variant",
    [
        pl.Variant(pl.p1812, resolution_m=100, location_percent=90, time_percent=5),
        pl.Variant(pl.p452_terrain, time_percent=1),
        pl.Variant(pl.p452_terrain, edition=16),
    ],
    ids=str,
)
def test_a_stack_gives_the_losses_of_its_paths_one_by_one(variant):
    profiles = synthetic_profiles()
    stack, heights_m = stacked(profiles), np.linspace(1.5, 60, len(profiles))
    link = {"frequency_mhz": 3500, "tx_height_m": 30}
    together = variant.evaluate(
        profile=stack, distance_m=stack.distance_m[-1], rx_height_m=heights_m, **link
    )
    alone = [
        variant.evaluate(profile=profile, rx_height_m=height_m, **link)
        for profile, height_m in zip(profiles, heights_m, strict=True)
    ]
    np.testing.assert_allclose(
        together.loss_db, [each.loss_db for each in alone], atol=1e-9, rtol=0
    )
    assert together.valid.tolist() == [each.valid for each in alone]


def test_a_stack_has_its_receivers_at_the_ends():
    link = {"frequency_mhz": 3500, "tx_height_m": 30, "rx_height_m": 2}
    with pytest.raises(ValueError, match="distance_m equal to its lengths"):
        pl.p1812(profile=stacked(synthetic_profiles()), distance_m=300, **link)
