//! Finds the knee of a curve: the point farthest from the chord between its ends.
//!
//! Both axes are first scaled to run from 0 to 1, so units do not matter. This is the difference
//! curve of Kneedle (Satopää et al. 2011), at its highest point and without smoothing.
//!
//! ```
//! use taak_stats::knee::{self, Side};
//!
//! // The error of a clustering, by number of clusters: the elbow is at 3.
//! let clusters = [1.0, 2.0, 3.0, 4.0, 6.0, 8.0];
//! let error = [90.0, 45.0, 12.0, 10.0, 8.0, 7.0];
//! let elbow = knee::of_points(&clusters, &error, Side::Below)?;
//! assert_eq!(elbow.map(|knee| clusters[knee.index()]), Some(3.0));
//!
//! // A straight line has none.
//! assert_eq!(knee::of_ranked(&[0.9, 0.8, 0.7, 0.6], Side::Either)?, None);
//! # Ok::<(), taak_stats::Error>(())
//! ```

use crate::{Error, Real, check, order};

/// On which side of the chord to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub enum Side {
    /// Above it: the edge of a plateau.
    Above,
    /// Below it: the elbow at the foot of a steep fall.
    Below,
    /// On either side, by absolute distance.
    Either,
}

impl Side {
    /// How far a point that is `height` above the chord lies on this side of it.
    #[inline]
    fn distance(self, height: f64) -> f64 {
        match self {
            Self::Above => height,
            Self::Below => -height,
            Self::Either => height.abs(),
        }
    }
}

/// The point of a curve that is farthest from its chord.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Knee<T> {
    index: usize,
    distance: T,
}

impl<T: Real> Knee<T> {
    /// The point's position in the input, from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its vertical distance from the chord, as a share of the curve's range: how sharp it is.
    pub fn distance(&self) -> T {
        self.distance
    }
}

/// The knee of sorted values, falling or rising, plotted against their rank.
///
/// It is `None` when no point lies on that side by more than rounding error. Among points that are
/// equally far, the first wins.
///
/// # Errors
///
/// If a value is not finite or is out of order.
pub fn of_ranked<T: Real>(values: &[T], side: Side) -> Result<Option<Knee<T>>, Error> {
    check::finite(values)?;
    if values.first() >= values.last() {
        check::sorted(values, |a, b| a >= b)?;
    } else {
        check::sorted(values, |a, b| a <= b)?;
    }
    let last = values.len() as f64 - 1.0;
    Ok(off_chord(|i| i as f64 / last, 0.0, values, side))
}

/// The knee of the curve through the points `(x[i], y[i])`, where `x` rises strictly.
///
/// It is `None` when no point lies on that side by more than rounding error. Among points that are
/// equally far, the first wins.
///
/// # Errors
///
/// If the lengths differ, a value is not finite, or `x` does not rise strictly.
#[doc(alias("kneedle", "KneeLocator", "elbow"))]
pub fn of_points<T: Real>(x: &[T], y: &[T], side: Side) -> Result<Option<Knee<T>>, Error> {
    check::same_length(x.len(), y.len())?;
    check::finite(x)?;
    check::finite(y)?;
    check::sorted(x, |a, b| a < b)?;
    let (low, high) = order::extremes(x);
    Ok(Axis::between(low, high)
        .and_then(|axis| off_chord(|i| axis.scale(x[i]), axis.rounding::<T>(), y, side)))
}

/// The rank, from 1, of the value farthest from the falling diagonal when rank `i` of `n` is
/// placed at `x = i / n`, as in Song et al., "Tail-Aware Adaptive-k" (2026).
///
/// Unlike [`of_ranked`], this always names a rank, allocates nothing and checks nothing: for the
/// answer to have a meaning, `falling` must be finite and sorted largest first. The first rank
/// within `tolerance` (a share of the range) of the farthest wins. With no spread it is `n`.
///
/// ```
/// use taak_stats::knee::{Side, farthest_rank};
///
/// let scores = [0.9, 0.89, 0.88, 0.87, 0.4, 0.39, 0.38, 0.37, 0.36, 0.35];
/// assert_eq!(farthest_rank(&scores, Side::Above, 1e-9), 4);
/// ```
pub fn farthest_rank<T: Real>(falling: &[T], side: Side, tolerance: T) -> usize {
    let n = falling.len();
    let [first, .., last] = falling else { return n };
    let Some(axis) = Axis::between(last.widen(), first.widen()) else {
        return n;
    };
    let step = 1.0 / n as f64;
    let height = |i: usize| (i + 1) as f64 * step + axis.scale(falling[i]) - 1.0;
    first_farthest(n, height, side, tolerance.widen()).0 + 1
}

/// The knee of `y` over positions that `x` has already scaled, with this much rounding error.
fn off_chord<T: Real>(
    x: impl Fn(usize) -> f64,
    x_rounding: f64,
    y: &[T],
    side: Side,
) -> Option<Knee<T>> {
    let &[first, _, .., last] = y else {
        return None;
    };
    let (low, high) = order::extremes(y);
    let axis = Axis::between(low, high)?;
    let (start, rise) = (axis.scale(first), axis.scale(last) - axis.scale(first));
    let height = |i: usize| axis.scale(y[i]) - (start + rise * x(i));
    // The last term covers f64 values that were once f32, or were built up by repeated addition.
    let tolerance = 2.0 * (x_rounding + axis.rounding::<T>() + f64::from(f32::EPSILON));
    let (index, distance) = first_farthest(y.len(), height, side, tolerance);
    let inside = index > 0 && index < y.len() - 1;
    inside.then(|| Knee {
        index,
        distance: T::narrow(distance),
    })
}

/// The first of `n` points that is within `tolerance` of the farthest, and its distance.
#[inline]
fn first_farthest(
    n: usize,
    height: impl Fn(usize) -> f64,
    side: Side,
    tolerance: f64,
) -> (usize, f64) {
    let distance = |i| side.distance(height(i));
    let farthest = (0..n).map(distance).fold(f64::NEG_INFINITY, f64::max);
    let near_enough = farthest - tolerance.max(0.0);
    let index = (0..n).find(|&i| distance(i) >= near_enough).unwrap_or(0);
    (index, distance(index))
}

/// Maps a range of values onto 0 to 1.
#[derive(Clone, Copy)]
struct Axis {
    /// 1, or 1/2 where the range itself would overflow.
    shrink: f64,
    low: f64,
    range: f64,
}

impl Axis {
    fn between(low: f64, high: f64) -> Option<Self> {
        let shrink = if (high - low).is_finite() { 1.0 } else { 0.5 };
        (high > low).then_some(Self {
            shrink,
            low: low * shrink,
            range: high * shrink - low * shrink,
        })
    }

    #[inline]
    fn scale<T: Real>(self, value: T) -> f64 {
        (value.widen() * self.shrink - self.low) / self.range
    }

    /// The spacing of `T` at the axis's largest magnitude, as a share of the range.
    fn rounding<T: Real>(self) -> f64 {
        let magnitude = self.low.abs().max((self.low + self.range).abs());
        magnitude.max(T::min_positive_value().widen()) / self.range * T::epsilon().widen()
    }
}
