//! The test of a fitted distribution.

use super::{Statistic, table};
use crate::Bootstrap;
use crate::maxima::GevFit;
use crate::{Error, Fit, Real};

/// Tests whether a [`Fit`]'s excesses come from a generalized Pareto distribution, or a
/// [`GevFit`]'s maxima from a generalized extreme-value one, allowing for the parameters having been
/// estimated from them.
///
/// Ties alone can fail the test. So fit rounded or censored values as
/// [`Observations`](crate::Observations), or for fine rounding test [`Fit::with_ties_spread`].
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
#[doc(alias("goodness_of_fit", "gpdAd", "gpdCvm"))]
#[derive(Clone, Copy, Debug)]
pub struct FittedTest<'a, T: Real> {
    kind: Statistic,
    subject: Subject<'a, T>,
    statistic: f64,
}

#[derive(Clone, Copy, Debug)]
enum Subject<'a, T: Real> {
    Excesses(&'a Fit<T>),
    Maxima(&'a GevFit<T>),
}

impl<'a, T: Real> FittedTest<'a, T> {
    /// Measures how far the excesses lie from their fit.
    pub fn new(kind: Statistic, fit: &'a Fit<T>) -> Self {
        let ln_survival = |excess| fit.gpd.ln_survival(excess);
        Self {
            kind,
            subject: Subject::Excesses(fit),
            statistic: match &fit.coarse {
                Some(coarse) => coarse.distance(kind, &fit.gpd),
                None => distance(kind, fit.ascending(), fit.is_boundary(), ln_survival),
            },
        }
    }

    /// Measures how far block maxima or minima lie from their fit.
    pub fn of_maxima(kind: Statistic, fit: &'a GevFit<T>) -> Self {
        let ln_survival = |maximum| fit.gev.ln_survival(maximum);
        Self {
            kind,
            subject: Subject::Maxima(fit),
            statistic: distance(kind, fit.ascending(), fit.is_boundary(), ln_survival),
        }
    }

    /// The value of the statistic.
    ///
    /// A boundary fit ends exactly at the largest value, which would make A² infinite whatever
    /// the rest looked like. There, as in the [scan](crate::scan), A² leaves that value out.
    pub fn statistic(&self) -> T {
        T::narrow(self.statistic)
    }

    /// The p-value, at once, from a simulated table indexed by sample size and fitted shape.
    /// Below 0.003 it is extrapolated, and gives only the order of magnitude. Rounded and
    /// censored excesses have no table, and get the default bootstrap.
    ///
    /// # Errors
    ///
    /// [`Error::OutsideTable`] with fewer than 15 values or a shape above 3 (for a GEV, 2), and
    /// [`Error::NotMaximumLikelihood`] for another estimator's fit. The bootstrap covers both.
    pub fn p_value(&self) -> Result<T, Error> {
        let (table, shape, is_boundary, sample_size) = match self.subject {
            Subject::Excesses(fit) if fit.coarse.is_some() => {
                return self.bootstrap_p_value(Bootstrap::default());
            }
            Subject::Excesses(fit) => {
                fit.require_maximum_likelihood()?;
                (
                    &table::GPD,
                    fit.gpd.shape(),
                    fit.is_boundary(),
                    fit.sample_size(),
                )
            }
            Subject::Maxima(fit) => {
                fit.require_maximum_likelihood()?;
                let table = if fit.options.is_gumbel {
                    &table::GUMBEL
                } else {
                    &table::GEV
                };
                (table, fit.gev.shape(), fit.is_boundary(), fit.sample_size())
            }
        };
        if sample_size < table::MIN_SAMPLE_SIZE || shape > table.max_shape {
            return Err(Error::OutsideTable { shape, sample_size });
        }
        let fitted = (!is_boundary).then_some(shape);
        Ok(T::narrow(table.p_value(
            self.kind,
            sample_size,
            fitted,
            self.statistic,
        )))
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
        let as_large = match self.subject {
            Subject::Excesses(Fit {
                coarse: Some(coarse),
                gpd,
                ..
            }) => {
                return coarse.p_value(self.kind, gpd, bootstrap).map(T::narrow);
            }
            Subject::Excesses(fit) => bootstrap.run(fit, |replicate| {
                let is_alike = replicate.is_boundary() == fit.is_boundary();
                is_alike.then(|| FittedTest::new(self.kind, replicate).statistic >= self.statistic)
            }),
            Subject::Maxima(fit) => fit.replicate(bootstrap, |replicate| {
                let is_alike = replicate.is_boundary() == fit.is_boundary();
                let test = is_alike.then(|| FittedTest::of_maxima(self.kind, replicate));
                test.map(|test| test.statistic >= self.statistic)
            }),
        }?;
        let count = as_large.iter().filter(|&&as_large| as_large).count();
        Ok(T::narrow((count + 1) as f64 / (as_large.len() + 1) as f64))
    }
}

/// The statistic of an ascending sample against the distribution that was fitted to it.
fn distance(
    kind: Statistic,
    mut counted: Vec<f64>,
    is_boundary: bool,
    ln_survival: impl Fn(f64) -> f64,
) -> f64 {
    if kind == Statistic::AndersonDarling && is_boundary {
        let largest = counted[counted.len() - 1];
        counted.retain(|&value| value < largest);
    }
    let terms = counted.iter().enumerate().map(|(i, &value)| {
        let ln_survival = ln_survival(value);
        kind.term(i, counted.len(), -ln_survival.exp_m1(), ln_survival)
    });
    terms.sum()
}
