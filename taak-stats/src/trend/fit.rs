//! A fitted trend, in the units of the data and of the covariates.

use super::regression::{Family, INTERCEPTS};
use super::{Covariates, Parameter, RatioTest, Regression, Setting, Slice};
use crate::gev::reduced_of_period;
use crate::maxima::GevFit;
use crate::maximise::{Peak, Symmetric, covariance, dot};
use crate::{Error, Fit, Gev, Interval, Real, check};

/// A maximum-likelihood fit with a trend, from [`GevFit::trend`] or [`Fit::trend`]. Serialized, it
/// is these fields.
///
/// Its methods take `at`: a value for each covariate, in the order in which they were first named.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct TrendFit<T> {
    /// The location's intercept and slopes, then the log scale's, then the shape.
    pub coefficients: Vec<Coefficient<T>>,
    /// The log-likelihood at the estimate.
    pub log_likelihood: T,
    /// Akaike's information criterion; the lower the better.
    pub aic: T,
    /// The log-likelihood with no trend.
    pub constant_log_likelihood: T,
    /// Akaike's criterion with no trend.
    pub constant_aic: T,
    /// The test of all the slopes together.
    pub test: RatioTest<T>,
    /// Whether the likelihood is highest at a shape of −1.
    pub boundary: bool,
    /// The covariates, each with [the value](Covariates::at) at which an analysis reports.
    pub at: Vec<Setting>,
    #[cfg_attr(feature = "serde", serde(skip))]
    model: Model,
}

/// An intercept, which is a parameter's value with every covariate at 0, or a slope.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Coefficient<T> {
    /// The parameter that it adds to.
    pub parameter: Parameter,
    /// The covariate of a slope.
    pub covariate: Option<String>,
    /// The estimate; for a slope, per unit of the covariate.
    pub estimate: T,
    /// Its standard error, unless the shape is −0.5 or less.
    pub standard_error: Option<T>,
    /// The test of a slope against the fit without it.
    pub test: Option<RatioTest<T>>,
}

#[derive(Clone)]
struct Model {
    regression: Regression,
    peak: Peak,
    covariance: Option<Symmetric>,
    /// −1 for minima.
    sign: f64,
}

impl<T: Real> GevFit<T> {
    /// Fits the same values again with a trend. The covariates pair up with them as they were given.
    ///
    /// # Errors
    ///
    /// If this fit is not by maximum likelihood; if there is no covariate, or one is not finite,
    /// has another length or is [collinear](Error::Collinear); if the values do not outnumber the
    /// parameters; or if the likelihood has no peak.
    pub fn trend(&self, covariates: &Covariates) -> Result<TrendFit<T>, Error> {
        self.require_maximum_likelihood()?;
        let family = if self.options.is_gumbel {
            Family::Gumbel
        } else {
            Family::Gev
        };
        let regression = Regression::new(family, self.gev, &self.maxima, covariates)?;
        TrendFit::new(
            regression,
            covariates,
            self.options.sign(),
            self.log_likelihood,
        )
    }
}

impl<T: Real> Fit<T> {
    /// Fits the same excesses again with a trend in the log scale. The covariates pair up with them
    /// as they were given.
    ///
    /// # Errors
    ///
    /// As [`GevFit::trend`], and if a covariate acts on the location or the excesses are rounded or
    /// censored.
    pub fn trend(&self, covariates: &Covariates) -> Result<TrendFit<T>, Error> {
        self.require_maximum_likelihood()?;
        if self.coarse.is_some() {
            let reason = "a trend cannot be fitted to rounded or censored values";
            return Err(Error::Conflict { reason });
        }
        let constant = Gev::unchecked(0.0, self.gpd.scale(), self.gpd.shape());
        let regression = Regression::new(Family::Gpd, constant, &self.excesses, covariates)?;
        TrendFit::new(regression, covariates, 1.0, self.log_likelihood)
    }
}

