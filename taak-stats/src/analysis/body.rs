//! Answers short of the threshold, from the values themselves.

use super::{Basis, Question};
use crate::compare::wilson;
use crate::{Error, Interval, Real, interval, order};

impl<T: Real> Basis<T> {
    /// The answer with no model, but for the mean of the tail. `None` if the values have none.
    pub(super) fn read_off(&self, question: Question) -> Result<Option<Interval<f64>>, Error> {
        let (size, sign) = (self.outward.len(), self.sign());
        let beyond = |probability: f64| self.options.side().pick(1.0 - probability, probability);
        let share = |count| wilson(count, size, self.options.confidence);
        let outward = match question {
            Question::Shape => None,
            Question::Quantile(probability) => Some(self.order_statistics(beyond(probability))?),
            Question::Shortfall(probability) => Some(self.shortfall(beyond(probability))?),
            Question::ReturnLevel(period) if period < 1.0 => None,
            Question::ReturnLevel(period) if self.options.fitting().declusters() => {
                self.level_of_clusters(1.0 / period)?
            }
            Question::ReturnLevel(period) => Some(self.order_statistics(1.0 / period)?),
            Question::Probability(level) => {
                let within = self.outward.partition_point(|&value| value <= sign * level);
                return share(size - within).map(Some);
            }
            Question::Period(level) => {
                return Ok(Some(share(self.events(level)?)?.map(f64::recip)));
            }
        };
        Ok(outward.map(|interval| interval.map(|value| sign * value)))
    }

    /// The level with this `share` of the values beyond it.
    fn order_statistics(&self, share: f64) -> Result<Interval<f64>, Error> {
        let (fewest, most) = binomial_range(self.outward.len(), share, self.options.confidence);
        let estimate = order::quantile(&self.outward, 1.0 - share);
        Ok(self.between(estimate, self.extreme(most + 1), self.extreme(fewest)))
    }

    /// The same for clusters. As the level falls they first multiply and then merge, so a rate may
    /// never be reached.
    fn level_of_clusters(&self, rate: f64) -> Result<Option<Interval<f64>>, Error> {
        let size = self.outward.len();
        let passed_by = |clusters: usize| {
            let is_enough = |rank| {
                let events = self.events(self.sign() * self.extreme(rank + 1));
                events.is_ok_and(|events| events >= clusters)
            };
            let ranks = std::iter::successors(Some(clusters), |rank| Some(rank + rank / 4 + 1));
            let mut enough = ranks
                .take_while(|&rank| rank < size)
                .find(|&r| is_enough(r))?;
            let mut short = (enough * 3 / 4).max(clusters).checked_sub(1);
            while let Some(below) = short.filter(|below| below + 1 < enough) {
                match below.midpoint(enough) {
                    middle if is_enough(middle) => enough = middle,
                    middle => short = Some(middle),
                }
            }
            Some(self.extreme(enough))
        };
        let (fewest, most) = binomial_range(size, rate, self.options.confidence);
        let estimate = passed_by(((rate * size as f64).round() as usize).max(1));
        let near = passed_by(most + 1).unwrap_or(f64::NEG_INFINITY);
        Ok((estimate.zip(passed_by(fewest))).map(|(level, far)| self.between(level, near, far)))
    }

    /// The quantile, plus the mean overshoot divided by the share. A value in the tail counts as
    /// the model's mean, so that the result joins the model's own at the threshold.
    fn shortfall(&self, share: f64) -> Result<Interval<f64>, Error> {
        let quantile = order::quantile(&self.outward, 1.0 - share);
        let threshold = self.sign() * self.model.threshold().value().widen();
        let mean_excess = self
            .intervals
            .of::<f64>(|gpd| gpd.mean().unwrap_or(f64::INFINITY));
        let overshoots = |mean_excess: f64| {
            self.outward.iter().map(move |&value| {
                let value = if value > threshold {
                    threshold + mean_excess
                } else {
                    value
                };
                (value - quantile).max(0.0) / share
            })
        };
        let size = self.outward.len() as f64;
        let mean = |mean_excess| overshoots(mean_excess).map(|x| x / size).sum::<f64>();
        let by_fit: Interval<f64> = mean_excess.map(mean);
        let centre = by_fit.estimate();
        let squares = overshoots(mean_excess.estimate()).map(|x| (x / centre - 1.0).powi(2));
        let z = interval::critical_value(self.options.confidence)?;
        let margin = z * centre * squares.sum::<f64>().sqrt() / size;
        let overshoot = by_fit.add_error([centre - margin, centre + margin]);
        Ok(overshoot.map(|overshoot| quantile + overshoot))
    }

    /// How many values, or clusters, pass `level`.
    fn events(&self, level: f64) -> Result<usize, Error> {
        let (values, recording) = (&self.data.values, &self.data.recording);
        let level = self.options.side().of(level);
        Ok(self
            .options
            .fitting()
            .clusters(values, recording, level)?
            .len())
    }

    /// The value of this rank, from 1 for the most extreme; infinite past either end.
    fn extreme(&self, rank: usize) -> f64 {
        let index = self.outward.len().checked_sub(rank);
        index.map_or(f64::NEG_INFINITY, |index| {
            self.outward.get(index).copied().unwrap_or(f64::INFINITY)
        })
    }

    /// An interval between two recorded values, which may have been rounded.
    fn between(&self, estimate: f64, near: f64, far: f64) -> Interval<f64> {
        let slack = self.data.recording.step.map_or(0.0, T::widen) / 2.0;
        Interval::new(
            estimate,
            near.min(estimate) - slack,
            far.max(estimate) + slack,
        )
    }
}

/// The fewest and the most successes that leave at most `(1 − confidence) / 2` on each side.
fn binomial_range(trials: usize, chance: f64, confidence: f64) -> (usize, usize) {
    let fewest = |chance: f64| {
        let n = trials as f64;
        let ln_mass = |k: f64| {
            let ln_ways = libm::lgamma(n + 1.0) - libm::lgamma(k + 1.0) - libm::lgamma(n - k + 1.0);
            let power = |count: f64, ln: f64| if count == 0.0 { 0.0 } else { count * ln };
            ln_ways + power(k, chance.ln()) + power(n - k, (-chance).ln_1p())
        };
        // The mass beyond ten standard deviations is nothing.
        let start = n * chance - 10.0 * (n * chance * (1.0 - chance)).sqrt() - 10.0;
        let mut mass = 0.0;
        let passes = |&k: &usize| {
            mass += ln_mass(k as f64).exp();
            mass > (1.0 - confidence) / 2.0
        };
        (start as usize..trials).find(passes).unwrap_or(trials)
    };
    (fewest(chance), trials - fewest(1.0 - chance))
}
