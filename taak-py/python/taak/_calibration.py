"""Learning a policy from labelled queries."""

from . import _native
from ._labelled import CrossValidation
from ._policy import Policy
from ._types import Direction, Missing, Rows, ScoreRows, Unjudged


def calibrate(
    scores: ScoreRows,
    relevant: Rows | None = None,
    target: str = "f1",
    *,
    costs: Rows | None = None,
    abstain: float | None = None,
    unjudged: Unjudged = "unknown",
    chances: Rows | None = None,
    depth: int | None = None,
    direction: Direction | None = None,
    missing: Missing = "error",
) -> Policy:
    """Learn a policy from labelled queries of your own retrievers.

    Nothing is random: the same queries in the same order give the same policy.

    Args:
        scores: For each query, a row of scores, or several lists as `fuse` gives them.
        relevant: True, False or None for each result. `abstain` alone needs no labels.
        target: "f1" for the highest mean F1; "recall:0.9" for as few results as give that mean
            recall; "match:10" for the recall of today's top 10 at the least cost; "spend:800" for
            the most recall at that mean cost. Without costs, each result costs 1.
        costs: One for each result, such as its tokens. The policy then needs them to cut.
        abstain: Keep nothing for a query whose best score is unusually low, and so for at most
            this share of queries like these. It catches other topics, not a missing answer.
        unjudged: What a label of None is: "unknown", or "irrelevant".
        chances: If the labels are a random sample, the chance that each result had.
        depth: Learn from this many of each list's best: as many as you will fetch. The default
            is the length of the longest. The policy remembers it, and the directions.
        direction: As for `Truncator`.
        missing: As for `Truncator`. An item with no score teaches nothing.

    Raises:
        ValueError: The queries are too few for the target, or their scores or labels are invalid.

    Warns:
        TaakWarning: Labels that count as complete look partial.
    """
    calibrator = _native.Calibrator(target, abstain, depth, direction, missing)
    queries = _native.Queries(scores, relevant, costs=costs, chances=chances, unjudged=unjudged)
    return Policy._wrap(calibrator.learn(queries))


def cross_validate(
    scores: ScoreRows,
    relevant: Rows,
    target: str = "f1",
    *,
    costs: Rows | None = None,
    abstain: float | None = None,
    unjudged: Unjudged = "unknown",
    chances: Rows | None = None,
    depth: int | None = None,
    direction: Direction | None = None,
    missing: Missing = "error",
) -> CrossValidation:
    """Tell, by 5-fold cross-validation, whether `calibrate` beats a fixed k and the default.

    The arguments and errors are those of `calibrate`, but it needs a quarter more queries.
    """
    calibrator = _native.Calibrator(target, abstain, depth, direction, missing)
    queries = _native.Queries(scores, relevant, costs=costs, chances=chances, unjudged=unjudged)
    return CrossValidation._from_fields(calibrator.cross_validate(queries))
