//! Profile-likelihood intervals for any model and any smooth quantity.
//!
//! A quantity's profile interval is its range over the region of parameters whose log-likelihood
//! is within χ²/2 of the maximum. Each end is found by the barrier method: maximise
//! `weight · quantity + ln(log-likelihood − cutoff)` for ever greater weights. That needs no
//! reparametrisation, and never leaves the region, so it cannot lose the support.

use std::cell::Cell;

use super::{Expansion, LogLikelihood, Peak, Symmetric, covariance, is_fixed, maximise};
use crate::{Error, Real, interval};

/// The first weight, the factor from each to the next, and how many there are.
const FIRST_WEIGHT: f64 = 2.0;
const GROWTH: f64 = 8.0;
const STAGES: i32 = 6;

const MOST_SEARCHES: usize = 8;

/// The step of the differences that give a quantity's derivatives. They only steer the search, so
/// their error reaches the result squared.
const DIFFERENCE: f64 = 1e-4;

/// A parameter's end this near to its bound is the bound.
const NEAR: f64 = 1e-4;

/// An end of an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

/// The parameters around a peak that a likelihood-ratio test does not reject.
#[derive(Clone, Debug)]
pub(crate) struct Region<L> {
    likelihood: L,
    /// The log-likelihood on the outline.
    cutoff: f64,
    estimate: Vec<f64>,
    /// The point deepest inside, where searches start, and the ellipsoid that fits around it.
    centre: Vec<f64>,
    spread: Symmetric,
}

impl<L: LogLikelihood> Region<L> {
    /// The peak may be on a bound.
    pub fn new<T: Real>(likelihood: L, peak: &Peak, confidence: T) -> Result<Self, Error> {
        let cutoff = peak.value - interval::critical_value(confidence)?.powi(2) / 2.0;
        let barrier = Barrier {
            likelihood: &likelihood,
            cutoff,
            pull: |_: &[f64]| Expansion::zero(peak.parameters.len()),
        };
        let inside = |margin: f64| {
            let off_bounds = peak.parameters.iter().enumerate().map(|(i, value)| {
                let (low, high) = likelihood.bounds(i);
                let margin = margin.min((high - low) / 4.0);
                value.clamp(low + margin, high - margin)
            });
            maximise(&barrier, off_bounds.collect())
        };
        let centre = (2..12).find_map(|digits| inside(0.1_f64.powi(digits)));
        let centre = centre.ok_or(Error::FlatLikelihood)?.parameters;
        Ok(Self {
            spread: covariance(&barrier, &centre)?,
            likelihood,
            cutoff,
            estimate: peak.parameters.clone(),
            centre,
        })
    }

    pub fn likelihood(&self) -> &L {
        &self.likelihood
    }

    /// The interval for one of the parameters.
    pub fn parameter(&self, index: usize) -> (f64, f64) {
        let (low, high) = self.likelihood.bounds(index);
        let (lower, upper) = self.range(|parameters| parameters[index]);
        (
            if lower < low + NEAR { low } else { lower },
            if upper > high - NEAR { high } else { upper },
        )
    }

    /// The least and greatest value of `quantity` over the region.
    pub fn range(&self, quantity: impl Fn(&[f64]) -> f64) -> (f64, f64) {
        let end = |side| self.end(side, &quantity);
        (end(Side::Lower), end(Side::Upper))
    }

    /// One end of [`range`](Self::range). The quantity may be infinite in part of the region, but
    /// must slope at its centre.
    pub fn end(&self, side: Side, quantity: impl Fn(&[f64]) -> f64) -> f64 {
        let sign = if side == Side::Upper { 1.0 } else { -1.0 };
        let signed = |parameters: &[f64]| sign * quantity(parameters);
        sign * self.greatest(signed).max(signed(&self.estimate))
    }

    fn greatest(&self, quantity: impl Fn(&[f64]) -> f64) -> f64 {
        let (mut point, mut found) = (self.centre.clone(), quantity(&self.centre));
        let mut last_unit = f64::INFINITY;
        // A search is exact to a share of its unit, so where the quantity flattens it is repeated.
        for _ in 0..MOST_SEARCHES {
            let slope = differentiate(&quantity, &point).gradient;
            let unit = self.spread.between(&slope, &slope).sqrt();
            if found.is_infinite() || !unit.is_normal() || unit > last_unit / GROWTH {
                break;
            }
            (point, found) = self.search(&quantity, found, unit);
            last_unit = unit;
        }
        found
    }

