//! A whole analysis of a tail in one call: the threshold, the fit, its tests, far levels with
//! intervals, and what to be wary of.
//!
//! ```
//! use taak_stats::analysis::{Options, TailAnalysis};
//! use taak_stats::{Gpd, Observations};
//!
//! // Twenty years of daily rainfall in mm; here, shuffled quantiles stand in for it.
//! let climate = Gpd::new(0.1, 4.0)?;
//! let rain: Vec<f64> = (0..7300)
//!     .map(|day| climate.quantile((f64::from(day * 2789 % 7300) + 0.5) / 7300.0))
//!     .collect::<Result<_, _>>()?;
//!
//! let analysis = TailAnalysis::new(&rain)?;
//! assert!(analysis.shape_interval.contains(0.1) && analysis.warnings.is_empty());
//!
//! // With times, periods are in years, and a storm of up to two dry days counts once.
//! let days: Vec<f64> = (0..7300).map(f64::from).collect();
//! let options = Options::default().decluster_within(2.0).return_periods([100.0]);
//! let analysis = options.run(Observations::new(rain).times(days, 365.25))?;
//! assert!(analysis.return_levels[0].level.contains(74.4)); // the true level
//! # Ok::<(), taak_stats::Error>(())
//! ```

mod body;
mod checks;
mod doubt;
pub(crate) mod heap;
mod levels;
mod options;
mod plots;
mod question;
mod review;
mod timeline;
mod trend;
mod trials;
mod warning;

pub use checks::{Test, Tests};
use doubt::Doubt;
pub use levels::{Quantile, Rarity, ReturnLevel, Source};
pub use options::{Options, Side};
pub use plots::ThresholdPlots;
use question::Question;
pub use timeline::TimeObserved;
pub use trend::TailTrend;
use trials::Trials;
pub use trials::{Choice, Trial};
pub use warning::Warning;

use crate::threshold::Rule;
use crate::{
    Error, Estimator, Interval, Intervals, Observations, Real, TailModel, check, cluster, order,
};

/// The results of a peaks-over-threshold analysis. Serialized, it is these fields.
///
/// The intervals allow for the share of values beyond the threshold being estimated. Unless the
/// threshold was given, those of the shape and the levels allow for its choice too: each also holds
/// the interval of a fit to a quarter of the tail, and with [`Rule::QuantileDiscrepancy`] that of
/// the double bootstrap.
#[derive(Clone, Debug)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(bound = "T: serde::Serialize")
)]
#[non_exhaustive]
pub struct TailAnalysis<T: Real> {
    /// The number of values.
    pub observations: usize,
    /// The side of the tail.
    pub tail: Side,
    /// The threshold; for rounded values, the edge of a step.
    pub threshold: T,
    /// Where it came from.
    pub threshold_choice: Choice,
    /// The rule that chose it, unless it was given.
    pub threshold_rule: Option<Rule>,
    /// The number of values beyond it.
    pub exceedances: usize,
    /// The number of their clusters, if they were declustered.
    pub clusters: Option<usize>,
    /// How many of the fitted values are censored.
    pub censored: usize,
    /// The rounding step that was given.
    pub rounded_to: Option<T>,
    /// As [`cluster::extremal_index`].
    pub extremal_index: T,
    /// The estimator. It is serialized as `mle`, `pwm` or `zhang-stephens`.
    #[cfg_attr(feature = "serde", serde(serialize_with = "short_name"))]
    pub estimator: Estimator,
    /// The fitted shape.
    pub shape: T,
    /// The fitted scale.
    pub scale: T,
    /// The shape's standard error at this threshold, if it has one.
    pub shape_se: Option<T>,
    /// The scale's.
    pub scale_se: Option<T>,
    /// The log-likelihood at the estimate.
    pub log_likelihood: T,
    /// As [`Fit::is_boundary`](crate::Fit::is_boundary).
    pub boundary: bool,
    /// The level at which a bounded tail ends.
    pub end: Option<T>,
    /// The confidence of the intervals.
    pub confidence: f64,
    /// `"profile likelihood"`, `"bootstrap"` or `"double bootstrap"`.
    pub intervals_from: &'static str,
    /// The interval for the shape.
    pub shape_interval: Interval<T>,
    /// The interval for the scale at this threshold.
    pub scale_interval: Interval<T>,
    /// The tests of fit. They judge the maximum-likelihood fit, whatever the estimator.
    pub tests: Tests<T>,
    /// The number of values in a year. With it return periods are in years, and else in values.
    pub per_year: Option<f64>,
    /// The time covered, if `per_year` comes from the values' times.
    pub time_observed: Option<TimeObserved>,
    /// The quantiles.
    pub quantiles: Vec<Quantile<T>>,
    /// The return levels.
    pub return_levels: Vec<ReturnLevel<T>>,
    /// The rarity of the levels that were asked about.
    pub levels: Vec<Rarity<T>>,
    /// The same tail with a trend, from [`Options::run_with_trend`].
    pub trend: Option<TailTrend<T>>,
    /// The reasons to doubt all this. They are serialized as `findings`, each with its `kind`.
    #[cfg_attr(feature = "serde", serde(rename = "findings"))]
    pub warnings: Vec<Warning>,
    /// The thresholds that were tried, from the body outward; none if one was given.
    pub candidates: Vec<Trial<T>>,
    #[cfg_attr(feature = "serde", serde(skip))]
    basis: Basis<T>,
}

