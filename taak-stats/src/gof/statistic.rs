//! How far a sample lies from a distribution.

use crate::{Error, Gev, Gpd, Real, check, order};

/// A continuous distribution, as far as a goodness-of-fit statistic needs one.
///
/// [`Gpd`] and [`Gev`] are, and so is any closure from a value to its cumulative probability.
pub trait Cdf<T: Real> {
    /// The probability of a value no larger than this.
    fn cdf(&self, value: T) -> T;

    /// `ln(1 − cdf)`. Override it if you can keep it accurate where the CDF rounds to 1.
    fn ln_survival(&self, value: T) -> T {
        (-self.cdf(value)).ln_1p()
    }
}

impl<T: Real, F: Fn(T) -> T> Cdf<T> for F {
    fn cdf(&self, value: T) -> T {
        self(value)
    }
}

impl<T: Real> Cdf<T> for Gpd<T> {
    fn cdf(&self, value: T) -> T {
        Gpd::cdf(self, value)
    }

    fn ln_survival(&self, value: T) -> T {
        Gpd::ln_survival(self, value)
    }
}

impl<T: Real> Cdf<T> for Gev<T> {
    fn cdf(&self, value: T) -> T {
        Gev::cdf(self, value)
    }

    fn ln_survival(&self, value: T) -> T {
        Gev::ln_survival(self, value)
    }
}

/// A measure of the distance between a sample and a distribution. Smaller is a better fit.
///
/// Below, `uᵢ` is the CDF at the `i`-th smallest of `n` values.
///
/// # Examples
///
/// ```
/// use taak_stats::gof::Statistic;
///
/// let uniform = |x: f64| x / 5.0;
/// let w2 = Statistic::CramerVonMises.of(&[1.0, 2.0, 3.0, 4.0, 5.0], &uniform)?;
/// assert!((w2 - 1.0 / 15.0).abs() < 1e-15);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Statistic {
    /// `W² = 1/(12n) + Σ (uᵢ − (2i − 1)/(2n))²`.
    CramerVonMises,
    /// `A² = −n − Σ ((2i − 1) ln uᵢ + (2n + 1 − 2i) ln(1 − uᵢ)) / n`, which weighs the ends more.
    ///
    /// It is +∞, never NaN, when some `uᵢ` is 0 or 1, as the last one is under a boundary fit.
    AndersonDarling,
}

impl Statistic {
    /// The statistic of `sample`, in any order, against `distribution`.
    ///
    /// A sample in ascending order is not copied.
    ///
    /// # Errors
    ///
    /// If the sample is empty or holds a value that is not finite, or if the CDF returns something
    /// that is not a probability.
    pub fn of<T: Real>(self, sample: &[T], distribution: &impl Cdf<T>) -> Result<T, Error> {
        check::at_least(1, sample.len())?;
        let ascending = order::ascending(sample)?;
        let mut sum = 0.0;
        for (i, &value) in ascending.iter().enumerate() {
            let u = check::probability("CDF's value", distribution.cdf(value))?;
            let ln_survival = check::parameter(
                "log-survival function's value",
                distribution.ln_survival(value),
                "at most 0",
                |ln| ln <= 0.0,
            )?;
            sum += self.term(i, ascending.len(), u, ln_survival);
        }
        Ok(T::narrow(sum))
    }

    /// What the value at position `i` of `n` ascending ones adds, given its CDF `u`.
    pub(super) fn term(self, i: usize, n: usize, u: f64, ln_survival: f64) -> f64 {
        let n = n as f64;
        let midpoint = (i as f64 + 0.5) / n;
        match self {
            Self::CramerVonMises => (u - midpoint).powi(2) + 1.0 / (12.0 * n * n),
            Self::AndersonDarling => {
                -1.0 - 2.0 * (midpoint * u.ln() + (1.0 - midpoint) * ln_survival)
            }
        }
    }
}
