//! A whole analysis of block maxima in one call.

use super::blocks::upper_median;
use super::{Block, Blocks, GevEstimator, GevFit, GevIntervals, Options};
use crate::analysis::{Rarity, ReturnLevel, Side, Source, Tests, Warning};
use crate::gof::FittedTest;
use crate::trend::{Covariates, Parameter, TrendFit};
use crate::{Bootstrap, Error, Interval, Observations, Real, check};

const DEFAULT_PERIODS: [f64; 5] = [2.0, 10.0, 50.0, 100.0, 1000.0];

/// No default period is longer than this many times the record.
const FARTHEST: f64 = 400.0;

/// The results of an analysis of block maxima or minima. Serialized, it is these fields but
/// `blocks`.
///
/// With a trend, the estimates and levels are the trend's [at one setting](TrendFit::at) of its
/// covariates, and the tests and [`fit`](Self::fit) are of the maxima adjusted to that setting.
#[derive(Clone, Debug)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(bound = "T: serde::Serialize")
)]
#[non_exhaustive]
pub struct MaximaAnalysis<T: Real> {
    /// The number of values.
    pub observations: usize,
    /// Whether they are maxima or minima.
    pub tail: Side,
    /// The blocks that were fitted.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub blocks: Vec<Block<T>>,
    /// The blocks with too little data.
    pub left_out: Vec<Block<T>>,
    /// The blocks in a year, if the times or [`Options::per_year`] tell and a block is a day or
    /// more. With it return periods are in years, and else in blocks.
    pub blocks_per_year: Option<f64>,
    /// The estimator.
    pub estimator: GevEstimator,
    /// Whether the shape was fixed at 0.
    pub gumbel: bool,
    /// The fitted location.
    pub location: T,
    /// The fitted scale.
    pub scale: T,
    /// The fitted shape.
    pub shape: T,
    /// The location's standard error, if it has one.
    pub location_se: Option<T>,
    /// The scale's.
    pub scale_se: Option<T>,
    /// The shape's.
    pub shape_se: Option<T>,
    /// The log-likelihood at the estimate.
    pub log_likelihood: T,
    /// Akaike's information criterion, for a maximum-likelihood fit.
    pub aic: Option<T>,
    /// As [`GevFit::is_boundary`].
    pub boundary: bool,
    /// The level at which a bounded tail ends.
    pub end: Option<T>,
    /// The confidence of the intervals.
    pub confidence: f64,
    /// `"profile likelihood"` or `"bootstrap"`.
    pub intervals_from: &'static str,
    /// The interval for the location.
    pub location_interval: Interval<T>,
    /// The interval for the scale.
    pub scale_interval: Interval<T>,
    /// The interval for the shape.
    pub shape_interval: Interval<T>,
    /// The tests of fit. They judge the maximum-likelihood fit, if there is one.
    pub tests: Tests<T>,
    /// The trend, if covariates were given.
    pub trend: Option<TrendFit<T>>,
    /// The return levels.
    pub return_levels: Vec<ReturnLevel<T>>,
    /// The rarity of the levels that were asked about. Each probability is a block's.
    pub levels: Vec<Rarity<T>>,
    /// The reasons to doubt all this. They are serialized as `findings`, each with its `kind`.
    #[cfg_attr(feature = "serde", serde(rename = "findings"))]
    pub warnings: Vec<Warning>,
    #[cfg_attr(feature = "serde", serde(skip))]
    fit: GevFit<T>,
    #[cfg_attr(feature = "serde", serde(skip))]
    intervals: GevIntervals<f64>,
}

impl<T: Real> MaximaAnalysis<T> {
    /// Analyses some maxima with the default [`Options`].
    ///
    /// # Errors
    ///
    /// As [`Options::run`].
    pub fn new(maxima: impl Into<Observations<T>>) -> Result<Self, Error> {
        Options::default().run(maxima)
    }

    /// The fit, for its diagnostics and for estimates alone.
    pub fn fit(&self) -> &GevFit<T> {
        &self.fit
    }

    /// One more row of [`return_levels`](Self#structfield.return_levels).
    ///
    /// # Errors
    ///
    /// Unless `period` is finite and longer than a block.
    pub fn return_level(&self, period: f64) -> Result<ReturnLevel<T>, Error> {
        let level = self.intervals.return_level(period * self.period_unit())?;
        Ok(ReturnLevel {
            period,
            level: level.map(|level| level),
            from: Source::Model,
        })
    }

    /// One more row of [`levels`](Self#structfield.levels).
    ///
    /// # Errors
    ///
    /// If `level` is not finite.
    pub fn rarity(&self, level: f64) -> Result<Rarity<T>, Error> {
        check::parameter("level", level, "finite", f64::is_finite)?;
        let blocks = self.intervals.return_period(level)?;
        let probability: Interval<T> = blocks.map(f64::recip);
        let period: Interval<T> = blocks.map(|blocks| blocks / self.period_unit());
        Ok(Rarity {
            level,
            exceedance_probability: probability.estimate(),
            return_period: period.estimate(),
            exceedance_probability_interval: probability,
            return_period_interval: period,
            from: Source::Model,
        })
    }