/// What the results rest on, kept to answer more questions.
#[derive(Clone)]
struct Basis<T: Real> {
    data: Observations<T>,
    /// The values times [`sign`](Self::sign), ascending.
    outward: Vec<f64>,
    options: Options,
    trials: Option<Trials<T>>,
    model: TailModel<T>,
    intervals: Intervals<f64>,
    doubts: Vec<Doubt>,
}

impl<T: Real> TailAnalysis<T> {
    /// Analyses the upper tail of some values, or of [`Observations`], with the default [`Options`].
    ///
    /// # Errors
    ///
    /// As [`Options::run`].
    pub fn new(values: impl Into<Observations<T>>) -> Result<Self, Error> {
        Options::default().run(values)
    }

    /// The fitted model, for [`diagnostics`](crate::diagnostics) and for estimates alone.
    pub fn model(&self) -> &TailModel<T> {
        &self.basis.model
    }
}

impl Options {
    /// Analyses some values, or [`Observations`].
    ///
    /// # Errors
    ///
    /// If a setting is out of range or every value is the same. Otherwise as
    /// [`Search::run_observations`](crate::threshold::Search::run_observations), unless a threshold
    /// is given, and as [`TailOptions::fit_observations`](crate::TailOptions::fit_observations).
    pub fn run<T: Real>(
        &self,
        values: impl Into<Observations<T>>,
    ) -> Result<TailAnalysis<T>, Error> {
        let (basis, threshold_choice) = Basis::new(values.into(), self)?;
        let Basis { data, model, .. } = &basis;
        let times = data
            .recording
            .times
            .as_ref()
            .filter(|_| self.per_year.is_none());
        let time_observed = times.map(|times| TimeObserved::new(times, data.recording.year));
        let time_observed = time_observed.transpose()?;
        let by_times = time_observed.map(|time| data.values.len() as f64 / time.years);
        let fit = model.fit();
        let covariance = fit.covariance().ok();
        let mut analysis = TailAnalysis {
            observations: model.observations(),
            tail: self.side(),
            threshold: model.threshold().value(),
            threshold_choice,
            threshold_rule: basis.trials.as_ref().map(|_| self.rule),
            exceedances: model.exceedances(),
            clusters: self.declusters().then(|| fit.sample_size()),
            censored: fit.censored(),
            rounded_to: data.recording.step,
            extremal_index: cluster::extremal_index(&data.values, model.threshold())?,
            estimator: self.estimator,
            shape: fit.shape(),
            scale: fit.scale(),
            shape_se: covariance.map(|covariance| covariance.shape_se()),
            scale_se: covariance.map(|covariance| covariance.scale_se()),
            log_likelihood: fit.log_likelihood(),
            boundary: fit.is_boundary(),
            end: Some(model.return_level(T::infinity())?).filter(|end| end.is_finite()),
            confidence: self.confidence,
            intervals_from: match basis.doubts.last() {
                Some(Doubt::Replicates(..)) => "double bootstrap",
                _ if self.estimator.is_maximum_likelihood() => "profile likelihood",
                _ => "bootstrap",
            },
            shape_interval: basis.answer(Question::Shape, 1.0)?.0,
            scale_interval: basis.intervals.scale().map(|scale| scale),
            tests: basis.tests()?,
            per_year: self.per_year.or(by_times),
            time_observed,
            quantiles: Vec::new(),
            return_levels: Vec::new(),
            levels: Vec::new(),
            trend: None,
            warnings: Vec::new(),
            candidates: basis.trials.as_ref().map_or_else(Vec::new, Trials::rows),
            basis,
        };
        analysis.warnings = analysis.review();
        analysis.extrapolate()?;
        Ok(analysis)
    }
}

