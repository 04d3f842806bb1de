//! The penalised logistic loss, which is convex, so that Newton's method finds its minimum.

use std::f64::consts::LN_2;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use crate::maximise::{Expansion, LogLikelihood, maximise};
use crate::simd::{Lanes, WIDEST, exp, ln_1p};

/// The rows that are worked on together, so that they stay in the nearest cache.
const BLOCK: usize = 256;

/// Log-odds beyond this count as this, whose exponential is still a normal number.
const SUREST: f64 = 600.0;

pub(super) struct Problem {
    /// One for each feature. They are padded to whole vectors, with rows that weigh nothing.
    columns: Vec<Vec<f64>>,
    /// Each row's weight, negated if its label is true.
    signed_weights: Vec<f64>,
    penalty: f64,
}

impl Problem {
    pub fn new(
        mut columns: Vec<Vec<f64>>,
        labels: &[bool],
        mut weights: Vec<f64>,
        penalty: f64,
    ) -> Self {
        for (weight, &label) in weights.iter_mut().zip(labels) {
            *weight = if label { -*weight } else { *weight };
        }
        let rows = labels.len().next_multiple_of(WIDEST);
        for column in columns.iter_mut().chain([&mut weights]) {
            column.reserve_exact(rows - column.len());
            column.resize(rows, 0.0);
        }
        Self {
            columns,
            signed_weights: weights,
            penalty,
        }
    }

    /// The intercept and the coefficients of least loss, searched for from any `start`.
    pub fn solve(&self, start: Option<Vec<f64>>) -> Vec<f64> {
        let weigh = |(yes, no): (f64, f64), w: &f64| (yes - w.min(0.0), no + w.max(0.0));
        let (yes, no) = self.signed_weights.iter().fold((0.0, 0.0), weigh);
        let mut base = vec![0.0; self.columns.len() + 1];
        base[0] = (yes / no).ln().clamp(-SUREST, SUREST);
        // Far from the answer the loss can be so flat that it passes for a peak, though a worse one
        // than a coin's.
        let warm = start.and_then(|start| maximise(self, start));
        let peak = warm.filter(|peak| peak.converged && peak.value >= -LN_2 * (yes + no));
        let peak = peak.or_else(|| maximise(self, base.clone()));
        peak.map_or(base, |peak| peak.parameters)
    }

    /// The expansion before the penalty.
    #[inline(always)]
    fn sums<S: Simd>(&self, simd: S, beta: &[f64]) -> Expansion {
        let (zero, lanes) = (S::f64s::splat(simd, 0.0), S::f64s::LEN);
        let mut sum = Expansion::zero(beta.len());
        let [mut slopes, mut bends, mut bent] = [[0.0; BLOCK]; 3];
        for (block, weights) in self.signed_weights.chunks(BLOCK).enumerate() {
            let (first, rows) = (block * BLOCK, weights.len());
            let column = |i: usize| match i {
                0 => &[1.0; BLOCK][..rows],
                _ => &self.columns[i - 1][first..][..rows],
            };
            let mut log_odds = [beta[0]; BLOCK];
            for (i, beta) in beta.iter().enumerate().skip(1) {
                for (log_odds, x) in log_odds.iter_mut().zip(column(i)) {
                    *log_odds += beta * x;
                }
            }

            let mut loss = zero;
            for at in (0..rows).step_by(lanes) {
                let signed = S::f64s::from_slice(simd, &weights[at..][..lanes]);
                let log_odds = S::f64s::from_slice(simd, &log_odds[at..][..lanes]);
                // In terms of the wrong label's log-odds, nothing cancels when the fit is confident.
                let wrong = signed.simd_lt(zero).select(-log_odds, log_odds);
                let lesser = exp((-wrong.abs()).max(zero.all(-SUREST)));
                let whole = lesser + zero.all(1.0);
                let likelier = zero.all(1.0) / whole;
                let chance = wrong.simd_gt(zero).select(likelier, lesser * likelier);
                loss += signed.abs() * (wrong.max(zero) + ln_1p(lesser, whole));
                (signed * chance).store_slice(&mut slopes[at..][..lanes]);
                (signed.abs() * lesser * likelier * likelier)
                    .store_slice(&mut bends[at..][..lanes]);
            }
            sum.value -= loss.reduce_sum();

            for i in 0..beta.len() {
                sum.gradient[i] -= dot(simd, column(i), &slopes);
                for ((bent, bend), x) in bent.iter_mut().zip(&bends).zip(column(i)) {
                    *bent = bend * x;
                }
                for (j, entry) in sum.information.row_mut(i).iter_mut().enumerate() {
                    *entry += dot(simd, column(j), &bent);
                }
            }
        }
        sum
    }
}

#[inline(always)]
fn dot<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    let (mut sum, lanes) = (S::f64s::splat(simd, 0.0), S::f64s::LEN);
    for (a, b) in a.chunks_exact(lanes).zip(b.chunks_exact(lanes)) {
        sum += S::f64s::from_slice(simd, a) * S::f64s::from_slice(simd, b);
    }
    sum.reduce_sum()
}

impl LogLikelihood for Problem {
    fn expand(&self, beta: &[f64]) -> Option<Expansion> {
        let mut sum = dispatch!(Level::new(), simd => self.sums(simd, beta));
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

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::simd::levels;

    /// The textbook's sums, over rows of a 1 and two features.
    fn plain_sums(rows: &[([f64; 2], bool, f64)], beta: [f64; 3]) -> Expansion {
        let mut sum = Expansion::zero(3);
        for &([a, b], label, weight) in rows {
            let row = [1.0, a, b];
            let log_odds = crate::maximise::dot(&row, &beta);
            let [yes, no] = [-log_odds, log_odds].map(|x| 1.0 / (1.0 + x.exp()));
            sum.value += weight * if label { yes } else { no }.ln();
            for i in 0..3 {
                sum.gradient[i] += weight * (f64::from(label) - yes) * row[i];
                for j in 0..=i {
                    sum.information[(i, j)] += weight * yes * no * row[i] * row[j];
                }
            }
        }
        sum
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 32,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_vector_sums_are_the_plain_ones(
            rows in prop::collection::vec(([-3.0..3.0, -30.0..30.0], any::<bool>(), 0.1..1.0), 1..600),
            beta in [-2.0..2.0, -2.0..2.0, -9.0..9.0],
        ) {
            let columns = [0, 1].map(|i| rows.iter().map(|row| row.0[i]).collect());
            let (labels, weights): (Vec<_>, _) = rows.iter().map(|row| (row.1, row.2)).unzip();
            let problem = Problem::new(columns.into(), &labels, weights, 1.0);
            let plain = plain_sums(&rows, beta);
            for level in levels() {
                let fast = dispatch!(level, simd => problem.sums(simd, &beta));
                assert_relative_eq!(fast.value, plain.value, epsilon = 1e-12, max_relative = 1e-12);
                assert_relative_eq!(&fast.gradient[..], &plain.gradient[..], epsilon = 1e-9);
                for at in (0..3).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                    assert_relative_eq!(fast.information[at], plain.information[at], epsilon = 1e-9);
                }
            }
        }
    }
}
