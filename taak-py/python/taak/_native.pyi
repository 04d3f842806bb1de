from typing import Any, Final, final

from typing_extensions import Self

from ._cut import Evidence
from ._types import Direction, Missing, Numbers, Rows, ScoreRows, Scores, Unjudged

__all__ = [
    "VERSION",
    "Analysis",
    "Calibrator",
    "Distribution",
    "Joined",
    "Peaks",
    "Policy",
    "Queries",
    "Sample",
    "Series",
    "Spot",
    "TaakWarning",
    "Truncator",
    "Watch",
    "evaluate",
    "fit",
    "fit_gev",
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
def fit_gev(maxima: Numbers, estimator: str, gumbel: bool) -> dict[str, Any]: ...
def goodness_of_fit(
    values: Numbers,
    threshold: float | None,
    estimator: str,
    statistic: str,
    spread_ties: bool,
    bootstrap: int | None,
    seed: int,
) -> tuple[tuple[float, float], tuple[float, float] | None]: ...
def knee(y: Numbers, x: Numbers | None, side: str) -> tuple[int, float] | None: ...

@final
class Distribution:
    def __new__(cls, shape: float, scale: float, location: float | None) -> Self: ...
    def one(self, function: str, value: float) -> float: ...
    def each(self, function: str, values: Numbers) -> Any: ...
    def sample(self, out: Any, seed: int) -> None: ...
    def support(self) -> tuple[float, float]: ...
    def moments(self) -> list[float | None]: ...

@final
class Series:
    def __new__(
        cls,
        values: Numbers,
        name: str | None,
        times: Numbers | list[str] | None,
        beside: list[tuple[str, Numbers]],
        drop_missing: bool,
        codes: list[float],
    ) -> Self: ...
    def __getnewargs__(self) -> tuple[Any, ...]: ...

@final
class Analysis:
    def __new__(
        cls, of_maxima: bool, series: Series, options: dict[str, Any], extras: dict[str, Any]
    ) -> Self: ...
    def __getnewargs__(self) -> tuple[Any, ...]: ...
    def fields(self) -> dict[str, Any]: ...
    def text(self) -> str: ...
    def html(self) -> str: ...
    def row(self, table: str, argument: float) -> dict[str, Any]: ...

@final
class Peaks:
    def __new__(cls, series: Series, is_lower: bool) -> Self: ...
    def choose_threshold(self, rule: str) -> float | None: ...
    def mean_excess(self, levels: list[float], confidence: float) -> list[dict[str, Any]]: ...
    def stability(self, levels: list[float], confidence: float) -> list[dict[str, Any]]: ...
    def clusters(
        self, level: float, run: int, duration: str | None
    ) -> list[tuple[int, int, int, float, int]]: ...
    def extremal_index(self, level: float) -> float: ...
    def hill(self, k: int) -> tuple[float, float, float]: ...
    def suspects(self) -> list[tuple[int, float, str]]: ...

@final
class Spot:
    def __new__(
        cls,
        risk: float,
        lower: bool,
        drift: int,
        warm_up: int,
        tail_share: float | None,
        memory: int,
    ) -> Self: ...
    @staticmethod
    def from_json(text: str) -> Spot: ...
    def to_json(self) -> str: ...
    def push(self, value: float) -> bool: ...
    def push_all(self, values: Numbers) -> list[bool]: ...
    def limit(self) -> float | None: ...
    def count(self) -> int: ...