    /// The model's quantile for each of [`blocks`](Self#structfield.blocks), at its own covariates.
    ///
    /// # Errors
    ///
    /// If `probability` is not from 0 to 1.
    pub fn quantiles_by_block(&self, probability: T) -> Result<Vec<T>, Error> {
        let Some(trend) = &self.trend else {
            return Ok(vec![self.fit.quantile(probability)?; self.blocks.len()]);
        };
        let (sign, reduced) = (
            self.fit.options.sign(),
            self.fit.options.reduced_of_quantile(probability)?,
        );
        Ok(trend
            .distributions()
            .map(|gev| T::narrow(sign * gev.value_at(reduced)))
            .collect())
    }

    fn period_unit(&self) -> f64 {
        self.blocks_per_year.unwrap_or(1.0)
    }

    fn extrapolate(&mut self, options: &Options) -> Result<(), Error> {
        let (unit, record) = (self.period_unit(), self.blocks.len() as f64);
        let mut periods = options.return_periods.clone();
        if periods.is_empty() {
            let suits = |period: &f64| period * unit > 1.0 && period * unit <= FARTHEST * record;
            periods.extend(DEFAULT_PERIODS.into_iter().filter(suits));
        }
        for period in periods {
            if check::positive("return period", period)? * unit > 1.0 {
                self.return_levels.push(self.return_level(period)?);
            } else {
                self.warnings.push(Warning::PeriodTooShort { period });
            }
        }
        let levels = options.levels.iter().map(|&level| self.rarity(level));
        self.levels = levels.collect::<Result<_, _>>()?;
        Ok(())
    }
}

impl Options {
    /// Analyses some values, or [`Observations`] with times.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, the blocks do not suit the values, or the values are rounded
    /// or censored. Otherwise as [`FitOptions::fit`](super::FitOptions::fit).
    pub fn run<T: Real>(
        &self,
        values: impl Into<Observations<T>>,
    ) -> Result<MaximaAnalysis<T>, Error> {
        self.run_with_trend(values, &Covariates::default())
    }

    /// The same with a trend, unless there are no covariates. They pair up with the values, and a
    /// block has their mean.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run) and [`GevFit::trend`].
    pub fn run_with_trend<T: Real>(
        &self,
        values: impl Into<Observations<T>>,
        covariates: &Covariates,
    ) -> Result<MaximaAnalysis<T>, Error> {
        let data = values.into();
        self.check(&data)?;
        covariates.check(data.values.len())?;
        let blocks = self
            .blocks
            .cut(&data.values, data.recording.times.as_deref(), self.lower)?;
        let is_enough =
            |block: &Block<T>| block.extreme.is_some() && block.coverage >= self.min_coverage;
        let (blocks, left_out): (Vec<_>, Vec<_>) = blocks.into_iter().partition(is_enough);
        let extremes: Vec<T> = blocks.iter().filter_map(|block| block.extreme).collect();
        let constant = self.fitting().fit(&extremes)?;

        let covariates = covariates.over(blocks.iter().map(|block| block.positions.clone()));
        let trend = (!covariates.is_empty())
            .then(|| constant.trend(&covariates))
            .transpose()?;
        let bootstrap = Bootstrap::default()
            .seed(self.seed)
            .affordable(blocks.len());
        let (fit, intervals) = match &trend {
            Some(trend) => {
                let slice = trend.slice(&trend.setting(), self.confidence)?;
                let fit = self
                    .fitting()
                    .fit_oriented(trend.adjusted(&slice.estimate))?;
                (fit, GevIntervals::of_trend(slice, self.fitting()))
            }
            None if constant.peak.is_some() => (
                constant.clone(),
                constant.widen().profile_intervals(self.confidence)?,
            ),
            None => (
                constant.clone(),
                constant
                    .widen()
                    .bootstrap_intervals(self.confidence, bootstrap)?,
            ),
        };

        let [location_se, scale_se, shape_se] = standard_errors(&fit, trend.as_ref())?;
        let [location_interval, scale_interval, shape_interval] =
            [intervals.location(), intervals.scale(), intervals.shape()].map(|i| i.map::<T>(|x| x));
        let parameters = if self.gumbel { 2.0 } else { 3.0 };
        let aic = (fit.peak.as_ref()).map(|_| T::narrow(2.0 * (parameters - fit.log_likelihood)));
        let mut analysis = MaximaAnalysis {
            observations: data.values.len(),
            tail: if self.lower { Side::Lower } else { Side::Upper },
            blocks_per_year: self.blocks_per_year(&blocks, data.recording.year),
            blocks,
            left_out,
            estimator: self.estimator,
            gumbel: self.gumbel,
            location: location_interval.estimate(),
            scale: scale_interval.estimate(),
            shape: shape_interval.estimate(),
            location_se,
            scale_se,
            shape_se: shape_se.filter(|_| !self.gumbel),
            log_likelihood: trend
                .as_ref()
                .map_or(fit.log_likelihood(), |trend| trend.log_likelihood),
            aic: trend.as_ref().map(|trend| trend.aic).or(aic),
            boundary: trend
                .as_ref()
                .map_or(fit.is_boundary(), |trend| trend.boundary),
            end: Some(fit.level(f64::INFINITY)).filter(|end| end.is_finite()),
            confidence: self.confidence,
            intervals_from: if fit.peak.is_some() {
                "profile likelihood"
            } else {
                "bootstrap"
            },
            location_interval,
            scale_interval,
            shape_interval,
            tests: tests(&fit, bootstrap)?,
            trend,
            return_levels: Vec::new(),
            levels: Vec::new(),
            warnings: Vec::new(),
            fit,
            intervals,
        };
        analysis.warnings = analysis.review(&data.values, &constant);
        analysis.extrapolate(self)?;
        Ok(analysis)
    }

