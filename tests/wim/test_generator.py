"""The channel generator. Its reference cases and statistics are in test_verify.py."""

import json
import shutil
import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT
from scipy.io import loadmat

import pathloss_core as pl
from pathloss_core import wim
from pathloss_core.models.winner2.scenarios import applicable_condition
from pathloss_core.support.bundled import REFERENCE_DATA
from pathloss_core.verification import verify
from pathloss_core.wim import large_scale, rays
from pathloss_core.wim.geometry import wrapped_deg
from pathloss_core.wim.scenarios import statistics

SCENARIOS = [each for each in wim.Scenario if each != "D2b"]
STORED = ROOT / "tests" / "stored"
SLANTED = wim.AntennaArray.ula(2, 0.03, wim.FieldPattern.dipole([45, -45]))
MOVING = (3, -4, 0)


def star(count=1, *, own_sites=False, distance_m=80, velocity=MOVING, array=None, **link):
    """Mobiles on a circle round one site, or each with a site of its own at that place."""
    array, angles = array or wim.AntennaArray(), 0.5 + np.arange(count) * 2 * np.pi / count
    if wim.Scenario(link.get("scenario", "C2")).is_fixed_link:
        velocity = (0, 0, 0)
    site = wim.BaseStation((0, 0, 25), [wim.Sector(array)])
    mobiles = [
        wim.Mobile(
            (distance_m * np.sin(a), distance_m * np.cos(a), 2), array, velocity_m_s=velocity
        )
        for a in angles
    ]
    return wim.Layout(
        [site] * (count if own_sites else 1),
        mobiles,
        [wim.Link(n * own_sites, n, **link) for n in range(count)],
    )


def generate(layout, seed=0, **options):
    return wim.generate(
        layout, wim.Options(**{"time_samples": 3, **options}), rng=np.random.default_rng(seed)
    )


def field(channel, name):
    return np.array([getattr(link.parameters, name) for link in channel])


@pytest.mark.parametrize("scenario", SCENARIOS)
@pytest.mark.parametrize("condition", ["LOS", "NLOS"])
@pytest.mark.parametrize(
    ("pdp", "angles"), [(False, False), (True, False), (False, True), (True, True)]
)
def test_every_scenario_has_unit_power_and_the_path_loss_of_winner2(
    scenario, condition, pdp, angles
):
    channel = generate(
        star(60, scenario=scenario, condition=condition),
        fixed_pdp=pdp,
        fixed_angles=angles,
        time_samples=1,
    )
    powers = [np.sum(np.abs(link.coefficients) ** 2) for link in channel]
    assert np.mean(powers) == pytest.approx(1, abs=4 * np.std(powers) / np.sqrt(60))
    link = {"frequency_mhz": 5250, "distance_m": 80, "tx_height_m": 25, "rx_height_m": 2}
    assert field(channel, "path_loss_db") == pytest.approx(
        pl.winner2(**link, scenario=scenario, condition=applicable_condition(scenario, condition))
    )
    assert channel[0].parameters.tap_powers.sum() == pytest.approx(1)
    assert channel[0].delays_s.size == channel[0].coefficients.shape[2]


@pytest.mark.parametrize("scenario", ["C1", "B5c"])
@pytest.mark.parametrize("samples", [1, 7, 1500])
def test_a_continuation_equals_one_longer_run(scenario, samples):
    layout, step = star(2, scenario=scenario, condition="LOS", array=SLANTED), {"time_step_s": 1e-3}
    first = generate(layout, time_samples=samples, **step)
    second = wim.generate(layout, initial=first)
    for a, b, whole in zip(
        first, second, generate(layout, time_samples=2 * samples, **step), strict=True
    ):
        np.testing.assert_allclose(
            np.concatenate([a.coefficients, b.coefficients], -1), whole.coefficients, atol=1e-10
        )
        np.testing.assert_allclose(np.r_[a.times_s, b.times_s], whole.times_s, atol=1e-12)


