//! From ranked queries to a policy.

use std::sync::Arc;

use taak_stats::learn::RiskControl;

use super::abstention::Abstention;
use super::calibrated::prospects;
use super::features::Feature;
use super::folds::{FIT_EVERY, outside_fold};
use super::model::Model;
use super::rule::{ROUNDING, Rule};
use super::{Calibrated, Target};
use crate::fusion::Method;
use crate::metrics::{Evaluation, Pool};
use crate::ranked::Buffer;
use crate::{Direction, Error, Ranked};

/// From this many fully labelled queries on, `match` goes by the labels alone. From fewer, a
/// threshold read off the labels is noisy, and loses 1.5 points of recall at 20 queries. So the
/// model's own probabilities make up the number.
const ENOUGH_TO_MATCH: f64 = 60.0;

/// What all the queries tell, labelled or not.
pub(super) struct Log {
    depth: usize,
    directions: Vec<Direction>,
    pub abstention: Option<Abstention>,
}

impl Log {
    pub fn of(pools: &[Pool], abstain: Option<f64>) -> Result<Self, Error> {
        let lists = pools.first().map_or(&[][..], |pool| pool.ranked.lists());
        let log = pools.iter().map(|pool| &pool.ranked);
        let abstention = abstain.map(|alpha| Abstention::learn(alpha, log));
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
    /// Whether the probabilities must be those that version 1 of the policy file was made with.
    is_version_1: bool,
    /// For `match`, the positions of each measured query's top k, by the query's position.
    to_match: Vec<Vec<usize>>,
}

impl<'a> Lessons<'a> {
    pub fn new(target: Target, log: Log, evaluation: &'a Evaluation, others: &'a [Pool]) -> Self {
        let (pools, lists) = (evaluation.pools(), log.directions.len());
        // One list keeps to what version 1 of the policy file holds, unless the target is a cost.
        let weighs_costs = lists > 1 || matches!(target, Target::Match(_) | Target::Spend(_));
        let has_costs = weighs_costs && pools[0].query.costs().is_some();
        let mut to_match = Vec::new();
        if let Target::Match(k) = target {
            to_match.resize(pools.len() + others.len(), Vec::new());
            for pool in pools {
                to_match[pool.position] = usual_top(pool, k);
            }
        }
        Self {
            target,
            log,
            evaluation,
            others,
            features: Feature::all(lists, has_costs),
            is_version_1: !weighs_costs && !evaluation.is_estimated(),
            to_match,
        }
    }

    /// The policy of all the queries.
    pub fn learn(&self) -> Result<Calibrated, Error> {
        let pools: Vec<_> = self.evaluation.pools().iter().collect();
        let (model, rule) = self.fit(&pools, None)?;
        if let Target::Spend(spend) = self.target {
            let least = self.least_spend(&model)?;
            if spend < least * (1.0 - ROUNDING) {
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
        let mut model = Model::fit(&self.features, &seen, start)?;
        if !self.is_version_1 {
            model = model.rescaled(&seen)?;
        }
        let rule = match self.target {
            Target::F1 => Rule::FOR_F1,
            Target::Recall(level) => {
                let unseen = levels(&model, outside_fold(pools, 0, FIT_EVERY).copied())?;
                Rule::for_recall(RiskControl::new(level)?, &unseen)?
            }
            Target::Match(_) => self.rule_to_match(&model, pools)?,
            Target::Spend(cost) => {
                let all = levels(&model, pools.iter().copied().chain(self.others))?;
                Rule::to_spend(cost * all.len() as f64, &all)
            }
        };
        Ok((model, rule))
    }

    fn rule_to_match(&self, model: &Model, pools: &[&Pool]) -> Result<Rule, Error> {
        // A sample counts for the share of the relevant results that it saw.
        let found = pools.iter().flat_map(|pool| &pool.found);
        let seen = found.clone().filter(|own| own.is_labelled).count() as f64;
        let seen = seen / found.map(|own| own.count).sum::<f64>().max(1.0);
        let trust = (seen * pools.len() as f64 / ENOUGH_TO_MATCH).min(1.0);

        let (mut gains, mut wanted) = (Vec::new(), 0.0);
        for pool in pools {
            let prospects = prospects(model, &pool.ranked, pool.query.costs())?;
            let mut recalls = prospects.shares();
            recalls.iter_mut().for_each(|share| *share *= 1.0 - trust);
            for found in &pool.found {
                recalls[found.rank] += trust * pool.recall_of(found);
            }
            let results = pool.ranked.positions().zip(prospects.levels());
            for ((position, level), recall) in results.zip(recalls).filter(|own| own.1 > 0.0) {
                gains.push((level, recall));
                wanted += f64::from(self.to_match[pool.position].contains(&position)) * recall;
            }
        }
        Ok(Rule::to_gain(wanted, gains))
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
