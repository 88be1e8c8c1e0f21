"""Comparing a user's losses with ours, and saying what was found."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.variants import AnyModel, Variant
from ...framework import Evidence, Model
from ...framework.inputs import POSITIVE, read_number
from ...support.wording import counted, fixed, listed, number
from .cases import calls_for, evaluate, where_defined, without_terrain
from .diagnosis import explanations, within
from .reading import read_cases
from .regions import regions_of

_READING_OPTIONS = ("sheet", "encoding", "delimiter", "decimal")
# From the weakest grade to the strongest.
_ON_OUR_MODEL = {
    Evidence.UNCONFIRMED: "Our model is unconfirmed: no source was available to confirm its "
    "constants, so yours may well be the right one.",
    Evidence.USER_DEFINED: "The reference is user-defined, and this package has not checked it.",
    Evidence.CALIBRATED: "The reference is calibrated: it is a fit, and no published formula.",
    Evidence.DOCUMENTED: "Our model is documented: it follows a printed formula, but no other "
    "program has confirmed it, so the fault may be ours.",
    Evidence.VERIFIED: "Our model is verified: it matches an independent program.",
}


@dataclass(frozen=True, eq=False)
class CrossCheck:
    """The result of `crosscheck`.

    Attributes
    ----------
    passed : bool
        Whether every row agrees within the tolerance.
    cause : str or None
        None if it passed. Otherwise "option", "unit", "heights_swapped", "slant_distance",
        "clamped", "free_space_floor", "offset", "coefficient" or "unexplained".
    explanation : str
        The verdict, the cause, other causes that would fit, and our model's evidence grade.
    rows : pandas.DataFrame
        The inputs, your `loss_db`, our `reference_db`, `in_range`, `difference_db` (yours minus
        ours), `agrees`, and `explained_db`, the loss that the cause predicts.
    diagnosis : str
        What your program does, as in "swaps the two antenna heights". Empty without a cause.
    region : str
        Where the rows differ, as in "beyond 320 m". Empty if they differ everywhere or nowhere.
    evidence : Evidence
        Our model's weakest grade among the differing rows, or among all rows if none differs.
    """

    passed: bool
    cause: str | None
    explanation: str
    rows: pd.DataFrame = field(repr=False)
    diagnosis: str = field(repr=False)
    region: str = field(repr=False)
    evidence: Evidence = field(repr=False)


def crosscheck(
    table: pd.DataFrame | str | os.PathLike[str],
    model: AnyModel,
    tolerance_db: float = 0.1,
    **options: Any,
) -> CrossCheck:
    """Compare another program's losses with ours, and find out why they differ.

    A cause is named only if it brings every row within the tolerance. Where several do, the
    simplest is given, and the explanation mentions the others.

    Parameters
    ----------
    table : DataFrame or path
        The cases from `vectors_for` with your column `loss_db`, or a table of your own in a text
        file or workbook. Headings such as "Distance (km)" are understood. A row whose loss is
        empty is left out.
    model : model, variant or name
        The model that your program is meant to compute.
    tolerance_db : float, default 0.1
        The greatest difference that counts as agreeing, in dB.
    **options
        The model's keywords that are the same in every row, such as `frequency_mhz=3500`. For a
        file also `sheet`, `encoding`, `delimiter` and `decimal`.

    Returns
    -------
    CrossCheck
        With `passed`, `cause`, `explanation` and `rows`.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> cases = pl.vectors_for(pl.ecc33)
    >>> cases["loss_db"] = cases["reference_db"] + 3
    >>> result = pl.crosscheck(cases, pl.ecc33)
    >>> result.passed, result.cause
    (False, 'offset')
    """
    tolerance_db = float(read_number("tolerance_db", tolerance_db, POSITIVE)[0])
    reading = {name: options.pop(name) for name in _READING_OPTIONS if name in options}
    variant = without_terrain(model)
    variant = Variant(variant, **variant.with_keywords(options))
    try:
        given, unused = read_cases(table, variant, reading)
        rows = _with_our_losses(variant.model, given.dropna(subset="loss_db"))
    except ValueError as error:
        name = "the table" if isinstance(table, pd.DataFrame) else Path(table).name
        raise ValueError(f"{name}: {str(error).removeprefix(f'{name}: ')}") from None
    rows["agrees"] = within(rows["difference_db"], tolerance_db)

    notes = []
    if len(rows) < len(given):
        notes.append(f"Left out for lack of a loss: {counted(len(given) - len(rows), 'row')}.")
    if unused:
        notes.append(f"Columns not used: {listed(unused)}.")
    return _diagnosed(variant.model, rows, tolerance_db, notes)


def _with_our_losses(model: Model[...], cases: pd.DataFrame) -> pd.DataFrame:
    if cases.empty:
        raise ValueError("its column loss_db is empty: fill in your program's losses")
    reference_db, in_range = np.empty(len(cases)), np.empty(len(cases), bool)
    for call in calls_for(model, cases):
        try:
            reference_db[call.rows], in_range[call.rows] = evaluate(model, call.keywords)
        except TypeError as error:  # a cell that must have a value is empty
            raise ValueError(f"line {cases.index[call.rows[0]]}: {error}") from None
        except ValueError as error:
            undefined = call.rows[np.isnan(where_defined(model, call.keywords)[0]).argmax()]
            raise ValueError(f"line {cases.index[undefined]}: {error}") from None
    difference_db = cases["loss_db"] - reference_db
    return cases.assign(reference_db=reference_db, in_range=in_range, difference_db=difference_db)


def _diagnosed(
    model: Model[...], rows: pd.DataFrame, tolerance_db: float, notes: list[str]
) -> CrossCheck:
    differs, tolerance = ~rows["agrees"].to_numpy(), f"{number(tolerance_db)} dB"
    worst = f"{fixed(rows['difference_db'].abs().max(), 2)} dB"
    evidence = _weakest_grade(model, rows[differs] if differs.any() else rows)
    cause, diagnosis, region, explained_db = None, "", "", np.nan
    if not differs.any():
        sentences = [
            f"The programs agree within {tolerance} in {counted(len(rows), 'row')}.",
            f"The greatest difference is {worst}. Our model is graded “{evidence}”.",
        ]
    else:
        regions = regions_of(model, rows, differs)
        cause, region = "unexplained", regions[-1].words
        why = ["None of the usual causes explains every row."]
        if found := explanations(model, rows, regions, tolerance_db):
            best, *others = found
            cause, diagnosis, explained_db = best.cause, best.does, best.loss_db
            region = best.region.words or region
            every = "There, every" if best.region.words else "Every"
            why = [f"{every} row is explained if your program {diagnosis}."]
            why += [f"It would also fit if it {each.does}." for each in others]
        sentences = [
            f"The programs differ by more than {tolerance} in {differs.sum():,} of "
            f"{counted(len(rows), 'row')}, and by up to {worst}."
        ]
        if region:
            sentences.append(f"They differ only {region}.")
        sentences += [*why, _ON_OUR_MODEL[evidence]]
    rows = rows.assign(explained_db=explained_db).reset_index()
    explanation = " ".join([*sentences, *notes])
    return CrossCheck(cause is None, cause, explanation, rows, diagnosis, region, evidence)


def _weakest_grade(model: Model[...], rows: pd.DataFrame) -> Evidence:
    grades = {model.describe(**call.keywords).evidence for call in calls_for(model, rows)}
    return next(grade for grade in _ON_OUR_MODEL if grade in grades)
