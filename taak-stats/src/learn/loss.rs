//! The penalised logistic loss, which is convex, so that Newton's method finds its minimum.

use std::f64::consts::LN_2;

use crate::maximise::{Expansion, LogLikelihood, dot, maximise};

pub(super) struct Problem<'a> {
    /// Row after row, without the 1 that carries the intercept.
    pub design: Vec<f64>,
    pub labels: &'a [bool],
    pub weights: Vec<f64>,
    pub penalty: f64,
}

impl Problem<'_> {
    /// The intercept and the coefficients of least loss, searched for from `start`.
    pub fn solve(&self, start: Vec<f64>) -> Vec<f64> {
        let origin = vec![0.0; start.len()];
        // Far from the answer the loss can be so flat that it passes for a peak, though a worse one
        // than the origin.
        let at_origin = -LN_2 * self.weights.iter().sum::<f64>();
        let warm = (start != origin).then(|| maximise(self, start)).flatten();
        let peak = warm.filter(|peak| peak.converged && peak.value >= at_origin);
        let peak = peak.or_else(|| maximise(self, origin.clone()));
        peak.map_or(origin, |peak| peak.parameters)
    }

    /// The expansion before the penalty, summed in zeros that are at least as wide as `beta`.
    fn sums<V>(&self, beta: &[f64], mut gradient: V, mut information: impl AsMut<[V]>) -> Expansion
    where
        V: AsMut<[f64]> + Clone,
    {
        let (mut sum, mut padded) = (Expansion::zero(beta.len()), gradient.clone());
        let (row, width) = (padded.as_mut(), beta.len() - 1);
        row[0] = 1.0;
        for (at, (&label, weight)) in self.labels.iter().zip(&self.weights).enumerate() {
            for (x, feature) in row[1..].iter_mut().zip(&self.design[at * width..][..width]) {
                *x = *feature;
            }
            // In terms of the wrong label's log-odds, nothing cancels when the fit is confident.
            let sign = if label { -1.0 } else { 1.0 };
            let log_odds = sign * dot(row, beta);
            let against = (-log_odds).exp();
            let wrong = 1.0 / (1.0 + against);
            sum.value -= weight * (log_odds.max(0.0) + against.min(1.0 / against).ln_1p());
            let sums = gradient.as_mut().iter_mut().zip(information.as_mut());
            for (i, (slope, curvatures)) in sums.enumerate() {
                let pull = weight * wrong * row[i];
                *slope -= sign * pull;
                for (curvature, other) in curvatures.as_mut()[..=i].iter_mut().zip(&*row) {
                    *curvature += pull * (1.0 - wrong) * other;
                }
            }
        }
        for (i, curvatures) in information.as_mut()[..=width].iter_mut().enumerate() {
            sum.gradient[i] = gradient.as_mut()[i];
            (sum.information.row_mut(i)).copy_from_slice(&curvatures.as_mut()[..=i]);
        }
        sum
    }
}

impl LogLikelihood for Problem<'_> {
    fn expand(&self, beta: &[f64]) -> Option<Expansion> {
        // A width that the compiler knows lets it unroll the sums.
        let mut sum = match beta.len() {
            0..=6 => self.sums(beta, [0.0; 6], [[0.0; 6]; 6]),
            width => self.sums(beta, vec![0.0; width], vec![vec![0.0; width]; width]),
        };
        for (i, beta) in beta.iter().enumerate().skip(1) {
            sum.value -= self.penalty * beta * beta / 2.0;
            sum.gradient[i] -= self.penalty * beta;
            sum.information[(i, i)] += self.penalty;
        }
        Some(sum)
    }

    /// A share of the loss, however small that is.
    fn tolerance(&self, value: f64) -> f64 {
        1e-12 * value.abs()
    }
}
