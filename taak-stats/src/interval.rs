//! Confidence intervals.

use crate::order;
use crate::{Error, Real, check};

/// An estimate with a confidence interval.
///
/// An end is infinite when the data do not bound that side.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Interval<T> {
    estimate: T,
    lower: T,
    upper: T,
}

impl<T: Real> Interval<T> {
    pub(crate) fn new(estimate: f64, lower: f64, upper: f64) -> Self {
        Self {
            estimate: T::narrow(estimate),
            lower: T::narrow(lower),
            upper: T::narrow(upper),
        }
    }

    /// The central share `confidence` of a bootstrap's replicates, which must not be empty.
    pub(crate) fn percentile(estimate: f64, replicates: &mut [f64], confidence: f64) -> Self {
        order::sort(replicates);
        let end = |side: f64| order::quantile(replicates, (1.0 + side * confidence) / 2.0);
        Self::new(estimate, end(-1.0), end(1.0))
    }

    /// The point estimate.
    pub fn estimate(&self) -> T {
        self.estimate
    }

    /// The lower end.
    pub fn lower(&self) -> T {
        self.lower
    }

    /// The upper end.
    pub fn upper(&self) -> T {
        self.upper
    }

    /// Whether `value` lies between the ends, both included.
    pub fn contains(&self, value: T) -> bool {
        self.lower <= value && value <= self.upper
    }
}

impl Interval<f64> {
    /// The interval for a rising or falling function of the quantity.
    pub(crate) fn map<T: Real>(self, function: impl Fn(f64) -> f64) -> Interval<T> {
        let [estimate, a, b] = [self.estimate, self.lower, self.upper].map(function);
        Interval::new(estimate, a.min(b), a.max(b))
    }

    /// Adds an independent error, which alone would give these lower and upper `ends`.
    pub(crate) fn add_error(self, ends: [f64; 2]) -> Self {
        let estimate = self.estimate;
        let moved = |own: f64, other: f64, sign: f64| {
            if other == estimate || !estimate.is_finite() {
                own
            } else {
                estimate + sign * (own - estimate).hypot(other - estimate)
            }
        };
        let (lower, upper) = (
            moved(self.lower, ends[0], -1.0),
            moved(self.upper, ends[1], 1.0),
        );
        Self::new(estimate, lower, upper)
    }

    /// The same estimate, with ends that also hold `other`.
    pub(crate) fn holding(self, other: Self) -> Self {
        let (lower, upper) = (self.lower.min(other.lower), self.upper.max(other.upper));
        Self::new(self.estimate, lower, upper)
    }
}

/// The `z` for which a standard normal variable lies within `±z` with probability `confidence`.
pub(crate) fn critical_value<T: Real>(confidence: T) -> Result<f64, Error> {
    let ln_outside = (-check::fraction("confidence", confidence)?).ln_1p();
    // Newton's method on the concave ln erfc, from a start above the root, cannot overshoot.
    let mut x = (-ln_outside).sqrt();
    for _ in 0..8 {
        let outside = libm::erfc(x);
        let slope = -std::f64::consts::FRAC_2_SQRT_PI * (-x * x).exp() / outside;
        x -= (outside.ln() - ln_outside) / slope;
    }
    Ok(x.max(0.0) * std::f64::consts::SQRT_2)
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::critical_value;

    #[test]
    fn critical_values_match_the_normal_table() {
        let table = [
            (0.5, 0.674_489_750_196_081_7),
            (0.95, 1.959_963_984_540_054),
            (0.999, 3.290_526_731_491_926),
        ];
        for (confidence, z) in table {
            assert_relative_eq!(critical_value(confidence).unwrap(), z, max_relative = 1e-13);
        }
        assert!(critical_value(1.0).is_err());
    }
}
