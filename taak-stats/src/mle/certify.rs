//! Proofs that no `θ` has a likelihood above a given level.
//!
//! The notation is that of [the module above](super), and `m = mean ln z`. The level `L` is at least
//! the boundary's 0. Two facts carry the proofs.
//!
//! **The curve `τ(θ)` is concave.** With `F̄(s)` the share of the sample above `s`,
//! `1/τ = ∫₀¹ F̄(s)/(1 + θs) ds`, a Stieltjes function. Its reciprocal is a complete Bernstein
//! function, so `−τ″ = ∫₀¹ (1 + θs)⁻³ dν(s)` for some measure `ν ≥ 0`.
//!
//! **The region that cannot win is convex.** `ℓ = L` where `θ = τ(ln τ − 1 − L)`. For `ξ > −1` this
//! is an *edge* `τ = E(θ)`, on which `ln τ = L + 1 + ξ`, `E′ = 1/(1 + ξ)` and
//! `−E″ = 1/(τ(1 + ξ)³) > 0`. All that lies under it has `ℓ ≤ L` or a shape below −1.
//!
//! The curve lies under its tangents. So if two of its points, and the corner where their tangents
//! cross, are in the region, then so is all of the curve between them. A [`Sweep`] takes such steps
//! in each direction until a bound covers the rest.
//!
//! The constants below set only how soon a proof is found. One that is not found costs time and no
//! accuracy, since the careful solver then decides. The inequalities are tested in floating point,
//! so two peaks whose levels differ only by rounding may be taken for each other.

use fearless_simd::prelude::*;

use super::leftmost;
use super::profile::{Point, Profile, level};
use super::samples::Samples;
use crate::simd::{Lanes, Width, exp_m1, ln};

/// Ratios that square on each success cross the whole range of `θ` in far fewer steps than this.
const MOST_STEPS: usize = 32;

/// The first step, as a ratio in `1 + θ`: short, as the curve is closest to the edge near a peak.
/// The ratio is squared after a step that succeeds, and rooted after one that fails.
const FIRST_RATIO: f64 = 1.3;

/// Caps the ratio, so that a few failures bring it back to a short step.
const LONGEST_RATIO: f64 = 1e4;

/// Keeps `e` to this power finite in `f32`. No shape comes near it, so the cap ends no sweep.
const LARGEST_EXPONENT: f64 = 80.0;

/// Guards a division. Raising a lag only understates where two lines meet, which is safe.
const LEAST_LAG: f64 = 1e-3;

/// The lanes where the boundary provably wins, from one pass over samples that stand side by side,
/// largest first.
///
/// For `θ < 0`, `ln(1 + θz)` is increasing and concave in `1 − z`. So if each partial sum of the
/// sorted `1 − z` is at most the uniform distribution's, `x²/(2n)` for the first `x`, then `ξ(θ)` is
/// at most the uniform's (second-order dominance). `ℓ` rises with `ξ` between −1 and 0, and is at
/// most 0 for the uniform, by Gibbs's inequality. Sums are known at whole `x` only, and between those
/// a chord of the parabola rises above it by up to `1/(8n)`: the test allows for that.
///
/// For `θ ≥ 0` the density is at most `1/(ez)`, so `ℓ ≤ −1 − m`, and `m ≥ −1` suffices.
#[inline(always)]
pub(crate) fn boundary_wins<S: Simd, V: Lanes<S>>(samples: &Samples<'_, S, V>) -> V::Mask {
    let n = samples.count;
    let (zero, one) = (n.all(0.0), n.all(1.0));
    // `slack` is (j² − ¼)/(2n) − Σ(1 − z) over the j largest.
    let (mut slack, mut least) = (n.all(-0.125) / n, zero);
    let (mut allowance, growth) = (n.all(0.5) / n, n.recip());
    for row in samples.values.chunks_exact(V::LEN) {
        let z = V::from_slice(samples.simd, row);
        slack += allowance - (one - z);
        allowance += growth;
        // Past a sample's end the allowance exceeds 1, so padding only adds slack.
        least = least.min(slack);
    }
    let holds = least.simd_ge(zero);
    if holds.all_false() {
        return holds;
    }
    holds & samples.mean_log().simd_ge(-one)
}

/// The lanes of `lanes` where no `θ` beats `best`, working outward from `from`.
#[inline(always)]
pub(super) fn nothing_beats<S: Simd, V: Lanes<S>>(
    profile: &mut Profile<'_, S, V>,
    best: V,
    from: Point<V>,
    is_peak: V::Mask,
    mut lanes: V::Mask,
) -> V::Mask {
    let one = best.all(1.0);
    let mean_log = profile.samples.mean_log();
    let last_shape = one + exp_m1((-one - mean_log - best).min(best.all(LARGEST_EXPONENT)));
    let (left, right) = around_peak(from);
    for (end, leftward) in [(left, true), (right, false)] {
        let mut sweep = Sweep {
            best,
            mean_log,
            last_shape,
            leftward,
            point: from,
            reached: is_peak.select(end, from.theta),
        };
        lanes &= sweep.run(profile, lanes);
    }
    lanes
}

