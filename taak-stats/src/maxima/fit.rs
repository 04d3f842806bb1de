//! A fitted GEV, and the levels and standard errors that follow from it.

use std::marker::PhantomData;

use super::{FitOptions, GevEstimator};
use crate::gev::{reduced_below, reduced_beyond, reduced_of_period};
use crate::maximise::{Peak, Term};
use crate::{Bootstrap, Error, Gev, Real, check, order, ties};

/// A generalized extreme-value distribution fitted to block maxima or minima.
///
/// Its location and levels are in the units of the data, for minima too, and its periods count
/// blocks. It keeps a copy of the data, so standard errors, intervals and tests need no further
/// input. Serialized, it is the estimates without that copy.
#[derive(Clone, PartialEq)]
pub struct GevFit<T> {
    /// Kept in `f64`: rounded to `f32`, a bounded tail could end below its largest value.
    pub(crate) gev: Gev<f64>,
    /// Minima are negated.
    pub(crate) maxima: Vec<f64>,
    pub(crate) log_likelihood: f64,
    /// Where a maximum-likelihood fit lies on the likelihood's surface.
    pub(crate) peak: Option<Peak>,
    pub(crate) options: FitOptions,
    pub(super) width: PhantomData<T>,
}

impl<T: Real> GevFit<T> {
    /// The fitted distribution: of the maxima, or of the negated minima.
    pub fn gev(&self) -> Gev<T> {
        self.gev.narrow()
    }

    /// The fitted location, μ.
    pub fn location(&self) -> T {
        self.level(0.0)
    }

    /// The fitted scale, σ.
    pub fn scale(&self) -> T {
        self.gev().scale()
    }

    /// The fitted shape, ξ.
    pub fn shape(&self) -> T {
        self.gev().shape()
    }

    /// The log-likelihood at the estimate. It is −∞ when a value lies past an end of the fitted
    /// distribution, which only [`GevEstimator::LMoments`] allows.
    pub fn log_likelihood(&self) -> T {
        T::narrow(self.log_likelihood)
    }

    /// Whether the likelihood is highest at the edge of the parameter space: shape −1, with the
    /// distribution ending at the most extreme value.
    pub fn is_boundary(&self) -> bool {
        self.peak.is_some() && self.gev.shape() == -1.0
    }

    /// The estimator that made the fit.
    pub fn estimator(&self) -> GevEstimator {
        self.options.estimator
    }

    /// The number of blocks.
    pub fn sample_size(&self) -> usize {
        self.maxima.len()
    }

    /// The level that a block's extreme stays at or below with this `probability`.
    ///
    /// # Errors
    ///
    /// If `probability` is not from 0 to 1.
    pub fn quantile(&self, probability: T) -> Result<T, Error> {
        Ok(self.level(self.options.reduced_of_quantile(probability)?))
    }

    /// The level that one block in `period` passes, on average.
    ///
    /// # Errors
    ///
    /// Unless `period` is above 1.
    pub fn return_level(&self, period: T) -> Result<T, Error> {
        Ok(self.level(reduced_of_period(period)?))
    }

    /// The probability that a block's extreme is beyond `level`.
    ///
    /// # Errors
    ///
    /// If `level` is NaN.
    pub fn exceedance_probability(&self, level: T) -> Result<T, Error> {
        Ok(T::narrow(self.gev.survival(self.options.oriented(level)?)))
    }

    /// The inverse of [`return_level`](Self::return_level); infinite past a bounded tail's end.
    ///
    /// # Errors
    ///
    /// If `level` is NaN.
    pub fn return_period(&self, level: T) -> Result<T, Error> {
        Ok(T::narrow(
            self.gev.return_period(self.options.oriented(level)?),
        ))
    }

    /// The standard errors and covariance of the estimates.
    ///
    /// # Errors
    ///
    /// As [`Fit::covariance`](crate::Fit::covariance).
    pub fn covariance(&self) -> Result<GevCovariance<T>, Error> {
        self.require_maximum_likelihood()?;
        let (location, scale, shape) = (self.gev.location(), self.gev.scale(), self.gev.shape());
        if shape <= -0.5 {
            return Err(Error::Irregular { shape });
        }
        let term = |maximum: &f64| Term::ln_gev_density((maximum - location) / scale, shape, 1.0);
        let sum: Option<Term> = self.maxima.iter().map(term).sum();
        let is_fixed = |i| i == 0 && self.options.is_gumbel;
        let inverse = sum.and_then(|sum| sum.expansion(3).information.inverse(is_fixed));
        let inverse = inverse.ok_or(Error::FlatLikelihood)?;

        // A term's parameters come in the opposite order, and here in units of the scale.
        let units = [self.options.sign() * scale, scale, 1.0];
        let spread = |i: usize| inverse[(2 - i, 2 - i)].sqrt() * units[i].signum();
        let correlation = |i: usize, j: usize| match inverse[(2 - i, 2 - j)] {
            0.0 => T::zero(),
            cross => T::narrow(cross / (spread(i) * spread(j))),
        };
        let [location_se, scale_se, shape_se] = [0, 1, 2].map(|i| T::narrow(spread(i) * units[i]));
        Ok(GevCovariance {
            location_se,
            scale_se,
            shape_se,
            correlations: [0, 1, 2].map(|i| [0, 1, 2].map(|j| correlation(i, j))),
        })
    }

