//! W² and A² for rounded and censored excesses.
//!
//! Each record is spread over the values that it stands for, as the fit says they are distributed.
//! On the scale of the fit's survival probability `s`, the empirical survival function is then
//! piecewise linear, and the statistics are its usual integrals. For exact excesses they are the
//! usual statistics, but for an error of a few percent in the quadrature of A², which the bootstrap
//! shares.

use super::{Coarse, Group};
use crate::Gpd;
use crate::gof::Statistic;

/// Gauss and Legendre's three nodes and weights on the unit interval.
const RULE: [(f64, f64); 3] = [
    (0.112_701_665_379_258_3, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];

impl Coarse {
    pub fn distance(&self, kind: Statistic, gpd: &Gpd<f64>) -> f64 {
        let size = self.at_risk().next().map_or(0, |(size, _)| size) as f64;
        let survival = |excess: f64| gpd.survival(excess * self.unit);
        // Together, the censored records so far are beyond `s` with probability `censored · s`.
        let mut censored = 0.0;
        let (mut last, mut sum) = ((1.0, 0.0), 0.0);
        let mut advance = |s: f64, beyond: f64| {
            let next = (s, beyond / size - s);
            sum += integral(kind, std::mem::replace(&mut last, next), next);
        };
        for (i, (at_risk, group)) in self.at_risk().enumerate() {
            let (at_risk, count) = (at_risk as f64, group.count as f64);
            let reach = self.reach_of_tie(i);
            let near = survival(group.low - reach);
            advance(near, at_risk + censored * near);
            if group.is_censored() {
                censored += count / near.max(f64::MIN_POSITIVE);
            } else {
                let far = survival(group.high + reach);
                advance(far, at_risk - count + censored * far);
            }
        }
        advance(0.0, 0.0);
        size * sum
    }

    /// Equal values must have been rounded, though no step was given, and that alone would fail a
    /// test. So they too are spread, halfway to the nearer neighbour.
    fn reach_of_tie(&self, index: usize) -> f64 {
        let Group { low, count, .. } = self.groups[index];
        if count == 1 || self.step.is_some() {
            return 0.0;
        }
        let around = self.groups[index.saturating_sub(2)..].iter().take(5);
        let gaps = around.map(|other| (other.low - low).abs() / 2.0);
        gaps.filter(|&gap| gap > 0.0).fold(low, f64::min)
    }
}

/// What a straight stretch adds, given `s` and the gap between the functions at each end.
fn integral(kind: Statistic, from: (f64, f64), to: (f64, f64)) -> f64 {
    let width = from.0 - to.0;
    if width <= 0.0 {
        return 0.0;
    }
    let at = |(node, weight): (f64, f64)| {
        let (s, gap) = (from.0 - node * width, from.1 + node * (to.1 - from.1));
        let variance = match kind {
            Statistic::CramerVonMises => 1.0,
            Statistic::AndersonDarling => s * (1.0 - from.0 + node * width),
        };
        weight * gap * gap / variance.max(f64::MIN_POSITIVE)
    };
    width * RULE.into_iter().map(at).sum::<f64>()
}
