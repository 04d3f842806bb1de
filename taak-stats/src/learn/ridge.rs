//! Fitting a logistic model with a ridge penalty.

use std::ops::Add;

use super::Logistic;
use super::loss::Problem;
use crate::{Error, Real, check};

/// Fits a [`Logistic`] model by penalised maximum likelihood.
///
/// It minimises Σ wᵢ · lossᵢ + penalty · |β|² / 2, where β are the coefficients of the features
/// standardised to mean 0 and variance 1. So the fit is the same in any units, and exists even
/// when a feature separates the labels. The intercept is not penalised, and the coefficients come
/// back in the caller's units. It is meant for a few features: the cost grows with their square.
///
/// ```
/// use taak_stats::learn::Ridge;
///
/// let hours = [[0.5], [1.0], [2.0], [2.5], [3.0], [4.0], [5.0]];
/// let passed = [false, false, false, true, false, true, true];
/// let model = Ridge::default().fit(&hours, &passed)?;
/// assert!(model.probability(&[1.0])? < 0.3 && model.probability(&[5.0])? > 0.7);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ridge {
    penalty: f64,
}

impl Default for Ridge {
    /// A penalty of 1.
    fn default() -> Self {
        Self { penalty: 1.0 }
    }
}

impl Ridge {
    /// A fit with this penalty, which is 1/C in scikit-learn's terms.
    ///
    /// # Errors
    ///
    /// The penalty is not positive and finite.
    pub fn new(penalty: f64) -> Result<Self, Error> {
        check::positive("penalty", penalty).map(|penalty| Self { penalty })
    }

    /// Fits one row of features to each label.
    ///
    /// # Errors
    ///
    /// As [`fit_weighted`](Self::fit_weighted).
    pub fn fit<T: Real>(
        &self,
        rows: &[impl AsRef<[T]>],
        labels: &[bool],
    ) -> Result<Logistic<T>, Error> {
        self.fit_weighted(rows, labels, &vec![T::one(); labels.len()])
    }

    /// Fits with a weight on each row's loss. The weights play no part in the standardising.
    ///
    /// # Errors
    ///
    /// The rows, labels and weights differ in number, or the rows in length; a feature is not
    /// finite (the position is its row's); a weight is not positive and finite; there are fewer
    /// than two rows, or the labels are all the same; or a coefficient is too large for `T`.
    pub fn fit_weighted<T: Real>(
        &self,
        rows: &[impl AsRef<[T]>],
        labels: &[bool],
        weights: &[T],
    ) -> Result<Logistic<T>, Error> {
        check::same_length(rows.len(), labels.len())?;
        check::same_length(rows.len(), weights.len())?;
        check::at_least(2, rows.len())?;
        let mut columns = vec![Vec::new(); rows[0].as_ref().len()];
        for row in rows {
            check::same_length(columns.len(), row.as_ref().len())?;
            for (column, x) in columns.iter_mut().zip(row.as_ref()) {
                column.push(x.widen());
            }
        }
        let weights = weights.iter().map(|weight| weight.widen()).collect();
        let fit = self.fit_columns(columns, labels, weights, None)?;
        let coefficients = fit.coefficients().iter().copied().map(T::narrow);
        Logistic::new(T::narrow(fit.intercept()), coefficients.collect())
    }

    /// As [`fit_weighted`](Self::fit_weighted), for much data: each feature is a column, which is
    /// worked on in place. A `start` near the answer, such as the fit to overlapping data, saves
    /// most of the passes, and changes the result only by rounding.
    ///
    /// # Errors
    ///
    /// As [`fit_weighted`](Self::fit_weighted), or `start` has another number of features.
    pub fn fit_columns(
        &self,
        mut features: Vec<Vec<f64>>,
        labels: &[bool],
        mut weights: Vec<f64>,
        start: Option<&Logistic<f64>>,
    ) -> Result<Logistic<f64>, Error> {
        check_data(&features, labels, &weights)?;
        let columns = Vec::from_iter(features.iter_mut().map(|own| Column::standardising(own)));
        let standardised = |start: &Logistic<f64>| {
            check::same_length(columns.len(), start.coefficients().len())?;
            let mut beta = vec![start.intercept()];
            for (column, slope) in columns.iter().zip(start.coefficients()) {
                beta[0] += slope * column.unit * column.mean;
                beta.push(slope * column.unit * column.deviation);
            }
            Ok::<_, Error>(beta)
        };
        let start = start.map(standardised).transpose()?;
        // Scaled together, the weights and the penalty give the same fit and cannot overflow.
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        weights.iter_mut().for_each(|weight| *weight /= heaviest);
        let penalty = (self.penalty / heaviest).min(f64::MAX);
        let solution = Problem::new(features, labels, weights, penalty).solve(start);

        let slopes = || columns.iter().zip(&solution[1..]);
        let shift: f64 = slopes().map(|(c, slope)| slope * c.standardise(0.0)).sum();
        let coefficients = slopes().map(|(c, slope)| slope / c.deviation / c.unit);
        Logistic::new(solution[0] + shift, coefficients.collect())
    }
}

fn check_data(columns: &[Vec<f64>], labels: &[bool], weights: &[f64]) -> Result<(), Error> {
    check::same_length(labels.len(), weights.len())?;
    check::at_least(2, labels.len())?;
    for column in columns {
        check::same_length(labels.len(), column.len())?;
        check::finite(column)?;
    }
    for &weight in weights {
        check::positive("weight", weight)?;
    }
    if labels.contains(&!labels[0]) {
        Ok(())
    } else {
        let value = f64::from(labels[0]);
        Err(Error::NoSpread { value })
    }
}

/// A feature's mean and standard deviation, in units of its largest value so that no square
/// overflows.
struct Column {
    unit: f64,
    mean: f64,
    deviation: f64,
}

impl Column {
    /// Standardises `values` in place.
    fn standardising(values: &mut [f64]) -> Self {
        let n = values.len() as f64;
        let larger = |unit: f64, x: f64| if x > unit { x } else { unit };
        let unit = reduce(values, f64::abs, larger).max(f64::MIN_POSITIVE);
        values.iter_mut().for_each(|x| *x /= unit);
        let mean = reduce(values, |x| x, f64::add) / n;
        let variance = reduce(values, |x| (x - mean).powi(2), f64::add) / n;
        // A constant feature standardises to 0, and so gets the coefficient 0.
        let deviation = if variance > 0.0 { variance.sqrt() } else { 1.0 };
        values.iter_mut().for_each(|x| *x = (*x - mean) / deviation);
        Self {
            unit,
            mean,
            deviation,
        }
    }

    fn standardise(&self, value: f64) -> f64 {
        (value / self.unit - self.mean) / self.deviation
    }
}

/// Combines a term of each value, from 0, in several lanes so that no step waits for the last.
fn reduce(values: &[f64], term: impl Fn(f64) -> f64, combine: impl Fn(f64, f64) -> f64) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let lanes = chunks.iter().fold([0.0; 8], |lanes, chunk| {
        std::array::from_fn(|i| combine(lanes[i], term(chunk[i])))
    });
    let rest = rest.iter().map(|&x| term(x));
    lanes.into_iter().chain(rest).fold(0.0, &combine)
}
