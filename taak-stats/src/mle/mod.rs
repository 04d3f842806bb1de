//! The maximum-likelihood fit: the global maximum over shape ξ ≥ −1.
//!
//! Divide the excesses by the largest, so that `0 < z ≤ 1`, and put `θ = ξ/σ > −1`. For a given
//! `θ` the best shape is `ξ(θ) = mean ln(1 + θz)`, which leaves one dimension: the reduction of
//! Grimshaw (1993, Technometrics 35). With the rate `τ = 1/σ = θ/ξ`, the log-likelihood per
//! point is
//!
//! ```text
//! ℓ(θ, τ) = ln τ − 1 − θ/τ
//! ```
//!
//! and the boundary fit, `ξ = −1` and `σ = 1`, has `ℓ = 0`. Along the profile, `ℓ` rises where
//! `τ′(1 + ξ) > 1`. Unlike the usual score equation, this form has no false root at `θ = 0`.
//! Searches move in `ln(1 + θ)`, where the profile is smooth from end to end.
//!
//! [`careful`] is the plain solver. [`fast`] works on vectors, and either proves its answer to be
//! the global maximum or hands over to the plain one. The profile can have several peaks, so a
//! general optimiser may stop on the wrong one, or run below −1, where the likelihood is unbounded.

mod careful;
mod certify;
mod climb;
pub(crate) mod fast;
mod profile;
pub(crate) mod samples;

pub(crate) use careful::solve_carefully;
pub(crate) use fast::solve;

/// A fit, in the units of the excesses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Solution {
    pub shape: f64,
    pub scale: f64,
    pub log_likelihood: f64,
    pub boundary: bool,
}

/// A fit to excesses whose largest is 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct UnitFit {
    pub theta: f64,
    pub rate: f64,
}

impl UnitFit {
    pub const BOUNDARY: Self = Self {
        theta: -1.0,
        rate: 1.0,
    };

    pub fn shape(self) -> f64 {
        self.theta / self.rate
    }

    /// The log-likelihood per point.
    fn level(self) -> f64 {
        self.rate.ln() - 1.0 - self.shape()
    }

    fn in_units(self, largest: f64, count: usize) -> Solution {
        Solution {
            shape: self.shape(),
            scale: largest / self.rate,
            log_likelihood: count as f64 * (self.level() - largest.ln()),
            boundary: self == Self::BOUNDARY,
        }
    }
}

/// No peak with `u = 1 + θ` below this beats the boundary. At a peak `a = 1 + ξ` is the harmonic mean
/// of `1 + θz`, so `a ≤ nu`; and `ℓ = ln(1 − u) − ln(1 − a) − a ≤ a²/(2 − 2a) − u`. With `u ≤ 1/n²`,
/// `a² ≤ u` and `a ≤ ½`, so `ℓ ≤ 0`.
#[inline(always)]
fn leftmost<V: Copy + std::ops::Mul<Output = V> + std::ops::Div<Output = V>>(one: V, n: V) -> V {
    one / (n * n)
}
