//! The ways to estimate a GEV, and the checks that they share.

use std::marker::PhantomData;

use super::mle::surface::{self, Scaled};
use super::{GevFit, mle, moments};
use crate::{Error, Gev, Real, check, order};

/// Fits a generalized extreme-value distribution to `maxima`, in any order, by maximum likelihood.
/// [`FitOptions`] offers minima, the Gumbel distribution and L-moments.
///
/// # Errors
///
/// As [`FitOptions::fit`].
///
/// # Examples
///
/// ```
/// let even = taak_stats::maxima::fit(&[1.0_f32, 4.0, 5.0, 5.5, 6.0])?;
/// assert!(even.is_boundary());
/// assert_eq!((even.shape(), even.gev().upper_end()), (-1.0, 6.0));
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[doc(alias("fgev", "fevd", "gev.fit"))]
pub fn fit<T: Real>(maxima: &[T]) -> Result<GevFit<T>, Error> {
    FitOptions::default().fit(maxima)
}

/// A way to fit a generalized extreme-value distribution. None depends on the units of the data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum GevEstimator {
    /// The highest peak of the likelihood over shapes from −1 up, in time linear in the sample
    /// size. It may be [the boundary](GevFit::is_boundary).
    ///
    /// The likelihood also grows without limit below −1, and as a huge shape puts the lower end on
    /// the smallest value. Neither is an estimate, though in a small or tied sample a
    /// general-purpose optimiser may stop on the way to one.
    #[default]
    #[cfg_attr(feature = "serde", serde(rename = "mle"))]
    MaximumLikelihood,
    /// The same peak by a slower search that takes no shortcut, for checking the first.
    CarefulMaximumLikelihood,
    /// The L-moments, or unbiased probability-weighted moments, of Hosking, Wallis and Wood (1985).
    /// Steadier in small samples; its shape never reaches 1.
    #[doc(alias("pwm", "pelgev"))]
    #[cfg_attr(feature = "serde", serde(rename = "l-moments", alias = "pwm"))]
    LMoments,
}

/// How to make a [`GevFit`].
///
/// # Examples
///
/// ```
/// use taak_stats::maxima::{FitOptions, GevEstimator};
///
/// let coldest = [-7.1, -12.4, -5.0, -9.3, -6.2, -15.8, -8.0, -6.9, -10.5, -4.4];
/// let options = FitOptions::default().lower().gumbel().estimator(GevEstimator::LMoments);
/// assert!(options.fit(&coldest)?.return_level(50.0)? < -15.8);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FitOptions {
    pub(crate) estimator: GevEstimator,
    pub(crate) is_gumbel: bool,
    pub(crate) is_lower: bool,
}

impl FitOptions {
    /// Sets the estimator; by default maximum likelihood.
    #[must_use]
    pub fn estimator(self, estimator: GevEstimator) -> Self {
        Self { estimator, ..self }
    }

    /// Fixes the shape at 0.
    #[must_use]
    pub fn gumbel(self) -> Self {
        Self {
            is_gumbel: true,
            ..self
        }
    }

    /// Takes the values as minima, whose negatives have the distribution.
    #[doc(alias = "minima")]
    #[must_use]
    pub fn lower(self) -> Self {
        Self {
            is_lower: true,
            ..self
        }
    }

    /// Fits `values`, in any order.
    ///
    /// # Errors
    ///
    /// If a value is not finite, if there are fewer than three or all are equal, or if their range
    /// cannot be represented. [`Error::NoEstimate`] if the estimator has no answer, as when a large
    /// share of the values tie for the smallest.
    pub fn fit<T: Real>(self, values: &[T]) -> Result<GevFit<T>, Error> {
        check::finite(values)?;
        self.fit_oriented(values.iter().map(|x| self.sign() * x.widen()).collect())
    }

    /// What turns the values into maxima, and back.
    pub(crate) fn sign(self) -> f64 {
        if self.is_lower { -1.0 } else { 1.0 }
    }

    pub(crate) fn fit_oriented<T: Real>(self, maxima: Vec<f64>) -> Result<GevFit<T>, Error> {
        check::at_least(3, maxima.len())?;
        let (origin, top) = order::extremes(&maxima);
        let (near, far, unit) = (self.sign() * origin, self.sign() * top, top - origin);
        let too_wide = Error::RangeTooWide {
            smallest: near.min(far),
            largest: near.max(far),
        };
        if unit == 0.0 {
            return Err(Error::NoSpread { value: near });
        } else if unit.is_infinite() {
            return Err(too_wide);
        }

        let scaled = Scaled::new(&maxima, origin, unit);
        let no_estimate = || Error::NoEstimate {
            value: near,
            count: maxima.iter().filter(|&&x| x == origin).count(),
            sample_size: maxima.len(),
        };
        let (standard, log_likelihood, peak) = if self.estimator == GevEstimator::LMoments {
            let gev = moments::estimate(scaled.values(), self.is_gumbel).ok_or_else(no_estimate)?;
            let sum: f64 = scaled.values().iter().map(|&z| gev.ln_pdf(z)).sum();
            // A value past the end outweighs one on it, where the density can be infinite.
            (
                gev,
                if sum.is_nan() { f64::NEG_INFINITY } else { sum },
                None,
            )
        } else {
            let solve = match self.estimator {
                _ if self.is_gumbel => mle::solve_gumbel,
                GevEstimator::CarefulMaximumLikelihood => mle::solve_carefully,
                _ => mle::solve,
            };
            let peak = solve(&scaled).ok_or_else(no_estimate)?;
            (surface::gev(&peak.parameters), peak.value, Some(peak))
        };

        let mut gev = standard.rescaled(origin, unit);
        if peak.is_some() && gev.shape() == -1.0 {
            gev = ending_at(top, unit * (1.0 - scaled.mean()));
        }
        let narrow: Gev<T> = gev.narrow();
        Gev::new(narrow.location(), narrow.scale(), narrow.shape()).or(Err(too_wide))?;
        Ok(GevFit {
            gev,
            log_likelihood: log_likelihood - maxima.len() as f64 * unit.ln(),
            maxima,
            peak,
            options: self,
            width: PhantomData,
        })
    }
}

/// The distribution of shape −1 with this scale, which rounding does not leave short of `end`.
fn ending_at(end: f64, scale: f64) -> Gev<f64> {
    let location = end - scale;
    let scale = scale.max(end - location);
    let is_short = location + scale < end;
    Gev::unchecked(
        location,
        if is_short { scale.next_up() } else { scale },
        -1.0,
    )
}
