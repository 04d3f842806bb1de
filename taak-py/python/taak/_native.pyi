from typing import Any, Final, final

from typing_extensions import Self

from ._cut import Evidence
from ._types import Direction, Missing, Numbers, Rows, ScoreRows, Scores, Unjudged

__all__ = [
    "VERSION",
    "Calibrator",
    "Joined",
    "Policy",
    "Queries",
    "Sample",
    "TaakWarning",
    "Truncator",
    "Watch",
    "evaluate",
    "fit",
    "goodness_of_fit",
    "knee",
]

VERSION: Final[str]

_CutFields = tuple[int, list[int], float | None, str, int, int, Evidence | None]

class TaakWarning(UserWarning): ...

@final
class Policy:
    def __new__(cls, spelling: str | None) -> Self: ...
    @staticmethod
    def from_json(text: str) -> Policy: ...
    def to_json(self) -> str: ...
    def summary(self) -> str | None: ...
    def directions(self) -> list[Direction]: ...
    def needs_costs(self) -> bool: ...
    def has_model(self) -> bool: ...
    def probabilities(self, scores: Scores, costs: Numbers | None) -> list[float | None]: ...
    def __eq__(self, other: object, /) -> bool: ...

@final
class Truncator:
    def __new__(
        cls,
        policy: Policy,
        *,
        direction: Direction | None = None,
        missing: Missing = "error",
        depth: int | None = None,
        min_k: int = 0,
        max_k: int | None = None,
        floor: float | None = None,
        budget: float | None = None,
        evidence: bool = False,
    ) -> Self: ...
    def cut(self, scores: Scores, costs: Numbers | None) -> _CutFields: ...
    def cut_batch(
        self, scores: ScoreRows, costs: Rows | None, threads: int | None
    ) -> list[_CutFields]: ...
    def pool(self, requested: int | None) -> int: ...

@final
class Joined:
    def __new__(
        cls,
        ids: list[list[int]],
        scores: Rows,
        costs: Rows | None,
        method: str,
        weights: list[float] | None,
        directions: list[Direction | None],
        depth: int | None,
        missing: Missing,
    ) -> Self: ...
    def results(self) -> list[tuple[int, int, float | None, list[Any], float | None]]: ...

@final
class Watch:
    def __new__(cls) -> Self: ...
    def check(
        self, policy: Policy, scores: Numbers, direction: Direction | None, best_first: bool
    ) -> None: ...
    def check_overlap(self, joined: Joined) -> None: ...
    def __eq__(self, other: object, /) -> bool: ...

@final
class Queries:
    def __new__(
        cls,
        scores: ScoreRows,
        relevant: Rows | None = None,
        *,
        costs: Rows | None = None,
        chances: Rows | None = None,
        total_relevant: list[int] | None = None,
        unjudged: Unjudged = "unknown",
    ) -> Self: ...

@final
class Calibrator:
    def __new__(
        cls,
        target: str,
        abstain: float | None,
        depth: int | None,
        direction: Direction | None,
        missing: Missing,
    ) -> Self: ...
    def learn(self, queries: Queries) -> Policy: ...
    def cross_validate(self, queries: Queries) -> dict[str, Any]: ...

@final
class Sample:
    def __new__(
        cls,
        queries: Queries,
        calls: int,
        seed: int,
        prompt: str | None,
        depth: int | None,
        direction: Direction | None,
        missing: Missing,
    ) -> Self: ...
    def pairs(self) -> list[tuple[int, int, float]]: ...
    def rehearse(self, calibrator: Calibrator) -> None: ...
    def prompt(self, question: str, passage: str) -> str: ...
    def grade(self, replies: list[str], min_grade: int) -> dict[str, Any]: ...

def evaluate(
    truncator: Truncator, policies: list[tuple[str, Policy]], queries: Queries, has_totals: bool
) -> dict[str, Any]: ...
def fit(values: Numbers, threshold: float | None, estimator: str) -> dict[str, Any]: ...
def goodness_of_fit(
    values: Numbers,
    threshold: float | None,
    estimator: str,
    statistic: str,
    spread_ties: bool,
    bootstrap: int | None,
    seed: int,
) -> tuple[float, float]: ...
def knee(y: Numbers, x: Numbers | None, side: str) -> tuple[int, float] | None: ...