impl<T: Real> TrendFit<T> {
    fn new(
        regression: Regression,
        covariates: &Covariates,
        sign: f64,
        constant: f64,
    ) -> Result<Self, Error> {
        let at = covariates.settings()?;
        let (size, slopes) = (covariates.columns[0].values.len(), regression.slopes.len());
        let in_own_units =
            |peak: &Peak| peak.value - size as f64 * regression.constant.scale().ln();
        // A peak that the constant fit beats is only a bump on the way to an unbounded rise.
        let is_sound = |peak: &Peak| in_own_units(peak) > constant - 1e-4 - 1e-6 * size as f64;
        let peak = regression
            .solve(None)
            .filter(is_sound)
            .ok_or(Error::Conflict {
                reason: "the likelihood with this trend has no peak: \
                     the values are too few, too tied or too exactly in line",
            })?;
        let log_likelihood = in_own_units(&peak);
        let without = |slope| match slopes {
            1 => Some(constant),
            _ => regression
                .solve(Some(slope))
                .map(|peak| in_own_units(&peak)),
        };
        let test = |slope| without(slope).map(|less| RatioTest::new(log_likelihood - less, 1));
        let tests: Vec<_> = (0..slopes).map(test).collect();

        let intercepts = if regression.family == Family::Gev {
            3
        } else {
            2
        };
        let aic =
            |log_likelihood: f64, count: usize| T::narrow(2.0 * (count as f64 - log_likelihood));
        let is_regular = peak.parameters[0] > -0.5;
        let model = Model {
            covariance: covariance(&regression, &peak.parameters)
                .ok()
                .filter(|_| is_regular),
            regression,
            peak,
            sign,
        };
        Ok(Self {
            coefficients: model.coefficients(covariates, &tests)?,
            log_likelihood: T::narrow(log_likelihood),
            aic: aic(log_likelihood, intercepts + slopes),
            constant_log_likelihood: T::narrow(constant),
            constant_aic: aic(constant, intercepts),
            test: RatioTest::new(log_likelihood - constant, slopes),
            boundary: model.peak.parameters[0] == -1.0,
            at,
            model,
        })
    }

    /// A parameter at these covariates. The location of excesses is 0.
    ///
    /// # Errors
    ///
    /// Unless `at` has one finite value for each covariate.
    pub fn parameter(&self, parameter: Parameter, at: &[f64]) -> Result<T, Error> {
        Ok(T::narrow(self.model.at(parameter, at)?.0))
    }

    /// The level that one block, or one excess, in `period` would pass if the covariates stayed at
    /// these values, with its profile-likelihood interval.
    ///
    /// # Errors
    ///
    /// Unless `period` is finite and above 1, `confidence` is between 0 and 1, and `at` has one
    /// finite value for each covariate.
    pub fn return_level(&self, period: T, at: &[f64], confidence: T) -> Result<Interval<T>, Error> {
        let reduced = match self.model.regression.family {
            Family::Gpd => {
                check::parameter("return period", period, "at least 1", |t| t >= 1.0)?.ln()
            }
            Family::Gev | Family::Gumbel => reduced_of_period(period)?,
        };
        check::positive("return period", period)?;
        let level = self
            .slice(at, confidence.widen())?
            .level(|gev| gev.value_at(reduced));
        Ok(level.map(|level| self.model.sign * level))
    }

    /// The values of [`at`](Self#structfield.at).
    pub(crate) fn setting(&self) -> Vec<f64> {
        self.at.iter().map(|setting| setting.value).collect()
    }

    /// A parameter's standard error at that setting.
    pub(crate) fn standard_error(&self, parameter: Parameter) -> Result<Option<f64>, Error> {
        Ok(self.model.at(parameter, &self.setting())?.1)
    }

    pub(crate) fn slice(&self, at: &[f64], confidence: f64) -> Result<Slice, Error> {
        let Model {
            regression, peak, ..
        } = &self.model;
        Slice::new(regression, peak, at, confidence)
    }

