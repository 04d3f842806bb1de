//! The series that are plotted to choose a threshold by eye.

use crate::{Error, Estimator, Fit, Interval, Real, Threshold, interval, order};

/// A point of the mean-excess (mean residual life) plot.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct MeanExcess<T> {
    /// The threshold.
    pub threshold: Threshold<T>,
    /// The number of values beyond it.
    pub exceedances: usize,
    /// Their mean excess, with a normal interval.
    pub mean: Interval<T>,
}

/// A point of the parameter-stability plots.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Stability<T> {
    /// The threshold.
    pub threshold: Threshold<T>,
    /// The number of values beyond it.
    pub exceedances: usize,
    /// The shape, with a normal interval; unbounded where the fit has no standard errors.
    pub shape: Interval<T>,
    /// The scale that the fit implies at a threshold of 0, with the same kind of interval:
    /// `scale − shape · threshold` for an upper tail.
    pub modified_scale: Interval<T>,
}

/// The mean excess over each threshold. It is linear in the threshold wherever the tail is
/// generalized Pareto with a shape below 1.
///
/// A threshold with fewer than two different values beyond it is left out.
///
/// # Errors
///
/// If a threshold or a value is not finite, or `confidence` is not between 0 and 1.
///
/// # Examples
///
/// ```
/// use taak_stats::{Threshold, threshold::mean_excess};
///
/// let series = mean_excess(&[1.0, 2.0, 4.0, 6.0], [0.0, 2.0].map(Threshold::Above), 0.95)?;
/// assert_eq!(series[1].mean.estimate(), 3.0);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[doc(alias("mrlplot", "mean_residual_life"))]
pub fn mean_excess<T: Real>(
    values: &[T],
    thresholds: impl IntoIterator<Item = Threshold<T>>,
    confidence: T,
) -> Result<Vec<MeanExcess<T>>, Error> {
    let z = interval::critical_value(confidence)?;
    series(values, thresholds, |threshold, excesses| {
        let n = excesses.len() as f64;
        let (_, unit) = order::extremes(&excesses);
        let scaled = || excesses.iter().map(|excess| excess / unit);
        let mean = scaled().sum::<f64>() / n;
        let variance = scaled().map(|x| (x - mean).powi(2)).sum::<f64>() / (n - 1.0);
        Ok(MeanExcess {
            threshold,
            exceedances: excesses.len(),
            mean: around(mean * unit, z * (variance / n).sqrt() * unit),
        })
    })
}

/// The maximum-likelihood fit beyond each threshold. Both of its parameters are constant wherever
/// the tail is generalized Pareto.
///
/// A threshold with fewer than two different values beyond it is left out.
///
/// # Errors
///
/// If a threshold or a value is not finite, or `confidence` is not between 0 and 1.
#[doc(alias("tcplot", "threshrange.plot"))]
pub fn stability<T: Real>(
    values: &[T],
    thresholds: impl IntoIterator<Item = Threshold<T>>,
    confidence: T,
) -> Result<Vec<Stability<T>>, Error> {
    let z = interval::critical_value(confidence)?;
    series(values, thresholds, |threshold, excesses| {
        let fit: Fit<f64> = Estimator::MaximumLikelihood.fit_owned(excesses)?;
        Ok(Stability::of(threshold, &fit, z))
    })
}

impl<T: Real> Stability<T> {
    /// The intervals reach `z` standard errors to each side.
    pub(crate) fn of(threshold: Threshold<T>, fit: &Fit<impl Real>, z: f64) -> Self {
        let to_zero = threshold.widen().excess(0.0);
        let (shape_se, modified_se) =
            fit.covariance()
                .map_or((f64::INFINITY, f64::INFINITY), |covariance| {
                    let (shape_se, rho) = (
                        covariance.shape_se().widen(),
                        covariance.correlation().widen(),
                    );
                    let shift = to_zero * shape_se;
                    let along = covariance.scale_se().widen() + rho * shift;
                    let across = (1.0 - rho * rho).sqrt() * shift;
                    (shape_se, along.hypot(across))
                });
        let (shape, scale) = (fit.gpd.shape(), fit.gpd.scale());
        Self {
            threshold,
            exceedances: fit.sample_size(),
            shape: around(shape, z * shape_se),
            modified_scale: around(scale + shape * to_zero, z * modified_se),
        }
    }
}

fn series<T: Real, P>(
    values: &[T],
    thresholds: impl IntoIterator<Item = Threshold<T>>,
    point: impl Fn(Threshold<T>, Vec<f64>) -> Result<P, Error>,
) -> Result<Vec<P>, Error> {
    let mut points = Vec::new();
    for threshold in thresholds {
        let exceedances = threshold.exceedances(values)?.map(|(_, value)| value);
        let excesses = threshold.excesses(exceedances)?;
        if excesses.iter().any(|&excess| excess != excesses[0]) {
            points.push(point(threshold, excesses)?);
        }
    }
    Ok(points)
}

fn around<T: Real>(estimate: f64, margin: f64) -> Interval<T> {
    Interval::new(estimate, estimate - margin, estimate + margin)
}
