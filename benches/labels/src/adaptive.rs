//! The rival to the sampler: after a first round, ask where the model so far is least sure.
//!
//! A query's chances depend only on the labels of earlier queries, so they are still exact.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use taak_rag::calibrate::Calibrator;
use taak_rag::metrics::LabelledQuery;
use taak_rag::sample::Sample;

use crate::Result;
use crate::trial::revealed;

const ROUNDS: usize = 3;

/// The part of a query's calls that still goes by 1/rank, in case the model is wrong.
const BY_RANK: f64 = 0.2;

/// As many labels from each query as `sample` takes.
pub fn labels(sample: &Sample, judged: &[LabelledQuery], seed: u64) -> Result<Vec<LabelledQuery>> {
    let by_rank = revealed(sample, judged)?;
    let queries = Vec::from_iter(sample.pairs().chunk_by(|a, b| a.query == b.query));
    let (mut random, mut seen) = (Xoshiro256PlusPlus::seed_from_u64(seed), Vec::new());
    for round in queries.chunks(queries.len().div_ceil(ROUNDS)) {
        let model = Calibrator::default().learn(&seen).ok();
        for pairs in round {
            let (at, quota) = (pairs[0].query, pairs.len());
            let Some(model) = &model else {
                seen.push(by_rank[at].clone());
                continue;
            };
            let chances = chances(&model.probabilities(judged[at].scores(), None)?, quota);
            let mut reach: f64 = random.random();
            let labels = chances.iter().enumerate().map(|(result, chance)| {
                let is_drawn = reach + chance >= 1.0;
                reach += chance - f64::from(is_drawn);
                judged[at].label(result).filter(|_| is_drawn)
            });
            let labelled = judged[at].relabelled(&Vec::from_iter(labels))?;
            seen.push(labelled.with_chances(&chances)?);
        }
    }
    Ok(seen)
}

/// In proportion to the standard deviation of each label, as in Neyman's allocation.
fn chances(probabilities: &[f64], quota: usize) -> Vec<f64> {
    let scaled = |sizes: Vec<f64>, to: f64| {
        let total: f64 = sizes.iter().sum();
        sizes.into_iter().map(move |size| to * size / total)
    };
    // Beyond the model's depth a probability is NaN, and `max` replaces it.
    let doubts = probabilities
        .iter()
        .map(|p| (p * (1.0 - p)).sqrt().max(1e-9));
    let ranks = (1..=probabilities.len()).map(|rank| 1.0 / rank as f64);
    let parts = scaled(doubts.collect(), 1.0 - BY_RANK).zip(scaled(ranks.collect(), BY_RANK));
    let mut chances = Vec::from_iter(parts.map(|(doubt, rank)| doubt + rank));
    // Each pass shares out what the cap of 1 took.
    for _ in 0..20 {
        chances = scaled(chances, quota as f64)
            .map(|chance| chance.min(1.0))
            .collect();
    }
    chances
}
