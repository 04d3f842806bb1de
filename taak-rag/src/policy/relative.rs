//! The cut at a fixed share of the range of scores.

use std::fmt;

use super::spelling::{Options, Spelled, Writer};
use crate::error::require;
use crate::{Decision, Error, Policy, Ranked};

/// `relative:T`: keeps the scores that reach `T` on a scale from 0 for the worst to 1 for the
/// best. `relative` alone means `relative:0.5`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Relative {
    threshold: f64,
}

impl Default for Relative {
    fn default() -> Self {
        Self { threshold: 0.5 }
    }
}

impl Relative {
    /// Keeps the scores that reach `threshold`.
    ///
    /// # Errors
    ///
    /// `threshold` is not between 0 and 1.
    pub fn new(threshold: f64) -> Result<Self, Error> {
        let in_range = (0.0..=1.0).contains(&threshold);
        require(in_range, "threshold", threshold, "between 0 and 1")?;
        Ok(Self { threshold })
    }

    /// The height that a score must reach.
    pub fn threshold(&self) -> f64 {
        self.threshold
    }
}

impl Policy for Relative {
    fn decide(&self, ranked: &Ranked) -> Result<Decision, Error> {
        Ok(Decision::keep(ranked.count_reaching(self.threshold)))
    }
}

impl Spelled for Relative {
    const NAME: &'static str = "relative";

    fn read(options: &mut Options<'_>) -> Result<Self, Error> {
        let threshold = options.main("threshold").number("threshold")?;
        threshold.map_or(Ok(Self::default()), Self::new)
    }

    fn write(&self, out: &mut Writer<'_, '_>) -> fmt::Result {
        out.main(self.threshold)
    }
}

spelled!(Relative);
