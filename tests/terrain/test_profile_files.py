"""Profiles from files. Every file here is invented."""

import numpy as np
import openpyxl
import pytest

import pathloss_core as pl

DISTANCE_M, HEIGHT_M = [0, 70, 1250, 2500], [1012.5, 990, 1100, 35]
DATA_BANK = """\
Invented path
Tx LAT:,50
Tx LON:,8
Rx LAT:,51
Rx LON:,8
First Point TX or RX:,T
Tot. Path Length(km):,99
{Begin of Meteorology}
Average annual values dN (N-units/km):,41.5
Average annual sea-level surface refractivity No (N-units):,
{End of meteorology}
#Profile
Distance from first point,Gnd hgt a.m.s.l.,Coverage Code,Ground cover height,Radio Met Code
[km],[m],(1-water/sea 2-open/rural 3-suburban),[m],(1 3 4)
{Begin of Profile}
Number of Points:,4
0,1012.5,2,25,4
0.07,990,4,,3
1.25,1100,1,0,1
2.5,35
{End of Profile}
{Begin of Measurements}
95.3,60,,7,1,,,,,,,,30,,1,,61.3,117.6
{End of Measurements}
"""


@pytest.fixture
def read(tmp_path):
    def run(text, encoding="utf-8", **options):
        (tmp_path / "path.csv").write_bytes(text.encode(encoding))
        return pl.read_profile(tmp_path / "path.csv", **options)

    return run


def table(header, row="{m},{h}", comma=False):
    rows = (row.format(m=m, km=m / 1000, h=h) for m, h in zip(DISTANCE_M, HEIGHT_M, strict=True))
    return "\n".join([header, *(each.replace(".", ",") if comma else each for each in rows)])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        table("distance_m,height_m"),
        table("Path 12, surveyed in 2019\n\nElevation [m],Lat,Distance (km)", "{h},50.1,{km}"),
        table("Entfernung (km);Höhe (m)", "{km};{h}", comma=True).replace("\n", "\r\n"),
        table("Distance\tGround height\nkm\tm", "{km}\t{h}") + "\nEnd of profile",
        table("# d (km)   h (m)", "  {km:<9}{h}"),
        table("distance,height", "{km} km,{h} m"),
        table("DistanceKm,Antenna height (m),TerrainHeight,clutter_height_m", "{km},30,{h},"),
        'distance_m,height_m\n0,"1,012.5"\n70,990\n"1,250","1,100"\n"2,500",35',
    ],
)
def test_a_table_is_read_however_it_was_saved(read, text, encoding):
    profile = read(text, encoding)
    assert (profile.distance_m.tolist(), profile.height_m.tolist()) == (DISTANCE_M, HEIGHT_M)
    assert not profile.clutter_height_m.any()
    assert [path.name for path in profile.files] == ["path.csv"]


@pytest.mark.parametrize("heading", ["Clutter (m)", "Ground cover height", "Tree height (m AGL)"])
def test_a_heading_that_can_only_be_of_clutter_is_taken(read, heading):
    profile = read(table(f"d_m,Height (a.m.s.l.),{heading}", "{m},{h},12"))
    assert (profile.height_m.tolist(), set(profile.clutter_height_m)) == (HEIGHT_M, {12})


def test_a_level_sea_may_lie_below_zero(read):
    assert set(read(table("d_m,h_m,zone", "{m},-28,sea")).height_m) == {-28}


def test_units_come_from_the_headings_or_the_options(read):
    in_feet = read(table("Distance (miles),Elevation (feet),Trees", "{km},{h},10"))
    assert (in_feet.length_m, in_feet.height_m[1]) == pytest.approx((4023.36, 301.752))
    assert in_feet.clutter_height_m[0] == pytest.approx(3.048)
    assert read(table("", "{km} {h}"), distance_unit="km").distance_m.tolist() == DISTANCE_M


@pytest.mark.parametrize(
    ("header", "row", "clutter_m"),
    [
        ("d (km),h(m),cover (m),zone: A1=Coastal/B=Sea,zone: 1=Coastal", "{km},{h},15,A1,1", 15),
        ("From Tx,Above the sea,Kind,Kind: 2=Coastal", "{km},{h},A1,1", 0),
        ("", ",,{km},{h},15,A1,2", 15),
        ("zone number,zone,h (m),d (km)", "1,A1,{h},{km}", 0),
    ],
)
def test_in_a_p452_profile_the_letter_gives_the_zone(read, header, row, clutter_m):
    profile = read(table(header, row))
    assert profile.distance_m.tolist() == DISTANCE_M
    assert (set(profile.zone), set(profile.clutter_height_m)) == ({"coastal"}, {clutter_m})


