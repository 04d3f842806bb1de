"""The generalized Pareto and extreme-value distributions."""

from __future__ import annotations

import secrets
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal, Protocol, cast, overload

from .. import _native
from .._types import Numbers

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class _Function(Protocol):
    @overload
    def __call__(self, x: float, /) -> float: ...
    @overload
    def __call__(self, x: Iterable[Any], /) -> NDArray[np.floating[Any]]: ...


def _function(name: str, doc: str) -> _Function:
    """A method that takes a number, or anything of which NumPy makes an array."""

    def method(self: _Distribution, x: Any, /) -> Any:
        if isinstance(x, Real):
            return self._compiled().one(name, float(x))
        import numpy as np

        array = np.asanyarray(x)
        results = self._compiled().each(name, array.ravel()).reshape(array.shape)
        return results.astype(np.float32) if array.dtype == np.float32 else results

    method.__name__, method.__qualname__, method.__doc__ = name, name, doc
    return cast(_Function, method)


class _Distribution(ABC):
    pdf = _function("pdf", "The density.")
    ln_pdf = _function("ln_pdf", "The logarithm of the density.")
    cdf = _function("cdf", "The probability of a value no larger than `x`.")
    survival = _function("survival", "`1 - cdf`, accurate where that would round to 0.")
    ln_survival = _function("ln_survival", "The logarithm of `survival`, which never underflows.")
    quantile = _function("quantile", "The inverse of `cdf`, for probabilities from 0 to 1.")
    inverse_survival = _function("inverse_survival", "The inverse of `survival`.")

    @abstractmethod
    def _compiled(self) -> _native.Distribution: ...

    def __post_init__(self) -> None:
        self._compiled()

    def sample(self, size: int, *, seed: int | None = None) -> NDArray[np.float64]:
        """Random values."""
        import numpy as np

        values = np.empty(size)
        self._compiled().sample(values, secrets.randbits(64) if seed is None else seed)
        return values

    def support(self) -> tuple[float, float]:
        """The least and the greatest possible value."""
        return self._compiled().support()

    def mean(self) -> float | None:
        """None unless the shape is below 1."""
        return self._compiled().moments()[0]

    def variance(self) -> float | None:
        """None unless the shape is below 1/2."""
        return self._compiled().moments()[1]

    def skewness(self) -> float | None:
        """None unless the shape is below 1/3."""
        return self._compiled().moments()[2]

    def excess_kurtosis(self) -> float | None:
        """None unless the shape is below 1/4."""
        return self._compiled().moments()[3]


@dataclass(frozen=True)
class Gpd(_Distribution):
    """The generalized Pareto distribution, `scipy.stats.genpareto(c=shape, scale=scale)`.

    Its functions take a number, or an array of any shape.

    >>> Gpd(shape=0.5, scale=1).survival([0, 2]).round(3).tolist()
    [1.0, 0.25]
    """

    shape: float
    scale: float

    def _compiled(self) -> _native.Distribution:
        return _native.Distribution(self.shape, self.scale, None)


@dataclass(frozen=True)
class Gev(_Distribution):
    """The generalized extreme-value distribution. With shape 0 it is Gumbel's.

    The shape has the opposite sign to SciPy's: this is `genextreme(-shape, location, scale)`. Its
    functions take a number, or an array of any shape.

    >>> round(Gev(location=0, scale=1, shape=0).return_level(100), 3)
    4.6
    """

    location: float
    scale: float
    shape: float

    def _compiled(self) -> _native.Distribution:
        return _native.Distribution(self.shape, self.scale, self.location)

    return_level = _function("return_level", "The level that one block in `x` passes.")
    return_period = _function("return_period", "The inverse of `return_level`.")


@dataclass(frozen=True)
class GevFit:
    """A GEV fitted to maxima. Its fields mean what those of `Fit` do."""

    location: float
    scale: float
    shape: float
    location_se: float | None
    scale_se: float | None
    shape_se: float | None
    log_likelihood: float
    boundary: bool

    @property
    def distribution(self) -> Gev:
        """The fitted distribution."""
        return Gev(self.location, self.scale, self.shape)


def fit_gev(
    maxima: Numbers, *, estimator: Literal["mle", "l-moments"] = "mle", gumbel: bool = False
) -> GevFit:
    """Fit a GEV, or with `gumbel` one of shape 0. `maxima` also tests and extrapolates.

    Raises:
        ValueError: A value is missing or infinite, or they are too few or too much alike.
    """
    return GevFit(**_native.fit_gev(maxima, estimator, gumbel))
