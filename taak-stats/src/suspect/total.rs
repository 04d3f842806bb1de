//! A value that is the sum of the others.

use super::digits;
use crate::Real;

/// A match that chance would give more often than this is not reported.
const COINCIDENCE: f64 = 1e-3;

/// No rounding that leaves the values useful moves their sum by this share.
const ROUGHLY: f64 = 0.05;

/// The position of a value that is the sum of the others, as a spreadsheet's total is. Values that
/// are not finite are passed over.
///
/// It tries the first value, the last and the largest; the largest also as the sum of those before
/// it, since a mean or a count may follow a total. The sum may be off by the rounding that the
/// values show. A match that could well be chance, as in `1 2 3` or `1 0.5 0.25 …`, is not one.
pub fn total<T: Real>(values: &[T]) -> Option<usize> {
    let present = || (0..values.len()).filter(|&at| values[at].is_finite());
    let size = |at: usize| values[at].abs().widen();
    let (first, last) = (present().next()?, present().next_back()?);
    let largest = present().max_by(|&a, &b| size(a).total_cmp(&size(b)))?;
    let is_sorted = || {
        let in_order = || present().map(|at| values[at]);
        in_order().is_sorted() || in_order().rev().is_sorted()
    };
    let is_total = |&(at, end): &(usize, usize)| {
        let parts = present().filter(|&other| other != at && other <= end);
        let stands_at_an_end = || (at == first || at == last) && !is_sorted();
        is_sum(values[at], parts.map(|at| values[at]), stands_at_an_end)
    };
    [
        (last, last),
        (first, last),
        (largest, last),
        (largest, largest),
    ]
    .into_iter()
    .find(is_total)
    .map(|(at, _)| at)
}

fn is_sum<T: Real>(
    value: T,
    parts: impl Iterator<Item = T> + Clone,
    stands_at_an_end: impl FnOnce() -> bool,
) -> bool {
    let size = value.abs().widen();
    let miss = (parts.clone().map(T::widen).sum::<f64>() - value.widen()).abs();
    if miss.is_nan() || miss >= ROUGHLY * size {
        return false;
    }
    let parts = parts.filter(|part| !part.is_zero());
    let count = parts.clone().count() as f64;
    let sizes = || parts.clone().map(|part| part.abs().widen());
    let (runner_up, bulk) = (sizes().fold(0.0, f64::max), sizes().sum::<f64>());

    // Each part is off by up to half a step, so √count steps are 3.5 standard deviations of the sum.
    let finest = parts.clone().take(100).map(|part| digits(part).1).min();
    let step = 10_f64.powi(finest.unwrap_or(0));
    // A total is often shown with fewer decimals, or all to six significant digits.
    let (shown, power) = digits(value);
    let own_step = if shown.len() >= 3 {
        10_f64.powi(power)
    } else {
        step
    };
    let rounding = step * count.sqrt() + own_step / 2.0 + 5e-6 * bulk;

    // The chance of so close a match falls if the value dwarfs the others, or has a total's place.
    let closeness = (2.0 * miss).max(step) / size.max(runner_up);
    let rarity = (2.0 * runner_up / size).min(1.0).powi(2);
    let chance = if stands_at_an_end() {
        closeness * rarity * 2.0 / (count + 1.0)
    } else if size > 2.5 * runner_up {
        closeness * rarity
    } else {
        1.0
    };
    count >= 3.0 && miss <= rounding && chance < COINCIDENCE
}
