//! The answer to "what do I save?", with its uncertainty.

use std::fmt;

use taak_stats::Interval;
use taak_stats::compare::PairedBootstrap;

use super::{Report, Target, Winner};
use crate::Error;
use crate::metrics::{Outcome, Quality};

/// A policy's cross-validated recall and cost, against those of the [fixed k](Report::fixed), with
/// 95% paired bootstrap intervals. It prints as one sentence.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Saving {
    recall_gain: Interval<f64>,
    cost_share: Interval<f64>,
    #[cfg_attr(feature = "serde", serde(skip))]
    wording: Wording,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Wording {
    k: usize,
    unit: &'static str,
    /// What to say first if the policy does not win.
    failure: Option<&'static str>,
}

impl Report {
    /// What the policy saves over the fixed k.
    ///
    /// # Errors
    ///
    /// The costs are so large that their sums overflow.
    pub fn saving(&self) -> Result<Saving, Error> {
        let each = |outcome: &Outcome, of: fn(&Quality) -> f64| -> Vec<f64> {
            outcome.queries().iter().map(of).collect()
        };
        let both = |of| (each(&self.calibrated, of), each(&self.fixed, of));
        let recalls = both(Quality::recall);
        let costs = both(|cut| cut.cost().unwrap_or(cut.k() as f64));
        let failure = match self.target() {
            Target::Spend(_) => "No gain",
            _ => "No saving",
        };
        let bootstrap = PairedBootstrap::default();
        Ok(Saving {
            recall_gain: bootstrap.interval(&recalls.0, &recalls.1)?,
            cost_share: bootstrap.ratio(&costs.0, &costs.1)?,
            wording: Wording {
                k: self.fixed_k,
                unit: self.fixed.mean_cost().map_or("results", |_| "tokens"),
                failure: (self.winner() != Winner::Calibrated).then_some(failure),
            },
        })
    }
}

impl Saving {
    /// The policy's mean recall less the fixed k's.
    pub fn recall_gain(&self) -> Interval<f64> {
        self.recall_gain
    }

    /// The policy's mean cost, as a share of the fixed k's.
    pub fn cost_share(&self) -> Interval<f64> {
        self.cost_share
    }
}

impl fmt::Display for Saving {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (gain, share) = (self.recall_gain, self.cost_share);
        let Wording { k, unit, failure } = self.wording;
        let recall = match () {
            () if gain.lower() > 0.0 => "More recall than",
            () if gain.upper() < 0.0 => "Less recall than",
            () => "The recall of",
        };
        match failure {
            Some(failure) => write!(f, "{failure} over a fixed k: {}", recall.to_lowercase())?,
            None => f.write_str(recall)?,
        }
        let [gain, least, most] = ends(gain).map(points);
        let [share, lowest, highest] = ends(share).map(|share| 100.0 * share);
        write!(
            f,
            " your top {k} ({gain}, from {least} to {most}), \
             from {share:.0}% of the {unit} ({lowest:.0}% to {highest:.0}%)."
        )
    }
}

fn ends(interval: Interval<f64>) -> [f64; 3] {
    [interval.estimate(), interval.lower(), interval.upper()]
}

/// With a sign, which for 0 is plus.
fn points(share: f64) -> String {
    let size = format!("{:.1}", 100.0 * share.abs());
    let sign = if share < 0.0 && size != "0.0" {
        '−'
    } else {
        '+'
    };
    format!("{sign}{size}")
}
