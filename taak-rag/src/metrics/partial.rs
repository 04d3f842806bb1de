//! Measuring with only some of the labels, and noticing when labels are only some.
//!
//! A relevant result that was drawn for labelling with chance π stands for 1/π of them (Horvitz and
//! Thompson, 1952). Recall and F1 divide by the query's count of relevant results, and dividing by
//! that estimate would overstate a top 10's recall by some ten points. So each result is divided by 1 plus
//! the estimate of the *others*, which is independent of its own draw, and a query in which nothing
//! relevant was drawn stays in the mean.

use super::pool::{Found, Pool, Scales, Total};
use crate::calibrate::Model;
use crate::{Error, Warning};

/// Labels stop at a cliff if none is relevant below some rank, though this many are in the second
/// half of the ranks down to it. With complete labels each doubling of the depth adds about as many.
const RELEVANT_AT_CLIFF: usize = 10;

/// Labels that call this many results a query irrelevant were not meant as a list of the relevant.
const IRRELEVANT_PER_QUERY: usize = 2;

/// With more than this share of the results unjudged, such labels are a sample.
const MOST_UNJUDGED: f64 = 0.7;

/// A sample must stand for this share of the results, unless the shortfall could be chance.
const LEAST_COVERED: f64 = 0.75;

/// Turns the pools' relevant results into estimates. Warns if the labels speak for too few.
pub(super) fn estimate(pools: &mut [Pool]) -> Result<Option<Warning>, Error> {
    let labels = || pools.iter().flat_map(Pool::labels);
    if !labels().any(|label| label == Some(false)) {
        return Err(Error::PartialLabels {
            refused: "every label says relevant, so nothing shows how likely the others are to be",
        });
    }
    let model = Model::for_unknown_labels(pools)?;
    let by_rank = labelled_by_rank(pools);
    let (mut with_relevant, mut recall, mut guessed) = (0.0, 0.0, 0.0);
    for pool in pools.iter_mut() {
        let probabilities = model.probabilities(&pool.ranked, &[])?;
        let none_relevant = pool.labels().zip(&probabilities).map(|own| match own {
            (Some(relevant), _) => f64::from(!relevant),
            (None, probability) => 1.0 - probability,
        });
        with_relevant += 1.0 - none_relevant.product::<f64>();
        pool.found = found(pool, &by_rank, &probabilities);
        for found in &pool.found {
            recall += found.share();
            guessed += f64::from(!found.is_labelled) * found.share();
        }
    }
    let scales = Scales {
        queries: pools.len() as f64 / with_relevant,
        recall: pools.len() as f64 / recall,
    };
    pools.iter_mut().for_each(|pool| pool.scales = Some(scales));
    let never = by_rank.iter().filter(|&&share| share == 0.0).count();
    let share = guessed / recall;
    let unlabelled = (2 * never > by_rank.len()).then_some(Warning::UnlabelledRanks { share });
    Ok(unlabelled.or_else(|| drawn_from_fewer(pools)))
}

/// The share of the results at each rank that have a label, in the queries that state no chances.
fn labelled_by_rank(pools: &[Pool]) -> Vec<f64> {
    let mut counts: Vec<(f64, f64)> = Vec::new();
    for pool in pools.iter().filter(|pool| pool.query.chances().is_none()) {
        counts.resize(counts.len().max(pool.ranked.len()), (0.0, 0.0));
        for ((labelled, all), label) in counts.iter_mut().zip(pool.labels()) {
            *labelled += f64::from(label.is_some());
            *all += 1.0;
        }
    }
    counts.iter().map(|(some, all)| some / all).collect()
}

/// Where no label speaks for a rank, the model's probability stands in for one.
fn found(pool: &Pool, by_rank: &[f64], probabilities: &[f64]) -> Vec<Found> {
    let results = pool.ranked.positions().zip(pool.labels()).enumerate();
    let results = results.filter_map(|(rank, (position, label))| {
        let stated = pool.query.chances().map(|chances| chances[position]);
        let chance = || stated.unwrap_or_else(|| by_rank[rank]);
        let count = match label {
            Some(true) => chance().recip(),
            None if stated.is_none() && chance() == 0.0 => probabilities[rank],
            _ => return None,
        };
        Some((rank, position, label.is_some(), count))
    });
    let (mut total, mut variance) = (0.0, 0.0);
    for (.., count) in results.clone() {
        total += count;
        variance += count * (count - 1.0);
    }
    let unknown = pool
        .labels()
        .zip(probabilities)
        .filter(|own| own.0.is_none());
    let unseen: f64 = unknown.map(|own| own.1).sum();
    let found = results.map(|(rank, position, is_labelled, count)| {
        let unseen = if is_labelled { unseen } else { unseen - count };
        Found {
            rank,
            position,
            is_labelled,
            count,
            weighted: Total {
                value: 1.0 + (total - count),
                variance: variance - count * (count - 1.0),
            },
            // The count of the unseen is about Poisson, so its variance is its mean.
            modelled: Total {
                value: (pool.relevant + usize::from(!is_labelled)) as f64 + unseen,
                variance: -unseen,
            },
        }
    });
    found.collect()
}

/// Warns if the stated chances show that the labels were drawn from fewer results than these.
fn drawn_from_fewer(pools: &[Pool]) -> Option<Warning> {
    let (mut results, mut drawn_from, mut variance) = (0.0, 0.0, 0.0);
    for pool in pools {
        let Some(chances) = pool.query.chances() else {
            continue;
        };
        results += pool.ranked.len() as f64;
        for at in pool
            .ranked
            .positions()
            .filter(|&at| pool.query.is_judged(at))
        {
            drawn_from += chances[at].recip();
            variance += (1.0 - chances[at]) / chances[at].powi(2);
        }
    }
    let share = drawn_from / results;
    let is_short = share < LEAST_COVERED && results - drawn_from > 4.0 * f64::sqrt(variance);
    is_short.then_some(Warning::SampleOfFewer { share })
}

/// Warns if labels that are taken for complete look like those of the first few results only.
pub(super) fn looks_partial(pools: &[Pool]) -> Option<Warning> {
    let (mut results, mut unjudged, mut relevant_ranks) = (0, 0, Vec::new());
    for pool in pools {
        let is_unjudged = |&at: &usize| !pool.query.is_judged(at);
        results += pool.ranked.len();
        unjudged += pool.ranked.positions().filter(is_unjudged).count();
        let lists = 0..pool.ranked.lists().len();
        let in_lists = |rank| (lists.clone()).filter_map(move |at| pool.ranked.rank_in(at, rank));
        let best_rank = |found: &Found| in_lists(found.rank).min();
        relevant_ranks.extend(pool.found.iter().filter_map(best_rank));
    }
    let deepest = relevant_ranks.iter().max()? + 1;
    let at_cliff = relevant_ranks.iter().filter(|&&rank| rank >= deepest / 2);
    let depth = pools.iter().map(Pool::depth).max()?;
    // Where the best one or two are the only relevant results, the retriever is just good.
    if deepest > 2 && 2 * deepest <= depth && at_cliff.count() >= RELEVANT_AT_CLIFF {
        return Some(Warning::LabelsStop { rank: deepest });
    }
    let irrelevant = results - unjudged - relevant_ranks.len();
    let share = unjudged as f64 / results as f64;
    let is_sample = share > MOST_UNJUDGED && irrelevant >= IRRELEVANT_PER_QUERY * pools.len();
    is_sample.then_some(Warning::MostlyUnjudged { share })
}
