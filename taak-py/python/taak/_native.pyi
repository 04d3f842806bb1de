from typing import Any, Final, final

from typing_extensions import Self

from ._cut import Evidence
from ._types import Direction, Missing, Numbers, Rows

__all__ = [
    "VERSION",
    "Calibrator",
    "Policy",
    "TaakWarning",
    "Truncator",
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
    def cut(self, scores: Numbers, costs: Numbers | None) -> _CutFields: ...
    def cut_batch(
        self, scores: Rows, costs: Rows | None, threads: int | None
    ) -> list[_CutFields]: ...
    def pool(self, requested: int | None) -> int: ...

@final
class Calibrator:
    def __new__(
        cls,
        scores: Rows,
        relevant: Rows,
        target: str,
        depth: int | None,
        direction: Direction | None,
        missing: Missing,
    ) -> Self: ...
    def learn(self) -> Policy: ...
    def cross_validate(self) -> dict[str, Any]: ...

def evaluate(
    truncator: Truncator,
    policies: list[tuple[str, Policy]],
    scores: Rows,
    relevant: Rows,
    total_relevant: list[int] | None,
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
