"""The study file's parser, against PyYAML's own loader and on arbitrary text."""

import contextlib
import json
import os
import subprocess
import sys

import pytest
import yaml
from helpers import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st

from pathloss_core.publishing.study import plan_study
from pathloss_core.publishing.yaml_text import MOST_LEVELS, MOST_VALUES, read_yaml

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)
texts = st.text(st.characters(codec="utf-8"), max_size=12)
trees = st.recursive(
    texts,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts, inner, max_size=3),
    max_leaves=10,
)
PIECES = [
    *"[]{}:,-#&*!|>?'\"\\\n\t %@é📡\x00",
    ": ",
    "- ",
    "\n  ",
    "<<: ",
    "&a ",
    "*a",
    "---\n",
    "x",
]
noise = st.lists(st.sampled_from(PIECES), max_size=14).map("".join)
EXAMPLE = (ROOT / "examples" / "study.yaml").read_text("utf-8")


def nested_aliases(item):
    lines = [f"a{n}: &a{n} {item(f'*a{n - 1}')}" for n in range(1, 12)]
    return "\n".join(["a0: &a0 {x: y}", *lines, "runs: [{notebook: *a11}]"])


TOO_MUCH = {
    "lists": (nested_aliases(lambda alias: f"[{', '.join([alias] * 9)}]"), "50,000 values"),
    "merges": (nested_aliases(lambda a: f"{{<<: [{', '.join([a] * 9)}]}}"), "50,000 values"),
    "text": (f"a: &a {'x' * 50_000}\nb: [{'*a, ' * 30}]", "1,000,000 characters"),
    "depth": ("[" * 200_000, "20 levels"),
    "depth by aliases": (nested_aliases(lambda alias: f"[[{alias}]]"), "20 levels"),
    "length": ("# remark\n" * 200_000, "1,000,000 characters"),
    "itself": ("runs: &a [*a]", "needs an earlier, whole &a"),
}


@seeded
@given(trees, st.sampled_from([True, False, None]), st.booleans())
def test_what_pyyaml_writes_is_read_back(tree, flow, unicode):
    text = yaml.safe_dump({"a": tree, "b": tree}, default_flow_style=flow, allow_unicode=unicode)
    assert read_yaml(text).content == yaml.load(text, yaml.BaseLoader)


@seeded
@given(noise)
def test_any_text_is_read_as_pyyaml_reads_it_or_refused_in_one_line(text):
    try:
        content = read_yaml(text).content
    except ValueError as error:
        assert len(str(error).splitlines()) == 1
    else:
        with contextlib.suppress(yaml.YAMLError):
            assert "<<" in text or content == yaml.load(text, yaml.BaseLoader)


@settings(seeded, max_examples=60)
@given(st.integers(0, len(EXAMPLE)), st.integers(0, 20), noise)
def test_a_damaged_study_gives_a_plan_or_names_its_file(tmp_path_factory, start, length, text):
    path = tmp_path_factory.getbasetemp() / "damaged.yaml"
    path.write_text(EXAMPLE[:start] + text + EXAMPLE[start + length :], "utf-8")
    try:
        assert plan_study(path, {}).runs
    except ValueError as error:
        assert str(error).startswith("damaged.yaml")


@seeded
@given(st.lists(st.dictionaries(st.sampled_from("abcd"), st.sampled_from("xyz")), min_size=3))
def test_merged_keys_rank_as_in_pyyaml(mappings):
    first, second, own = (json.dumps(each) for each in mappings[:3])
    text = f"p: &p {first}\nq: &q {second}\nr: {{<<: [*p, *q], {own[1:]}"
    assert read_yaml(text).content == yaml.safe_load(text)


def test_the_limits_are_the_stated_ones():
    for most, text in (
        (MOST_LEVELS, lambda count: "[" * count + "]" * count),
        (MOST_VALUES, lambda count: "- a\n" * (count - 1)),
    ):
        assert read_yaml(text(most)).content
        with pytest.raises(ValueError, match=f"limit of {most:,}"):
            read_yaml(text(most + 1))


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
def test_files_past_the_limits_are_refused_under_a_cap_on_memory(tmp_path):
    for name, (text, _) in TOO_MUCH.items():
        (tmp_path / name).write_text(text)
    code = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29));"
        "from pathloss_core.cli import main;"
        "sys.exit(max(main(['report', '--study', name]) for name in sys.argv[1:]))"
    )
    result = subprocess.run(
        [sys.executable, "-c", code, *TOO_MUCH],
        cwd=tmp_path,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 2
    for line, (_, cause) in zip(result.stderr.splitlines(), TOO_MUCH.values(), strict=True):
        assert cause in line
