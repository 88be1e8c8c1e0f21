from pathloss_core.studies import errata


def test_the_effects_of_the_misprints():
    rows = errata.ecc_pt1(3500, 1000, 30, 1.5)
    expected = ["+32.4", "+60.0", "+132.5", "+217.7", "+350.2", "-39.6", "+24.3"]
    assert [row["Effect"] for row in rows[:7]] == [f"{effect} dB" for effect in expected]
    effects = [row["Effect"] for row in errata.ieee_contribution()]
    assert effects[2:5] == ["-6.0 dB", "+25.9 to +27.5 dB", "+30.9 to +32.5 dB"]
    assert [row["Effect"] for row in errata.plugin_note()[:2]] == ["+6.4 dB", "+9.3 dB"]