impl<T: Real> Basis<T> {
    fn new(data: Observations<T>, options: &Options) -> Result<(Self, Choice), Error> {
        let Observations { values, recording } = &data;
        recording.check(values)?;
        check::fraction("confidence", options.confidence)?;
        check::positive(
            "number of values in a year",
            options.per_year.unwrap_or(1.0),
        )?;
        let sign = options.side().pick(1.0, -1.0);
        let mut outward: Vec<f64> = values.iter().map(|value| sign * value.widen()).collect();
        order::sort(&mut outward);
        // No threshold helps here, so this comes before any error that suggests another.
        if let [first, .., last] = outward[..]
            && first == last
        {
            let value = sign * first;
            return Err(Error::Constant { value });
        }

        let ((threshold, choice), trials) = match options.threshold {
            Some(level) => ((options.side().of(level), Choice::Given), None),
            None => Trials::run(&data, options).map(|trials| (trials.choose(), Some(trials)))?,
        };
        let model = options
            .fitting()
            .fit_recorded(values, recording, threshold)?;
        let doubts = trials
            .as_ref()
            .map(|trials| Doubt::all(&data, trials, &model, options));
        let basis = Self {
            doubts: doubts.transpose()?.unwrap_or_default(),
            intervals: intervals(&model, options)?,
            options: options.clone(),
            data,
            outward,
            trials,
            model,
        };
        Ok((basis, choice))
    }

    /// 1 for the upper tail and −1 for the lower.
    fn sign(&self) -> f64 {
        self.options.side().pick(1.0, -1.0)
    }

    /// Whether the tail is generalized Pareto does not depend on the estimator, so this always
    /// tests the maximum-likelihood fit, which has a table of p-values.
    fn tests(&self) -> Result<Tests<T>, Error> {
        let fitting = self
            .options
            .fitting()
            .estimator(Estimator::MaximumLikelihood);
        let refit =
            |recording| fitting.fit_recorded(&self.data.values, recording, self.model.threshold());
        let refitted =
            (!self.options.estimator.is_maximum_likelihood()).then(|| refit(&self.data.recording));
        let refitted = refitted.transpose()?;
        let fit = refitted.as_ref().unwrap_or(&self.model).fit();

        // Spreading ties evenly is not enough on a coarse grid.
        let rounded = self
            .coarse_step()
            .map(|step| self.data.clone().rounded_to(T::narrow(step)));
        let unrounded = match rounded.as_ref().map(|rounded| refit(&rounded.recording)) {
            Some(Ok(model)) => Some(model.fit().clone()),
            _ => fit.with_ties_spread()?,
        };
        let test = |fit| Tests::of_excesses(fit, self.options.bootstrap());
        match &unrounded {
            Some(unrounded) => Ok(test(fit)?.with_spread(test(unrounded)?)),
            None => test(fit),
        }
    }
}

/// Leaves out the data, which may be millions of values.
impl<T: Real> std::fmt::Debug for Basis<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut basis = f.debug_struct("Basis");
        basis
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}

fn intervals<T: Real>(model: &TailModel<T>, options: &Options) -> Result<Intervals<f64>, Error> {
    let confidence = T::narrow(options.confidence);
    let intervals = if options.estimator.is_maximum_likelihood() {
        model.profile_intervals(confidence)
    } else {
        model.bootstrap_intervals(
            confidence,
            options.bootstrap().affordable(model.fit().sample_size()),
        )
    };
    intervals.map(Intervals::widen)
}

#[cfg(feature = "serde")]
fn short_name<S: serde::Serializer>(estimator: &Estimator, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(match estimator {
        Estimator::MaximumLikelihood | Estimator::CarefulMaximumLikelihood => "mle",
        Estimator::ProbabilityWeightedMoments => "pwm",
        Estimator::ZhangStephens => "zhang-stephens",
    })
}
