//! Otsu's split of values into two groups: the one that leaves the least variance within them.
//!
//! Otsu (1979) chose grey-level thresholds this way; it is also the exact k-means of two clusters
//! on a line. Any values have a best split, so the caller says how clear it has to be. The best
//! split of a single group leaves 1/4 of the variance within if the group is uniform, and about
//! 0.35 if it is normal or exponential.
//!
//! ```
//! use taak_stats::otsu;
//!
//! let split = otsu::split(&[9.0, 8.0, 7.0, 2.0, 1.0], 0.1, 0.0)?.expect("two clear groups");
//! assert_eq!(split.upper_count(), 3);
//! assert!((split.midpoint() - (8.0 + 1.5) / 2.0_f64).abs() < 1e-12);
//!
//! assert_eq!(otsu::split(&[5.0, 4.0, 3.0, 2.0, 1.0], 0.1, 0.0)?, None);
//! # Ok::<(), taak_stats::Error>(())
//! ```

use crate::{Error, Real, check};

/// Two groups of ranked values.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Split<T> {
    upper_count: usize,
    midpoint: T,
}

impl<T: Real> Split<T> {
    /// How many values the upper group has.
    pub fn upper_count(&self) -> usize {
        self.upper_count
    }

    /// The value halfway between the means of the groups.
    pub fn midpoint(&self) -> T {
        self.midpoint
    }
}

/// The best split of values that are sorted largest first, if it leaves less than the share
/// `within` of their sum of squares inside the groups. A share of 1 accepts any split.
///
/// Sums of squares that differ by no more than the share `tolerance` count as equal, and of equally
/// good splits the first wins. Give it the values' relative rounding error, so that rounding never
/// decides.
///
/// # Errors
///
/// If a value is not finite or is out of order, the squares overflow, `within` is not from 0 to 1,
/// or `tolerance` is negative.
#[inline]
pub fn split<T: Real>(
    falling: &[T],
    within: f64,
    tolerance: f64,
) -> Result<Option<Split<T>>, Error> {
    check::probability("share within the groups", within)?;
    check::parameter("tolerance", tolerance, "at least 0", |own| own >= 0.0)?;
    let Some((_, all_but_last)) = falling.split_last() else {
        return Ok(None);
    };
    // Measured from the largest, the sums cannot cancel badly.
    let (n, largest) = (falling.len() as f64, falling[0].widen());
    let (mut sum, mut squares, mut previous, mut falls) = (0.0, 0.0, 0.0, true);
    for value in falling {
        let drop = largest - value.widen();
        falls &= drop >= previous;
        (sum, squares, previous) = (sum + drop, squares + drop * drop, drop);
    }
    if !(falls && (squares * n * n * n).is_finite()) {
        return Err(check::fault_in_falling(falling));
    }
    let mean = sum / n;
    let mut to_beat = (squares - sum * mean) * (1.0 - within) * (1.0 - tolerance);

    let mut best = None;
    let (mut upper, mut lead) = (0.0, 0.0);
    for value in all_but_last {
        upper += 1.0;
        lead += mean - (largest - value.widen());
        let lower = n - upper;
        // The sum of squares between the groups, compared without dividing.
        if lead * lead * n > to_beat * upper * lower {
            to_beat = lead * lead * n / (upper * lower) * (1.0 + tolerance);
            best = Some(Split {
                upper_count: upper as usize,
                midpoint: T::narrow(largest - mean + (lead / upper - lead / lower) / 2.0),
            });
        }
    }
    Ok(best)
}
