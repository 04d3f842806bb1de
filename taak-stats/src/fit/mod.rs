//! Fits a generalized Pareto distribution to excesses.

mod coarse;
mod estimator;
mod moments;
mod zhang_stephens;

use std::marker::PhantomData;

pub(crate) use coarse::Coarse;
pub use estimator::Estimator;

use crate::{Error, Gpd, Real, order, ties};

/// Fits a generalized Pareto distribution to `excesses`, in any order, by maximum likelihood.
///
/// This is [`Estimator::MaximumLikelihood`]. To start from raw values and a threshold, use
/// [`TailModel::new`](crate::TailModel::new).
///
/// # Errors
///
/// As [`Estimator::fit`].
///
/// # Examples
///
/// ```
/// let fit = taak_stats::fit(&[0.1_f64, 0.2, 0.3, 0.5, 0.7, 1.0, 1.4, 2.0, 3.0, 6.0])?;
/// assert!((fit.shape() - 0.20644).abs() < 1e-5);
///
/// let uniform = taak_stats::fit(&[1.0_f32, 2.0, 3.0, 4.0, 5.0])?;
/// assert!(uniform.is_boundary());
/// assert_eq!((uniform.shape(), uniform.scale()), (-1.0, 5.0));
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[doc(alias("genpareto.fit", "gpd.fit"))]
pub fn fit<T: Real>(excesses: &[T]) -> Result<Fit<T>, Error> {
    Estimator::MaximumLikelihood.fit(excesses)
}

/// A generalized Pareto distribution fitted to excesses.
///
/// It keeps a copy of them, so standard errors, intervals and tests need no further input.
/// Serialized, it is the estimates without that copy.
#[derive(Clone, PartialEq)]
pub struct Fit<T> {
    /// Kept in `f64`: rounded to `f32`, a bounded tail could end below its largest excess.
    pub(crate) gpd: Gpd<f64>,
    pub(crate) excesses: Vec<f64>,
    pub(crate) log_likelihood: f64,
    boundary: bool,
    estimator: Estimator,
    /// What is known of the excesses, if they are rounded or censored.
    pub(crate) coarse: Option<Coarse>,
    width: PhantomData<T>,
}

impl<T: Real> Fit<T> {
    /// The fitted distribution.
    pub fn gpd(&self) -> Gpd<T> {
        self.gpd.narrow()
    }

    /// The fitted shape, ξ.
    pub fn shape(&self) -> T {
        self.gpd().shape()
    }

    /// The fitted scale, σ.
    pub fn scale(&self) -> T {
        self.gpd().scale()
    }

    /// The log-likelihood of the excesses at the estimate.
    ///
    /// It is −∞ when the fitted tail ends below the largest excess, which only
    /// [`Estimator::ProbabilityWeightedMoments`] allows.
    pub fn log_likelihood(&self) -> T {
        T::narrow(self.log_likelihood)
    }

    /// Whether the likelihood is highest at the edge of the parameter space: shape −1 and the
    /// largest excess as the scale, which is the uniform distribution.
    pub fn is_boundary(&self) -> bool {
        self.boundary
    }

    /// The estimator that made the fit.
    pub fn estimator(&self) -> Estimator {
        self.estimator
    }

    /// The number of excesses.
    pub fn sample_size(&self) -> usize {
        self.excesses.len()
    }

    /// How many of the excesses are [censored](crate::Observations::censored).
    pub fn censored(&self) -> usize {
        self.coarse.as_ref().map_or(0, Coarse::censored)
    }

    /// The same fit after undoing fine rounding; `None` if no two excesses are equal, or the fit
    /// is of rounded or censored [`Observations`](crate::Observations).
    ///
    /// Rounding makes ties, and in a large sample ties alone make a
    /// [goodness-of-fit test](crate::gof::FittedTest) reject. This spreads each group of equal
    /// excesses evenly over the values that would round to it, which makes the test a little
    /// lenient instead. That holds while `(step / scale)² √n` is below about 3; on a coarser grid
    /// the test still rejects, so [give the step](crate::Observations::rounded_to).
    ///
    /// # Errors
    ///
    /// As [`Estimator::fit`].
    pub fn with_ties_spread(&self) -> Result<Option<Self>, Error> {
        ties::spread_excesses(&self.ascending())
            .filter(|_| self.coarse.is_none())
            .map(|spread| self.estimator.fit_owned(spread))
            .transpose()
    }

    pub(crate) fn ascending(&self) -> Vec<f64> {
        let mut excesses = self.excesses.clone();
        order::sort(&mut excesses);
        excesses
    }

    pub(crate) fn require_maximum_likelihood(&self) -> Result<(), Error> {
        let holds = self.estimator.is_maximum_likelihood();
        holds.then_some(()).ok_or(Error::NotMaximumLikelihood)
    }
}

impl<T: Real> std::fmt::Debug for Fit<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Fit")
            .field("shape", &self.shape())
            .field("scale", &self.scale())
            .field("log_likelihood", &self.log_likelihood())
            .field("boundary", &self.boundary)
            .field("estimator", &self.estimator)
            .field("sample_size", &self.sample_size())
            .finish()
    }
}

#[cfg(feature = "serde")]
impl<T: Real + serde::Serialize> serde::Serialize for Fit<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;

        let mut fit = serializer.serialize_struct("Fit", 6)?;
        fit.serialize_field("shape", &self.shape())?;
        fit.serialize_field("scale", &self.scale())?;
        fit.serialize_field("log_likelihood", &self.log_likelihood())?;
        fit.serialize_field("boundary", &self.boundary)?;
        fit.serialize_field("estimator", &self.estimator)?;
        fit.serialize_field("sample_size", &self.sample_size())?;
        fit.end()
    }
}