def test_the_fast_sum_equals_one_exponential_for_each_ray_and_sample():
    (link,) = generate(star(), time_samples=2500, sub_clusters=False)
    p = link.parameters
    shifts_hz = 5 / (299_792_458 / 5.25e9) * np.cos(np.radians(p.aoa_deg) - np.arctan2(3, -4))
    phases = np.radians(p.phases_deg[0])[..., None] + 2 * np.pi * shifts_hz[..., None] * (
        link.times_s - p.next_time_s
    )
    expected = np.sqrt(p.cluster_powers / 20)[:, None] * np.exp(1j * phases).sum(axis=1)
    np.testing.assert_allclose(link.coefficients[0, 0], expected, atol=1e-10)


def test_time_steps():
    layout = star(3)
    speeds = [(0, 0, 9), (0, 2, 9), (8, 0, 0)]
    layout = replace(
        layout,
        mobiles=[replace(m, velocity_m_s=v) for m, v in zip(layout.mobiles, speeds, strict=True)],
    )
    quarter_wave_m = 299_792_458 / 5.25e9 / 4
    channel = generate(layout, time_samples=11, end_time_s=2)
    assert field(channel, "time_step_s") == pytest.approx(
        [0.2, quarter_wave_m / 2, quarter_wave_m / 8]
    )
    assert np.ptp(channel[0].coefficients.real, axis=-1).max() < 1e-15
    assert field(generate(layout, uniform_time_sampling=True), "time_step_s") == pytest.approx(
        quarter_wave_m / 8
    )


def test_large_scale_parameters_have_the_published_correlations():
    channel = generate(star(2500, own_sites=True, scenario="B1", condition="LOS"), time_samples=1)
    columns = [
        *np.log10(field(channel, "drawn_spreads")).T,
        field(channel, "shadowing_db"),
        np.log10(field(channel, "k_factor")),
    ]
    # Table 4-5, B1 LOS, in the order delay, departure, arrival, shadowing, K.
    expected = [0.5, 0.8, -0.4, -0.7, 0.4, -0.5, -0.3, -0.5, -0.3, 0.5]
    np.testing.assert_allclose(np.corrcoef(columns)[np.triu_indices(5, 1)], expected, atol=0.06)
    assert np.std(columns[3]) == pytest.approx(3, rel=0.05)


def test_the_field_is_gaussian_and_decorrelates_exponentially_in_every_direction():
    places_m, rng = (
        np.array([(0, 0), (0, 0), (10, 0), (0, 50), (30, 40), (300, 0)]) + 1234.5,
        np.random.default_rng(0),
    )
    values = np.array([large_scale.gaussian_field(places_m, 50, rng) for _ in range(4000)])
    np.testing.assert_allclose(
        np.corrcoef(values.T)[0], np.exp([0, 0, -0.2, -1, -1, -6]), atol=0.05
    )
    np.testing.assert_allclose(
        np.percentile(values[:, 0], [2.275, 50, 97.725]), [-2, 0, 2], atol=0.15
    )


def test_neighbours_on_one_site_are_alike_and_on_two_sites_are_not():
    for own_sites, low, high in ((False, 0, 3), (True, 9, 14)):
        shadowing_db = field(
            generate(star(300, own_sites=own_sites), time_samples=1), "shadowing_db"
        )
        assert low < np.diff(shadowing_db).std() < high


def test_sectors_share_condition_and_large_scale_parameters_but_not_clusters():
    layout = star(400, scenario="C1", distance_m=200)
    links = [wim.Link(0, n, sector, "C1", None) for n in range(400) for sector in (0, 1)]
    channel = generate(
        wim.Layout([wim.BaseStation((0, 0, 25), [wim.Sector()] * 2)], layout.mobiles, links),
        time_samples=1,
    )
    for name in ("condition", "shadowing_db", "k_factor", "drawn_spreads"):
        np.testing.assert_array_equal(field(channel, name)[::2], field(channel, name)[1::2])
    assert not np.array_equal(channel[0].parameters.aod_deg, channel[1].parameters.aod_deg)
    assert np.mean(field(channel, "condition") == "LOS") == pytest.approx(np.exp(-1), abs=0.08)
    assert "LOS" in field(generate(layout, use_link_conditions=False), "condition")


