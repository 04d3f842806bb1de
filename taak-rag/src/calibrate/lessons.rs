//! From ranked queries to a policy.

use std::sync::Arc;

use taak_stats::learn::RiskControl;

use super::abstention::Abstention;
use super::calibrated::prospects;
use super::features::Feature;
use super::model::Model;
use super::rule::Rule;
use super::{Calibrated, Target};
use crate::fusion::Method;
use crate::metrics::{Evaluation, Pool};
use crate::ranked::Buffer;
use crate::{Direction, Error, Ranked};

/// For a recall target, one query in this many fits the model, and the rest set the bound. The
/// model learns from every result of a query, while the bound's margin shrinks only per query.
pub(super) const FIT_EVERY: usize = 4;

/// What all the queries tell, labelled or not.
pub(super) struct Log {
    depth: usize,
    directions: Vec<Direction>,
    pub abstention: Option<Abstention>,
}

impl Log {
    pub fn of(pools: &[Pool], abstain: Option<f64>) -> Result<Self, Error> {
        let lists = pools.first().map_or(&[][..], |pool| pool.ranked.lists());
        // A query with no results is empty under any policy, and says nothing of the scores.
        let scored = pools.iter().map(|pool| &pool.ranked);
        let scored: Vec<_> = scored.filter(|ranked| !ranked.is_empty()).collect();
        let abstention = abstain.map(|alpha| Abstention::learn(alpha, lists.len(), &scored));
        Ok(Self {
            depth: pools.iter().map(Pool::depth).max().unwrap_or(0),
            directions: lists.iter().map(Ranked::direction).collect(),
            abstention: abstention.transpose()?,
        })
    }

    pub fn policy(
        &self,
        target: Target,
        queries: usize,
        learned: Option<(Arc<Model>, Rule)>,
    ) -> Calibrated {
        Calibrated {
            target,
            depth: self.depth,
            directions: self.directions.clone(),
            queries,
            learned,
            abstention: self.abstention.clone(),
        }
    }
}

/// All that there is to learn from.
pub(super) struct Lessons<'a> {
    pub target: Target,
    pub log: Log,
    pub evaluation: &'a Evaluation,
    /// The queries that cannot be measured, though they cost like any other.
    pub others: &'a [Pool],
    features: Vec<Feature>,
    /// For `match`, the recall of each measured query's top k, by the query's position.
    to_match: Vec<f64>,
}

impl<'a> Lessons<'a> {
    pub fn new(target: Target, log: Log, evaluation: &'a Evaluation, others: &'a [Pool]) -> Self {
        let (pools, lists) = (evaluation.pools(), log.directions.len());
        // One list keeps to what version 1 of the policy file holds, unless the target is a cost.
        let weighs_costs = lists > 1 || matches!(target, Target::Match(_) | Target::Spend(_));
        let has_costs = weighs_costs && pools[0].query.costs().is_some();
        let mut to_match = Vec::new();
        if let Target::Match(k) = target {
            to_match.resize(pools.len() + others.len(), 0.0);
            for pool in pools {
                to_match[pool.position] = pool.keep(&usual_top(pool, k)).recall();
            }
        }
        Self {
            target,
            log,
            evaluation,
            others,
            features: Feature::all(lists, has_costs),
            to_match,
        }
    }

    /// The policy of all the queries.
    pub fn learn(&self) -> Result<Calibrated, Error> {
        let pools: Vec<_> = self.evaluation.pools().iter().collect();
        let (model, rule) = self.fit(&pools, None)?;
        if let Target::Spend(spend) = self.target {
            let least = self.least_spend(&model)?;
            if spend < least * (1.0 - 1e-9) {
                return Err(Error::SpendTooLow { spend, least });
            }
        }
        let learned = Some((Arc::new(model), rule));
        Ok(self.log.policy(self.target, pools.len(), learned))
    }

    /// Learns from some of the measured queries. The model of them all is a good `start`.
    pub fn fit(&self, pools: &[&Pool], start: Option<&Model>) -> Result<(Model, Rule), Error> {
        let step = match self.target {
            Target::Recall(_) => FIT_EVERY,
            _ => 1,
        };
        let seen: Vec<_> = pools.iter().copied().step_by(step).collect();
        let model = Model::fit(&self.features, &seen, start)?;
        let rule = match self.target {
            Target::F1 => Rule::FOR_F1,
            Target::Recall(level) => {
                let unseen = levels(&model, outside_fold(pools, 0, FIT_EVERY).copied())?;
                Rule::for_recall(RiskControl::new(level)?, &unseen)?
            }
            Target::Match(_) => {
                let recall = pools.iter().map(|pool| self.to_match[pool.position]).sum();
                Rule::to_match(recall, &levels(&model, pools.iter().copied())?)
            }
            Target::Spend(cost) => {
                let all = levels(&model, pools.iter().copied().chain(self.others))?;
                Rule::to_spend(cost * all.len() as f64, &all)
            }
        };
        Ok((model, rule))
    }

    /// The mean cost of the one result that is always kept.
    fn least_spend(&self, model: &Model) -> Result<f64, Error> {
        let pools = self.evaluation.pools().iter().chain(self.others);
        let mut total = 0.0;
        for pool in pools.clone() {
            let first = prospects(model, &pool.ranked, pool.query.costs())?.most_probable();
            total += pool.ranked.position(first).map_or(0.0, |at| pool.cost(at));
        }
        Ok(total / pools.count() as f64)
    }
}

fn levels<'a>(
    model: &Model,
    pools: impl Iterator<Item = &'a Pool>,
) -> Result<Vec<(&'a Pool, Buffer)>, Error> {
    let levels = |pool: &'a Pool| {
        let prospects = prospects(model, &pool.ranked, pool.query.costs())?;
        Ok((pool, prospects.levels()))
    };
    pools.map(levels).collect()
}

/// The positions of the `k` results that a user without this crate would keep: the best of one
/// list, or of the reciprocal rank fusion of several.
pub(super) fn usual_top(pool: &Pool, k: usize) -> Vec<usize> {
    let by_rank = pool.ranked.joined().map(|own| own.with_method(Method::RRF));
    let by_rank = by_rank.map(|joined| joined.ranked());
    let ranked = by_rank.as_ref().unwrap_or(&pool.ranked);
    ranked.positions().take(k).collect()
}

pub(super) fn outside_fold<T>(items: &[T], fold: usize, folds: usize) -> impl Iterator<Item = &T> {
    let numbered = items.iter().enumerate();
    let outside = numbered.filter(move |(position, _)| position % folds != fold);
    outside.map(|(_, item)| item)
}
