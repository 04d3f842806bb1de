//! The series by which a threshold is judged.

use super::{TailAnalysis, Trials};
use crate::threshold::{self, MeanExcess, Selection, Stability};
use crate::{Real, TailOptions, interval};

/// The series by which a threshold is judged, at the candidates of a search.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ThresholdPlots<T> {
    /// The candidates and their tests.
    pub selection: Selection<T>,
    /// The mean excess beyond each; empty if values are censored, as it is then unknown.
    pub mean_excess: Vec<MeanExcess<T>>,
    /// The parameters of each.
    pub stability: Vec<Stability<T>>,
}

impl<T: Real> TailAnalysis<T> {
    /// The series by which to judge the threshold. If that was given, this runs a search, and gives
    /// `None` if there are too few values for one.
    pub fn threshold_plots(&self) -> Option<ThresholdPlots<T>> {
        let (data, options) = (&self.basis.data, &self.basis.options);
        let trials = self.basis.trials.clone();
        let trials = trials.or_else(|| Trials::run(data, options).ok())?;
        let data = trials.peaks.as_ref().unwrap_or(data);
        let thresholds = || trials.selection.candidates().iter().map(|c| c.threshold);
        let z = interval::critical_value(self.confidence).ok()?;
        let stability = thresholds().filter_map(|threshold| {
            let model =
                TailOptions::default().fit_recorded(&data.values, &data.recording, threshold);
            Some(Stability::of(threshold, model.ok()?.fit(), z))
        });
        let means = thresholds().filter(|_| self.censored == 0);
        Some(ThresholdPlots {
            mean_excess: threshold::mean_excess(&data.values, means, T::narrow(self.confidence))
                .ok()?,
            stability: stability.collect(),
            selection: trials.selection,
        })
    }
}
