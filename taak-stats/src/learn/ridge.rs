//! Fitting a logistic model with a ridge penalty.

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
        let mut table = Vec::new();
        for row in rows {
            check::same_length(rows[0].as_ref().len(), row.as_ref().len())?;
            table.extend(row.as_ref().iter().map(|x| x.widen()));
        }
        let weights = weights.iter().map(|weight| weight.widen()).collect();
        let fit = self.fit_table(table, labels, weights, None)?;
        let coefficients = fit.coefficients().iter().copied().map(T::narrow);
        Logistic::new(T::narrow(fit.intercept()), coefficients.collect())
    }

    /// As [`fit_weighted`](Self::fit_weighted), for much data: `table` holds row after row, and is
    /// worked on in place. A `start` near the answer, such as the fit to overlapping data, saves
    /// most of the passes, and changes the result only by rounding.
    ///
    /// # Errors
    ///
    /// As [`fit_weighted`](Self::fit_weighted), or `start` has another number of features.
    pub fn fit_table(
        &self,
        mut table: Vec<f64>,
        labels: &[bool],
        mut weights: Vec<f64>,
        start: Option<&Logistic<f64>>,
    ) -> Result<Logistic<f64>, Error> {
        let width = check_data(&table, labels, &weights)?;
        let columns = Column::standardise_all(&mut table, width);
        let mut beta = vec![0.0; width + 1];
        if let Some(start) = start {
            check::same_length(width, start.coefficients().len())?;
            beta[0] = start.intercept();
            for (i, (column, slope)) in columns.iter().zip(start.coefficients()).enumerate() {
                beta[0] += slope * column.unit * column.mean;
                beta[i + 1] = slope * column.unit * column.deviation;
            }
        }
        // Scaled together, the weights and the penalty give the same fit and cannot overflow.
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        weights.iter_mut().for_each(|weight| *weight /= heaviest);
        let solution = Problem {
            design: table,
            labels,
            weights,
            penalty: (self.penalty / heaviest).min(f64::MAX),
        }
        .solve(beta);

        let slopes = || columns.iter().zip(&solution[1..]);
        let shift: f64 = slopes().map(|(c, slope)| slope * c.standardise(0.0)).sum();
        let coefficients = slopes().map(|(c, slope)| slope / c.deviation / c.unit);
        Logistic::new(solution[0] + shift, coefficients.collect())
    }
}

/// Gives the number of features.
fn check_data(table: &[f64], labels: &[bool], weights: &[f64]) -> Result<usize, Error> {
    check::same_length(labels.len(), weights.len())?;
    check::at_least(2, labels.len())?;
    let width = table.len() / labels.len();
    check::same_length(table.len(), width * labels.len())?;
    for (position, &weight) in weights.iter().enumerate() {
        check::finite_row(position, &table[position * width..][..width])?;
        check::positive("weight", weight)?;
    }
    if labels.contains(&!labels[0]) {
        Ok(width)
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
    /// Goes through the table row by row, as it lies in memory.
    fn standardise_all(table: &mut [f64], width: usize) -> Vec<Self> {
        if width == 0 {
            return Vec::new();
        }
        let n = (table.len() / width) as f64;
        let mut units = vec![f64::MIN_POSITIVE; width];
        let (mut means, mut deviations) = (vec![0.0; width], vec![0.0; width]);
        for row in table.chunks_exact(width) {
            for (unit, x) in units.iter_mut().zip(row) {
                *unit = if x.abs() > *unit { x.abs() } else { *unit };
            }
        }
        for row in table.chunks_exact_mut(width) {
            for ((x, unit), sum) in row.iter_mut().zip(&units).zip(&mut means) {
                *x /= unit;
                *sum += *x;
            }
        }
        means.iter_mut().for_each(|sum| *sum /= n);
        for row in table.chunks_exact_mut(width) {
            for ((x, mean), squares) in row.iter_mut().zip(&means).zip(&mut deviations) {
                *x -= mean;
                *squares += *x * *x;
            }
        }
        for deviation in &mut deviations {
            // A constant feature standardises to 0, and so gets the coefficient 0.
            let variance = *deviation / n;
            *deviation = if variance > 0.0 { variance.sqrt() } else { 1.0 };
        }
        for row in table.chunks_exact_mut(width) {
            for (x, deviation) in row.iter_mut().zip(&deviations) {
                *x /= deviation;
            }
        }
        let column = |i: usize| Self {
            unit: units[i],
            mean: means[i],
            deviation: deviations[i],
        };
        (0..width).map(column).collect()
    }

    fn standardise(&self, value: f64) -> f64 {
        (value / self.unit - self.mean) / self.deviation
    }
}
