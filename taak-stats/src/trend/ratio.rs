//! The likelihood-ratio test.

use crate::Real;

/// A test of whether some slopes are all 0. Its p-value is a large sample's; with 30 values it
/// rejects up to twice as often as it should.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[doc(alias("anova", "lr.test"))]
#[non_exhaustive]
pub struct RatioTest<T> {
    /// Twice what the slopes add to the log-likelihood.
    #[doc(alias = "deviance")]
    pub statistic: T,
    /// The number of slopes.
    pub degrees_of_freedom: usize,
    /// The probability that χ² is at least the statistic.
    pub p_value: T,
}

impl<T: Real> RatioTest<T> {
    pub(super) fn new(gain: f64, degrees_of_freedom: usize) -> Self {
        let half = gain.max(0.0);
        // The incomplete gamma function, from order 0 or 1/2 up by whole steps.
        let is_odd = degrees_of_freedom % 2 == 1;
        let first = if is_odd { libm::erfc(half.sqrt()) } else { 0.0 };
        let steps = (0..degrees_of_freedom / 2).map(|k| {
            let order = k as f64 + if is_odd { 0.5 } else { 0.0 };
            (-half).exp() * half.powf(order) / libm::tgamma(order + 1.0)
        });
        Self {
            statistic: T::narrow(2.0 * half),
            degrees_of_freedom,
            p_value: T::narrow((first + steps.sum::<f64>()).min(1.0)),
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::RatioTest;

    #[test]
    fn the_five_percent_points_of_chi_squared_give_five_percent() {
        for (i, point) in [3.841459, 5.991465, 7.814728, 9.487729, 11.070498]
            .into_iter()
            .enumerate()
        {
            assert_relative_eq!(
                RatioTest::<f64>::new(point / 2.0, i + 1).p_value,
                0.05,
                epsilon = 1e-7
            );
            assert_eq!(RatioTest::<f64>::new(0.0, i + 1).p_value, 1.0);
        }
    }
}