    fn check<T: Real>(&self, data: &Observations<T>) -> Result<(), Error> {
        let Observations { values, recording } = data;
        recording.check(values)?;
        if recording.step.is_some() || recording.cap.is_some() || recording.flags.is_some() {
            let reason = "maxima cannot be fitted as rounded or censored values";
            return Err(Error::Conflict { reason });
        }
        check::fraction("confidence", self.confidence)?;
        check::probability("least coverage", self.min_coverage)?;
        check::positive("number of values in a year", self.per_year.unwrap_or(1.0)).map(drop)
    }

    fn blocks_per_year<T>(&self, blocks: &[Block<T>], year: f64) -> Option<f64> {
        let size = upper_median(blocks.iter().map(|block| block.positions.len() as f64));
        let spacing = |pair: &[Block<T>]| Some(pair[1].start? - pair[0].start?);
        let by_times = match &self.blocks {
            Blocks::Edges(edges) => {
                year / upper_median(edges.windows(2).map(|pair| pair[1] - pair[0]))
            }
            _ if self.per_year.is_some() => return self.per_year.map(|count| count / size),
            _ => year / upper_median(blocks.windows(2).filter_map(spacing)),
        };
        // Years and months differ in length, and the dates of maxima wander.
        let by_calendar = [1.0, 2.0, 4.0, 12.0]
            .into_iter()
            .find(|count| (by_times / count - 1.0).abs() < self.slack());
        let is_known = matches!(self.blocks, Blocks::Edges(_)) && by_times < 367.0;
        by_calendar.or(is_known.then_some(by_times))
    }

    /// How far from a calendar's block a block's length may be.
    fn slack(&self) -> f64 {
        if self.cuts_blocks() { 0.025 } else { 0.15 }
    }
}

/// Those of the location, the scale and the shape.
fn standard_errors<T: Real>(
    fit: &GevFit<T>,
    trend: Option<&TrendFit<T>>,
) -> Result<[Option<T>; 3], Error> {
    let Some(trend) = trend else {
        let errors = fit
            .covariance()
            .map(|c| [c.location_se(), c.scale_se(), c.shape_se()]);
        return Ok(errors.map_or([None; 3], |errors| errors.map(Some)));
    };
    let error = |parameter, unit: f64| {
        Ok(trend
            .standard_error(parameter)?
            .map(|error| T::narrow(error * unit)))
    };
    Ok([
        error(Parameter::Location, 1.0)?,
        error(Parameter::LogScale, fit.gev.scale())?,
        error(Parameter::Shape, 1.0)?,
    ])
}

/// Whether maxima follow a GEV does not depend on the estimator, so this prefers the
/// maximum-likelihood fit, which has a table of p-values.
fn tests<T: Real>(fit: &GevFit<T>, bootstrap: Bootstrap) -> Result<Tests<T>, Error> {
    let likelihood = fit.options.estimator(GevEstimator::MaximumLikelihood);
    let refitted = fit
        .peak
        .is_none()
        .then(|| likelihood.fit_oriented(fit.maxima.clone()).ok());
    let fit = refitted.as_ref().and_then(Option::as_ref).unwrap_or(fit);
    let of = |fit: &GevFit<T>| Tests::new(|kind| FittedTest::of_maxima(kind, fit), bootstrap);
    match fit.with_ties_spread() {
        Ok(Some(unrounded)) => Ok(of(fit)?.with_spread(of(&unrounded)?)),
        _ => of(fit),
    }
}
