"""Adaptive k for retrieval: read a query's scores, and decide where the relevant results end.

>>> cut([0.90, 0.89, 0.88, 0.87, 0.40, 0.39, 0.38, 0.37, 0.36, 0.35]).indices
[0, 1, 2, 3]

`select` does the same for your own objects, `cut_batch` for many queries, and `fuse` joins the
lists of a hybrid search. With labelled queries, `evaluate` compares policies and `calibrate` learns
one; `learn` has a language model do the labelling. `taak.stats` has the statistics
underneath; `taak.langchain`, `taak.llama_index` and `taak.haystack` plug into those frameworks.
"""

from . import _native, stats
from ._calibration import calibrate, cross_validate
from ._cut import Candidate, Cut, Evidence
from ._fusion import Fused, Hit, Share, fuse
from ._labelled import Comparison, CrossValidation, Outcome, Row, Saving, evaluate
from ._learn import Judgement, Learned, learn
from ._native import TaakWarning
from ._policy import Policy
from ._truncator import Truncator, cut, cut_batch, select

__all__ = [
    "Candidate",
    "Comparison",
    "CrossValidation",
    "Cut",
    "Evidence",
    "Fused",
    "Hit",
    "Judgement",
    "Learned",
    "Outcome",
    "Policy",
    "Row",
    "Saving",
    "Share",
    "TaakWarning",
    "Truncator",
    "calibrate",
    "cross_validate",
    "cut",
    "cut_batch",
    "evaluate",
    "fuse",
    "learn",
    "select",
    "stats",
]

__version__: str = _native.VERSION
