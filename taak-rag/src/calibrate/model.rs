//! Each result's probability of being relevant.

use taak_stats::learn::{Logistic, Ridge};

use super::features::{self, Columns, Feature, costs_by_rank};
use crate::metrics::Pool;
use crate::ranked::Buffer;
use crate::{Error, Ranked};

/// A query weighs its count of relevant results to this power. Every query counts once in a mean
/// F1 or recall, while the likelihood favours those with many.
const QUERY_WEIGHT_POWER: f64 = -0.25;

/// The ridge penalty of any model but version 1's, whose five features need only 1.
const PENALTY: f64 = 10.0;

/// The values that a feature took in the labelled queries.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    const EMPTY: Self = Self {
        low: f64::MAX,
        high: f64::MIN,
    };

    fn include(&mut self, values: &[f64]) {
        for &value in values {
            // Seldom true, so that no step waits for the last.
            if value < self.low || value > self.high {
                (self.low, self.high) = (self.low.min(value), self.high.max(value));
            }
        }
    }

    /// From 0 at `low` to 1 at `high`, and no further: the model never extrapolates. NaN is 0.
    fn place(self, value: f64) -> f64 {
        // Halved, so that the differences cannot overflow.
        let width = self.high / 2.0 - self.low / 2.0;
        let place = (value / 2.0 - self.low / 2.0) / width;
        let place = if place > 0.0 && width > 0.0 {
            place
        } else {
            0.0
        };
        if place < 1.0 { place } else { 1.0 }
    }
}

/// A logistic regression on some [features], each placed within its range.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Model {
    pub(super) features: Vec<Feature>,
    pub(super) ranges: Vec<Range>,
    pub(super) logistic: Logistic<f64>,
}

impl Model {
    /// Fits the labelled results of `pools`, none of which is empty. Which results have labels
    /// depends on their ranks, which the model sees, so any weights by rank are fair; the root of
    /// the chance trades the noise of a few deep labels against their reach. A model of much the
    /// same queries, to `start` from, saves time.
    pub(super) fn fit(
        features: &[Feature],
        pools: &[&Pool],
        start: Option<&Self>,
    ) -> Result<Self, Error> {
        let weight = |pool: &&Pool| {
            let relevant: f64 = pool.found.iter().map(|found| found.count).sum();
            relevant.max(1.0).powf(QUERY_WEIGHT_POWER)
        };
        let mean_weight = pools.iter().map(weight).sum::<f64>() / pools.len() as f64;

        let rows = pools
            .iter()
            .map(|pool| pool.ranked.len() - pool.unknown)
            .sum();
        let mut table = Vec::from_iter(features.iter().map(|_| Vec::<f64>::with_capacity(rows)));
        let (mut labels, mut weights) = (Vec::with_capacity(rows), Vec::with_capacity(rows));
        let mut ranges = vec![Range::EMPTY; features.len()];
        for pool in pools {
            let (ranked, results) = (&pool.ranked, pool.ranked.len());
            let costs = costs_by_rank(ranked, pool.query.costs());
            let columns = features::columns(features, ranked, &costs);
            let columns = columns.chunks_exact(results);
            for ((range, all), column) in ranges.iter_mut().zip(&mut table).zip(columns) {
                range.include(column);
                if pool.unknown == 0 {
                    all.extend(column);
                } else {
                    all.extend(
                        pool.labels()
                            .zip(column)
                            .filter_map(|(label, x)| label.and(Some(x))),
                    );
                }
            }
            let (weight, chances) = (weight(pool) / mean_weight, pool.query.chances());
            for position in ranked.positions() {
                if let Some(label) = pool.query.label(position) {
                    labels.push(label);
                    weights.push(chances.map_or(weight, |own| weight / own[position].sqrt()));
                }
            }
        }
        // A list that was always empty has no scores.
        for range in ranges.iter_mut().filter(|range| range.low > range.high) {
            (range.low, range.high) = (0.0, 0.0);
        }
        for (range, column) in ranges.iter().zip(&mut table) {
            column.iter_mut().for_each(|x| *x = range.place(*x));
        }
        let logistic = if labels.contains(&false) && labels.contains(&true) {
            let start = start.and_then(|model| model.within(&ranges));
            let ridge = match features == Feature::of_one_list() {
                true => Ridge::default(),
                false => Ridge::new(PENALTY)?,
            };
            ridge.fit_columns(table, &labels, weights, start.as_ref())?
        } else {
            // Nothing tells the results apart, and with equal probabilities F1 keeps them all.
            Logistic::new(0.0, vec![0.0; ranges.len()])?
        };
        Ok(Self {
            features: features.to_vec(),
            ranges,
            logistic,
        })
    }

