//! From raw values to a fitted tail.

use super::{Observations, Recording, TailModel};
use crate::cluster::{self, Cluster};
use crate::{Error, Estimator, Fit, Real, Threshold, check};

/// How to fit a [`TailModel`].
///
/// # Examples
///
/// ```
/// use taak_stats::{Estimator, TailOptions, Threshold};
///
/// let flow = [3.0, 8.0, 9.5, 4.0, 2.0, 6.0, 3.0, 1.0, 7.0, 14.0, 6.5, 2.0];
/// let model = TailOptions::default()
///     .estimator(Estimator::ProbabilityWeightedMoments)
///     .decluster(2)
///     .fit(&flow, Threshold::Above(5.0))?;
/// assert_eq!((model.exceedances(), model.fit().sample_size()), (6, 3));
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TailOptions {
    estimator: Estimator,
    run_length: usize,
    /// As bits, which are `Eq`.
    duration: Option<u64>,
}

impl TailOptions {
    /// Sets the estimator; by default maximum likelihood.
    #[must_use]
    pub fn estimator(self, estimator: Estimator) -> Self {
        Self { estimator, ..self }
    }

    /// Fits only the peak of each of [`cluster::runs`], for a series whose extremes come in
    /// bursts. The default, 0, fits every exceedance.
    #[must_use]
    pub fn decluster(self, run_length: usize) -> Self {
        Self {
            run_length,
            duration: None,
            ..self
        }
    }

    /// Declusters by [`cluster::within`] instead, for [observations with times](Observations::times).
    #[must_use]
    pub fn decluster_within(self, duration: f64) -> Self {
        Self {
            duration: Some(duration.to_bits()),
            ..self
        }
    }

    /// Fits the values strictly beyond `threshold`.
    ///
    /// # Errors
    ///
    /// If the threshold or a value is not finite, if fewer than two values (or clusters) are
    /// beyond it, or if those are all equal.
    pub fn fit<T: Real>(
        self,
        values: &[T],
        threshold: Threshold<T>,
    ) -> Result<TailModel<T>, Error> {
        self.fit_recorded(values, &Recording::default(), threshold)
    }

    /// The same for values that may be rounded or censored, by the likelihood of what was recorded.
    /// A censored value short of the threshold counts as short of it.
    ///
    /// # Errors
    ///
    /// As [`fit`](Self::fit). Also if the parts of the observations are out of range or do not pair
    /// up, or the tail is [too coarse](Error::TooCoarse) or lies past the censoring level. Rounded
    /// and censored values need maximum likelihood, and a duration needs times.
    pub fn fit_observations<T: Real>(
        self,
        observations: &Observations<T>,
        threshold: Threshold<T>,
    ) -> Result<TailModel<T>, Error> {
        let Observations { values, recording } = observations;
        recording.check(values)?;
        self.fit_recorded(values, recording, threshold)
    }

    /// `recording` has been checked.
    pub(crate) fn fit_recorded<T: Real>(
        self,
        values: &[T],
        recording: &Recording<T>,
        threshold: Threshold<T>,
    ) -> Result<TailModel<T>, Error> {
        let threshold = recording.align(values, threshold)?;
        let clusters = self.clusters(values, recording, threshold)?;
        let Some(first) = clusters.first() else {
            return Err(threshold.nothing_beyond(values));
        };
        if let Some(cap) = recording.cap {
            check::parameter("censoring level", cap, "beyond the threshold", |_| {
                threshold.is_exceeded_by(cap)
            })?;
        }
        let read = |position| recording.read(values, position, threshold);
        let peaks = clusters.iter().map(|cluster| read(cluster.peak_position).0);
        let excesses = threshold.excesses(peaks)?;
        // Any censored member of a cluster may have been its peak.
        let is_censored = |cluster: &Cluster<T>| {
            (cluster.first..=cluster.last).any(|i| read(i).1 && threshold.is_exceeded_by(values[i]))
        };
        let fit = if recording.step.is_none() && !clusters.iter().any(is_censored) {
            self.estimator.fit_owned(excesses)
        } else if self.estimator.is_maximum_likelihood() {
            let censored: Vec<bool> = clusters.iter().map(is_censored).collect();
            Fit::of_coarse(excesses, &censored, recording.step.map(T::widen))
        } else {
            Err(Error::Conflict {
                reason: "rounded and censored values can be fitted only by maximum likelihood",
            })
        };
        let fit = fit.map_err(|error| match error {
            // The caller knows the values, not their excesses.
            Error::NoSpread { .. } => Error::NoSpread {
                value: first.peak.widen(),
            },
            other => other,
        })?;
        let sizes = || clusters.iter().map(|cluster| cluster.exceedances);
        let exceedances: usize = sizes().sum();
        let squares: f64 = sizes().map(|size| (size as f64).powi(2)).sum();
        Ok(TailModel {
            threshold,
            observations: values.len(),
            exceedances,
            design_effect: squares / exceedances as f64,
            fit,
        })
    }

    pub(crate) fn declusters(self) -> bool {
        self.run_length > 0 || self.duration.is_some()
    }

    pub(crate) fn clusters<T: Real>(
        self,
        values: &[T],
        recording: &Recording<T>,
        threshold: Threshold<T>,
    ) -> Result<Vec<Cluster<T>>, Error> {
        match (self.duration.map(f64::from_bits), &recording.times) {
            (None, _) => cluster::runs(values, threshold, self.run_length),
            (Some(duration), Some(times)) => cluster::within(values, times, threshold, duration),
            (Some(_), None) => Err(Error::Conflict {
                reason: "declustering by a duration needs the values' times",
            }),
        }
    }
}