    /// Where `quantity` is greatest, and its value there, measuring it in `unit`s from `origin`.
    fn search(&self, quantity: impl Fn(&[f64]) -> f64, origin: f64, unit: f64) -> (Vec<f64>, f64) {
        // In these terms even a level that grows exponentially with the shape is close to linear.
        let tamed = |parameters: &[f64]| ((quantity(parameters) - origin) / unit).asinh();
        let is_unbounded = Cell::new(false);

        let (mut before, mut last) = (self.centre.clone(), self.centre.clone());
        for stage in 0..STAGES {
            let weight = FIRST_WEIGHT * GROWTH.powi(stage);
            let pull = |parameters: &[f64]| {
                let value = weight * tamed(parameters);
                is_unbounded.set(is_unbounded.get() || value == f64::INFINITY);
                value
            };
            let barrier = Barrier {
                likelihood: &self.likelihood,
                cutoff: self.cutoff,
                pull: |parameters: &[f64]| differentiate(pull, parameters),
            };
            // The path is nearly linear in 1/weight.
            let ahead = (last.iter().zip(&before)).map(|(b, a)| b + (b - a) / GROWTH);
            let peak = maximise(&barrier, ahead.collect());
            let peak = peak.or_else(|| maximise(&barrier, last.clone()));
            if is_unbounded.get() {
                return (last, f64::INFINITY);
            }
            let Some(peak) = peak else { break };
            before = std::mem::replace(&mut last, peak.parameters);
        }
        // Richardson's extrapolation to an infinite weight. Each barrier holds back 1/weight.
        let most = (1 + last.len()) as f64 / (FIRST_WEIGHT * GROWTH.powi(STAGES - 1));
        let rest = (tamed(&last) - tamed(&before)) / (GROWTH - 1.0);
        let greatest = origin + unit * (tamed(&last) + rest.clamp(0.0, most)).sinh();
        (last, greatest)
    }
}

/// `pull`, plus the logarithms of the distances to the cutoff and to each bound.
struct Barrier<'a, L, P> {
    likelihood: &'a L,
    cutoff: f64,
    pull: P,
}

impl<L: LogLikelihood, P: Fn(&[f64]) -> Expansion> LogLikelihood for Barrier<'_, L, P> {
    fn expand(&self, parameters: &[f64]) -> Option<Expansion> {
        let free = || (0..parameters.len()).filter(|&i| !is_fixed(self.likelihood, i));
        let is_inside = |i: usize| {
            let (low, high) = self.likelihood.bounds(i);
            low < parameters[i] && parameters[i] < high
        };
        if !free().all(is_inside) {
            return None;
        }
        let at = self.likelihood.expand(parameters);
        let at = at.filter(|at| at.value > self.cutoff)?;
        let slack = at.value - self.cutoff;
        let mut sum = (self.pull)(parameters);
        sum.value += slack.ln();
        for i in free() {
            let slope = at.gradient[i] / slack;
            sum.gradient[i] += slope;
            for j in 0..=i {
                sum.information[(i, j)] +=
                    (at.information[(i, j)] + slope * at.gradient[j]) / slack;
            }
            let (low, high) = self.likelihood.bounds(i);
            for gap in [low, high].map(|bound| parameters[i] - bound) {
                if gap.is_finite() {
                    sum.value += gap.abs().ln();
                    sum.gradient[i] += 1.0 / gap;
                    sum.information[(i, i)] += 1.0 / (gap * gap);
                }
            }
        }
        Some(sum)
    }

    fn bounds(&self, index: usize) -> (f64, f64) {
        if is_fixed(self.likelihood, index) {
            self.likelihood.bounds(index)
        } else {
            (f64::NEG_INFINITY, f64::INFINITY)
        }
    }

    fn tolerance(&self, _value: f64) -> f64 {
        1e-4
    }
}

/// The expansion of `f` by central differences.
pub(crate) fn differentiate(f: impl Fn(&[f64]) -> f64, at: &[f64]) -> Expansion {
    let mut expansion = Expansion::zero(at.len());
    let value = f(at);
    expansion.value = value;
    let mut point = at.to_vec();
    // The slope and minus the curvature along the direction that moves these parameters alike.
    let mut along = |indices: &[usize]| {
        let [up, down] = [DIFFERENCE, -DIFFERENCE].map(|step| {
            indices.iter().for_each(|&i| point[i] = at[i] + step);
            f(&point) - value
        });
        point.copy_from_slice(at);
        (
            (up - down) / (2.0 * DIFFERENCE),
            -(up + down) / DIFFERENCE.powi(2),
        )
    };
    let bends = &mut expansion.information;
    for i in 0..at.len() {
        (expansion.gradient[i], bends[(i, i)]) = along(&[i]);
        for j in 0..i {
            bends[(i, j)] = (along(&[i, j]).1 - bends[(i, i)] - bends[(j, j)]) / 2.0;
        }
    }
    expansion
}