def test_the_first_cluster_is_centred_on_the_direct_ray_and_rays_keep_their_sub_cluster():
    (link,) = generate(star(condition="LOS"))
    p = link.parameters
    assert (p.los_aod_deg, p.los_aoa_deg) == pytest.approx((np.degrees(0.5), np.degrees(0.5) - 180))
    assert wrapped_deg(p.aod_deg[0] - p.los_aod_deg) == pytest.approx(6 * rays.RAY_OFFSETS)
    arrivals = wrapped_deg(p.aoa_deg[p.split_clusters[1]] - p.aoa_deg[p.split_clusters[1], 0])
    offsets = (arrivals - arrivals.mean()) / 12
    assert sorted(abs(offsets[12:16])) == pytest.approx([0.8844, 0.8844, 1.1481, 1.1481])
    assert offsets != pytest.approx(rays.RAY_OFFSETS)


@pytest.mark.parametrize(("scenario", "radii_m"), [("B2", (150, 500)), ("C3", (300, 1500))])
def test_far_clusters_point_at_scatterers_that_explain_their_delay(scenario, radii_m):
    layout, found = star(30, scenario=scenario), set()
    for link, mobile in zip(generate(layout, delay_step_s=0), layout.mobiles, strict=True):
        p, mobile_m = link.parameters, np.array(mobile.position_m[:2])
        for n in (-2, -1):
            bearings = (
                np.angle(np.exp(1j * np.radians(each[n])).sum()) for each in (p.aod_deg, p.aoa_deg)
            )
            out, back = (np.array([np.sin(each), np.cos(each)]) for each in bearings)
            legs_m = np.linalg.solve(np.column_stack([out, -back]), mobile_m)
            assert radii_m[0] < legs_m[0] < radii_m[1]
            assert p.cluster_delays_s[n] * 299_792_458 == pytest.approx(legs_m.sum() - 80)
            found.add(round(legs_m[0], 2))
    assert 2 <= len(found) <= 5


def test_b2_has_a_falling_profile():
    powers = field(generate(star(100, scenario="B2")), "cluster_powers").mean(axis=0)
    assert powers[0] > 100 * powers[13]


def test_the_outdoor_base_station_of_b4_sees_the_narrow_spread():
    a2, b4 = (statistics(wim.Scenario(name), wim.Condition.NLOS) for name in ("A2", "B4"))
    assert list(b4.log_spread_means[1:]) == [1.25, 1.76] == list(a2.log_spread_means[:0:-1])
    assert list(b4.decorrelation_m[:4]) == [10, 17, 11, 7]
    assert (b4.correlation_root @ b4.correlation_root)[1, 3] == pytest.approx(0.2)


def test_b5_takes_its_doppler_from_the_scatterers():
    (link,) = generate(star(scenario="B5c"), frequency_mhz=2625, time_samples=5)
    assert link.parameters.scatterer_doppler_hz[3, [0, 19]] == pytest.approx([22.5, 27.25])
    assert list(link.parameters.scatterer_doppler_hz[0, :2]) == [-0.0635, 0]
    assert list(link.times_s) == [0, 0.25, 0.5, 0.75, 1]
    assert np.ptp(np.abs(link.coefficients[0, 0, 3])) > 0.01


def test_b5b_takes_the_table_that_its_path_loss_calls_for():
    k_db = [
        10 * np.log10(generate(star(scenario="B5b", distance_m=d))[0].parameters.k_factor)
        for d in (50, 300, 3000)
    ]
    assert k_db == pytest.approx([10.03, 3.05, 0.04], abs=0.01)
    assert generate(star(scenario="B5b"), b5b_range=3)[0].parameters.k_factor == pytest.approx(
        1.01, abs=0.01
    )


def test_path_loss_and_shadowing_are_applied_on_request():
    layout = star(scenario="A1", walls=3, floors=1)
    plain, lossy = (
        generate(layout, wall_option="rr_heavy", apply_path_loss=on, apply_shadowing=on)[0]
        for on in (False, True)
    )
    p = plain.parameters
    assert p.path_loss_db == pytest.approx(20 * np.log10(80 * 1.05) + 46.4 + 36 + 17)
    np.testing.assert_allclose(
        lossy.coefficients, plain.coefficients * 10 ** ((p.shadowing_db - p.path_loss_db) / 20)
    )
    assert generate(layout, path_loss_model=lambda **link: link["distance_m"])[
        0
    ].parameters.path_loss_db == pytest.approx(80)
    assert generate(layout, path_loss_model=pl.free_space)[
        0
    ].parameters.path_loss_db == pytest.approx(85.25, abs=0.01)
    with pytest.warns(pl.ValidityWarning, match="2 links, first on link 0") as caught:
        generate(star(2, scenario="A1", distance_m=500))
    assert len(caught) == 1