@pytest.mark.parametrize(
    "text",
    [
        DATA_BANK,
        DATA_BANK.replace("\n", ",,,\r\n"),
        DATA_BANK.replace(",", ";").replace(".", ","),
        DATA_BANK.upper(),
    ],
)
def test_a_data_bank_file_gives_its_profile_and_settings(read, text):
    profile = read(text)
    assert (profile.distance_m.tolist(), profile.height_m.tolist()) == (DISTANCE_M, HEIGHT_M)
    assert profile.clutter_height_m.tolist() == [25, 15, 0, 0]
    assert profile.zone.tolist() == ["inland", "coastal", "sea", "inland"]
    half_way_deg = 50 + np.degrees(1.25 / 6371)
    assert profile.settings == pytest.approx({"delta_n": 41.5, "latitude_deg": half_way_deg})


def test_a_data_bank_profile_from_the_receiver_is_reversed(read):
    profile = read(DATA_BANK.replace("RX:,T", "RX:,R"))
    assert profile.distance_m.tolist() == [0, 1250, 2430, 2500]
    assert profile.height_m.tolist() == HEIGHT_M[::-1]
    assert (profile.zone[1], profile.clutter_height_m[-1]) == ("sea", 25)


def test_a_workbook_gives_the_sheet_that_holds_a_profile(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "paths.xlsx"
    book.active.append(["Notes", 1, 2])

    def add(name, rise_m):
        sheet = book.create_sheet(name)
        sheet.append(["Distance (km)", "Height (m)", "Zone"])
        for distance_m, height_m in zip(DISTANCE_M, HEIGHT_M, strict=True):
            sheet.append([distance_m / 1000, height_m + rise_m, "Coastal"])
        book.save(path)

    add("North", 0)
    assert pl.read_profile(path).height_m.tolist() == HEIGHT_M
    add("South", 1)
    assert pl.read_profile(path, sheet="South").height_m[-1] == 36
    with pytest.raises(ValueError, match="North and South each hold a profile"):
        pl.read_profile(path)


GOOD = table("distance_m,height_m")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table("distance,height"), {}, "unit of the column 'distance' is ambiguous.*distance_unit"),
        (table(""), {}, "column of distances is ambiguous"),
        (table("distance_mi,height"), {}, "'height' is ambiguous.*height_unit"),
        (table("distance_m,height (cm)"), {}, r"'height \(cm\)' is ambiguous"),
        (GOOD, {"distance_unit": "km"}, "distance_unit contradicts"),
        (GOOD, {"sheet": "North"}, "no workbook"),
        (GOOD.replace("990", ""), {}, "line 3: the height is missing"),
        (GOOD.replace("1012.5", "NaN"), {}, "line 2: the height is 'NaN'"),
        (GOOD.replace("1250", "#N/A"), {}, "line 4: the distance is '#N/A'"),
        (GOOD + "\nNaN,NaN", {}, "line 6: the distance is 'NaN'"),
        (GOOD.replace(",35", ","), {}, "line 5: the height is missing"),
        (GOOD.replace("990", "-32768"), {}, "line 3: the height -32768 is a void"),
        (GOOD.replace("1250", "70"), {}, "line 4: the distance 70 is repeated"),
        (GOOD.replace("1250", "7"), {}, "line 4: the distance 7 is less than"),
        (GOOD.replace("990", "990,5"), {}, "line 3 has more cells"),
        (table("d_m,DTM height,DSM height", "{m},{h},{h}"), {}, "could each be the height"),
        (table("d_m,h_m,zone", "{m},{h},3"), {}, "line 2: .* number the zones differently"),
        (table("d_m,h_m,Clutter class", "{m},{h},3"), {}, "holds classes of clutter"),
        *(
            (table(f"d_m,h_m,{heading}", "{m},{h},3"), {}, "is ambiguous: if it is the clutter's")
            for heading in (
                "Clutter",
                "Clutter loss (dB)",
                "Tree cover (%)",
                "Ground + clutter (m)",
                "Obstacle height (m AMSL)",
            )
        ),
        (table("d_m,Altitude (pieds)"), {}, "is ambiguous.*height_unit"),
        (table("d_m,Elevation (')"), {}, "is ambiguous.*height_unit"),
        (table("Distance (NM),h_m"), {"distance_unit": "km"}, "is ambiguous"),
        (table("d_m,h_m,zone", "{m},-{km},sea").replace("-2.5", "-80"), {}, "line 5: .*sea's bed"),
        (table("time,level"), {}, "no column of distance or height is among 'time' and 'level'"),
        ("distance_m,height_m\n" + "1,1\n" * 120_000, {}, "at most 100,000 points"),
        ("distance_m,height_m\n", {}, "no rows of numbers"),
        ("", {}, "the file is empty"),
        (DATA_BANK.replace("2.5,35\n", ""), {}, "announces 4 points, and has 3"),
        (DATA_BANK.partition("{End of Profile")[0], {}, "End of Profile"),
        (DATA_BANK.replace("25,4", "25,2"), {}, r"line 17: the zone 2 is not 1 \(sea\)"),
        (DATA_BANK, {"distance_unit": "m"}, "is in km and m"),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) else None,
)
def test_a_fault_is_named(read, text, options, message):
    with pytest.raises(ValueError, match=f"^path.csv: .*{message}"):
        read(text, **options)
