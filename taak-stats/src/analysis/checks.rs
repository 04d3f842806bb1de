//! The tests of fit, each with the p-value that suits it.

use crate::gof::{FittedTest, Statistic};
use crate::{Bootstrap, Error, Fit, Real};

/// Ties that change no statistic by this share are not worth a second set of results.
const NOTICEABLE: f64 = 0.05;

/// The tests of a maximum-likelihood fit.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Tests<T> {
    /// A², which weighs the ends more.
    pub anderson_darling: Test<T>,
    /// W².
    pub cramer_von_mises: Test<T>,
    /// The same tests with rounding undone, where no step was given and ties matter.
    pub ties_spread: Option<Box<Tests<T>>>,
}

/// One test of fit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Test<T> {
    /// The statistic.
    pub statistic: T,
    /// Its p-value, which allows for the fitting.
    pub p_value: T,
    /// `"table"` or `"bootstrap"`.
    pub p_value_from: &'static str,
}

impl<T: Real> Tests<T> {
    /// Each `test`, with `bootstrap` where the table does not reach.
    pub(crate) fn new<'a>(
        test: impl Fn(Statistic) -> FittedTest<'a, T>,
        bootstrap: Bootstrap,
    ) -> Result<Self, Error> {
        Self::each(test, |test| match test.p_value() {
            Err(Error::OutsideTable { .. } | Error::NotMaximumLikelihood) => {
                Ok((test.bootstrap_p_value(bootstrap)?, "bootstrap"))
            }
            from_table => Ok((from_table?, "table")),
        })
    }

    pub(super) fn of_excesses(fit: &Fit<T>, bootstrap: Bootstrap) -> Result<Self, Error> {
        let test = |kind| FittedTest::new(kind, fit);
        if fit.coarse.is_none() {
            return Self::new(test, bootstrap.affordable(fit.sample_size()));
        }
        Self::each(test, |test| {
            Ok((test.bootstrap_p_value(bootstrap)?, "bootstrap"))
        })
    }

    fn each<'a>(
        test: impl Fn(Statistic) -> FittedTest<'a, T>,
        judge: impl Fn(FittedTest<'a, T>) -> Result<(T, &'static str), Error>,
    ) -> Result<Self, Error> {
        let run = |kind| {
            let test = test(kind);
            judge(test).map(|(p_value, p_value_from)| Test {
                statistic: test.statistic(),
                p_value,
                p_value_from,
            })
        };
        Ok(Self {
            anderson_darling: run(Statistic::AndersonDarling)?,
            cramer_von_mises: run(Statistic::CramerVonMises)?,
            ties_spread: None,
        })
    }

    /// Adds the tests with rounding undone, if that makes a difference.
    pub(crate) fn with_spread(mut self, spread: Self) -> Self {
        let differs = |of: fn(&Self) -> Test<T>| {
            ((of(&self).statistic / of(&spread).statistic).widen() - 1.0).abs() > NOTICEABLE
        };
        if differs(|tests| tests.anderson_darling) || differs(|tests| tests.cramer_von_mises) {
            self.ties_spread = Some(Box::new(spread));
        }
        self
    }

    /// The one p-value to judge the fit by: that of A², with rounding undone if it matters.
    pub fn p_value(&self) -> T {
        let tests = self.ties_spread.as_deref().unwrap_or(self);
        tests.anderson_darling.p_value
    }
}