def test_horizontal_antennas_get_a_direct_ray_unless_the_matlab_form_is_asked_for():
    layout = star(
        100, condition="LOS", array=wim.AntennaArray(pattern=wim.FieldPattern.isotropic(90))
    )
    published, matlab = (
        np.mean(
            [
                np.sum(abs(link.coefficients) ** 2)
                for link in generate(layout, time_samples=1, direct_ray_vv_only=on)
            ]
        )
        for on in (False, True)
    )
    assert published > 0.85 > 0.35 > matlab


def test_patterns():
    np.testing.assert_allclose(
        wim.FieldPattern.dipole(12)([0, 90])[0].T,
        [[1.252640122, -0.266256877], [1.212934624, -0.257817213]],
        atol=1e-9,
    )
    samples = np.random.default_rng(0).normal(size=(2, 8))
    np.testing.assert_allclose(
        wim.FieldPattern.from_samples(*samples)(np.arange(-180, 180, 45))[0], samples, atol=1e-12
    )
    assert abs(wim.FieldPattern.from_samples(*samples)(10).imag).max() < 1e-12
    uneven_deg = np.array([0, 20, 90, 150, 200, 310])
    fitted = wim.FieldPattern.from_samples(
        np.cos(np.radians(2 * uneven_deg)), azimuth_deg=uneven_deg, order=2
    )
    assert fitted(30)[0, 0] == pytest.approx(0.5)
    with pytest.raises(ValueError, match="equal steps"):
        wim.FieldPattern.from_samples(np.ones(361), azimuth_deg=np.arange(-180, 181))


def test_array_geometry_and_rotation():
    half_wave_m = 299_792_458 / 3e9 / 2
    response = wim.AntennaArray.ula(2, half_wave_m).response([0, 90], 3000)[:, 0]
    np.testing.assert_allclose(response, [[1, -1j], [1, 1j]], atol=1e-12)
    # A vertical element, laid on its side about the line of sight, is a horizontal one.
    np.testing.assert_allclose(
        abs(wim.AntennaArray().response(0, 3000, (0, np.pi / 2, 0))[0, :, 0]), [0, 1], atol=1e-12
    )
    cardioid = 1 + np.cos(np.radians(np.arange(-180, 180)))
    for frame, towards_north in (("element", [1, 2, 1, 0]), ("array", [1, 1, 1, 1])):
        circle = wim.AntennaArray.uca(4, 0.05, wim.FieldPattern.from_samples(cardioid, frame=frame))
        np.testing.assert_allclose(
            abs(circle.response(0, 3000)[:, 0, 0]), towards_north, atol=1e-12
        )


def test_spreads():
    assert wim.delay_spread_s([0, 2e-6], [3, 3]) == pytest.approx(1e-6)
    assert wim.angle_spread_deg([170, -170], [1, 1]) == pytest.approx(10)
    assert wim.angle_spread_deg(np.arange(3600) / 10, 1) == pytest.approx(103.9, abs=0.03)
    p = generate(star(scenario="C1", condition="LOS"), fixed_pdp=True, fixed_angles=True)[
        0
    ].parameters
    assert (1e9 * p.delay_spread_s, p.departure_spread_deg, p.arrival_spread_deg) == pytest.approx(
        (58.863, 6.353, 31.208), abs=0.001
    )


def test_resampling_is_exact_and_the_frequency_response_is_the_taps_transform():
    layout = star(array=SLANTED)
    coarse, fine = (
        generate(layout, time_samples=9),
        generate(layout, time_samples=257, sample_density=64),
    )
    rate_hz = 1 / fine[0].parameters.time_step_s
    np.testing.assert_allclose(
        wim.resample(coarse, rate_hz)[0].coefficients, fine[0].coefficients, atol=1e-10
    )
    part = wim.resample(coarse, rate_hz, start_s=10 / rate_hz, duration_s=20 / rate_hz)[0]
    np.testing.assert_allclose(part.coefficients, fine[0].coefficients[..., 10:30], atol=1e-10)
    expected = np.einsum(
        "usnt,n->ust", part.coefficients, np.exp(-2j * np.pi * 3e6 * part.delays_s)
    )
    np.testing.assert_allclose(part.frequency_response([0, 3e6])[:, :, 1], expected)


