//! One value's share of an extreme-value log-likelihood, with its exact derivatives.
//!
//! Both distributions are functions of the hazard `H = ln(1 + shape · z) / shape`, where `z` is the
//! standardised value, so its derivatives are worked out once and the chain rule does the rest.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use super::Expansion;

/// A number with its derivatives by the shape, the scale's logarithm and the location, in that
/// order.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Term {
    pub value: f64,
    pub gradient: [f64; 3],
    pub hessian: [[f64; 3]; 3],
}

impl Term {
    /// The hazard of a value that is `excess` above the location; `None` outside the support.
    pub fn hazard(excess: f64, shape: f64, scale: f64) -> Option<Self> {
        let z = excess / scale;
        let growth = shape * z;
        if growth <= -1.0 || !growth.is_finite() {
            return None;
        }
        let (log, w) = (growth.ln_1p(), 1.0 / (1.0 + growth));
        let (r, y) = (z * w, growth * w);
        let remainder = cubic_remainder(y, log);
        let v = w / scale;
        Some(Self {
            value: if growth.abs() < f64::EPSILON {
                z
            } else {
                log / shape
            },
            gradient: [-r * r * (0.5 + y * remainder), -r, -v],
            hessian: [
                [2.0 * r * r * r * remainder, r * r, r * v],
                [r * r, r * w, w * v],
                [r * v, w * v, -shape * v * v],
            ],
        })
    }

    /// The generalized Pareto log-density.
    pub fn ln_gpd_density(excess: f64, shape: f64, scale: f64) -> Option<Self> {
        Some(Self::hazard(excess, shape, scale)?.decay(shape, scale))
    }

    /// The generalized extreme-value log-density.
    pub fn ln_gev_density(excess: f64, shape: f64, scale: f64) -> Option<Self> {
        let hazard = Self::hazard(excess, shape, scale)?;
        let rate = (-hazard.value).exp();
        Some(hazard.decay(shape, scale) - hazard.map(rate, -rate, rate))
    }

    /// `−ln scale − (1 + shape) · self`.
    fn decay(self, shape: f64, scale: f64) -> Self {
        let mut term = self * -(1.0 + shape);
        term.value -= scale.ln();
        term.gradient[0] -= self.value;
        term.gradient[1] -= 1.0;
        for (i, slope) in self.gradient.into_iter().enumerate() {
            term.hessian[0][i] -= slope;
            term.hessian[i][0] -= slope;
        }
        term
    }

    /// A function of this term, given its `value`, `slope` and `curvature` there.
    pub fn map(self, value: f64, slope: f64, curvature: f64) -> Self {
        let (first, second) = (self.gradient, self.hessian);
        Self {
            value,
            gradient: first.map(|first| slope * first),
            hessian: from_fn(|i| {
                from_fn(|j| slope * second[i][j] + curvature * first[i] * first[j])
            }),
        }
    }

    /// The expansion in the first `parameters` of the three.
    pub fn expansion(self, parameters: usize) -> Expansion {
        let mut expansion = Expansion::zero(parameters);
        expansion.value = self.value;
        for i in 0..parameters {
            expansion.gradient[i] = self.gradient[i];
            for j in 0..=i {
                expansion.information[(i, j)] = -self.hessian[i][j];
            }
        }
        expansion
    }
}

impl Add for Term {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            gradient: from_fn(|i| self.gradient[i] + other.gradient[i]),
            hessian: from_fn(|i| from_fn(|j| self.hessian[i][j] + other.hessian[i][j])),
        }
    }
}

impl Sub for Term {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Term {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self {
            value: self.value * factor,
            gradient: self.gradient.map(|slope| slope * factor),
            hessian: self.hessian.map(|row| row.map(|entry| entry * factor)),
        }
    }
}

impl std::iter::Sum for Term {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

/// `(log − y − y²/2) / y³`, where `log = −ln(1 − y)`; by its series where the difference cancels.
pub(crate) fn cubic_remainder(y: f64, log: f64) -> f64 {
    if y.abs() < 0.03 {
        (3..14).rev().fold(0.0, |sum, k| sum * y + 1.0 / k as f64)
    } else {
        (log - y - y * y / 2.0) / y.powi(3)
    }
}