/// The interval about a peak in which nothing is higher. Tangents cannot show this, since the
/// peak's own tangent leaves the region at once.
///
/// At the peak the curve touches the edge, and bends `ρ > 1` times as much. It stays under the edge
/// while its bend, integrated twice from the peak, exceeds the edge's. In units of the edge's bend
/// at the peak, and at a distance `d` in `θ`, with `u = 1 + θ` at the peak:
///
/// - To the right the edge's bend is at most 1, which integrates to `d²/2`. The curve's is at least
///   `ρ(u/(u + d))³`, which gives `ρ · d²/2 · u/(u + d)`. So the interval reaches `u + d = ρu`.
/// - To the left the curve's bend is at least `ρ`, which gives `ρ · d²/2`. The edge's is convex in
///   `d`, so if it has grown to `r` it gives at most `d²/2 · (r + 2)/3`: any `r ≤ 3ρ − 2` will do.
///   Where the edge's shape has dropped by `δ`, its `τ` has shrunk by `e^δ`, and with `a = 1 + ξ`,
///   `1/r = e^(−δ) (1 − δ/a)³ ≥ 1 − δ(a + 3)/a`. Solving for `δ` gives `drop`.
#[inline(always)]
fn around_peak<S: Simd, V: Lanes<S>>(peak: Point<V>) -> (V, V) {
    let (one, two, three) = (peak.rate.all(1.0), peak.rate.all(2.0), peak.rate.all(3.0));
    let shape = peak.shape();
    let above = one + shape;
    let rho = (-peak.curvature * peak.rate * above * above * above).max(one);
    let drop = (one - (three * rho - two).recip()) * above / (above + three);
    let left = (shape - drop) * peak.rate * (one + exp_m1(-drop));
    (left, (one + peak.theta) * rho - one)
}

/// Steps in one direction. All of the curve from the start to `reached` is known to be no better.
struct Sweep<V> {
    best: V,
    mean_log: V,
    /// For `θ > 0`, `ξ ≥ ln θ + m`, so `ℓ ≤ −1 − m − ln ξ` and no greater shape than this can win.
    last_shape: V,
    leftward: bool,
    /// The last point accepted.
    point: Point<V>,
    reached: V,
}

impl<V> Sweep<V> {
    /// The lanes that reach the end.
    #[inline(always)]
    fn run<S: Simd>(&mut self, profile: &mut Profile<'_, S, V>, lanes: V::Mask) -> V::Mask
    where
        V: Lanes<S>,
    {
        let one = self.best.all(1.0);
        let leftmost = leftmost(one, profile.samples.count);
        let mut ratio = one.all(FIRST_RATIO);
        let mut active = lanes & !self.is_finished(leftmost);
        for _ in 0..MOST_STEPS {
            if active.all_false() {
                break;
            }
            let lift = one + self.reached;
            let lift = if self.leftward {
                (lift / ratio).max(leftmost * one.all(0.5))
            } else {
                (lift * ratio).min(one.all(V::Element::EXTREME))
            };
            let next = profile.at(active.select(lift - one, self.point.theta));
            let accepted = active & self.covers(next);
            self.point = next.or(accepted, self.point);
            self.reached = accepted.select(next.theta, self.reached);
            ratio = accepted.select((ratio * ratio).min(one.all(LONGEST_RATIO)), ratio.sqrt());
            active &= !self.is_finished(leftmost);
        }
        lanes & !active
    }

    /// Whether the curve stays in the region from where it has reached to `next`.
    #[inline(always)]
    fn covers<S: Simd>(&self, next: Point<V>) -> V::Mask
    where
        V: Lanes<S>,
    {
        let last = &self.point;
        let gap = next.tangent(last.theta) - last.rate;
        let crossing = last.theta + gap / (last.slope - next.slope);
        // Up to `reached` there is nothing to show. A crossing beyond `next` is only rounding.
        let (low, high) = (self.reached.min(next.theta), self.reached.max(next.theta));
        let corner = crossing.max_precise(low).min(high);
        self.holds(corner, next.tangent(corner)) & self.holds(next.theta, next.rate)
    }

    /// Whether a bound covers all that lies beyond.
    #[inline(always)]
    fn is_finished<S: Simd>(&self, leftmost: V) -> V::Mask
    where
        V: Lanes<S>,
    {
        let one = leftmost.all(1.0);
        if self.leftward {
            // No peak lies further left, or this tangent is in the region all the way to θ = −1.
            (one + self.reached).simd_le(leftmost) | self.holds(-one, self.point.tangent(-one))
        } else {
            // In ln θ, ξ is convex, so it lies above its tangent, of slope 1 − lag, and above its
            // asymptote ln θ + m, which is `lead` lower here. ℓ falls as ξ rises, so these bound it.
            // The bound is convex along the tangent and falls along the asymptote: it is highest
            // here, in the region, or where they meet, at the shape `meeting`.
            let (theta, shape) = (self.point.theta, self.point.shape());
            let lag = shape * (shape * self.point.slope - one) + one;
            let lead = (shape - ln(theta) - self.mean_log).max(one.all(0.0));
            let meeting = shape + (one - lag) * lead / lag.max(one.all(LEAST_LAG));
            theta.simd_gt(one.all(0.0)) & meeting.simd_ge(self.last_shape)
        }
    }

    /// Whether `(θ, τ)` is in the region, which takes in every shape below −1.
    #[inline(always)]
    fn holds<S: Simd>(&self, theta: V, rate: V) -> V::Mask
    where
        V: Lanes<S>,
    {
        rate.simd_le(-theta) | level(theta, rate).simd_le(self.best)
    }
}
