//! Newton's method, safeguarded by a bracket, up to the nearest peak of the profile.

use fearless_simd::prelude::*;

use super::leftmost;
use super::profile::{Point, Profile};
use crate::simd::{Lanes, Width};

/// Enough to cross the whole range of `θ` in the longest steps, for all but extreme samples.
const MOST_STEPS: usize = 40;

/// The longest step, in `ln(1 + θ)`.
const LONGEST_STEP: f64 = 1.25;

/// Where each lane's climb ended.
pub(super) struct LocalMaximum<S: Simd, V: Lanes<S>> {
    pub point: Point<V>,
    /// It is a peak. A lane that is neither this nor lost ran off toward the boundary.
    pub is_peak: V::Mask,
    pub is_lost: V::Mask,
}

/// The method-of-moments estimate of `θ`, kept clear of −1.
#[inline(always)]
pub(super) fn moment_estimate<S: Simd, V: Lanes<S>>(profile: &Profile<'_, S, V>) -> V {
    let [mean, mean_square] = profile.samples.moments();
    let two = mean.all(2.0);
    let theta = (mean_square - two * mean * mean) / (mean_square * mean);
    theta.max(profile.samples.count.recip() - mean.all(1.0))
}

#[inline(always)]
pub(super) fn climb<S: Simd, V: Lanes<S>>(
    profile: &mut Profile<'_, S, V>,
    start: V,
    mut active: V::Mask,
) -> LocalMaximum<S, V> {
    let (zero, one, two) = (start.all(0.0), start.all(1.0), start.all(2.0));
    let longest = start.all(LONGEST_STEP);
    let leftmost = leftmost(one, profile.samples.count);
    let extreme = start.all(V::Element::EXTREME);
    // The bracket, like every step, is in terms of `1 + θ`.
    let (mut low, mut high) = (zero, start.all(f64::INFINITY));
    let mut is_peak = V::Mask::splat(profile.samples.simd, false);
    let mut theta = start;
    let mut steps = 0;
    loop {
        let point = profile.at(theta);
        let (lift, shape) = (one + theta, point.shape());
        let rise = point.slope.mul_add(one + shape, -one);
        let shape_slope = (one - shape * point.slope) / point.rate;
        let rise_slope = lift
            * point
                .curvature
                .mul_add(one + shape, point.slope * shape_slope);

        let is_concave = rise_slope.simd_lt(zero);
        let newton = (-rise / rise_slope).max(-longest).min(longest);
        let step = is_concave.select(newton, longest.copysign(rise));
        // A Padé form of `exp(step) − 1`, close enough to keep the convergence quadratic.
        let shift = lift * two * step / (two - step);

        let rises = rise.simd_gt(zero);
        low = rises.select(lift, low);
        high = rises.select(high, lift);
        let arrived = step.abs().simd_lt(start.all(V::Element::LAST_STEP));
        let is_clear = lift.simd_le(leftmost) | point.tangent(-one).simd_le(one);
        let runs_off = !rises & low.simd_eq(zero) & is_clear;
        is_peak |= active & arrived;
        active &= !(arrived | runs_off);

        steps += 1;
        if active.all_false() || steps == MOST_STEPS {
            return LocalMaximum {
                point: advance(point, shift).or(is_peak, point),
                is_peak,
                is_lost: active,
            };
        }
        let next = lift + shift;
        let inside = next.simd_gt(low) & next.simd_lt(high);
        let next = inside.select(next, (low * high).sqrt()).min(extreme);
        theta = active.select(next - one, theta);
    }
}

/// The last Newton step, taken by Taylor's formula to save a pass.
#[inline(always)]
fn advance<S: Simd, V: Lanes<S>>(point: Point<V>, shift: V) -> Point<V> {
    let theta = point.theta + shift;
    let shift = theta - point.theta;
    let slope = point.curvature.mul_add(shift, point.slope);
    Point {
        theta,
        rate: ((point.slope + slope) * shift.all(0.5)).mul_add(shift, point.rate),
        slope,
        curvature: point.curvature,
    }
}
