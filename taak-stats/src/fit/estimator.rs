//! The ways to estimate a shape and a scale, and the checks that they share.

use std::marker::PhantomData;

use super::{Fit, moments, zhang_stephens};
use crate::{Error, Gpd, Real, check, mle, order};

/// A way to fit a generalized Pareto distribution. None depends on the units of the data.
///
/// # Examples
///
/// ```
/// use taak_stats::Estimator;
///
/// let excesses = [0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 1.4, 2.0, 3.0, 6.0];
/// let fit = Estimator::ZhangStephens.fit(&excesses)?;
/// assert!(fit.shape() > 0.0);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Estimator {
    /// The global maximum of the likelihood over shapes from −1 up (below that it is unbounded),
    /// in time linear in the sample size. The maximum may be [the boundary](Fit::is_boundary).
    #[default]
    #[cfg_attr(feature = "serde", serde(alias = "mle"))]
    MaximumLikelihood,
    /// The same maximum by a slower search that takes no shortcut, for checking the first.
    CarefulMaximumLikelihood,
    /// The unbiased probability-weighted moments of Hosking and Wallis (1987), the same as
    /// L-moments. Good in small samples with a shape from 0 to 0.4; its shape never passes 1.
    #[cfg_attr(feature = "serde", serde(alias = "pwm"))]
    #[doc(alias("lmoment", "pwm"))]
    ProbabilityWeightedMoments,
    /// The empirical Bayes estimator of Zhang and Stephens (2009). It has little bias in small
    /// samples, and its tail always covers the data.
    #[cfg_attr(feature = "serde", serde(alias = "zhang-stephens"))]
    #[doc(alias("gpdfit"))]
    ZhangStephens,
}

impl Estimator {
    /// Fits `excesses`, in any order.
    ///
    /// # Errors
    ///
    /// If an excess is not finite or not above 0, if there are fewer than two or all are equal,
    /// or if they span so many orders of magnitude (about 290) that the fit cannot be represented.
    pub fn fit<T: Real>(self, excesses: &[T]) -> Result<Fit<T>, Error> {
        self.fit_owned(excesses.iter().map(|excess| excess.widen()).collect())
    }

    pub(crate) fn fit_owned<T: Real>(self, excesses: Vec<f64>) -> Result<Fit<T>, Error> {
        check::finite(&excesses)?;
        if let Some(position) = excesses.iter().position(|&excess| excess <= 0.0) {
            let value = excesses[position];
            return Err(Error::NotPositive { position, value });
        }
        check::at_least(2, excesses.len())?;
        let (smallest, largest) = order::extremes(&excesses);
        if smallest == largest {
            return Err(Error::NoSpread { value: largest });
        }

        let representable = |solution: &mle::Solution| {
            Gpd::new(T::narrow(solution.shape), T::narrow(solution.scale)).is_ok()
        };
        let solution = self
            .solve(&excesses)
            .filter(representable)
            .ok_or(Error::RangeTooWide { smallest, largest })?;
        Ok(Fit {
            gpd: Gpd::new(solution.shape, solution.scale)?,
            excesses,
            log_likelihood: solution.log_likelihood,
            boundary: solution.boundary,
            estimator: self,
            coarse: None,
            width: PhantomData,
        })
    }

    pub(crate) fn is_maximum_likelihood(self) -> bool {
        matches!(
            self,
            Self::MaximumLikelihood | Self::CarefulMaximumLikelihood
        )
    }

    fn solve(self, excesses: &[f64]) -> Option<mle::Solution> {
        let gpd = match self {
            Self::MaximumLikelihood => return mle::solve(excesses),
            Self::CarefulMaximumLikelihood => return mle::solve_carefully(excesses),
            Self::ProbabilityWeightedMoments => moments::estimate(excesses)?,
            Self::ZhangStephens => zhang_stephens::estimate(excesses)?,
        };
        let sum: f64 = excesses.iter().map(|&excess| gpd.ln_pdf(excess)).sum();
        Some(mle::Solution {
            shape: gpd.shape(),
            scale: gpd.scale(),
            // An excess past the tail's end outweighs one on it, where the density can be infinite.
            log_likelihood: if sum.is_nan() { f64::NEG_INFINITY } else { sum },
            boundary: false,
        })
    }
}