def test_memory():
    layout = star(10, array=wim.AntennaArray.ula(2))
    tracemalloc.start()
    single = generate(layout, time_samples=1000, single_precision=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert single[0].coefficients.dtype == np.complex64
    assert peak < 2 * sum(link.coefficients.nbytes for link in single)
    np.testing.assert_allclose(
        single[9].coefficients, generate(layout, time_samples=1000)[9].coefficients, atol=1e-5
    )
    with pytest.raises(ValueError, match=r"15,360\.000 GB, and memory_limit_gb is 4"):
        generate(layout, time_samples=10**9)
    with pytest.raises(ValueError, match="memory_limit_gb"):
        wim.resample(single, 30.72e6)


def test_two_thousand_mobiles_on_one_site():
    channel = generate(star(2000, distance_m=4000), time_samples=1)
    assert field(channel, "shadowing_db").std() == pytest.approx(8, rel=0.2)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"mobile": 5}, "has 2 mobiles"),
        ({"base_station": -1}, "has 1 base stations"),
        ({"sector": 1}, "has 1 sectors"),
        ({"scenario": "D2b"}, "D2b cannot be generated"),
        ({"scenario": "B5a"}, "fixed link"),
        ({"mobile": 0, "condition": "LOS"}, "link 0 joins the same site and mobile"),
        ({"scenario": "B1", "side_street_m": 90}, "side_street_m=90"),
    ],
)
def test_an_inconsistent_layout_names_the_link(change, cause):
    layout = star(2)
    with pytest.raises(ValueError, match=f"link 1 .*{cause}"):
        generate(replace(layout, links=[layout.links[0], replace(layout.links[1], **change)]))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: wim.Options(time_samples=0), "time_samples=0"),
        (lambda: wim.Options(frequency_mhz="high"), "frequency_mhz"),
        (lambda: wim.Options(fixed_pdp="no"), "True or False"),
        (lambda: wim.Link(0, 0, scenario="Z"), "scenario='Z'"),
        (lambda: wim.Mobile((1, 2)), "three numbers"),
        (lambda: wim.AntennaArray.ula(3, pattern=wim.FieldPattern.dipole([1, 2])), "2 elements"),
        (lambda: star(distance_m=0), "link 0 .*same place"),
        (lambda: wim.generate(star()), "give rng"),
        (lambda: wim.generate(star(2), initial=generate(star())), "initial has 1 links"),
        (
            lambda: wim.generate(
                star(), initial=[replace(generate(star())[0].parameters, xpr_db=[1])]
            ),
            "link 0 .*xpr_db",
        ),
    ],
)
def test_bad_input_is_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_random_layout_follows_the_manuals_example():
    a, b = wim.AntennaArray.ula(2), wim.AntennaArray.ula(4)
    layout = wim.random_layout([a, a, b], [[a, b], [b]], 9, rng=np.random.default_rng(0))
    assert len({(link.base_station, link.sector, link.mobile) for link in layout.links}) == 9
    assert len({link.scenario for link in layout.links}) > 1
    assert len(wim.plot_layout(layout).axes[0].lines) == 9 + 2
    with pytest.raises(ValueError, match="make 9 pairs"):
        wim.random_layout([a, a, b], [[a, b], [b]], 10, rng=np.random.default_rng(0))


def assert_same(one, other):
    for a, b in zip(one, other, strict=True):
        np.testing.assert_array_equal(a.coefficients, b.coefficients, strict=True)
        np.testing.assert_equal(vars(a.parameters), vars(b.parameters))


