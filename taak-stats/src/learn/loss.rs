//! The penalised logistic loss, which is convex, so that Newton's method finds its minimum.

use super::logistic::sigmoid;
use crate::maximise::{Expansion, LogLikelihood, dot, maximise};

pub(super) struct Problem<'a> {
    /// Row after row, each starting with the 1 that carries the intercept.
    pub design: Vec<f64>,
    pub width: usize,
    pub labels: &'a [bool],
    pub weights: Vec<f64>,
    pub penalty: f64,
}

impl Problem<'_> {
    /// The intercept and the coefficients of least loss.
    pub fn solve(&self) -> Vec<f64> {
        let origin = vec![0.0; self.width];
        maximise(self, origin.clone()).map_or(origin, |peak| peak.parameters)
    }
}

impl LogLikelihood for Problem<'_> {
    fn expand(&self, beta: &[f64]) -> Option<Expansion> {
        let mut sum = Expansion::zero(self.width);
        let rows = self.design.chunks_exact(self.width);
        for ((row, &label), weight) in rows.zip(self.labels).zip(&self.weights) {
            // In terms of the wrong label's log-odds, nothing cancels when the fit is confident.
            let sign = if label { -1.0 } else { 1.0 };
            let log_odds = sign * dot(row, beta);
            let wrong = sigmoid(log_odds);
            sum.value -= weight * (log_odds.max(0.0) + (-log_odds.abs()).exp().ln_1p());
            for (i, (x, slope)) in row.iter().zip(&mut sum.gradient).enumerate() {
                let pull = weight * wrong * x;
                *slope -= sign * pull;
                for (curvature, other) in sum.information.row_mut(i).iter_mut().zip(row) {
                    *curvature += pull * (1.0 - wrong) * other;
                }
            }
        }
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
