//! What an analysis is asked.

use crate::threshold::{Rule, Search};
use crate::{Bootstrap, Estimator, Real, TailOptions, Threshold};

/// The settings of a [`TailAnalysis`](super::TailAnalysis), which [`run`](Self::run) makes.
///
/// Deserialized, each key is the name of a method and may be left out; `lower` is a Boolean.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default, deny_unknown_fields)
)]
pub struct Options {
    lower: bool,
    pub(super) threshold: Option<f64>,
    pub(super) rule: Rule,
    pub(super) estimator: Estimator,
    pub(super) decluster: Option<usize>,
    pub(super) decluster_within: Option<f64>,
    pub(super) quantiles: Vec<f64>,
    pub(super) return_periods: Vec<f64>,
    pub(super) levels: Vec<f64>,
    pub(super) per_year: Option<f64>,
    pub(super) confidence: f64,
    seed: u64,
}

/// Which end of the data is the tail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "snake_case")
)]
pub enum Side {
    /// The largest values.
    Upper,
    /// The smallest values.
    Lower,
}

impl Side {
    /// Whichever of the two belongs to this side.
    pub fn pick<T>(self, upper: T, lower: T) -> T {
        match self {
            Self::Upper => upper,
            Self::Lower => lower,
        }
    }

    pub(super) fn of<T: Real>(self, level: f64) -> Threshold<T> {
        let level = T::narrow(level);
        self.pick(Threshold::Above(level), Threshold::Below(level))
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            lower: false,
            threshold: None,
            rule: Rule::default(),
            estimator: Estimator::default(),
            decluster: None,
            decluster_within: None,
            quantiles: Vec::new(),
            return_periods: Vec::new(),
            levels: Vec::new(),
            per_year: None,
            confidence: 0.95,
            seed: 0,
        }
    }
}

impl Options {
    /// Analyses the smallest values instead of the largest.
    #[must_use]
    pub fn lower(mut self) -> Self {
        self.lower = true;
        self
    }

    /// Fits the values strictly beyond `level`; by default the threshold is chosen.
    #[must_use]
    pub fn threshold(mut self, level: impl Into<Option<f64>>) -> Self {
        self.threshold = level.into();
        self
    }

    /// Sets how the threshold is chosen. [`Rule::QuantileDiscrepancy`] brings the double bootstrap
    /// with it, and takes some hundred times as long as the default.
    #[must_use]
    pub fn rule(mut self, rule: Rule) -> Self {
        self.rule = rule;
        self
    }

    /// Sets the estimator; by default maximum likelihood. Another has bootstrap intervals.
    #[must_use]
    pub fn estimator(mut self, estimator: Estimator) -> Self {
        self.estimator = estimator;
        self
    }

    /// As [`TailOptions::decluster`].
    #[must_use]
    pub fn decluster(mut self, run_length: usize) -> Self {
        (self.decluster, self.decluster_within) = (Some(run_length), None);
        self
    }

    /// As [`TailOptions::decluster_within`].
    #[must_use]
    pub fn decluster_within(mut self, duration: f64) -> Self {
        (self.decluster, self.decluster_within) = (None, Some(duration));
        self
    }

    /// Sets the quantiles to estimate; by default powers of ten, to the first past the data.
    #[must_use]
    pub fn quantiles(mut self, probabilities: impl Into<Vec<f64>>) -> Self {
        self.quantiles = probabilities.into();
        self
    }

    /// Sets the return periods: in years with times or [`per_year`](Self::per_year), and then by
    /// default from 10 to 1,000; otherwise in values.
    #[must_use]
    pub fn return_periods(mut self, periods: impl Into<Vec<f64>>) -> Self {
        self.return_periods = periods.into();
        self
    }

    /// Sets levels whose rarity is wanted.
    #[must_use]
    pub fn levels(mut self, levels: impl Into<Vec<f64>>) -> Self {
        self.levels = levels.into();
        self
    }

    /// Sets the number of values in a year; by default it follows from the times, if any.
    #[must_use]
    pub fn per_year(mut self, count: impl Into<Option<f64>>) -> Self {
        self.per_year = count.into();
        self
    }

    /// Sets the confidence of the intervals; by default 0.95.
    #[must_use]
    pub fn confidence(mut self, confidence: f64) -> Self {
        self.confidence = confidence;
        self
    }

    /// Sets the seed of the bootstraps; by default 0.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The side that is analysed.
    pub fn side(&self) -> Side {
        if self.lower { Side::Lower } else { Side::Upper }
    }

    /// The threshold, if one was given.
    pub fn given_threshold(&self) -> Option<f64> {
        self.threshold
    }

    /// Whether clusters count once.
    pub fn declusters(&self) -> bool {
        self.decluster.is_some() || self.decluster_within.is_some()
    }

    pub(super) fn fitting(&self) -> TailOptions {
        let options = TailOptions::default().estimator(self.estimator);
        match self.decluster_within {
            Some(duration) => options.decluster_within(duration),
            None => options.decluster(self.decluster.unwrap_or(0)),
        }
    }

    pub(super) fn search(&self) -> Search {
        let search = self.side().pick(Search::upper(), Search::lower());
        let search = search
            .bootstrap(self.bootstrap().resamples(100))
            .rule(self.rule);
        match self.rule {
            Rule::ForwardStop => search,
            // Neighbouring discrepancies differ little, and each one is dear.
            Rule::QuantileDiscrepancy => search.candidates(20),
        }
    }

    pub(super) fn bootstrap(&self) -> Bootstrap {
        Bootstrap::default().seed(self.seed)
    }
}
