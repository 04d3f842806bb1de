//! The latest excesses over a fixed threshold, and the limit that they give.

use std::collections::VecDeque;

use super::{Options, Verdict, finite};
use crate::{Estimator, Gpd, order};

/// Fewer excesses than this are not fitted.
pub(super) const FEWEST: usize = 10;

/// The fit is redone when one excess in this many is new. That many move it by a quarter of its
/// standard error, and the cost of a value does not grow with the memory.
const REFIT: usize = 16;

/// An alarm is fitted if its hazard is within this of the limit's, as that of 95% of false alarms is.
const NEAR: f64 = 3.0;

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Peaks {
    threshold: f64,
    limit: f64,
    /// The largest value that is learned from.
    reach: f64,
    excesses: VecDeque<f64>,
    /// How many values the excesses came from.
    among: f64,
    /// How many excesses the fit has not seen.
    fresh: usize,
    /// How many values have come since the last alarm.
    calm: u64,
}

impl Peaks {
    pub(super) fn new(warm_up: &[f64], options: &Options) -> Self {
        let mut sorted = warm_up.to_vec();
        order::sort(&mut sorted);
        let beyond = (options.tail_share * sorted.len() as f64).round() as usize;
        let edge = sorted[sorted.len().saturating_sub(beyond + 1)];
        // Halfway to the next value, which is where rounded values change from one to the other.
        let next = sorted.iter().find(|&&value| value > edge);
        let threshold = next.map_or(edge, |&next| edge.midpoint(next));
        let mut peaks = Self {
            threshold,
            limit: threshold,
            reach: threshold,
            excesses: VecDeque::new(),
            among: 0.0,
            fresh: 0,
            calm: u64::MAX,
        };
        for &value in warm_up {
            peaks.among += 1.0;
            if value > threshold {
                peaks.keep(value - threshold, options);
            }
        }
        peaks.refit(options);
        peaks
    }

    pub(super) fn limit(&self) -> f64 {
        self.limit
    }

    #[inline]
    pub(super) fn push(&mut self, value: f64, options: &Options) -> Verdict {
        if value <= self.limit {
            self.calm = self.calm.saturating_add(1);
            self.learn(value, options);
            return Verdict::Normal;
        }
        let is_alone = std::mem::take(&mut self.calm) as f64 * options.tail_share >= 1.0;
        if self.excesses.len() < FEWEST || (is_alone && value <= self.reach) {
            self.learn(value, options);
        }
        Verdict::Alarm
    }

    #[inline]
    fn learn(&mut self, value: f64, options: &Options) {
        self.among += 1.0;
        if value > self.threshold {
            self.keep(value - self.threshold, options);
            if self.fresh >= self.excesses.len() / REFIT {
                self.refit(options);
            }
        }
    }

    fn keep(&mut self, excess: f64, options: &Options) {
        if self.excesses.len() >= options.memory {
            // The oldest excess takes its share of the values with it.
            self.among -= self.among / (self.excesses.len() + 1) as f64;
            self.excesses.pop_front();
        }
        self.excesses
            .push_back(excess.clamp(f64::MIN_POSITIVE, f64::MAX));
        self.fresh += 1;
    }

    fn refit(&mut self, options: &Options) {
        let count = self.excesses.len() as f64;
        let (excess, margin) = match fit(&self.excesses) {
            Some(fit) => {
                let hazard = (count.ln() - self.among.ln() - options.risk.ln()).max(0.0);
                // An error of variance v in the hazard multiplies the expected risk by exp(v / 2).
                // This is the delta method's v at shape 0.
                let variance = hazard.powi(2) * (1.0 + (hazard / 2.0 - 1.0).powi(2)) / count;
                let hazard = hazard + (variance / 2.0).min(hazard);
                let (excess, far) = (fit.excess_at(hazard), fit.excess_at(hazard + NEAR));
                // A tail that was fitted too short must be able to grow past its end.
                (excess, (far - excess).max(NEAR * fit.scale()))
            }
            // So few excesses leave only the record to go by.
            None => (self.excesses.iter().copied().fold(0.0, f64::max), 0.0),
        };
        self.limit = finite(self.threshold + excess);
        self.reach = finite(self.limit + margin);
        self.fresh = 0;
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_valid(&self, options: &Options) -> bool {
        let levels = [f64::MIN, self.threshold, self.limit, self.reach, f64::MAX];
        levels.is_sorted()
            && (1.0..=f64::MAX).contains(&self.among)
            && self.excesses.len() <= options.memory
            && self.fresh <= self.excesses.len()
            && self.excesses.iter().all(|&x| x > 0.0 && x.is_finite())
    }
}

/// The maximum-likelihood fit; or the exponential one where that has no answer, or only the
/// uniform distribution, which would take every new record for an alarm.
fn fit(excesses: &VecDeque<f64>) -> Option<Gpd<f64>> {
    if excesses.len() < FEWEST {
        return None;
    }
    match Estimator::MaximumLikelihood.fit_owned::<f64>(excesses.iter().copied().collect()) {
        Ok(fit) if !fit.is_boundary() => Some(fit.gpd),
        _ => {
            let count = excesses.len() as f64;
            Gpd::new(0.0, finite(excesses.iter().map(|x| x / count).sum())).ok()
        }
    }
}
