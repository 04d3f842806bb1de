//! Extremes of a dependent series, which come in clusters.
//!
//! ```
//! use taak_stats::{Threshold, cluster};
//!
//! let flow = [3.0, 8.0, 4.0, 9.5, 2.0, 3.0, 1.0, 7.0, 14.0, 2.0];
//! let floods = cluster::runs(&flow, Threshold::Above(5.0), 2)?;
//! let peaks: Vec<f64> = floods.iter().map(|flood| flood.peak).collect();
//! assert_eq!(peaks, [9.5, 14.0]);
//! assert_eq!(cluster::extremal_index_by_runs(&flow, Threshold::Above(5.0), 2)?, 0.5);
//! # Ok::<(), taak_stats::Error>(())
//! ```

use crate::{Error, Real, Threshold, check};

/// Exceedances that are close enough together to be one event.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Cluster<T> {
    /// The position of the first exceedance.
    pub first: usize,
    /// The position of the last exceedance.
    pub last: usize,
    /// The number of exceedances.
    pub exceedances: usize,
    /// The most extreme value.
    pub peak: T,
    /// Where that value first occurs.
    pub peak_position: usize,
}

/// Runs declustering: a cluster ends after `run_length` values in a row that are not beyond the
/// threshold. With 0, each exceedance is a cluster.
///
/// # Errors
///
/// If the threshold or a value is not finite.
#[doc(alias("clusters", "decluster"))]
pub fn runs<T: Real>(
    series: &[T],
    threshold: Threshold<T>,
    run_length: usize,
) -> Result<Vec<Cluster<T>>, Error> {
    group(series, threshold, |last, next| next - last <= run_length)
}

/// Declustering by time: a cluster ends when more than `duration` passes with no exceedance.
///
/// # Errors
///
/// If the threshold, a value or a time is not finite, the `times` do not ascend or pair up with the
/// values, or `duration` is negative.
pub fn within<T: Real>(
    series: &[T],
    times: &[f64],
    threshold: Threshold<T>,
    duration: f64,
) -> Result<Vec<Cluster<T>>, Error> {
    check::same_length(series.len(), times.len())?;
    check::finite(times)?;
    check::sorted(times, |a, b| a <= b)?;
    check::parameter("duration", duration, "at least 0", |d| d >= 0.0)?;
    group(series, threshold, |last, next| {
        // Times such as hours in days are inexact, and that must not split a cluster.
        times[next] - times[last] <= duration + 4.0 * f64::EPSILON * times[next].abs()
    })
}

/// Clusters of the exceedances, given whether those at two positions are close.
fn group<T: Real>(
    series: &[T],
    threshold: Threshold<T>,
    are_close: impl Fn(usize, usize) -> bool,
) -> Result<Vec<Cluster<T>>, Error> {
    let mut clusters: Vec<Cluster<T>> = Vec::new();
    for (position, value) in threshold.exceedances(series)? {
        match clusters.last_mut() {
            Some(cluster) if are_close(cluster.last, position) => {
                cluster.last = position;
                cluster.exceedances += 1;
                if threshold.at(cluster.peak).is_exceeded_by(value) {
                    (cluster.peak, cluster.peak_position) = (value, position);
                }
            }
            _ => clusters.push(Cluster {
                first: position,
                last: position,
                exceedances: 1,
                peak: value,
                peak_position: position,
            }),
        }
    }
    Ok(clusters)
}

/// The extremal index by the intervals estimator of Ferro and Segers (2003), which needs no run
/// length. It is 1 when extremes come alone, and about `1 / m` when they come `m` at a time.
///
/// # Errors
///
/// If the threshold or a value is not finite, or fewer than two values are beyond it.
#[doc(alias("exi", "extremalindex"))]
pub fn extremal_index<T: Real>(series: &[T], threshold: Threshold<T>) -> Result<T, Error> {
    let positions: Vec<usize> = threshold.exceedances(series)?.map(|(i, _)| i).collect();
    if positions.is_empty() {
        return Err(threshold.nothing_beyond(series));
    }
    check::at_least(2, positions.len())?;
    let (mut sum, mut sum_of_products) = (0.0, 0.0);
    for pair in positions.windows(2) {
        let gap = (pair[1] - pair[0]) as f64;
        sum += gap - 1.0;
        sum_of_products += (gap - 1.0) * (gap - 2.0);
    }
    // With no gap above 2, their other formula applies, and it always exceeds the cap of 1.
    if sum_of_products == 0.0 {
        return Ok(T::one());
    }
    let gaps = (positions.len() - 1) as f64;
    let index = 2.0 * sum * sum / (gaps * sum_of_products);
    Ok(T::narrow(index.min(1.0)))
}

/// The extremal index as the number of [`runs`] clusters per exceedance.
///
/// # Errors
///
/// If the threshold or a value is not finite, or no value is beyond it.
pub fn extremal_index_by_runs<T: Real>(
    series: &[T],
    threshold: Threshold<T>,
    run_length: usize,
) -> Result<T, Error> {
    let clusters = runs(series, threshold, run_length)?;
    if clusters.is_empty() {
        return Err(threshold.nothing_beyond(series));
    }
    let exceedances: usize = clusters.iter().map(|cluster| cluster.exceedances).sum();
    Ok(T::narrow(clusters.len() as f64 / exceedances as f64))
}
