//! The logistic model: a probability from a row of features.

use crate::{Error, Real, check};

/// A probability whose log-odds are linear in the features. [`Ridge`](super::Ridge) fits one.
///
/// ```
/// let model = taak_stats::learn::Logistic::new(-1.0, vec![2.0])?;
/// assert_eq!(model.probability(&[0.5])?, 0.5);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Logistic<T> {
    intercept: T,
    coefficients: Vec<T>,
}

impl<T: Real> Logistic<T> {
    /// The model with this intercept and one coefficient per feature.
    ///
    /// # Errors
    ///
    /// A value is not finite.
    pub fn new(intercept: T, coefficients: Vec<T>) -> Result<Self, Error> {
        check::parameter("intercept", intercept, "finite", f64::is_finite)?;
        check::finite(&coefficients)?;
        Ok(Self {
            intercept,
            coefficients,
        })
    }

    /// The log-odds when every feature is 0.
    pub fn intercept(&self) -> T {
        self.intercept
    }

    /// The change in the log-odds per unit of each feature.
    pub fn coefficients(&self) -> &[T] {
        &self.coefficients
    }

    /// The probability that a row with these features is labelled `true`.
    ///
    /// # Errors
    ///
    /// The features are not as many as the coefficients, one is not finite, or they are so large
    /// that terms of both signs overflow.
    pub fn probability(&self, features: &[T]) -> Result<T, Error> {
        check::same_length(self.coefficients.len(), features.len())?;
        check::finite(features)?;
        let terms = self.coefficients.iter().zip(features);
        let log_odds = terms.fold(self.intercept.widen(), |sum, (coefficient, feature)| {
            sum + coefficient.widen() * feature.widen()
        });
        check::parameter("log-odds", log_odds, "a number", |x| !x.is_nan())?;
        Ok(T::narrow(sigmoid(log_odds)))
    }
}

impl Logistic<f64> {
    /// Fills `out` with the [`probability`](Self::probability) of each of its rows, several times
    /// as fast. `columns` holds every row's first feature, then every row's second, and so on.
    ///
    /// # Errors
    ///
    /// As [`probability`](Self::probability).
    pub fn probabilities(&self, columns: &[f64], out: &mut [f64]) -> Result<(), Error> {
        check::same_length(self.coefficients.len() * out.len(), columns.len())?;
        check::finite(columns)?;
        out.fill(self.intercept);
        let columns = columns.chunks_exact(out.len().max(1));
        for (coefficient, column) in self.coefficients.iter().zip(columns) {
            for (log_odds, feature) in out.iter_mut().zip(column) {
                *log_odds += coefficient * feature;
            }
        }
        for value in out {
            check::parameter("log-odds", *value, "a number", |x| !x.is_nan())?;
            *value = sigmoid(*value);
        }
        Ok(())
    }
}

fn sigmoid(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}
