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
        check_data(rows, labels, weights)?;
        let columns: Vec<Column> = (0..rows[0].as_ref().len())
            .map(|column| Column::of(rows.iter().map(|row| row.as_ref()[column].widen())))
            .collect();
        let design = rows.iter().flat_map(|row| {
            let features = columns.iter().zip(row.as_ref());
            std::iter::once(1.0).chain(features.map(|(column, x)| column.standardise(x.widen())))
        });
        // Scaled together, the weights and the penalty give the same fit and cannot overflow.
        let heaviest = weights.iter().map(|w| w.widen()).fold(0.0, f64::max);
        let solution = Problem {
            design: design.collect(),
            width: columns.len() + 1,
            labels,
            weights: weights.iter().map(|w| w.widen() / heaviest).collect(),
            penalty: (self.penalty / heaviest).min(f64::MAX),
        }
        .solve();

        let slopes = || columns.iter().zip(&solution[1..]);
        let shift: f64 = slopes().map(|(c, slope)| slope * c.standardise(0.0)).sum();
        let coefficients = slopes().map(|(c, slope)| T::narrow(slope / c.deviation / c.unit));
        Logistic::new(T::narrow(solution[0] + shift), coefficients.collect())
    }
}

fn check_data<T: Real>(
    rows: &[impl AsRef<[T]>],
    labels: &[bool],
    weights: &[T],
) -> Result<(), Error> {
    check::same_length(rows.len(), labels.len())?;
    check::same_length(rows.len(), weights.len())?;
    check::at_least(2, rows.len())?;
    for (position, (row, &weight)) in rows.iter().zip(weights).enumerate() {
        check::same_length(rows[0].as_ref().len(), row.as_ref().len())?;
        check::finite_row(position, row.as_ref())?;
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
    fn of(values: impl ExactSizeIterator<Item = f64> + Clone) -> Self {
        let n = values.len() as f64;
        let unit = values
            .clone()
            .map(f64::abs)
            .fold(f64::MIN_POSITIVE, f64::max);
        let values = values.map(|value| value / unit);
        let mean = values.clone().sum::<f64>() / n;
        let variance = values.map(|value| (value - mean).powi(2)).sum::<f64>() / n;
        // A constant feature standardises to 0, and so gets the coefficient 0.
        let deviation = if variance > 0.0 { variance.sqrt() } else { 1.0 };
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
