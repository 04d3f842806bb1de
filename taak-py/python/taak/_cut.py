"""The result of a cut."""

from dataclasses import dataclass
from typing import TypedDict


class Candidate(TypedDict):
    """A possible k, and the generalized Pareto fit to the scores that it leaves out."""

    k: int
    statistic: float
    shape: float
    scale: float
    boundary: bool


class Evidence(TypedDict):
    """What a policy saw. Each policy fills in the parts that it uses.

    Attributes:
        knee: The knee of the score curve, as a k.
        window: The first and last k that were searched.
        curve: Every candidate, by rising k. A lower statistic is a better fit.
        fit: The candidate that decided the cut.
        noise_scale: The scale of the noise among the scores, in their units.
        edge: The score at which the default policy's band ends.
        background: What the band was measured against; None if two clear groups decided.
    """

    knee: int | None
    window: tuple[int, int] | None
    curve: list[Candidate]
    fit: Candidate | None
    noise_scale: float | None
    edge: float | None
    background: float | None


@dataclass(frozen=True, slots=True)
class Cut:
    """Where one query's relevant results end.

    Attributes:
        k: How many items to keep.
        indices: Their positions, in your order. The list also indexes a NumPy array.
        threshold: The worst score kept, or None if no scored item is.
        reason: What decided k: "policy"; a limit ("min-k", "max-k", "floor", "budget");
            "abstained", for a query with nothing relevant; or a fallback, such as "empty",
            "too-few" or "all-equal".
        n: How many items there were, less padding and those beyond the depth.
        missing: How many of them had no score.
        evidence: What the policy saw, if `evidence=True` asked for it and there is any.
    """

    k: int
    indices: list[int]
    threshold: float | None
    reason: str
    n: int
    missing: int
    evidence: Evidence | None
