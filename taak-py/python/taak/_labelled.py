"""Measures on queries whose relevant results are known."""

from __future__ import annotations

import html
import os
import sys
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._policy import Policy, PolicyLike, as_policy
from ._truncator import Truncator
from ._types import Options, Rows, ScoreRows, Unjudged

if sys.version_info >= (3, 11):
    from typing import Unpack
elif TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Outcome:
    """How good a way of cutting is. Each figure is a mean over queries; shares run from 0 to 1.

    Attributes:
        precision: The share of the kept items that are relevant.
        recall: The share of the relevant items that are kept.
        f1: The harmonic mean of the two.
        mean_k: The number of items kept.
        diff_k: The distance between k and the oracle's k.
        delta_f1: How far F1 falls short of the oracle's.
        mean_cost: The cost of the items kept, if there are costs.
        complete: The share of queries with every relevant item kept; None if labels are unknown.
        ndcg: nDCG@10 of the items kept, with a gain of 1 for each relevant one; likewise.
    """

    precision: float
    recall: float
    f1: float
    mean_k: float
    diff_k: float
    delta_f1: float
    _: KW_ONLY
    mean_cost: float | None = None
    complete: float | None = None
    ndcg: float | None = None


@dataclass(frozen=True)
class Row(Outcome):
    """An outcome in a comparison.

    Attributes:
        gain: Its F1 less that of the best fixed k.
        gain_interval: A 95% paired bootstrap interval for the gain. It is seeded, so it repeats.
        relative_cost: Its cost as a share of a fixed k's at the same recall. Without costs, each
            item costs 1.
    """

    gain: float
    gain_interval: tuple[float, float]
    relative_cost: float | None = None


@dataclass(frozen=True)
class Comparison:
    """What `evaluate` measured.

    Attributes:
        rows: By name: your policies in order, then "best fixed k", "keep everything" and "oracle".
        queries: How many queries were measured.
        left_out: How many were not, having nothing relevant to recall.
        best_fixed_k: The k with the highest mean F1, chosen in hindsight.
        estimated: Whether some labels are unknown, so that the measures are estimates.
    """

    rows: dict[str, Row]
    queries: int
    left_out: int
    best_fixed_k: int
    estimated: bool = False


@dataclass(frozen=True)
class Saving:
    """A calibrated policy against the fixed k, with 95% paired bootstrap intervals.

    Attributes:
        recall_gain: Its mean recall less the fixed k's.
        cost_share: Its mean cost as a share of the fixed k's.
    """

    recall_gain: float
    recall_gain_interval: tuple[float, float]
    cost_share: float
    cost_share_interval: tuple[float, float]


@dataclass(frozen=True)
class CrossValidation:
    """What `cross_validate` measured, with each query cut by what was learned without it.

    It shows as a page in a notebook.

    Attributes:
        winner: "calibrated", "fixed-k" or "band". A tie goes to the simpler.
        calibrated: The calibrated policy.
        fixed: A fixed k, chosen for the same target.
        band: The default policy, which needs no labels.
        fixed_k: The k that all the queries choose: the one to use if it wins.
        queries: How many queries were measured.
        left_out: How many were not, having nothing relevant within the depth.
        estimated: Whether some labels are unknown, so that the measures are estimates.
        policy: What `calibrate` learns from all the queries.
        saving: What that saves over the fixed k.
        verdict: The answer in a sentence, as `taak calibrate` ends with it.
        html: The report as a page of its own.
    """

    winner: str
    calibrated: Outcome
    fixed: Outcome
    band: Outcome
    fixed_k: int
    queries: int
    left_out: int
    estimated: bool = False
    policy: Policy | None = None
    saving: Saving | None = None
    verdict: str = ""
    html: str = field(default="", repr=False)

    @classmethod
    def _from_fields(cls, fields: dict[str, Any]) -> CrossValidation:
        for name in ("calibrated", "fixed", "band"):
            fields[name] = Outcome(**fields[name])
        gain, share = fields.pop("saving")
        policy = Policy._wrap(fields.pop("policy"))
        return cls(**fields, policy=policy, saving=Saving(*gain, *share))

    def _repr_html_(self) -> str | None:
        # In a frame, the page's styles leave the notebook's alone.
        frame = '<iframe srcdoc="{}" style="width: 100%; height: 48em; border: 0"></iframe>'
        return frame.format(html.escape(self.html)) if self.html else None


def evaluate(
    scores: ScoreRows,
    relevant: Rows,
    policies: PolicyLike | Iterable[PolicyLike] | Mapping[str, PolicyLike] = None,
    *,
    total_relevant: Iterable[int] | None = None,
    costs: Rows | None = None,
    unjudged: Unjudged = "unknown",
    chances: Rows | None = None,
    **options: Unpack[Options],
) -> Comparison:
    """Measure policies against the best fixed k, keeping everything, and the oracle.

    Args:
        scores: For each query, a row of scores, or several lists as `fuse` gives them.
        relevant: True, False or None for each result.
        policies: One policy, several, or a mapping from names of your choice to policies.
        total_relevant: How many documents are relevant to each query, retrieved or not. Without
            it, recall is a share of the relevant results that were retrieved.
        costs, unjudged, chances: As for `calibrate`.
        **options: As for `Truncator`. They apply to every policy, as do the depth and direction
            that a calibrated one was learned with.

    Raises:
        ValueError: A query's scores or labels are invalid, nothing is relevant, or two rows would
            have one name.

    >>> comparison = evaluate([[0.9, 0.8, 0.2]], [[True, True, False]], ["top:1", "top:2"])
    >>> comparison.rows["top:1"].recall, comparison.rows["top:2"].recall
    (0.5, 1.0)
    """
    named = [(name, as_policy(policy)._native) for name, policy in _named(policies)]
    totals = None if total_relevant is None else list(total_relevant)
    queries = _native.Queries(
        scores, relevant, costs=costs, chances=chances, total_relevant=totals, unjudged=unjudged
    )
    fields = _native.evaluate(Truncator(**options)._native, named, queries, totals is not None)
    rows: dict[str, Row] = {}
    for name, outcome, gain, interval, cost in fields.pop("rows"):
        if name in rows:
            raise ValueError(f"two rows are named `{name}`; pass a mapping with other names")
        rows[name] = Row(**outcome, gain=gain, gain_interval=interval, relative_cost=cost)
    return Comparison(rows, **fields)


def _named(
    policies: PolicyLike | Iterable[PolicyLike] | Mapping[str, PolicyLike],
) -> list[tuple[str, PolicyLike]]:
    if isinstance(policies, Mapping):
        return list(policies.items())
    if policies is None or isinstance(policies, Policy | str | os.PathLike):
        policies = [policies]
    return [(_name(policy), policy) for policy in policies]


def _name(policy: PolicyLike) -> str:
    if isinstance(policy, str | os.PathLike):
        return os.fspath(policy)
    policy = as_policy(policy)
    return str(policy) if policy._native.summary() is None else "calibrated"
