//! Recognises the scores of reciprocal rank fusion.
//!
//! Such a score is w/a for a result of one list and w/a + w/b for a result of two, with whole a
//! and b. Any number is near one of those by some chance, which depends on how many digits it has;
//! so each score gives a likelihood ratio, and the scores together must be overwhelming.

use taak_stats::Real;

use crate::Warning;

/// Each weight w with its least denominator. Qdrant's starts at 2, most engines' at 60 or 61, and
/// the weights are the usual even and uneven ones, and Haystack's for two lists.
const LATTICES: [(f64, f64); 8] = [
    (1.0, 2.0),
    (1.0, 60.0),
    (0.75, 60.0),
    (0.7, 60.0),
    (0.6, 60.0),
    (0.5, 60.0),
    (1.0 / 3.0, 60.0),
    (30.5, 61.0),
];

/// Deeper ranks than this are not looked for.
const DEEPEST: f64 = 1000.0;

/// How many distinct scores are examined at each end of the list.
const SAMPLE: usize = 10;

/// The shares of a fused list that are taken to come from one list, and from two. The rest come
/// from more, or have other weights, and match only by chance.
const SHARE: f64 = 0.4;

/// By Markov's inequality, other scores reach this ratio on a lattice at most once in so many.
const CONVINCING: f64 = 1e6;

/// A warning if these scores, in any order, come from reciprocal rank fusion. They then tell only
/// the ranks in the lists behind them, and no cut of them can find where the relevant results end.
///
/// ```
/// use taak_rag::fusion::rank_fusion_warning;
///
/// let fused: Vec<f64> = (1..=10).map(|rank| 1.0 / f64::from(60 + rank)).collect();
/// assert!(rank_fusion_warning(&fused).is_some());
/// assert!(rank_fusion_warning(&[0.91, 0.87, 0.5, 0.25, 0.2]).is_none());
/// ```
pub fn rank_fusion_warning<T: Real>(scores: &[T]) -> Option<Warning> {
    let widened = scores.iter().map(|score| score.widen());
    let mut sample: Vec<f64> = widened.filter(|score| score.is_finite()).collect();
    if !sample.iter().all(|score| *score > 0.0 && *score < 8.0) {
        return None;
    }
    sample.sort_by(f64::total_cmp);
    sample.dedup();
    if sample.len() > 2 * SAMPLE {
        sample.drain(SAMPLE..sample.len() - SAMPLE);
    }
    let rounding = rounding(&sample);
    let evidence = |&(weight, least): &(f64, f64)| {
        let ratios = sample.iter().map(|score| {
            let error = rounding + score * f64::from(f32::EPSILON);
            likelihood_ratio(score / weight, error / weight, least)
        });
        ratios.product::<f64>()
    };
    let is_fused = LATTICES
        .iter()
        .map(evidence)
        .any(|ratio| ratio > CONVINCING);
    is_fused.then_some(Warning::RankFusion)
}

/// Half a unit in the last decimal place that any of the scores uses.
fn rounding(scores: &[f64]) -> f64 {
    let is_whole = |x: f64| (x - x.round()).abs() <= x * f64::from(f32::EPSILON);
    let mut scales = (0..10).map(|places| 10_f64.powi(places));
    let scale = scales.find(|scale| scores.iter().all(|score| is_whole(score * scale)));
    scale.map_or(0.0, |scale| 0.5 / scale)
}

fn likelihood_ratio(score: f64, error: f64, least: f64) -> f64 {
    // Whether `rest` is 1/b for a b from `first` on, and the chance that any number would be.
    let reciprocal = |rest: f64, first: f64| {
        let b = rest.recip().round();
        let is_in_range = (first..=least + DEEPEST).contains(&b);
        is_in_range.then(|| ((rest - b.recip()).abs() <= error, 2.0 * error * b * b))
    };
    let one = reciprocal(score, least);
    let firsts = (least as u32..=(2.0 / score + 0.5).min(DEEPEST) as u32).map(f64::from);
    let pairs = firsts.filter_map(|a| reciprocal(score - a.recip(), a));
    let two = pairs.reduce(|a, b| (a.0 || b.0, a.1 + b.1));
    let ratio = |found: Option<(bool, f64)>| match found {
        Some((true, chance)) => SHARE / chance.min(1.0),
        _ => 0.0,
    };
    (1.0 - 2.0 * SHARE) + ratio(one) + ratio(two)
}