    /// Each maximum's own distribution.
    pub(crate) fn distributions(&self) -> impl Iterator<Item = Gev<f64>> {
        let Model {
            regression, peak, ..
        } = &self.model;
        regression
            .fitted(&peak.parameters)
            .map(|(_, gev)| regression.in_own_units(gev))
    }

    /// The maxima as they would have been with the distribution `there`.
    pub(crate) fn adjusted(&self, there: &Gev<f64>) -> Vec<f64> {
        let adjust = |(value, own): (f64, Gev<f64>)| {
            there.location() + there.scale() * ((value - own.location()) / own.scale())
        };
        self.model
            .regression
            .fitted(&self.model.peak.parameters)
            .map(adjust)
            .collect()
    }
}

impl Model {
    fn coefficients<T: Real>(
        &self,
        covariates: &Covariates,
        tests: &[Option<RatioTest<T>>],
    ) -> Result<Vec<Coefficient<T>>, Error> {
        let Regression {
            family,
            slopes,
            units,
            ..
        } = &self.regression;
        let parameters: &[_] = match family {
            Family::Gev => &[Parameter::Location, Parameter::LogScale, Parameter::Shape],
            Family::Gumbel => &[Parameter::Location, Parameter::LogScale],
            Family::Gpd => &[Parameter::LogScale, Parameter::Shape],
        };
        let mut rows = Vec::new();
        for &parameter in parameters {
            let mut add = |(estimate, error): (f64, Option<f64>), covariate, test| {
                rows.push(Coefficient {
                    parameter,
                    covariate,
                    estimate: T::narrow(estimate),
                    standard_error: error.map(T::narrow),
                    test,
                });
            };
            add(self.at(parameter, &vec![0.0; units.len()])?, None, None);
            for (slope, &(_, column)) in slopes.iter().enumerate().filter(|(_, s)| s.0 == parameter)
            {
                let only = |i| f64::from(i == INTERCEPTS + slope);
                let weights: Vec<f64> = (0..self.peak.parameters.len()).map(only).collect();
                let name = covariates.columns[column].name.clone();
                add(
                    self.combine(&weights, self.frame(parameter).1 / units[column].1),
                    Some(name),
                    tests[slope],
                );
            }
        }
        Ok(rows)
    }

    fn at(&self, parameter: Parameter, at: &[f64]) -> Result<(f64, Option<f64>), Error> {
        let row = self.regression.row(at)?;
        let weight = |(moved, rate)| {
            if moved == parameter as usize {
                rate
            } else {
                0.0
            }
        };
        let weights: Vec<f64> = self.regression.effects(&row).map(weight).collect();
        let (origin, unit) = self.frame(parameter);
        let (estimate, error) = self.combine(&weights, unit);
        Ok((origin + estimate, error))
    }

    /// The origin and the unit of a standardised parameter.
    fn frame(&self, parameter: Parameter) -> (f64, f64) {
        let constant = &self.regression.constant;
        match parameter {
            Parameter::Shape => (0.0, 1.0),
            Parameter::LogScale => (constant.scale().ln(), 1.0),
            Parameter::Location => (
                self.sign * constant.location(),
                self.sign * constant.scale(),
            ),
        }
    }

    /// A weighted sum of the parameters times `unit`, and its standard error.
    fn combine(&self, weights: &[f64], unit: f64) -> (f64, Option<f64>) {
        let error =
            |covariance: &Symmetric| covariance.between(weights, weights).sqrt() * unit.abs();
        let sum = dot(weights, &self.peak.parameters);
        (sum * unit, self.covariance.as_ref().map(error))
    }
}

impl<T: std::fmt::Debug> std::fmt::Debug for TrendFit<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TrendFit")
            .field("coefficients", &self.coefficients)
            .field("log_likelihood", &self.log_likelihood)
            .field("test", &self.test)
            .finish_non_exhaustive()
    }
}
