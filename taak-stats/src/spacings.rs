//! Fits an exponential tail to a stretch of ranked values, whatever lies above and below it.
//!
//! By Rényi's representation of exponential order statistics, in a tail of scale σ the normalised
//! spacings i · (xᵢ − xᵢ₊₁) are independent and exponential with mean σ. Their mean over any range of
//! ranks is therefore the maximum-likelihood scale for that range, and the value to expect falls by
//! σ each time the rank grows e-fold.
//!
//! ```
//! use taak_stats::spacings::ExponentialTail;
//!
//! // Three outliers lead values that follow a tail of scale 2.
//! let mut values: Vec<f64> = (1..=100).map(|rank| -2.0 * f64::from(rank).ln()).collect();
//! values[..3].copy_from_slice(&[50.0, 40.0, 30.0]);
//!
//! let tail = ExponentialTail::fit(&values, 40..=91)?;
//! assert!((tail.scale() - 2.0).abs() < 0.02);
//! assert!((tail.value_at(1000.0) + 2.0 * 1000_f64.ln()).abs() < 0.05);
//! # Ok::<(), taak_stats::Error>(())
//! ```

use std::ops::RangeInclusive;

use crate::{Error, Real, check};

/// A generalized Pareto tail of shape 0, as a curve of value against rank.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct ExponentialTail<T> {
    scale: T,
    last_rank: usize,
    last_value: T,
}

impl<T: Real> ExponentialTail<T> {
    /// Fits the values of these `ranks`, counted from 1, in a list that is sorted largest first.
    /// No other value is read.
    ///
    /// # Errors
    ///
    /// If the ranks are fewer than two, start at 0 or pass the end; or one of their values is not
    /// finite or is out of order.
    #[inline]
    pub fn fit(falling: &[T], ranks: RangeInclusive<usize>) -> Result<Self, Error> {
        let (first, last_rank) = ranks.into_inner();
        let expected = "at least 1, and before the last";
        check::parameter("first rank", first as f64, expected, |_| {
            (1..last_rank).contains(&first)
        })?;
        check::at_least(last_rank, falling.len())?;
        let pairs = falling[first - 1..last_rank].windows(2);
        let (count, mut sum, mut falls) = (pairs.len() as f64, 0.0, true);
        for (pair, rank) in pairs.zip(first..) {
            let spacing = pair[0].widen() - pair[1].widen();
            falls &= spacing >= 0.0;
            sum += rank as f64 * spacing;
        }
        let scale = T::narrow(sum / count);
        if !(falls && scale.is_finite()) {
            return Err(check::fault_in_falling(&falling[..last_rank]));
        }
        Ok(Self {
            scale,
            last_rank,
            last_value: falling[last_rank - 1],
        })
    }

    /// The scale σ. It is 0 if the values are all equal.
    pub fn scale(&self) -> T {
        self.scale
    }

    /// The value to expect at a positive `rank`, on the curve through the last value fitted.
    #[inline]
    pub fn value_at(&self, rank: T) -> T {
        let folds = (rank.widen() / self.last_rank as f64).ln();
        T::narrow(self.last_value.widen() - self.scale.widen() * folds)
    }
}
