"""The files that `score` and `calibrate` write never cost the user another file."""

import pytest

import pathloss_core as pl

COMMANDS = [
    ("score", "--model", "free_space", "--csv"),
    ("score", "--model", "free_space", "--by", "site", "--csv"),
    ("score", "--json"),
    ("calibrate", "--save"),
]


@pytest.fixture(autouse=True)
def drive_file(tmp_path):
    pl.synthetic_drive(60).to_csv(tmp_path / "west.csv", index=False)


@pytest.mark.parametrize("command", COMMANDS)
def test_another_file_is_kept_and_an_earlier_output_is_replaced(pathloss, tmp_path, command):
    contents = [b"distance_m,loss_db\n120,99\n", b"PK\x03\x04\xff\xfe", b'{"scores": []}', b"{" * 9]
    for number, content in enumerate(contents, start=1):
        (tmp_path / "east.dat").write_bytes(content)
        status, _, said = pathloss(*command, "east.dat", "west.csv")
        assert status == 0
        assert f"kept as east.kept-{number}.dat" in said
        assert b"rmse_db" in (tmp_path / "east.dat").read_bytes()
    assert "kept" not in pathloss(*command, "east.dat", "west.csv")[2]
    (tmp_path / "east.dat").write_bytes(b"")
    assert "kept" not in pathloss(*command, "east.dat", "west.csv")[2]
    assert [each.read_bytes() for each in sorted(tmp_path.glob("east.kept*"))] == contents


def test_scores_to_which_the_user_has_added_a_column_are_kept(pathloss, tmp_path):
    pathloss("score", "west.csv", "--csv", "out.csv")
    lines = (tmp_path / "out.csv").read_bytes().splitlines()
    (tmp_path / "out.csv").write_bytes(b"".join(line + b",remark\n" for line in lines))
    assert "kept as" in pathloss("score", "west.csv", "--csv", "out.csv")[2]


@pytest.mark.parametrize("nesting", ["[", '{"format":'])
def test_a_model_file_that_is_nested_too_deeply_is_refused(refused, tmp_path, nesting):
    (tmp_path / "deep.json").write_text(nesting * 100_000)
    assert "deep.json: its JSON is nested" in refused("score", "west.csv", "--model", "deep.json")
