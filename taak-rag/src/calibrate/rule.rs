//! From probabilities to a cut.

use taak_stats::learn::{RiskControl, weighted_quantile};

use crate::metrics::Pool;
use crate::ranked::Buffer;
use crate::{Decision, Error, Ranked};

/// With 1, the rule would maximise the ratio of expected hits to expected size. The mean of the
/// ratio is what counts, and it does better with somewhat longer cuts.
const RELEVANT_WEIGHT: f64 = 1.3;

/// The least share is moved by this part of itself, so that rounding never decides a result.
const SHARE_MARGIN: f64 = 1e-6;

/// Sums that differ by less than this share are equal.
pub(super) const ROUNDING: f64 = 1e-9;

/// How the cut follows from the probabilities p.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
pub(super) enum Rule {
    /// The first k with the highest (p₁ + … + pₖ) / (k + weight · Σp), an estimate of F1.
    RelevantWeight(f64),
    /// Each result whose pᵢ / Σp, the recall that it should add, reaches this for each unit of its
    /// cost; and the most probable.
    MinShare(f64),
}

/// What a rule knows of one query.
pub(super) struct Prospects<'a> {
    pub ranked: &'a Ranked,
    /// By rank.
    pub probabilities: Buffer,
    /// By rank, and above 0; none if each result costs the same.
    pub costs: Buffer,
}

impl Rule {
    pub const FOR_F1: Self = Self::RelevantWeight(RELEVANT_WEIGHT);

    /// The rule that `control` guarantees, given the levels of queries that the model has not seen.
    pub fn for_recall(control: RiskControl, unseen: &[(&Pool, Buffer)]) -> Result<Self, Error> {
        let of_relevant = |(pool, levels): &(&Pool, Buffer)| -> Vec<f64> {
            pool.found.iter().map(|own| -levels[own.rank]).collect()
        };
        let costs: Vec<_> = unseen.iter().map(of_relevant).collect();
        Ok(Self::keeping(-control.threshold(&costs)?))
    }

    /// The strictest rule that gains `recall`, given the level and the recall of each result.
    pub fn to_gain(recall: f64, mut gains: Vec<(f64, f64)>) -> Self {
        gains.iter_mut().for_each(|gain| gain.0 = -gain.0);
        let level = weighted_quantile(&mut gains, recall * (1.0 - ROUNDING));
        Self::keeping(level.map_or(0.0, |level| -level))
    }

    /// The most generous rule at which the queries' costs add up to no more than `cost`.
    pub fn to_spend(cost: f64, queries: &[(&Pool, Buffer)]) -> Self {
        let mut costs = Vec::new();
        for (pool, levels) in queries {
            let results = levels.iter().zip(pool.ranked.positions());
            costs.extend(results.map(|(level, position)| (-level, pool.cost(position))));
        }
        let too_many = weighted_quantile(&mut costs, cost * (1.0 + ROUNDING));
        let share = too_many.map_or(0.0, |level| -level * (1.0 + SHARE_MARGIN));
        Self::MinShare(share.min(f64::MAX))
    }

    fn keeping(level: f64) -> Self {
        Self::MinShare(level * (1.0 - SHARE_MARGIN))
    }

    pub fn decide(self, prospects: &Prospects<'_>) -> Decision {
        let probabilities = &prospects.probabilities[..];
        let by_probability = |mut ranks: Vec<usize>| {
            ranks.sort_by(|&a, &b| probabilities[b].total_cmp(&probabilities[a]));
            ranks
        };
        let ranks = 0..probabilities.len();
        let total = || probabilities.iter().sum::<f64>();
        match (self, prospects.keeps_order()) {
            (Self::RelevantWeight(weight), true) => {
                Decision::keep(best_for_f1(probabilities.iter().copied(), weight * total()))
            }
            (Self::RelevantWeight(weight), false) => {
                // A result is worth keeping only if its p reaches the estimate, which is at least
                // that of keeping the most probable alone. So the others need no sorting.
                let relevant = weight * total();
                let least = probabilities[prospects.most_probable()] / (1.0 + relevant);
                let mut ranks =
                    by_probability(ranks.filter(|&r| probabilities[r] >= least).collect());
                let k = best_for_f1(ranks.iter().map(|&rank| probabilities[rank]), relevant);
                let last = probabilities[ranks[k - 1]];
                ranks.retain(|&rank| probabilities[rank] >= last);
                Decision::choose(ranks)
            }
            (Self::MinShare(share), true) => {
                let reaching = prospects.levels().partition_point(|&level| level >= share);
                Decision::keep(reaching.max(1))
            }
            (Self::MinShare(share), false) => {
                let (levels, first) = (prospects.levels(), prospects.most_probable());
                let reaching = ranks.filter(|&rank| levels[rank] >= share || rank == first);
                Decision::choose(by_probability(reaching.collect()))
            }
        }
    }
}

fn best_for_f1(probabilities: impl Iterator<Item = f64>, relevant: f64) -> usize {
    let (mut best_k, mut best, mut hits) = (1, 0.0, 0.0);
    for (k, probability) in (1..).zip(probabilities) {
        hits += probability;
        let estimate = hits / (k as f64 + relevant);
        if estimate > best {
            (best_k, best) = (k, estimate);
        }
    }
    best_k
}

impl Prospects<'_> {
    /// With one list and no costs nothing speaks against the retriever's order, and a cut is a k.
    fn keeps_order(&self) -> bool {
        self.costs.is_empty() && self.ranked.joined().is_none()
    }

    /// The first, if several are.
    pub fn most_probable(&self) -> usize {
        let p = &self.probabilities;
        (0..p.len()).fold(0, |best, rank| if p[rank] > p[best] { rank } else { best })
    }

    /// The recall that each rank is expected to add.
    pub fn shares(&self) -> Buffer {
        let total: f64 = self.probabilities.iter().sum();
        self.probabilities.iter().map(|p| p / total).collect()
    }

    /// For each rank, the highest least share that keeps it. So the cuts are nested, as the
    /// guarantee needs. Where the order is kept the levels never rise, and a tie goes together.
    pub fn levels(&self) -> Buffer {
        let mut levels = self.shares();
        if !self.keeps_order() {
            for (level, cost) in levels.iter_mut().zip(&self.costs) {
                *level = (*level / cost).min(f64::MAX);
            }
            if let Some(level) = levels.get_mut(self.most_probable()) {
                *level = if self.costs.is_empty() { 1.0 } else { f64::MAX };
            }
            return levels;
        }
        let mut highest = 0.0_f64;
        for level in levels.iter_mut().rev() {
            highest = highest.max(*level);
            *level = highest;
        }
        let mut above = 1.0;
        for (rank, level) in levels.iter_mut().enumerate() {
            if rank == 0 || self.ranked.splits_tie(rank) {
                *level = above;
            }
            above = *level;
        }
        levels
    }
}
