//! The test of a fully specified distribution.

use super::{Cdf, Statistic, finite_sample};
use crate::{Error, Real, check};

/// Below this size the finite-sample corrections are too rough.
const MIN_SAMPLE_SIZE: usize = 5;

/// Tests whether a sample comes from a distribution that was chosen without looking at it.
///
/// For a distribution fitted to the same sample its p-value is far too large: use
/// [`FittedTest`](super::FittedTest).
///
/// # Examples
///
/// ```
/// use taak_stats::gof::{SpecifiedTest, Statistic};
///
/// let sample = [0.62, 0.71, 0.78, 0.84, 0.88, 0.93, 0.97];
/// let uniform = |x: f64| x.clamp(0.0, 1.0);
/// let test = SpecifiedTest::new(Statistic::AndersonDarling, &sample, &uniform)?;
/// assert!(test.p_value() < 0.01);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[doc(alias("cramervonmises", "cvm.test", "ad.test"))]
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct SpecifiedTest<T> {
    statistic: T,
    p_value: T,
}

impl<T: Real> SpecifiedTest<T> {
    /// Tests `sample`, in any order, against `distribution`.
    ///
    /// # Errors
    ///
    /// If there are fewer than five values; otherwise as [`Statistic::of`].
    pub fn new(kind: Statistic, sample: &[T], distribution: &impl Cdf<T>) -> Result<Self, Error> {
        check::at_least(MIN_SAMPLE_SIZE, sample.len())?;
        let statistic = kind.of(sample, distribution)?;
        let p_value = finite_sample::p_value(kind, sample.len(), statistic.widen());
        Ok(Self {
            statistic,
            p_value: T::narrow(p_value),
        })
    }

    /// The value of the statistic.
    pub fn statistic(&self) -> T {
        self.statistic
    }

    /// The probability of a statistic at least this large, from its limiting distribution with a
    /// correction for the sample size. Below 0.001 it gives only the order of magnitude.
    pub fn p_value(&self) -> T {
        self.p_value
    }
}