@pytest.mark.parametrize("suffix", [".npz", ".mat"])
@pytest.mark.parametrize(
    "options", [{}, {"time_samples": 1, "sub_clusters": False, "single_precision": True}]
)
@pytest.mark.parametrize("count", [1, 3])
def test_a_saved_channel_opens_whole_and_can_be_continued(tmp_path, suffix, options, count):
    layout = star(3, array=SLANTED)
    mobiles = [*layout.mobiles[:2], wim.Mobile((50, 0, 5))]
    links = [
        wim.Link(0, 0),
        wim.Link(0, 1, scenario="A1", condition="LOS", floors=1),
        wim.Link(0, 2, scenario="B5c"),
    ]
    channel = generate(replace(layout, mobiles=mobiles, links=links[:count]), **options)
    path = tmp_path / f"channel{suffix}"
    wim.save_channel(channel, path)
    loaded = wim.load_channel(path)
    assert_same(loaded, channel)
    assert (loaded.options, loaded.layout.links) == (channel.options, channel.layout.links)
    assert_same(
        wim.generate(loaded.layout, initial=loaded), wim.generate(channel.layout, initial=channel)
    )

    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(ValueError, match=f"channel{suffix}: "):
        wim.load_channel(path)


def test_a_mat_file_has_a_cell_for_each_link(tmp_path):
    wim.save_channel(generate(star(3, array=SLANTED)), tmp_path / "channel.mat")
    content = loadmat(tmp_path / "channel.mat")
    assert content["H"][2, 0].shape == (2, 2, 24, 3)
    assert content["aoa_deg"].shape == (3, 20, 20)


def test_a_saved_array_opens_whole(tmp_path):
    array = wim.AntennaArray.uca(3, 0.1, wim.FieldPattern.dipole(30))
    array.save(tmp_path / "array.json")
    np.testing.assert_array_equal(
        wim.load_array(tmp_path / "array.json").response([5, 70], 3500),
        array.response([5, 70], 3500),
    )
    (tmp_path / "array.json").write_text(
        json.dumps({"format": "pathloss-core antenna array", "version": 2})
    )
    with pytest.raises(ValueError, match="version 2"):
        wim.load_array(tmp_path / "array.json")


@pytest.mark.parametrize("name", ["channel_v1.npz", "channel_v1.mat"])
def test_files_saved_in_format_1_still_open(name):
    """The files are our own output: they guard the formats, and are no reference."""
    channel, array = wim.load_channel(STORED / name), wim.load_array(STORED / "array_v1.json")
    np.testing.assert_array_equal(channel.layout.mobiles[0].array.positions_m, array.positions_m)
    again = wim.resample(channel, 1 / channel[0].parameters.time_step_s)
    np.testing.assert_allclose(again[0].coefficients, channel[0].coefficients, atol=1e-10)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("case_los.json", "-0.5481505788577", "-0.5481505798577"),
        ("cdl_summary.csv", "38.271", "38.281"),
        ("statistics_reference.csv", "15.295,38.355", "15.295,48.355"),
    ],
)
def test_verification_notices_a_moved_value(tmp_path, name, old, new):
    (tmp_path / "wim").mkdir()
    text = (REFERENCE_DATA / "wim" / name).read_text()
    kept = text if name.endswith(".json") else "\n".join(text.splitlines()[:2])
    (tmp_path / "wim" / name).write_text(kept.replace(old, new, 1))
    moved, properties = verify(tmp_path)
    assert moved.misses
    assert properties.passed


def test_verification_notices_the_matlab_programs_loss_of_variance(tmp_path, monkeypatch):
    (tmp_path / "wim").mkdir()
    shutil.copy(REFERENCE_DATA / "wim" / "cdl_summary.csv", tmp_path / "wim")
    monkeypatch.setattr(
        large_scale, "gaussian_field", lambda places, _, rng: rng.normal(0, 0.01, len(places))
    )
    assert "deviation of the spreads" in verify(tmp_path)[-1].failure


def test_tables_that_are_labelled_differently_are_not_paired_by_position():
    delays_s, powers = pd.Series([0, 1e-6, 3e-6]), pd.Series([3.0, 2, 1])
    with pytest.raises(ValueError, match="different indexes"):
        wim.delay_spread_s(delays_s, powers.sort_values())
    positions_m = pd.DataFrame(np.eye(3), columns=["x", "y", "z"])
    rotations_rad = pd.DataFrame(np.eye(3))
    assert len(wim.AntennaArray(positions_m, rotations_rad)) == 3
    with pytest.raises(ValueError, match="different indexes"):
        wim.AntennaArray(positions_m, rotations_rad[::-1])
