//! The vector solver: climb to a peak, then prove that nothing else is higher.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use num_traits::Float;

pub(crate) use super::certify::boundary_wins;
use super::certify::nothing_beats;
use super::climb::{climb, moment_estimate};
use super::profile::{Profile, level};
use super::samples::Samples;
use super::{Solution, UnitFit, solve_carefully};
use crate::simd::{Lanes, Width, vectorized};
use crate::{Real, order};

/// A peak this many epsilons from the boundary's likelihood is too close to call.
const TOO_CLOSE: f64 = 8.0;

/// One fit in each lane.
pub(crate) struct Fits<S: Simd, V: Lanes<S>> {
    pub theta: V,
    pub rate: V,
    /// The lanes whose fit is proved to be the global maximum. The others mean nothing.
    pub is_proved: V::Mask,
}

impl<S: Simd, V: Lanes<S>> Fits<S, V> {
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Option<UnitFit> {
        self.is_proved.test(lane).then_some(UnitFit {
            theta: self.theta[lane].widen(),
            rate: self.rate[lane].widen(),
        })
    }
}

/// Fits every lane. `guess` is a `θ` to start from, or NaN for none.
#[inline(never)]
pub(crate) fn fit_lanes<S: Simd, V: Lanes<S>>(samples: Samples<'_, S, V>, guess: V) -> Fits<S, V> {
    vectorized!(samples.simd, climb_and_prove(samples, guess))
}

#[inline(always)]
fn climb_and_prove<S: Simd, V: Lanes<S>>(samples: Samples<'_, S, V>, guess: V) -> Fits<S, V> {
    let (zero, one) = (guess.all(0.0), guess.all(1.0));
    let mut profile = Profile::new(samples);
    let has_guess = guess.simd_gt(-one) & guess.simd_lt(one.all(V::Element::EXTREME));
    let start = if has_guess.all_true() {
        guess
    } else {
        has_guess.select(guess, moment_estimate(&profile))
    };
    let local = climb(&mut profile, start, V::Mask::splat(samples.simd, true));

    let point = local.point;
    let height = level(point.theta, point.rate);
    let is_feasible = point.rate.simd_gt(-point.theta);
    let margin = one.all(TOO_CLOSE * <V::Element as Float>::epsilon().widen());
    let wins = local.is_peak & is_feasible & height.simd_gt(margin);
    let loses = point.rate.simd_le(-point.theta) | height.simd_lt(-margin);
    let best = wins.select(height, zero);
    let is_clear = !local.is_lost & (wins | loses);
    Fits {
        theta: wins.select(point.theta, -one),
        rate: wins.select(point.rate, one),
        is_proved: nothing_beats(&mut profile, best, point, local.is_peak, is_clear),
    }
}

/// Lays one sample over all the lanes. `None` if it spans more than the vector passes can hold.
#[inline(always)]
pub(crate) fn spread<'a, S: Simd>(
    simd: S,
    excesses: &[f64],
    (smallest, largest): (f64, f64),
    buffer: &'a mut Vec<f64>,
) -> Option<Samples<'a, S, S::f64s>> {
    if smallest / largest < 1.0 / f64::EXTREME {
        return None;
    }
    let group = Samples::<S, S::f64s>::GROUP;
    buffer.resize(excesses.len().next_multiple_of(group), 0.0);
    buffer[excesses.len()..].fill(0.0);
    for (z, excess) in buffer.iter_mut().zip(excesses) {
        *z = excess / largest;
    }
    Some(Samples {
        simd,
        values: buffer,
        count: S::f64s::splat(simd, excesses.len() as f64),
        is_spread: true,
    })
}

/// Fits finite, positive excesses that are not all equal. `None` if they span too wide a range.
pub(crate) fn solve(excesses: &[f64]) -> Option<Solution> {
    let extremes = order::extremes(excesses);
    let fit = dispatch!(Level::new(), simd => {
        match spread(simd, excesses, extremes, &mut Vec::new()) {
            Some(samples) => fit_lanes(samples, samples.count.all(f64::NAN)).get(0),
            None => None,
        }
    });
    match fit {
        Some(fit) => Some(fit.in_units(extremes.1, excesses.len())),
        None => solve_carefully(excesses),
    }
}
