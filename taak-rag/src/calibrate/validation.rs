//! Measuring a calibration on queries that it has not seen.

use std::sync::Arc;

use taak_stats::learn::RiskControl;

use super::abstention::Abstention;
use super::calibrated::prospects;
use super::folds::{FOLDS, outside_fold};
use super::lessons::{Lessons, usual_top};
use super::{Calibrated, Reliability, Report, Target};
use crate::metrics::{FixedF1s, Pool};
use crate::policy::Band;
use crate::{Error, Missing, Truncator};

/// Where the ranges of a reliability table meet. Most results have low probabilities.
const RELIABILITY_EDGES: [f64; 7] = [0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8];

pub(super) fn cross_validate(lessons: &Lessons<'_>) -> Result<Report, Error> {
    let (evaluation, pools) = (lessons.evaluation, lessons.evaluation.pools());
    let policy = lessons.learn()?;
    let policies = (0..FOLDS).map(|fold| without_fold(lessons, &policy, fold));
    let policies = policies.collect::<Result<Vec<_>, _>>()?;

    let mut reliability = [Reliability::default(); RELIABILITY_EDGES.len() + 1];
    let mut cuts = Vec::with_capacity(pools.len());
    for (pool, policy) in pools.iter().zip(policies.iter().cycle()) {
        cuts.push(pool.cut(&Truncator::new(policy).missing(Missing::Drop))?);
        tally(&mut reliability, policy, pool)?;
    }
    let reliability = reliability.into_iter().filter(|range| range.results > 0);
    let reliability = reliability.map(|sums| Reliability {
        results: sums.results,
        probability: sums.probability / sums.results as f64,
        relevant: sums.relevant / sums.results as f64,
    });

    let fixed_curve = evaluation.fixed_curve(|pool| top(lessons.target, pool, usize::MAX));
    let fixed_ks = fixed_ks(lessons, &fixed_curve)?;
    let fixed = pools.iter().zip(fixed_ks[..FOLDS].iter().cycle());
    let fixed = fixed.map(|(pool, &k)| pool.keep(&top(lessons.target, pool, k)));
    Ok(Report {
        policy,
        left_out: evaluation.left_out(),
        fixed_k: fixed_ks[FOLDS],
        calibrated: evaluation.outcome(cuts),
        fixed: evaluation.outcome(fixed.collect()),
        band: evaluation.measure(Band::default())?,
        fixed_curve,
        reliability: reliability.collect(),
        is_estimated: evaluation.is_estimated(),
        warnings: evaluation.warnings().to_vec(),
    })
}

fn without_fold(lessons: &Lessons<'_>, all: &Calibrated, fold: usize) -> Result<Calibrated, Error> {
    let pools: Vec<_> = outside_fold(lessons.evaluation.pools(), fold, FOLDS).collect();
    let (model, rule) = lessons.fit(&pools, all.learned.as_ref().map(|own| &*own.0))?;
    let mut policy = all.clone();
    policy.learned = Some((Arc::new(model), rule));
    if let Some(alpha) = all.abstains() {
        let log = pools.iter().copied().chain(lessons.others);
        policy.abstention = Some(Abstention::learn(alpha, log.map(|pool| &pool.ranked))?);
    }
    Ok(policy)
}

/// Adds the query's labelled results to the sums of their ranges.
fn tally(ranges: &mut [Reliability], policy: &Calibrated, pool: &Pool) -> Result<(), Error> {
    let Some((model, _)) = &policy.learned else {
        return Ok(());
    };
    let prospects = prospects(model, &pool.ranked, pool.query.costs())?;
    for (label, probability) in pool.labels().zip(prospects.probabilities) {
        if let Some(is_relevant) = label {
            let below = RELIABILITY_EDGES
                .iter()
                .filter(|&&edge| edge <= probability);
            let range = &mut ranges[below.count()];
            range.results += 1;
            range.probability += probability;
            range.relevant += f64::from(is_relevant);
        }
    }
    Ok(())
}

/// The positions that a fixed k keeps.
fn top(target: Target, pool: &Pool, k: usize) -> Vec<usize> {
    match target {
        Target::Match(_) | Target::Spend(_) => usual_top(pool, k),
        Target::F1 | Target::Recall(_) => pool.ranked.positions().take(k).collect(),
    }
}

/// The k that best serves the target without each fold, and last with them all.
fn fixed_ks(lessons: &Lessons<'_>, curve: &[(f64, f64)]) -> Result<Vec<usize>, Error> {
    let pools = lessons.evaluation.pools();
    match lessons.target {
        Target::F1 => {
            let mut totals = vec![FixedF1s::default(); FOLDS + 1];
            for (position, pool) in pools.iter().enumerate() {
                let f1s = pool.f1s();
                for fold in (0..=FOLDS).filter(|&fold| fold != position % FOLDS) {
                    totals[fold].add(&f1s);
                }
            }
            Ok(totals.iter().map(FixedF1s::best_k).collect())
        }
        // A fixed k has no model to fit, so its bound gets every query.
        Target::Recall(level) => {
            let ranks = |pool: &Pool| pool.found.iter().map(|own| own.rank as f64 + 1.0).collect();
            let ranks: Vec<Vec<f64>> = pools.iter().map(ranks).collect();
            let least = |fold| {
                let ranks: Vec<_> = outside_fold(&ranks, fold, FOLDS).collect();
                Ok(RiskControl::new(level)?.threshold(&ranks)? as usize)
            };
            (0..=FOLDS).map(least).collect()
        }
        Target::Match(k) => Ok(vec![k; FOLDS + 1]),
        Target::Spend(cost) => {
            let distance = |k: &usize| (curve[k - 1].0 - cost).abs();
            let nearest = (1..=curve.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            Ok(vec![nearest.unwrap_or(1); FOLDS + 1])
        }
    }
}
