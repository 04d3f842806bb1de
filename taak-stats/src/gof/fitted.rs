//! The test of a fitted generalized Pareto distribution.

use super::{Statistic, table};
use crate::Bootstrap;
use crate::{Error, Fit, Real};

/// Tests whether a [`Fit`]'s excesses come from a generalized Pareto distribution, allowing for
/// the parameters having been estimated from them.
///
/// The test is for continuous data. For rounded data, test [`Fit::with_ties_spread`].
///
/// # Examples
///
/// ```
/// use taak_stats::gof::{FittedTest, Statistic};
///
/// // Two separate heaps are no generalized Pareto distribution.
/// let excesses: Vec<f64> = (1..=30).chain(501..=530).map(f64::from).collect();
/// let fit = taak_stats::fit(&excesses)?;
/// assert!(FittedTest::new(Statistic::AndersonDarling, &fit).p_value()? < 0.001);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct FittedTest<'a, T: Real> {
    kind: Statistic,
    fit: &'a Fit<T>,
    statistic: f64,
}

impl<'a, T: Real> FittedTest<'a, T> {
    /// Measures how far the excesses lie from their fit.
    pub fn new(kind: Statistic, fit: &'a Fit<T>) -> Self {
        let mut counted = fit.ascending();
        if kind == Statistic::AndersonDarling && fit.is_boundary() {
            counted.retain(|&excess| excess < fit.gpd.scale());
        }
        let terms = counted.iter().enumerate().map(|(i, &excess)| {
            let ln_survival = fit.gpd.ln_survival(excess);
            kind.term(i, counted.len(), -ln_survival.exp_m1(), ln_survival)
        });
        Self {
            kind,
            fit,
            statistic: terms.sum(),
        }
    }

    /// The value of the statistic.
    ///
    /// A boundary fit ends exactly at the largest excess, which would make A² infinite whatever
    /// the rest looked like. There, as in the [scan](crate::scan), A² leaves that excess out.
    pub fn statistic(&self) -> T {
        T::narrow(self.statistic)
    }

    /// The p-value, at once, from a simulated table indexed by sample size and fitted shape.
    /// Below 0.003 it is extrapolated, and gives only the order of magnitude.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideTable`] with fewer than 15 excesses or a shape above 3, and
    /// [`Error::NotMaximumLikelihood`] for another estimator's fit. The bootstrap covers both.
    pub fn p_value(&self) -> Result<T, Error> {
        self.fit.require_maximum_likelihood()?;
        let (shape, sample_size) = (self.fit.gpd.shape(), self.fit.sample_size());
        if sample_size < table::MIN_SAMPLE_SIZE || shape > table::MAX_SHAPE {
            return Err(Error::OutsideTable { shape, sample_size });
        }
        let fitted = (!self.fit.is_boundary()).then_some(shape);
        let p_value = table::p_value(self.kind, sample_size, fitted, self.statistic);
        Ok(T::narrow(p_value))
    }

    /// The p-value from a parametric bootstrap, for any sample size, shape and estimator.
    ///
    /// A boundary fit is compared only with boundary fits, and any other only with others. Their
    /// statistics differ so much that, mixed, they would leave a small sample's test no power.
    ///
    /// # Errors
    ///
    /// If the number of resamples is out of range, or the shape is too extreme to simulate.
    pub fn bootstrap_p_value(&self, bootstrap: Bootstrap) -> Result<T, Error> {
        let as_large = bootstrap.run(self.fit, |replicate| {
            let is_alike = replicate.is_boundary() == self.fit.is_boundary();
            is_alike.then(|| FittedTest::new(self.kind, replicate).statistic >= self.statistic)
        })?;
        let count = as_large.iter().filter(|&&as_large| as_large).count();
        Ok(T::narrow((count + 1) as f64 / (as_large.len() + 1) as f64))
    }
}
