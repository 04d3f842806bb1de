//! The expected quantile discrepancy of Murphy, Tawn and Varty (2025).

use rand::distr::{Distribution, Uniform};

use crate::{Bootstrap, Error, Gpd, mle, order};

/// The quantiles compared, at even probabilities. It is the same for every threshold, so that
/// their discrepancies can be compared.
const QUANTILES: usize = 100;

/// The mean over resamples of the distance between a resample's quantiles and those of its fit.
/// `tail` ascends from the threshold, which is its first value. Infinite if no resample has a fit.
pub(super) fn expected(tail: &[f64], bootstrap: Bootstrap) -> Result<f64, Error> {
    let excesses = tail.iter().map(|value| value - tail[0]);
    let excesses: Vec<f64> = excesses.filter(|&excess| excess > 0.0).collect();
    let probabilities = (1..=QUANTILES).map(|j| j as f64 / (QUANTILES + 1) as f64);
    let points: Vec<_> = probabilities.map(|p| (p, -(-p).ln_1p())).collect();
    let mut resample = Vec::new();
    let distances = bootstrap.draw(|rng| {
        resample_in_order(&excesses, &mut resample, rng);
        let has_spread = resample.first() < resample.last();
        let fit = has_spread.then(|| mle::solve(&resample))??;
        let gpd = Gpd::new(fit.shape, fit.scale).ok()?;
        let gap = |&(p, hazard)| (gpd.excess_at(hazard) - order::quantile(&resample, p)).abs();
        Some(points.iter().map(gap).sum::<f64>() / QUANTILES as f64)
    })?;
    let (sum, count) = distances.fold((0.0, 0.0), |(sum, count), d| (sum + d, count + 1.0));
    Ok(if count > 0.0 {
        sum / count
    } else {
        f64::INFINITY
    })
}

/// Draws with replacement by counting, which keeps the order and so saves a sort.
fn resample_in_order(values: &[f64], resample: &mut Vec<f64>, rng: &mut impl rand::Rng) {
    let size = values.len();
    let mut counts = vec![0_u32; size];
    if let Ok(positions) = Uniform::new(0, size) {
        (positions.sample_iter(rng).take(size)).for_each(|position| counts[position] += 1);
    }
    // Most values are drawn at most four times. Writing four always spares an unpredictable branch.
    resample.resize(size + 4, 0.0);
    let mut next = 0;
    for (&value, count) in values.iter().zip(counts) {
        resample[next..next + 4].fill(value);
        if count > 4 {
            resample[next..next + count as usize].fill(value);
        }
        next += count as usize;
    }
    resample.truncate(size);
}
