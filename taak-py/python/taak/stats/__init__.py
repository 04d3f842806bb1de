"""Extreme-value statistics.

`tail` and `maxima` make a whole analysis in one call, and `Spot` watches a stream. The rest are
their parts: the distributions, the fits alone, thresholds, clusters, and the knee of a curve.
"""

import warnings
from dataclasses import dataclass
from typing import Literal, TypeAlias

from .. import _native
from .._types import Numbers
from ._analysis import MaximaAnalysis, TailAnalysis, maxima, tail
from ._distributions import Gev, GevFit, Gpd, fit_gev
from ._peaks import (
    Cluster,
    Hill,
    MeanExcess,
    Stability,
    Suspect,
    choose_threshold,
    clusters,
    extremal_index,
    hill,
    mean_excess,
    stability,
    suspects,
)
from ._results import (
    Block,
    Candidate,
    Coefficient,
    FitTest,
    FitTests,
    Interval,
    Quantile,
    Rarity,
    RatioTest,
    ReturnLevel,
    TailTrend,
    Trend,
)
from ._stream import Spot

__all__ = [
    "Block",
    "Candidate",
    "Cluster",
    "Coefficient",
    "Fit",
    "FitTest",
    "FitTests",
    "Gev",
    "GevFit",
    "GoodnessOfFit",
    "Gpd",
    "Hill",
    "Interval",
    "Knee",
    "MaximaAnalysis",
    "MeanExcess",
    "Quantile",
    "Rarity",
    "RatioTest",
    "ReturnLevel",
    "Spot",
    "Stability",
    "Suspect",
    "TailAnalysis",
    "TailTrend",
    "Trend",
    "choose_threshold",
    "clusters",
    "extremal_index",
    "fit",
    "fit_gev",
    "goodness_of_fit",
    "hill",
    "knee",
    "maxima",
    "mean_excess",
    "stability",
    "suspects",
    "tail",
]

_Estimator: TypeAlias = Literal[
    "maximum_likelihood", "probability_weighted_moments", "zhang_stephens"
]


@dataclass(frozen=True)
class Fit:
    """A generalized Pareto distribution fitted to excesses.

    It is `scipy.stats.genpareto(c=shape, scale=scale)`.

    Attributes:
        shape: Above 0 the tail is heavy, at 0 exponential, and below 0 bounded.
        scale: In the units of the data.
        shape_se: The standard error. None unless the fit is by maximum likelihood with a shape
            above -0.5.
        scale_se: Likewise.
        log_likelihood: That of the excesses, at the estimate.
        boundary: Whether the likelihood is highest at shape -1, the uniform distribution.
        exceedances: How many values were fitted.
    """

    shape: float
    scale: float
    shape_se: float | None
    scale_se: float | None
    log_likelihood: float
    boundary: bool
    exceedances: int

    @property
    def distribution(self) -> Gpd:
        """The fitted distribution."""
        return Gpd(self.shape, self.scale)


@dataclass(frozen=True)
class GoodnessOfFit:
    """A test's statistic, and the probability of one as large if the distribution is right."""

    statistic: float
    p_value: float


@dataclass(frozen=True)
class Knee:
    """The point of a curve that is farthest from its chord.

    Attributes:
        index: Its position, from 0.
        distance: How far it is from the chord, as a share of the curve's range.
    """

    index: int
    distance: float


def fit(
    values: Numbers,
    *,
    threshold: float | None = None,
    estimator: _Estimator = "maximum_likelihood",
) -> Fit:
    """Fit a generalized Pareto distribution.

    Args:
        values: Excesses, each above 0; or, with a threshold, any values.
        threshold: Fit the excesses of the values that are strictly above this.
        estimator: The default is the global maximum of the likelihood over shapes from -1 up.

    Raises:
        ValueError: A value is missing or infinite, an excess is not above 0, or the excesses are
            fewer than two or all equal.

    >>> round(fit([0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.4, 2, 3, 6]).shape, 5)
    0.20644
    """
    return Fit(**_native.fit(values, threshold, estimator))


def goodness_of_fit(
    values: Numbers,
    *,
    threshold: float | None = None,
    estimator: _Estimator = "maximum_likelihood",
    statistic: Literal["anderson_darling", "cramer_von_mises"] = "anderson_darling",
    spread_ties: bool = False,
    bootstrap: int | None = None,
    seed: int = 0,
) -> GoodnessOfFit:
    """Test whether the excesses are generalized Pareto, allowing for the fit being to them.

    Args:
        values: As for `fit`.
        threshold: As for `fit`.
        estimator: As for `fit`.
        statistic: Anderson-Darling weighs the ends more.
        spread_ties: Undo rounding first. In a large sample, its ties alone make the test reject.
        bootstrap: Simulate the p-value from this many samples. Without it the p-value comes from
            a table, which covers maximum likelihood with 15 excesses or more and a shape up to 3.
        seed: For the bootstrap.

    Raises:
        ValueError: As for `fit`; or the table does not cover the fit, and there is no bootstrap.

    Warns:
        TaakWarning: Ties decide the answer, and `spread_ties` is not set.
    """
    asked, spread = _native.goodness_of_fit(
        values, threshold, estimator, statistic, spread_ties, bootstrap, seed
    )
    test = GoodnessOfFit(*asked)
    if spread and _ties_decide(test, unrounded := GoodnessOfFit(*spread)):
        warnings.warn(
            f"ties decide this test: p = {test.p_value:.2g} with them, and "
            f"{unrounded.p_value:.2g} with rounding undone; pass spread_ties=True, or for a coarse "
            "grid use `tail` with `rounded_to`",
            _native.TaakWarning,
            stacklevel=2,
        )
    return test


def _ties_decide(tied: GoodnessOfFit, unrounded: GoodnessOfFit) -> bool:
    """Whether they cross a usual level, or are most of the evidence against the fit."""
    crosses = any(tied.p_value < level <= unrounded.p_value for level in (0.01, 0.05, 0.1))
    return tied.p_value < 0.1 and tied.statistic > (1.1 if crosses else 2) * unrounded.statistic


def knee(
    y: Numbers,
    *,
    x: Numbers | None = None,
    side: Literal["above", "below", "either"] = "either",
) -> Knee | None:
    """Find the knee of a curve, or None if it is straight or bends only the other way.

    Args:
        y: The heights. Without `x` they must be sorted, either way, and stand at equal steps.
        x: The positions, rising strictly.
        side: "above" the chord is the edge of a plateau; "below" is the foot of a steep fall.

    Raises:
        ValueError: A value is not finite or is out of order, or the lengths differ.

    >>> knee([0.9, 0.89, 0.88, 0.87, 0.4, 0.39, 0.38, 0.37], side="above").index
    3
    """
    found = _native.knee(y, x, side)
    return None if found is None else Knee(*found)
