//! What an analysis of maxima is asked.

use super::{Blocks, FitOptions, GevEstimator};

/// The settings of a [`MaximaAnalysis`](super::MaximaAnalysis), which [`run`](Self::run) makes.
///
/// Deserialized, each key is the name of a method and may be left out; `lower` and `gumbel` are
/// Booleans.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default, deny_unknown_fields)
)]
pub struct Options {
    pub(super) lower: bool,
    pub(super) gumbel: bool,
    pub(super) estimator: GevEstimator,
    pub(super) blocks: Blocks,
    pub(super) min_coverage: f64,
    pub(super) return_periods: Vec<f64>,
    pub(super) levels: Vec<f64>,
    pub(super) per_year: Option<f64>,
    pub(super) confidence: f64,
    pub(super) seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            lower: false,
            gumbel: false,
            estimator: GevEstimator::default(),
            blocks: Blocks::default(),
            min_coverage: 0.8,
            return_periods: Vec::new(),
            levels: Vec::new(),
            per_year: None,
            confidence: 0.95,
            seed: 0,
        }
    }
}

impl Options {
    /// Analyses minima.
    #[must_use]
    pub fn lower(mut self) -> Self {
        self.lower = true;
        self
    }

    /// Fixes the shape at 0.
    #[must_use]
    pub fn gumbel(mut self) -> Self {
        self.gumbel = true;
        self
    }

    /// Sets the estimator; by default maximum likelihood. L-moments have bootstrap intervals.
    #[must_use]
    pub fn estimator(mut self, estimator: GevEstimator) -> Self {
        self.estimator = estimator;
        self
    }

    /// Cuts the values into blocks; by default they are the maxima already.
    #[must_use]
    pub fn blocks(mut self, blocks: Blocks) -> Self {
        self.blocks = blocks;
        self
    }

    /// Sets the [coverage](super::Block::coverage) under which a block is left out, since its true
    /// extreme may well have been missed; by default 0.8.
    #[must_use]
    pub fn min_coverage(mut self, share: f64) -> Self {
        self.min_coverage = share;
        self
    }

    /// Sets the return periods; by default from 2 to 1,000. They are in years if the
    /// [blocks in a year](super::MaximaAnalysis::blocks_per_year) are known, and otherwise in blocks.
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

    /// Sets the number of values, not of blocks, in a year; by default it follows from the times.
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

    /// Whether the values are cut into blocks.
    pub fn cuts_blocks(&self) -> bool {
        self.blocks != Blocks::AsGiven
    }

    pub(super) fn fitting(&self) -> FitOptions {
        FitOptions {
            estimator: self.estimator,
            is_gumbel: self.gumbel,
            is_lower: self.lower,
        }
    }
}
