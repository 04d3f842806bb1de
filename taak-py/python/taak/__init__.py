"""Adaptive k for retrieval: read a query's scores, and decide where the relevant results end.

>>> cut([0.90, 0.89, 0.88, 0.87, 0.40, 0.39, 0.38, 0.37, 0.36, 0.35]).indices
[0, 1, 2, 3]

`select` does the same for your own objects, and `cut_batch` for many queries. With labelled
queries, `evaluate` compares policies and `calibrate` learns one. `taak.stats` has the statistics
underneath; `taak.langchain`, `taak.llama_index` and `taak.haystack` plug into those frameworks.
"""

from . import _native, stats
from ._cut import Candidate, Cut, Evidence
from ._labelled import (
    Comparison,
    CrossValidation,
    Outcome,
    Row,
    calibrate,
    cross_validate,
    evaluate,
)
from ._native import TaakWarning
from ._policy import Policy
from ._truncator import Truncator, cut, cut_batch, select

__all__ = [
    "Candidate",
    "Comparison",
    "CrossValidation",
    "Cut",
    "Evidence",
    "Outcome",
    "Policy",
    "Row",
    "TaakWarning",
    "Truncator",
    "calibrate",
    "cross_validate",
    "cut",
    "cut_batch",
    "evaluate",
    "select",
    "stats",
]

__version__: str = _native.VERSION
