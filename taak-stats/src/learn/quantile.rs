//! A threshold from weighted values.

/// Of `(value, weight)` pairs, the least value at which the weights of the values up to it reach
/// `total`; `None` if they never do. No weight may be negative. It takes linear time, by selection,
/// and leaves the pairs in another order.
///
/// ```
/// use taak_stats::learn::weighted_quantile;
///
/// let mut pairs = [(3.0, 1.0), (1.0, 0.5), (2.0, 2.0)];
/// assert_eq!(weighted_quantile(&mut pairs, 2.5), Some(2.0));
/// assert_eq!(weighted_quantile(&mut pairs, 4.0), None);
/// ```
pub fn weighted_quantile(mut pairs: &mut [(f64, f64)], mut total: f64) -> Option<f64> {
    let mut least = None;
    while !pairs.is_empty() {
        let middle = pairs.len() / 2;
        let (below, pivot, above) =
            pairs.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0));
        let weight = below.iter().map(|pair| pair.1).sum::<f64>() + pivot.1;
        if weight >= total {
            (least, pairs) = (Some(pivot.0), below);
        } else {
            (total, pairs) = (total - weight, above);
        }
    }
    least
}
