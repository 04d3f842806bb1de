//! The automatic choice of a threshold.

use super::Options;
use crate::threshold::{Search, Selection};
use crate::{Error, Observations, Real, Threshold};

/// Where the threshold came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Choice {
    /// The caller gave it.
    Given,
    /// The rule chose it.
    Automatic,
    /// The ordered tests rejected every candidate, and this one has the largest p-value.
    Fallback,
}

/// A threshold that the automatic choice tried.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Trial<T> {
    /// The threshold.
    pub threshold: T,
    /// The number of values beyond it, or of clusters.
    pub exceedances: usize,
    /// The fitted shape.
    pub shape: T,
    /// The p-value of the Anderson–Darling test.
    pub p_value: T,
    /// Whether the rule went past it.
    pub rejected: bool,
    /// The expected quantile discrepancy, if that is the rule.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub discrepancy: Option<T>,
}

/// A search and its outcome.
#[derive(Clone, Debug)]
pub(super) struct Trials<T> {
    pub search: Search,
    /// The clusters' peaks, if it searched those and not all the values.
    pub peaks: Option<Observations<T>>,
    pub selection: Selection<T>,
}

impl<T: Real> Trials<T> {
    pub fn run(data: &Observations<T>, options: &Options) -> Result<Self, Error> {
        let search = options.search();
        let selection = search.run_observations(data)?;
        if options.declusters() {
            // The tests assume independent values, so try again on the clusters' peaks.
            let innermost = selection.candidates()[0].threshold;
            let clusters =
                (options.fitting()).clusters(&data.values, &data.recording, innermost)?;
            let peaks = data.select(clusters.iter().map(|cluster| cluster.peak_position));
            let search = search.max_share(1.0);
            // A long run length can merge too many clusters this far in. Then the first try stands.
            if let Ok(selection) = search.run_observations(&peaks) {
                return Ok(Self {
                    search,
                    peaks: Some(peaks),
                    selection,
                });
            }
        }
        Ok(Self {
            search,
            peaks: None,
            selection,
        })
    }

    pub fn choose(&self) -> (Threshold<T>, Choice) {
        if let Some(chosen) = self.selection.chosen() {
            return (chosen.threshold, Choice::Automatic);
        }
        let candidates = self.selection.candidates().iter();
        let best = candidates.max_by(|a, b| a.p_value.widen().total_cmp(&b.p_value.widen()));
        let best = best.expect("a selection has a candidate");
        (best.threshold, Choice::Fallback)
    }

    pub fn rows(&self) -> Vec<Trial<T>> {
        let tried = self.selection.candidates().iter().enumerate();
        tried
            .map(|(i, candidate)| Trial {
                threshold: candidate.threshold.value(),
                exceedances: candidate.exceedances,
                shape: candidate.shape,
                p_value: candidate.p_value,
                rejected: i < self.selection.rejected(),
                discrepancy: candidate.discrepancy,
            })
            .collect()
    }
}