    /// The same fit after undoing rounding, or `None` if no two values are equal. See
    /// [`Fit::with_ties_spread`](crate::Fit::with_ties_spread).
    ///
    /// # Errors
    ///
    /// As [`FitOptions::fit`].
    pub fn with_ties_spread(&self) -> Result<Option<Self>, Error> {
        let ascending = self.ascending();
        let spread = ties::spread(&ascending);
        (spread != ascending)
            .then(|| self.options.fit_oriented(spread))
            .transpose()
    }

    pub(super) fn widen(&self) -> GevFit<f64> {
        GevFit {
            gev: self.gev,
            maxima: self.maxima.clone(),
            log_likelihood: self.log_likelihood,
            peak: self.peak.clone(),
            options: self.options,
            width: PhantomData,
        }
    }

    pub(crate) fn ascending(&self) -> Vec<f64> {
        let mut maxima = self.maxima.clone();
        order::sort(&mut maxima);
        maxima
    }

    pub(crate) fn level(&self, reduced: f64) -> T {
        T::narrow(self.options.sign() * self.gev.value_at(reduced))
    }

    pub(crate) fn require_maximum_likelihood(&self) -> Result<&Peak, Error> {
        self.peak.as_ref().ok_or(Error::NotMaximumLikelihood)
    }

    /// What `summary` makes of the fits to samples drawn from this one, at location 0 and scale 1.
    /// A sample with no fit, or for which it gives `None`, is replaced by another.
    pub(crate) fn replicate<S>(
        &self,
        bootstrap: Bootstrap,
        summary: impl Fn(&GevFit<f64>) -> Option<S>,
    ) -> Result<Vec<S>, Error> {
        let standard = Gev::unchecked(0.0, 1.0, self.gev.shape());
        let replicates = bootstrap.draw(|rng| {
            let sample = self.maxima.iter().map(|_| standard.draw(rng));
            summary(&self.options.fit_oriented(sample.collect()).ok()?)
        });
        Ok(replicates?.collect())
    }
}

impl FitOptions {
    pub(crate) fn reduced_of_quantile<T: Real>(self, probability: T) -> Result<f64, Error> {
        let reduced = if self.is_lower {
            reduced_beyond
        } else {
            reduced_below
        };
        check::probability("probability", probability).map(reduced)
    }

    /// A level of the data as a level of the maxima.
    pub(crate) fn oriented<T: Real>(self, level: T) -> Result<f64, Error> {
        Ok(self.sign() * check::parameter("level", level, "a number", |level| !level.is_nan())?)
    }
}

/// The covariance of a maximum-likelihood location, scale and shape: the inverse of the observed
/// information. A Gumbel fit's shape has no variance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct GevCovariance<T> {
    location_se: T,
    scale_se: T,
    shape_se: T,
    correlations: [[T; 3]; 3],
}

impl<T: Real> GevCovariance<T> {
    /// The standard error of the location.
    pub fn location_se(&self) -> T {
        self.location_se
    }

    /// The standard error of the scale.
    pub fn scale_se(&self) -> T {
        self.scale_se
    }

    /// The standard error of the shape.
    pub fn shape_se(&self) -> T {
        self.shape_se
    }

    /// The covariance matrix of the location, the scale and the shape, in that order.
    #[doc(alias = "vcov")]
    pub fn matrix(&self) -> [[T; 3]; 3] {
        let errors = [self.location_se, self.scale_se, self.shape_se];
        [0, 1, 2].map(|i| [0, 1, 2].map(|j| self.correlations[i][j] * errors[i] * errors[j]))
    }
}

impl<T: Real> std::fmt::Debug for GevFit<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("GevFit")
            .field("location", &self.location())
            .field("scale", &self.scale())
            .field("shape", &self.shape())
            .field("log_likelihood", &self.log_likelihood())
            .field("options", &self.options)
            .field("sample_size", &self.sample_size())
            .finish()
    }
}

#[cfg(feature = "serde")]
impl<T: Real + serde::Serialize> serde::Serialize for GevFit<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;

        let mut fit = serializer.serialize_struct("GevFit", 8)?;
        fit.serialize_field("location", &self.location())?;
        fit.serialize_field("scale", &self.scale())?;
        fit.serialize_field("shape", &self.shape())?;
        fit.serialize_field("log_likelihood", &self.log_likelihood())?;
        fit.serialize_field("boundary", &self.is_boundary())?;
        fit.serialize_field("lower", &self.options.is_lower)?;
        fit.serialize_field("estimator", &self.estimator())?;
        fit.serialize_field("sample_size", &self.sample_size())?;
        fit.end()
    }
}
