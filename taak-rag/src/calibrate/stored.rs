//! What the policy file and the spelling have in common: their versions, and the model's terms.

use std::sync::Arc;

use taak_stats::learn::Logistic;

use super::features::Feature;
use super::model::{Model, Range};
use crate::Error;
use crate::error::require;

/// The newest version that this crate reads. It writes version 1 whenever that can hold the policy.
pub(super) const VERSION: usize = 2;

pub(super) fn check_version(found: usize) -> Result<(), Error> {
    let supported = VERSION;
    if found > supported {
        return Err(Error::NewerPolicy { found, supported });
    }
    require(found > 0, "version", 0.0, "at least 1")
}

/// A feature's range and weight.
#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(super) struct Term {
    pub low: f64,
    pub high: f64,
    pub weight: f64,
}

impl Model {
    pub(super) fn terms(&self) -> impl Iterator<Item = (Feature, Term)> + '_ {
        let terms = self.ranges.iter().zip(self.logistic.coefficients());
        let terms = terms.map(|(&Range { low, high }, &weight)| Term { low, high, weight });
        self.features.iter().copied().zip(terms)
    }

    pub(super) fn of_terms(
        intercept: f64,
        terms: impl IntoIterator<Item = (Feature, Term)>,
    ) -> Result<Arc<Self>, Error> {
        let (features, terms): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
        let ranges = terms
            .iter()
            .map(|&Term { low, high, .. }| Range { low, high });
        Ok(Arc::new(Self {
            features,
            ranges: ranges.collect(),
            logistic: Logistic::new(intercept, terms.iter().map(|term| term.weight).collect())?,
        }))
    }
}
