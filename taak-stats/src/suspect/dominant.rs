//! One value that decides the far quantiles.

use super::{Kind, Suspect};
use crate::{Real, Threshold, fit};

/// The far quantile is the level passed once in this many samples.
const FAR: f64 = 100.0;

/// Moving it by this factor is a great deal.
const GREAT: f64 = 1.5;

/// A value that the others' tail gives more often than this is no surprise.
const SURPRISE: f64 = 0.002;

/// The most extreme value, if it does not belong to the tail of the others and by itself moves the
/// far quantiles a great deal.
///
/// That is: in the tail fitted to the others, allowing for the fit's uncertainty, fewer than 1 in
/// 500 samples reach it; and the level passed once in 100 such samples lies at least 1.5 times as
/// far beyond the threshold with it as without. `None` too if the tail cannot be fitted.
pub fn dominant<T: Real>(values: &[T], threshold: Threshold<T>) -> Option<Suspect> {
    let (positions, beyond): (Vec<_>, Vec<_>) = threshold.exceedances(values).ok()?.unzip();
    let mut excesses = threshold.excesses(beyond.into_iter()).ok()?;
    let count = excesses.len() as f64;
    let top = (0..excesses.len()).max_by(|&a, &b| excesses[a].total_cmp(&excesses[b]))?;
    let with = fit(&excesses).ok()?;
    let excess = excesses.swap_remove(top);
    let without = fit(&excesses).ok()?;

    // Laplace's approximation to the predictive probability: that of the value under the fit with
    // it, times the likelihood that the others lose by moving to that fit.
    let loss = without.log_likelihood - (with.log_likelihood - with.gpd.ln_pdf(excess));
    let chance = count * (-with.gpd.hazard(excess) - loss).exp();
    let far = (FAR * count).ln();
    let factor = with.gpd.excess_at(far) / without.gpd.excess_at(far);
    (chance < SURPRISE && factor >= GREAT && !with.is_boundary())
        .then(|| Suspect::at(values, positions[top], Kind::Dominant { factor }))
}
