import doctest
import pydoc
import subprocess
import sys
from typing import Literal

import pytest
from IPython.core.oinspect import getdoc

import pathloss_core as pl
from pathloss_core.framework.help_text import meaning
from pathloss_core.models.catalogue import ALL_MODELS


@pytest.mark.parametrize("model", ALL_MODELS.values(), ids=ALL_MODELS)
def test_help_explains_every_keyword_and_names_the_source(model):
    shown = " ".join(pydoc.render_doc(model, renderer=pydoc.plaintext).split())
    for name, keyword in model.keywords.items():
        assert meaning(model, name)[:1].strip(), f"{name} has no explanation"
        entry = shown.partition(f" {name} : ")[2].partition(meaning(model, name))
        assert entry[1], name
        assert keyword.unit in entry[0]
        assert keyword.required != ("default" in entry[0] or "optional" in entry[0])
    assert model.source in shown
    assert "Returns -------" in shown


def test_ipython_shows_the_same_help():
    assert "time_percent : float or array in %, default 50" in getdoc(pl.p452)
    assert "frequency_mhz: 100 to 50000 MHz" in getdoc(pl.p452)


@pytest.mark.parametrize("thing", [*ALL_MODELS.values(), pl.Model, pl.Variant], ids=repr)
def test_the_examples_run(thing):
    examples = doctest.DocTestParser().get_doctest(thing.__doc__, {}, repr(thing), None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


def test_a_users_own_model_gets_help_from_its_declaration_and_docstring():
    @pl.define_model(title="Mine", source="Our trial", ranges={"distance_m": (10, 900)})
    def mine(distance_m, wall_db=3.0, floor: Literal["low", "high"] = "low"):
        """Fitted indoors.

        Parameters
        ----------
        wall_db : float
            The loss of
            one wall.

        Notes
        -----
        Only two sites.
        """
        return distance_m + wall_db

    assert mine.__doc__.startswith("Fitted indoors.\n\nParameters")
    for part in (
        "wall_db : float or array in dB, default 3\n    The loss of one wall.",
        "floor : {'low', 'high'}, default 'low'",
        "Notes\n-----\nOnly two sites.\n\nEvidence: user-defined.",
        "distance_m: 10 to 900 m",
        "Our trial",
    ):
        assert part in mine.__doc__


def test_a_subclass_keeps_its_own_docstring_and_its_models_get_theirs():
    class Special(pl.Model):
        """A special kind."""

    assert Special.__doc__ == "A special kind."
    assert Special(pl.sui.kernel, pl.sui.declaration).__doc__ == pl.sui.__doc__
    assert pl.Model.__doc__.startswith("A propagation model.")


def test_importing_the_package_writes_no_help():
    code = (
        "import sys, pathloss_core; assert 'pathloss_core.framework.help_text' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
