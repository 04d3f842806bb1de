//! The fits alone, the tests of one, and the knee.

use pyo3::prelude::*;
use taak_stats::gof::{FittedTest, Statistic};
use taak_stats::knee::{Knee, of_points, of_ranked};
use taak_stats::maxima::{FitOptions, GevFit};
use taak_stats::{Bootstrap, Error, Estimator, Fit, Real, TailOptions, Threshold};

use crate::arguments::{choice, count, value_error};
use crate::numbers::{Numbers, in_own_width};

#[pyfunction]
pub fn fit(
    values: &Bound<'_, PyAny>,
    threshold: Option<f64>,
    estimator: &str,
) -> PyResult<FitFields> {
    let py = values.py();
    let (values, estimator) = (
        Numbers::read("values", values)?,
        choice("estimator", estimator)?,
    );
    py.detach(|| {
        in_own_width!(values, |values| {
            fit_values(values, threshold, estimator).map(|fit| FitFields::from(&fit))
        })
    })
    .map_err(value_error)
}

#[pyfunction]
pub fn fit_gev(maxima: &Bound<'_, PyAny>, estimator: &str, gumbel: bool) -> PyResult<GevFields> {
    let (py, maxima) = (maxima.py(), Numbers::read("maxima", maxima)?);
    let options = FitOptions::default().estimator(choice("estimator", estimator)?);
    let options = if gumbel { options.gumbel() } else { options };
    py.detach(|| {
        in_own_width!(maxima, |maxima| options
            .fit(maxima)
            .map(|fit| GevFields::from(&fit)))
    })
    .map_err(value_error)
}

/// A statistic and its p-value.
type Test = (f64, f64);

/// The test as it was asked for; and with ties spread, if that was not asked for and there are any.
#[pyfunction]
pub fn goodness_of_fit(
    values: &Bound<'_, PyAny>,
    threshold: Option<f64>,
    estimator: &str,
    statistic: &str,
    spread_ties: bool,
    bootstrap: Option<i64>,
    seed: u64,
) -> PyResult<(Test, Option<Test>)> {
    let py = values.py();
    let (values, estimator) = (
        Numbers::read("values", values)?,
        choice("estimator", estimator)?,
    );
    let statistic = choice("statistic", statistic)?;
    let resamples = bootstrap.map(|n| count("bootstrap", n)).transpose()?;
    let bootstrap = resamples.map(|n| Bootstrap::default().seed(seed).resamples(n));
    py.detach(|| {
        in_own_width!(values, |values| {
            let fit = fit_values(values, threshold, estimator)?;
            let test = |fit: &Fit<_>| test(fit, statistic, bootstrap);
            let spread = fit.with_ties_spread();
            if spread_ties {
                let spread = spread?;
                return test(spread.as_ref().unwrap_or(&fit)).map(|test| (test, None));
            }
            let spread = spread.ok().flatten();
            test(&fit).map(|plain| (plain, spread.as_ref().and_then(|fit| test(fit).ok())))
        })
    })
    .map_err(value_error)
}

/// The knee's index and distance.
#[pyfunction]
pub fn knee(
    y: &Bound<'_, PyAny>,
    x: Option<&Bound<'_, PyAny>>,
    side: &str,
) -> PyResult<Option<(usize, f64)>> {
    fn fields<T: Real>(knee: Option<Knee<T>>) -> Option<(usize, f64)> {
        knee.map(|knee| (knee.index(), knee.distance().widen()))
    }

    let (y, side) = (Numbers::read("y", y)?, choice("side", side)?);
    match (x.map(|x| Numbers::read("x", x)).transpose()?, y) {
        (None, y) => in_own_width!(y, |y| of_ranked(y, side).map(fields)),
        (Some(Numbers::Single(x)), Numbers::Single(y)) => of_points(&x, &y, side).map(fields),
        (Some(x), y) => of_points(&x.into_doubles(), &y.into_doubles(), side).map(fields),
    }
    .map_err(value_error)
}

fn fit_values<T: Real>(
    values: &[T],
    threshold: Option<f64>,
    estimator: Estimator,
) -> Result<Fit<T>, Error> {
    let Some(threshold) = threshold else {
        return estimator.fit(values);
    };
    let options = TailOptions::default().estimator(estimator);
    let model = options.fit(values, Threshold::Above(T::narrow(threshold)))?;
    Ok(model.fit().clone())
}

fn test<T: Real>(
    fit: &Fit<T>,
    statistic: Statistic,
    bootstrap: Option<Bootstrap>,
) -> Result<Test, Error> {
    let test = FittedTest::new(statistic, fit);
    let p_value = match bootstrap {
        Some(bootstrap) => test.bootstrap_p_value(bootstrap)?,
        None => test.p_value()?,
    };
    Ok((test.statistic().widen(), p_value.widen()))
}

#[derive(IntoPyObject)]
pub struct FitFields {
    shape: f64,
    scale: f64,
    shape_se: Option<f64>,
    scale_se: Option<f64>,
    log_likelihood: f64,
    boundary: bool,
    exceedances: usize,
}

impl<T: Real> From<&Fit<T>> for FitFields {
    fn from(fit: &Fit<T>) -> Self {
        let covariance = fit.covariance().ok();
        Self {
            shape: fit.shape().widen(),
            scale: fit.scale().widen(),
            shape_se: covariance.as_ref().map(|errors| errors.shape_se().widen()),
            scale_se: covariance.as_ref().map(|errors| errors.scale_se().widen()),
            log_likelihood: fit.log_likelihood().widen(),
            boundary: fit.is_boundary(),
            exceedances: fit.sample_size(),
        }
    }
}

#[derive(IntoPyObject)]
pub struct GevFields {
    location: f64,
    scale: f64,
    shape: f64,
    location_se: Option<f64>,
    scale_se: Option<f64>,
    shape_se: Option<f64>,
    log_likelihood: f64,
    boundary: bool,
}

impl<T: Real> From<&GevFit<T>> for GevFields {
    fn from(fit: &GevFit<T>) -> Self {
        let covariance = fit.covariance().ok();
        Self {
            location: fit.location().widen(),
            scale: fit.scale().widen(),
            shape: fit.shape().widen(),
            location_se: covariance
                .as_ref()
                .map(|errors| errors.location_se().widen()),
            scale_se: covariance.as_ref().map(|errors| errors.scale_se().widen()),
            shape_se: covariance.as_ref().map(|errors| errors.shape_se().widen()),
            log_likelihood: fit.log_likelihood().widen(),
            boundary: fit.is_boundary(),
        }
    }
}
