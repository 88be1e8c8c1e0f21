"""One written number has one meaning, wherever it is read."""

import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pathloss_core as pl
from pathloss_core.framework.quantities import parse_quantity, parse_whole, split_list
from pathloss_core.measurements.reader.keyword_tables import read_keyword_table
from pathloss_core.support.numerals import parse_number
from pathloss_core.tables.numbers import NumberColumn, with_plain_numbers

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
FINITE = st.floats(allow_nan=False, allow_infinity=False)
NEARLY_NUMBERS = st.text("0011259.,,-+eE '_−()³٣", max_size=9)
# The mark between thousands, and the decimal one.
STYLES = [("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\u202f", "."), ("'", ".")]


def written(value, style, decimals):
    marks = dict(zip(",.", style, strict=True))
    return f"{value:,.{decimals}f}".translate(str.maketrans(marks))


def attempt(read, *arguments):
    try:
        return read(*arguments)
    except ValueError:
        return None


def as_measurements(cells, delimiter=","):
    column = NumberColumn("d", "", True)
    column.add(cells)
    return list(column.finish(None, (), delimiter != ";"))


def as_small_table(cells, delimiter=","):
    rows = with_plain_numbers(list(enumerate([cell] for cell in cells)), delimiter, [0])
    return [parse_number(cell) for _, (cell,) in rows]


def distances(text):
    return [parse_quantity("distance_m", item) for item in split_list("distance_m", text)]


@seeded
@given(FINITE)
def test_what_python_prints_is_read_back_exactly(value):
    assert parse_number(repr(value)) == parse_quantity("loss_db", repr(value)) == value


@seeded
@given(st.integers(-(10**10), 10**10), st.sampled_from(STYLES), st.sampled_from([1, 2, 4]))
def test_every_national_style_is_read(whole, style, decimals):
    value = whole / 10**decimals
    assert parse_number(written(value, style, decimals)) == value


@seeded
@given(st.one_of(NEARLY_NUMBERS, st.text(max_size=6)))
def test_any_text_is_refused_or_means_the_same_to_every_reader(text):
    alone = attempt(parse_number, text)
    (measured,) = attempt(as_measurements, [text]) or [math.nan]
    assert alone == (None if math.isnan(measured) else measured)
    assert attempt(as_small_table, [text]) == (None if alone is None else [alone])
    for typed in (attempt(parse_quantity, "", text), attempt(parse_whole, text)):
        assert typed is None or "_" in text or typed == alone


@seeded
@given(
    st.lists(st.tuples(st.integers(1, 10**7), st.integers(0, 3)), min_size=1, max_size=4),
    st.sampled_from(STYLES),
    st.sampled_from(";\t"),
)
def test_a_column_means_the_same_in_small_tables_and_measurements(numbers, style, delimiter):
    values = [whole / 10**decimals for whole, decimals in numbers]
    cells = [written(v, style, n[1]) for v, n in zip(values, numbers, strict=True)]
    found = attempt(as_small_table, cells, delimiter)
    assert found == attempt(as_measurements, cells, delimiter)
    # With nothing to say otherwise, the point of 1.250 is a decimal one except among semicolons.
    assert found in (values, None) or (style, delimiter) == ((".", ","), "\t")


@seeded
@given(st.lists(st.integers(1, 10**6), min_size=1, max_size=5), st.sampled_from(["m,", ", ", ";"]))
def test_a_list_that_cannot_be_mistaken_is_read(values, between):
    assert distances(between.join(map(str, values))) == values


@seeded
@given(st.integers(0, 999), st.integers(0, 999))
def test_kilometres_with_a_comma_are_never_two_distances(whole, decimals):
    with pytest.raises(ValueError, match="ambiguous"):
        distances(f"{whole},{decimals}km")


@pytest.mark.parametrize(
    ("keyword", "text", "value"),
    [
        ("frequency_mhz", "3,5GHz", 3500),
        ("frequency_mhz", "3 500 MHz", 3500),
        ("frequency_mhz", "3_500", 3500),
        ("distance_m", "1.2935 kilometres", 1293.5),
        ("distance_m", "1,000,000", 1e6),
        ("tx_height_m", "100ft", 30.48),
        ("radius_km", "500m", 0.5),
        ("tx_lon", "−3,7", -3.7),
        ("latitude_deg", "52,516°", 52.516),
        ("water_vapour_g_m3", "7.5 g/m³", 7.5),
    ],
)
def test_a_quantity(keyword, text, value):
    assert parse_quantity(keyword, text) == value


@pytest.mark.parametrize(
    "text", ["1,500", "900,1800", "100,200,500", "10³", "12.5 100", "1e999", "1e308km", "nan", ""]
)
def test_what_is_not_one_clear_number_is_refused(text):
    with pytest.raises(ValueError, match=re.escape(repr(text))):
        parse_quantity("distance_m", text)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("100,200,500", [100, 200, 500]),
        ("100,200,500m", [100, 200, 500]),
        ("1,2,5,10", [1, 2, 5, 10]),
        ("100,200", [100, 200]),
        ("50,5000,", [50, 5000]),
        ("0.5km,2km", [500, 2000]),
        ("0.5,2", [0.5, 2]),
        ("1,5km;2km", [1500, 2000]),
    ],
)
def test_a_list(text, values):
    assert distances(text) == values


@pytest.mark.parametrize(
    "text",
    ["1,5", "0,5", "1,500", "12,500", "1,000,000", "1,500.5", "1,2,5km", "1,5,2,5", "100 200 500"],
)
def test_a_list_that_may_be_something_else_is_refused(text):
    with pytest.raises(ValueError, match="ambiguous"):
        distances(text)


def test_two_ends_are_not_one_number():
    assert split_list("time_percent", "1,5", several=True) == ["1", "5"]


def test_a_whole_number_keeps_every_digit():
    assert [parse_whole(text) for text in (str(2**64 + 1), "1e3", "2.0")] == [2**64 + 1, 1000, 2]
    assert [attempt(parse_whole, text) for text in ("1.000", "1,000", "2.5")] == [None] * 3


@pytest.mark.parametrize(
    ("text", "distance_m"),
    [
        ('Distance (metres),Path loss (dB)\n"1,500",108.4\n', 1500),
        ("Distance [km];Path loss (dB)\n1,500;108,400\n", 1500),
        ("distance_m;loss_db\n1.500;108,4\n", 1500),
        ("distance_m;loss_db\n1,500;108\n", None),
        ("distance_m;loss_db\n1.500;108\n", None),
    ],
)
def test_a_table_of_keywords_is_read_as_measurements_are(tmp_path, text, distance_m):
    path = tmp_path / "table.csv"
    path.write_text(text)
    if distance_m is None:
        with pytest.raises(ValueError, match=r"line 2: .* is ambiguous: write 1.5000 or 1500"):
            read_keyword_table(path, "loss_db")
        with pytest.raises(ValueError, match=r"1\.500 or 1500"):
            pl.read_measurements(path, frequency_mhz=900)
    else:
        _, rows = read_keyword_table(path, "loss_db")
        assert rows == {2: {"distance_m": "1500", "loss_db": "108.4"}}
        assert list(pl.read_measurements(path, frequency_mhz=900).distance_m) == [distance_m]


def test_any_keyword_may_be_headed_in_words(tmp_path):
    (tmp_path / "table.csv").write_text("Time (%),Street width [m],Tolerance (dB)\n1,20,0.1\n")
    header, _ = read_keyword_table(tmp_path / "table.csv", "tolerance_db")
    assert header == ["time_percent", "street_width_m", "tolerance_db"]
