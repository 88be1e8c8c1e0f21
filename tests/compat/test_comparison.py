"""The helpers of the released comparison notebooks."""

import subprocess
import sys

import numpy as np
from pathloss_core.studies.comparison import View

import pathloss_core as pl


def view_of(models, environment="urban", **measured):
    return View.of(3500, 30, 1.5, [100, 5000], environment, models, None, **measured)


def test_the_environment_sets_a_named_model():
    view = View.of(3800, 10, 1.5, [100, 5000], "rural", ["extended_hata"], None, None, None)
    assert round(view.losses["Extended Hata open"].at(1000), 1) == 117.5


def test_a_users_model_is_compared_with_the_nlos_models():
    def steep(*, distance_m):
        return 30 + 40 * np.log10(distance_m)

    own = pl.define_model(title="Steep", source="Our note")(steep)
    nlos, los, cautions = view_of(["free_space", "winner2", own]).findings()
    assert "the 2 NLOS models differ" in nlos and "Free space gives" in los
    assert "WINNER II C2 NLOS: Outside its range" in cautions


def test_too_few_paths_rank_no_model():
    assert "errs least" in view_of([], campaign="korea_bundang_3400").findings()[-1]
    assert "cannot rank" in view_of([], campaign="its_colorado_plains_4595").findings()[-1]


def test_without_measurements_scipy_is_not_loaded():
    code = "import sys, pathloss_core.studies.comparison; assert 'scipy' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
