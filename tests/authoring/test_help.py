"""The examples in the help of what a notebook calls."""

import doctest

import pytest

from pathloss_core.analysis import charts, plots
from pathloss_core.authoring import checks, report


@pytest.mark.parametrize("module", [charts, plots, checks, report])
def test_the_examples_run(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed
