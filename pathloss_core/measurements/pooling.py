"""Scores on several campaigns as tidy DataFrames, and their pooling over sites."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from ..analysis.variants import AnyModel, Variant
from ..framework import Array
from ..support.wording import suggestion
from .campaigns import Campaign
from .campaigns import campaigns as bundled_campaigns
from .errors import Errors, Rows, is_binned
from .groups import names_of
from .scoring import candidates
from .tail import tail_bias_db

Campaigns: TypeAlias = Campaign | str | Iterable[Campaign | str] | None

_FACTS = (
    "title", "site", "place", "environment", "site_kind", "frequency_mhz",
    "level", "level_doubt_db", "gross_bias_only",
)  # fmt: skip
_SCORES = ("bias_db", "deviation_db", "rmse_db", "in_range_percent", "tail_bias_db")


def campaign_table(campaigns: Campaigns = None) -> pd.DataFrame:
    """List the facts about campaigns.

    Parameters
    ----------
    campaigns : campaign or name of a bundled one, or a list of them, optional
        By default, all the bundled campaigns.

    Returns
    -------
    pandas.DataFrame
        One row for each campaign, with these columns:

        - `campaign` and `site`, which are identifiers. Campaigns on one site are not independent.
        - `title`, `place`, `credit` and `caution`, which are for display.
        - `environment`, `frequency_mhz`, `samples`, and `site_kind`: "rooftop", "low mast",
          "hill" or "indoor".
        - `level`, which says how far the absolute level can be trusted: "supported" by a check,
          "undocumented", or "doubtful". A doubtful level must not pick a winner.
        - `level_doubt_db`, the most by which the measured loss may be too high, if that is known.
        - `gross_bias_only`, which is true if the paths are too few for more than a bias.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> pl.campaign_table(["ofcom_nottingham", "cinvestav_sse"]).level.tolist()
    ['supported', 'doubtful']
    """
    rows = [
        {**_facts(each), "credit": each.credit, "caution": each.caution}
        for each in _as_campaigns(campaigns)
    ]
    return pd.DataFrame(rows, columns=["campaign", *_FACTS, "samples", "credit", "caution"])


def score_campaigns(
    campaigns: Campaigns, models: Iterable[AnyModel] | Mapping[str, AnyModel]
) -> pd.DataFrame:
    """Score models on each of several campaigns. An error is the model minus the measurement.

    Parameters
    ----------
    campaigns : campaign or name of a bundled one, or a list of them
        None stands for all the bundled campaigns. A campaign without rows is left out.
    models : list of models, variants or names, or a dictionary of them
        As in `pl.score`, a model without options stands for each variant that it declares for
        the campaign's environment. A dictionary's keys become the column `model`.

    Returns
    -------
    pandas.DataFrame
        One row for each campaign and variant: the facts of `pl.campaign_table`; `model`,
        `options`, `label` and `evidence`; and `bias_db`, `deviation_db`, `rmse_db`,
        `in_range_percent` and `tail_bias_db` as in `pl.score`. A campaign that shows a gross bias
        only has no deviation, RMSE or tail. If a model cannot be computed on a campaign, its
        scores are NaN and the column `refusal` says why.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> scores = pl.score_campaigns(["south_bend_bs3", "south_bend_bs4"], [pl.extended_hata])
    >>> scores.bias_db.round(1).tolist()
    [-9.6, -7.7]
    """
    named: list[tuple[str | None, AnyModel]]
    if isinstance(models, Mapping):
        named = list(models.items())
    elif isinstance(models, Iterable) and not isinstance(models, str):
        named = [(None, each) for each in models]
    else:
        named = [(None, models)]
    table = []
    for campaign in _as_campaigns(campaigns):
        if campaign.rows.empty:
            continue
        facts, rows = _facts(campaign), Rows(campaign.rows)
        for name, given in named:
            for variant in candidates(given, campaign.rows, campaign.environment):
                row = {**facts, **names_of(variant), "evidence": str(variant.evidence)}
                row["model"] = name or row["model"]
                table.append(row | _scores(variant, rows, campaign.gross_bias_only))
    about_model = ("model", "options", "label", "evidence")
    columns = ["campaign", *_FACTS, "samples", *about_model, *_SCORES, "refusal"]
    return pd.DataFrame(table, columns=columns).astype(dict.fromkeys(_SCORES, float))


def pool_scores(
    scores: pd.DataFrame,
    by: str | Sequence[str] = ("model", "options", "label"),
    *,
    equal_weight: Literal["site", "campaign", "sample"] = "site",
) -> pd.DataFrame:
    """Pool the scores of several campaigns, and rank the results by RMSE.

    The RMSE is the root of the weighted mean of the squared errors. The biases and the share in
    range are weighted means. If a campaign's score is NaN, so is the pooled one, so that no model
    gains by missing a campaign.

    Parameters
    ----------
    scores : pandas.DataFrame
        Rows from `pl.score_campaigns`. Select those that are alike before pooling them.
    by : str or list of str, default ("model", "options", "label")
        The columns whose values are kept apart. The default gives one row for each variant.
    equal_weight : {"site", "campaign", "sample"}, default "site"
        What counts equally. With "site", a site's campaigns share its weight equally.

    Returns
    -------
    pandas.DataFrame
        The columns of `by`, the number of `sites`, and the pooled scores, lowest RMSE first.

    Examples
    --------
    >>> import pathloss_core as pl
    >>> korea = ["korea_bundang_3400", "korea_mokdong_3400"]
    >>> scores = pl.score_campaigns(korea, [pl.free_space, pl.extended_hata])
    >>> pl.pool_scores(scores)[["label", "sites", "rmse_db"]].round(1).head(1)
                     label  sites  rmse_db
    0  Extended Hata urban      2      8.9
    """
    keys = [by] if isinstance(by, str) else list(by)
    for name in (*keys, "campaign", "site", "samples", *_SCORES):
        if name not in scores:
            raise ValueError(f"the scores have no column {name!r}.{suggestion(name, scores)}")
    if scores.duplicated([*keys, "campaign"]).any():
        raise ValueError(
            f"by={keys} would pool several scores of one campaign: add the columns that tell "
            "them apart, such as model and options"
        )
    if equal_weight not in ("site", "campaign", "sample"):
        raise ValueError(f"equal_weight={equal_weight!r} must be site, campaign or sample")

    sites, samples = scores["site"].to_numpy(), scores["samples"].to_numpy(float)
    names, values = scores[keys].to_numpy(), scores[list(_SCORES)].to_numpy(float)
    table = []
    for rows in scores.groupby(keys, sort=False, dropna=False).indices.values():
        _, site, counts = np.unique(sites[rows], return_inverse=True, return_counts=True)
        weights = {"site": 1 / counts[site], "campaign": None, "sample": samples[rows]}
        pooled = _pooled(values[rows], weights[equal_weight])
        table.append([*names[rows[0]], len(counts), *pooled])
    ranking = pd.DataFrame(table, columns=[*keys, "sites", *_SCORES])
    ranking = ranking.astype(dict.fromkeys(_SCORES, float))
    # Rounding keeps the order of equal scores the same on every processor.
    order = np.argsort(ranking["rmse_db"].round(8).to_numpy(), kind="stable")
    return ranking.iloc[order].reset_index(drop=True)


def _pooled(values: Array, weights: Array | None) -> list[float]:
    """Pool rows that hold the `_SCORES`, and return the results in the same order."""
    bias_db, _, rmse_db, in_range_percent, tail_db = values.T
    bias_db, square_db2, in_range_percent, tail_db = np.average(
        [bias_db, rmse_db**2, in_range_percent, tail_db], axis=1, weights=weights
    )
    deviation_db = np.sqrt(np.maximum(square_db2 - bias_db**2, 0))
    return [bias_db, deviation_db, np.sqrt(square_db2), in_range_percent, tail_db]


def _as_campaigns(given: Campaigns) -> list[Campaign]:
    if given is None:
        return list(bundled_campaigns().values())
    listed = [given] if isinstance(given, Campaign | str) else given
    found = [each if isinstance(each, Campaign) else _bundled_campaign(each) for each in listed]
    names = [each.name for each in found]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"two campaigns are named {repeated[0]!r}: each needs a name of its own")
    return found


def _bundled_campaign(name: str) -> Campaign:
    bundled = bundled_campaigns()
    if not isinstance(name, str) or name not in bundled:
        raise ValueError(
            f"there is no bundled campaign {name!r}.{suggestion(str(name), bundled)} "
            "pl.read_campaign reads a file of your own"
        )
    return bundled[name]


def _facts(campaign: Campaign) -> dict[str, Any]:
    rows = campaign.rows
    samples = round(rows["samples"].sum()) if is_binned(rows) else len(rows)
    facts = {name: getattr(campaign, name) for name in _FACTS}
    return {"campaign": campaign.name, **facts, "samples": samples}


def _scores(variant: Variant, rows: Rows, gross_bias_only: bool) -> dict[str, Any]:
    try:
        statistics = Errors.of(variant, rows).statistics
    except ValueError as error:
        return {"refusal": str(error)}
    if gross_bias_only:
        return {"bias_db": statistics.bias_db, "in_range_percent": statistics.in_range_percent}
    return {**statistics._asdict(), "tail_bias_db": tail_bias_db(variant, rows)}
