//! When to keep nothing.

use taak_stats::learn::RiskControl;

use super::folds::{FIT_EVERY, outside_fold, with_one_held_out_in};
use crate::error::require;
use crate::{Error, Ranked};

/// Refuses a query whose best score is lower than those of nearly all ordinary queries: a split
/// conformal test for outliers. The best scores of several lists are added up, each in its own unit.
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
    /// The sum below which a query is refused. Distances are negated.
    pub below: f64,
    pub lists: Vec<Scale>,
}

/// How one list's best score enters the sum.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(super) struct Scale {
    pub unit: f64,
    /// The score of a list with no results.
    pub empty: f64,
}

impl Scale {
    const ONLY: Self = Self {
        unit: 1.0,
        empty: 0.0,
    };

    /// The unit is the mean distance of the best scores from their mean.
    fn of(lists: impl Iterator<Item = Option<f64>>) -> Self {
        let best: Vec<f64> = lists.flatten().collect();
        let mean_of = |of: &dyn Fn(f64) -> f64| -> f64 {
            best.iter().map(|&own| of(own) / best.len() as f64).sum()
        };
        let mean = mean_of(&|score| score);
        let spread = mean_of(&|score| (score - mean).abs());
        let lowest = best.iter().copied().reduce(f64::min);
        let varies = spread.is_normal() && best.iter().any(|&own| Some(own) != lowest);
        Self {
            unit: if varies { spread } else { 1.0 },
            empty: lowest.unwrap_or(0.0),
        }
    }
}

impl Abstention {
    fn control(alpha: f64) -> Result<RiskControl, Error> {
        let (is_share, expected) = (
            1.0 - alpha < 1.0 && alpha < 1.0,
            "above 0 and below 1, as in 0.05",
        );
        require(is_share, "abstain", alpha, expected)?;
        Ok(RiskControl::new(1.0 - alpha)?)
    }

    /// A query with no results is empty under any policy, and is passed over.
    pub fn learn<'a>(alpha: f64, log: impl Iterator<Item = &'a Ranked>) -> Result<Self, Error> {
        let control = Self::control(alpha)?;
        let mut log: Vec<_> = log.filter(|ranked| !ranked.is_empty()).collect();
        let (found, mut needed) = (log.len(), control.examples_needed());
        let mut lists = vec![Scale::ONLY; log.first().map_or(1, |own| own.lists().len())];
        if lists.len() > 1 {
            // The bound holds only on queries that did not choose the units.
            for (list, scale) in lists.iter_mut().enumerate() {
                let seen = log.iter().step_by(FIT_EVERY);
                *scale = Scale::of(seen.map(|ranked| best(&ranked.lists()[list])));
            }
            log = outside_fold(&log, 0, FIT_EVERY).copied().collect();
            needed = with_one_held_out_in(FIT_EVERY, needed);
        }
        if found < needed {
            return Err(Error::TooFewToAbstain { found, needed });
        }
        let lowness: Vec<_> = log.iter().map(|ranked| [-sum(&lists, ranked)]).collect();
        let below = -control.threshold(&lowness)?;
        let expected = "left out, unless you give raw scores: here the best score is the same for \
                        nearly every query, as after normalising, and tells nothing";
        let tells = lowness.iter().any(|&[own]| -own > below);
        require(tells, "abstain", alpha, expected)?;
        Ok(Self {
            alpha,
            queries: found,
            below,
            lists,
        })
    }

    pub fn check(&self, lists: usize) -> Result<(), Error> {
        Self::control(self.alpha)?;
        require(self.below.is_finite(), "below", self.below, "finite")?;
        let is_sound =
            |own: &Scale| own.unit > 0.0 && own.unit.is_finite() && own.empty.is_finite();
        let is_sound = self.lists.len() == lists && self.lists.iter().all(is_sound);
        let expected = "one for each direction, with a positive unit";
        require(is_sound, "lists", self.lists.len() as f64, expected)
    }

    pub fn refuses(&self, ranked: &Ranked) -> bool {
        sum(&self.lists, ranked) < self.below
    }
}

fn best(list: &Ranked) -> Option<f64> {
    list.scores().first().copied()
}

/// Always finite.
fn sum(scales: &[Scale], ranked: &Ranked) -> f64 {
    let terms = ranked.lists().iter().zip(scales);
    terms.fold(0.0, |sum, (list, scale)| {
        (sum + best(list).unwrap_or(scale.empty) / scale.unit).clamp(f64::MIN, f64::MAX)
    })
}