    /// A model of pools that may differ in their lists and costs.
    pub fn for_unknown_labels(pools: &[Pool]) -> Result<Self, Error> {
        let lists = pools.iter().map(|pool| pool.ranked.lists().len()).min();
        let features = Feature::all(lists.unwrap_or(1), false);
        let pools: Vec<_> = pools.iter().filter(|own| !own.ranked.is_empty()).collect();
        Self::fit(&features, &pools, None)?.rescaled(&pools)
    }

    /// Calibrates the probabilities, which the weights and the penalty distort, by fitting a line
    /// to their log-odds with every label counting once (Platt, 1999).
    pub(super) fn rescaled(mut self, pools: &[&Pool]) -> Result<Self, Error> {
        let (mut log_odds, mut labels) = (Vec::new(), Vec::new());
        for pool in pools {
            let costs = costs_by_rank(&pool.ranked, pool.query.costs());
            for (label, p) in pool.labels().zip(self.probabilities(&pool.ranked, &costs)?) {
                log_odds.extend(label.map(|_| (p / (1.0 - p).max(f64::EPSILON)).ln()));
                labels.extend(label);
            }
        }
        if labels.contains(&false) && labels.contains(&true) {
            let (weights, same) = (vec![1.0; labels.len()], Logistic::new(0.0, vec![1.0])?);
            let line =
                Ridge::default().fit_columns(vec![log_odds], &labels, weights, Some(&same))?;
            let (shift, slope) = (line.intercept(), line.coefficients()[0]);
            let weights = self.logistic.coefficients().iter().map(|own| slope * own);
            self.logistic =
                Logistic::new(shift + slope * self.logistic.intercept(), weights.collect())?;
        }
        Ok(self)
    }

    pub(super) fn needs_costs(&self) -> bool {
        self.features.contains(&Feature::LogCost)
    }

    /// The same log-odds, of features placed within these narrower ranges.
    fn within(&self, ranges: &[Range]) -> Option<Logistic<f64>> {
        let mut intercept = self.logistic.intercept();
        let terms = self.ranges.iter().zip(self.logistic.coefficients());
        let weights = terms.zip(ranges).map(|((own, weight), range)| {
            intercept += weight * own.place(range.low);
            weight * (own.place(range.high) - own.place(range.low))
        });
        let weights = weights.collect();
        Logistic::new(intercept, weights).ok()
    }

    /// The probability of each result, best first; never 0, so that they can be divided by. Any
    /// costs are [by rank](costs_by_rank).
    pub fn probabilities(&self, ranked: &Ranked, costs: &[f64]) -> Result<Buffer, Error> {
        let mut probabilities = Buffer::from_elem(0.0, ranked.len());
        if ranked.is_empty() {
            return Ok(probabilities);
        }
        let mut columns: Columns = features::columns(&self.features, ranked, costs);
        for (range, column) in self.ranges.iter().zip(columns.chunks_mut(ranked.len())) {
            column.iter_mut().for_each(|x| *x = range.place(*x));
        }
        self.logistic.probabilities(&columns, &mut probabilities)?;
        for probability in &mut probabilities {
            *probability = probability.max(f64::MIN_POSITIVE);
        }
        Ok(probabilities)
    }
}
