//! How a calibrated policy did on queries that it had not seen.

use std::fmt;

use super::rule::ROUNDING;
use super::{Calibrated, Target};
use crate::Warning;
use crate::metrics::Outcome;

/// A cost is lower only if it is below this share of the other, which prints as 100%.
const LOWER_COST: f64 = 0.995;

/// A calibrated policy's cross-validated result, beside a fixed k's and the default's.
#[derive(Debug, Clone, PartialEq)]
pub struct Report {
    pub(super) policy: Calibrated,
    pub(super) left_out: usize,
    pub(super) fixed_k: usize,
    pub(super) calibrated: Outcome,
    pub(super) fixed: Outcome,
    pub(super) band: Outcome,
    pub(super) fixed_curve: Vec<(f64, f64)>,
    pub(super) reliability: Vec<Reliability>,
    pub(super) is_estimated: bool,
    pub(super) warnings: Vec<Warning>,
}

/// The labelled results whose probabilities, each from a policy learned without its query, fall in
/// one range. If the probabilities are calibrated, `relevant` is near `probability`.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Reliability {
    /// How many there are.
    pub results: usize,
    /// Their mean probability.
    pub probability: f64,
    /// The share of them that is relevant.
    pub relevant: f64,
}

impl Report {
    /// The policy learned from all the queries, as [`learn`](super::Calibrator::learn) gives it.
    pub fn policy(&self) -> &Calibrated {
        &self.policy
    }

    /// What was aimed at.
    pub fn target(&self) -> Target {
        self.policy.target()
    }

    /// How many queries were measured.
    pub fn queries(&self) -> usize {
        self.policy.queries()
    }

    /// How many queries were left out, having no label or no relevant result within the depth.
    pub fn left_out(&self) -> usize {
        self.left_out
    }

    /// The calibrated policy, with each query cut by a policy learned without it.
    pub fn calibrated(&self) -> &Outcome {
        &self.calibrated
    }

    /// A fixed k, with each query cut at a k chosen without it: the k of the best F1, or the least
    /// that has the same guarantee of recall. For `match` it is the k to match, and for `spend` the
    /// k of the nearest cost; several lists are then in the order of reciprocal rank fusion.
    pub fn fixed(&self) -> &Outcome {
        &self.fixed
    }

    /// The fixed k that all the queries choose: the one to use if it wins.
    pub fn fixed_k(&self) -> usize {
        self.fixed_k
    }

    /// The default policy.
    pub fn band(&self) -> &Outcome {
        &self.band
    }

    /// The mean cost and the mean recall of each fixed k, from 1 to the longest list. Where the
    /// queries have no costs, each result costs 1.
    pub fn fixed_curve(&self) -> &[(f64, f64)] {
        &self.fixed_curve
    }

    /// How well the probabilities are calibrated, from the lowest to the highest.
    pub fn reliability(&self) -> &[Reliability] {
        &self.reliability
    }

    /// Whether some labels are unknown, so that the measures are estimates.
    pub fn is_estimated(&self) -> bool {
        self.is_estimated
    }

    /// What is doubtful about the labels.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Which did best; a tie goes to the simpler. For F1 that is the highest mean. For recall it is
    /// the lower cost, and the default, which guarantees nothing, does not compete. For `match` and
    /// `spend` the policy must find more than a fixed k of its own cost, and for `match` cost less
    /// than the k to match.
    pub fn winner(&self) -> Winner {
        let [calibrated, fixed, band] = [&self.calibrated, &self.fixed, &self.band];
        let finds_more = || calibrated.recall() > self.fixed_recall_at(cost(calibrated)) + ROUNDING;
        match self.target() {
            Target::F1 if calibrated.f1() > fixed.f1().max(band.f1()) => Winner::Calibrated,
            Target::F1 if band.f1() > fixed.f1() => Winner::Band,
            Target::Recall(_) if cost(calibrated) < cost(fixed) => Winner::Calibrated,
            Target::Match(_) if cost(calibrated) < LOWER_COST * cost(fixed) && finds_more() => {
                Winner::Calibrated
            }
            Target::Spend(_) if finds_more() => Winner::Calibrated,
            _ => Winner::FixedK,
        }
    }

    /// On the line between the two nearest ks.
    fn fixed_recall_at(&self, cost: f64) -> f64 {
        let mut before = (0.0, 0.0);
        for &(own, recall) in &self.fixed_curve {
            if own > cost {
                return before.1 + (recall - before.1) * (cost - before.0) / (own - before.0);
            }
            before = (own, recall);
        }
        before.1
    }
}

fn cost(outcome: &Outcome) -> f64 {
    outcome.mean_cost().unwrap_or_else(|| outcome.mean_k())
}

/// Writes each part under the name of its method.
#[cfg(feature = "serde")]
impl serde::Serialize for Report {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;

        let mut report = serializer.serialize_struct("Report", 8)?;
        report.serialize_field("target", &self.target())?;
        report.serialize_field("queries", &self.queries())?;
        report.serialize_field("left_out", &self.left_out)?;
        report.serialize_field("calibrated", &self.calibrated)?;
        report.serialize_field("fixed", &self.fixed)?;
        report.serialize_field("fixed_k", &self.fixed_k)?;
        report.serialize_field("band", &self.band)?;
        report.serialize_field("winner", self.winner().as_str())?;
        report.end()
    }
}

/// The policy that did best in a [`Report`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Winner {
    /// The calibrated policy.
    Calibrated,
    /// The [fixed k](Report::fixed_k).
    FixedK,
    /// The default policy.
    Band,
}

impl Winner {
    /// Its name: `calibrated`, `fixed-k` or `band`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Calibrated => "calibrated",
            Self::FixedK => "fixed-k",
            Self::Band => "band",
        }
    }
}

impl fmt::Display for Winner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}
