"""Trying each usual cause, and ranking those that bring every row within the tolerance."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...framework import Array, Model
from . import causes
from .cases import Call, calls_for
from .causes import Imitation
from .regions import Region

# Among hundreds of models and fits, one will match a few rows by chance.
_FEWEST_ROWS = 4


class Explanation(NamedTuple):
    """A cause that accounts for all the differences, with the losses that it predicts."""

    cause: str
    does: str
    region: Region
    loss_db: Array
    # How much was assumed: each fitted number counts, as does a limit or another model.
    assumptions: float


def explanations(
    model: Model[...], cases: pd.DataFrame, regions: list[Region], tolerance_db: float
) -> list[Explanation]:
    """Return the simplest explanation of each cause that has one, the simplest first.

    `cases` has the model's keywords, the user's `loss_db` and our `reference_db`.
    """
    theirs_db = cases["loss_db"].to_numpy()

    def rank(explanation: Explanation) -> tuple[float, int]:
        # Of two equally simple ones, take that which fits to the rounding of the user's values.
        worst_db = np.abs(explanation.loss_db - theirs_db).max()
        return explanation.assumptions, int(5 * worst_db / tolerance_db)

    found = [each for region in regions for each in _in_region(model, cases, region, tolerance_db)]
    best: dict[str, Explanation] = {}
    for explanation in sorted(found, key=rank):
        best.setdefault(explanation.cause, explanation)
    return list(best.values())


def _in_region(
    model: Model[...], cases: pd.DataFrame, region: Region, tolerance_db: float
) -> Iterator[Explanation]:
    """Apply each cause to the region's rows. The other rows agree as they are."""
    inside = cases[region.rows]
    theirs_db, calls = inside["loss_db"].to_numpy(), calls_for(model, inside)
    is_whole, is_large = region.rows.all(), len(inside) >= _FEWEST_ROWS

    def explanation(cause: str, does: str, loss_db: Array, assumptions: float) -> Explanation:
        everywhere_db = cases["reference_db"].to_numpy(copy=True)
        everywhere_db[region.rows] = loss_db
        return Explanation(cause, does, region, everywhere_db, assumptions + (not is_whole) / 4)

    searches: list[tuple[Iterable[Imitation], float]] = []
    if is_large or is_whole:
        searches += [(causes.other_options(model), 0), (causes.misread_inputs(model), 0)]
    if is_large:
        searches.append((causes.other_models(model), 0.5))
    for imitations, assumptions in searches:
        for imitation in imitations:
            if (loss_db := _if_matching(imitation, calls, theirs_db, tolerance_db)) is not None:
                yield explanation(imitation.cause, imitation.does, loss_db, assumptions)

    ours_db = inside["reference_db"].to_numpy()
    # A fit must remove most of the difference. Otherwise 0.09 dB would "explain" 0 to 0.18 dB.
    allowed_db = min(tolerance_db, np.abs(theirs_db - ours_db).max() / 3)
    for fit in causes.fitted_terms(inside, theirs_db - ours_db):
        enough_rows = len(inside) >= (2 if is_whole else _FEWEST_ROWS) * fit.parameters
        if enough_rows and within(ours_db + fit.difference_db - theirs_db, allowed_db).all():
            yield explanation(fit.cause, fit.does, ours_db + fit.difference_db, fit.parameters)


def within(difference_db: Array, tolerance_db: float) -> Array:
    """Tell where a difference is within the tolerance, whatever the last binary digit says."""
    return np.abs(difference_db) <= tolerance_db + 1e-9


def _if_matching(
    imitation: Imitation, calls: list[Call], theirs_db: Array, tolerance_db: float
) -> Array | None:
    """Return the imitation's losses, or None as soon as one of them misses the user's."""
    loss_db = np.empty_like(theirs_db)
    for call in calls:
        try:
            loss_db[call.rows] = imitation.program(call.keywords)
        except (ValueError, TypeError, KeyError):  # it needs inputs that the table does not have
            return None
        if not within(loss_db[call.rows] - theirs_db[call.rows], tolerance_db).all():
            return None
    return loss_db
