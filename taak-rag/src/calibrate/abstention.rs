//! When to keep nothing.

use taak_stats::learn::RiskControl;

use crate::error::require;
use crate::{Error, Ranked};

/// Refuses a query whose best scores are lower than those of nearly all ordinary queries: a split
/// conformal test for outliers (Bates et al., arXiv 2104.08279).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(super) struct Abstention {
    /// The most that it refuses of ordinary queries, as a share.
    pub alpha: f64,
    /// How many it was learned from.
    pub queries: usize,
    /// For each list, the best score below which a query is refused. Distances are negated.
    pub below: Vec<f64>,
}

impl Abstention {
    /// Each list gets an equal part of `alpha`.
    fn control(alpha: f64, lists: usize) -> Result<RiskControl, Error> {
        let is_share = 1.0 - alpha < 1.0 && alpha < 1.0;
        require(
            is_share,
            "abstain",
            alpha,
            "above 0 and below 1, as in 0.05",
        )?;
        Ok(RiskControl::new(1.0 - alpha / lists as f64)?)
    }

    pub fn learn(alpha: f64, lists: usize, log: &[&Ranked]) -> Result<Self, Error> {
        let control = Self::control(alpha, lists)?;
        let (found, needed) = (log.len(), control.examples_needed());
        if found < needed {
            return Err(Error::TooFewToAbstain { found, needed });
        }
        let below = (0..lists).map(|list| {
            let lowness = log.iter().map(|ranked| [-best(&ranked.lists()[list])]);
            Ok(-control.threshold(&lowness.collect::<Vec<_>>())?)
        });
        Ok(Self {
            alpha,
            queries: found,
            below: below.collect::<Result<_, Error>>()?,
        })
    }

    pub fn check(&self, lists: usize) -> Result<(), Error> {
        Self::control(self.alpha, lists)?;
        let is_sound = self.below.len() == lists && self.below.iter().all(|own| own.is_finite());
        let first = self.below.first().copied().unwrap_or(f64::NAN);
        require(is_sound, "below", first, "a finite score for each list")
    }

    pub fn refuses(&self, ranked: &Ranked) -> bool {
        let mut lists = ranked.lists().iter().zip(&self.below);
        lists.any(|(list, &below)| best(list) < below)
    }
}

fn best(list: &Ranked) -> f64 {
    list.scores().first().copied().unwrap_or(f64::MIN)
}
