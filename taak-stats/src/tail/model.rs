//! Probabilities and levels from a fitted tail.

use super::{Frame, TailOptions, mean_beyond};
use crate::{Error, Fit, Real, Threshold};

/// A peaks-over-threshold model: the share of values beyond a threshold, and a generalized Pareto
/// distribution for how far beyond they are.
///
/// It says nothing about values short of the threshold; asking gives [`Error::OutsideTail`].
/// Periods are counted in values: with one value a day, a century is 36,525.
///
/// # Examples
///
/// ```
/// use taak_stats::{TailModel, Threshold};
///
/// // Evenly spaced quantiles of the exponential distribution, whose 99.99% point is 9.21.
/// let values: Vec<f64> = (0..2000).map(|i| -((i as f64 + 0.5) / 2000.0).ln()).collect();
/// let model = TailModel::new(&values, Threshold::Above(2.0))?;
/// assert!((model.quantile(0.9999)? - 9.21).abs() < 0.3);
/// assert!(model.return_period(9.21)? > 9_000.0);
/// # Ok::<(), taak_stats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(bound = "T: serde::Serialize")
)]
pub struct TailModel<T: Real> {
    pub(super) threshold: Threshold<T>,
    pub(super) observations: usize,
    pub(super) exceedances: usize,
    /// How many times more the number of exceedances varies for their coming in clusters.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) design_effect: f64,
    pub(super) fit: Fit<T>,
}

impl<T: Real> TailModel<T> {
    /// Fits the values strictly beyond `threshold` by maximum likelihood. [`TailOptions`] offers
    /// other estimators, and declustering.
    ///
    /// # Errors
    ///
    /// As [`TailOptions::fit`].
    #[doc(alias("fpot", "pot"))]
    pub fn new(values: &[T], threshold: Threshold<T>) -> Result<Self, Error> {
        TailOptions::default().fit(values, threshold)
    }

    /// The threshold.
    pub fn threshold(&self) -> Threshold<T> {
        self.threshold
    }

    /// The number of values in the data.
    pub fn observations(&self) -> usize {
        self.observations
    }

    /// The number of values beyond the threshold.
    pub fn exceedances(&self) -> usize {
        self.exceedances
    }

    /// The fit to the excesses: all of them, or after declustering each cluster's largest.
    pub fn fit(&self) -> &Fit<T> {
        &self.fit
    }

    /// The probability that a value is beyond `level`.
    ///
    /// # Errors
    ///
    /// If `level` is NaN or short of the threshold.
    pub fn exceedance_probability(&self, level: T) -> Result<T, Error> {
        let frame = self.frame();
        let survival = self.fit.gpd.survival(frame.excess(level)?);
        Ok(T::narrow(frame.exceedance_rate * survival))
    }

    /// The level that a value stays at or below with this `probability`: the value at risk.
    /// That is a probability such as 0.999 for an upper tail, and 0.001 for a lower one.
    ///
    /// # Errors
    ///
    /// If `probability` is not from 0 to 1, or its level is short of the threshold.
    #[doc(alias = "value_at_risk")]
    pub fn quantile(&self, probability: T) -> Result<T, Error> {
        let hazard = self.frame().quantile_hazard(probability)?;
        Ok(self.level(self.fit.gpd.excess_at(hazard)))
    }

    /// The mean of the values beyond [`quantile(probability)`](Self::quantile); infinite when the
    /// shape is 1 or more.
    ///
    /// # Errors
    ///
    /// As [`quantile`](Self::quantile).
    #[doc(alias = "cvar")]
    pub fn expected_shortfall(&self, probability: T) -> Result<T, Error> {
        let hazard = self.frame().quantile_hazard(probability)?;
        Ok(self.level(mean_beyond(&self.fit.gpd, hazard)))
    }

    /// The level passed once in `period` values on average. After declustering, a cluster counts
    /// as passing it once.
    ///
    /// # Errors
    ///
    /// If `period` is NaN or shorter than the threshold's own.
    pub fn return_level(&self, period: T) -> Result<T, Error> {
        let hazard = self.frame().period_hazard(period)?;
        Ok(self.level(self.fit.gpd.excess_at(hazard)))
    }

    /// The inverse of [`return_level`](Self::return_level); infinite past a bounded tail's end.
    ///
    /// # Errors
    ///
    /// If `level` is NaN or short of the threshold.
    pub fn return_period(&self, level: T) -> Result<T, Error> {
        let frame = self.frame();
        let survival = self.fit.gpd.survival(frame.excess(level)?);
        Ok(T::narrow(1.0 / (frame.event_rate * survival)))
    }

    pub(crate) fn frame(&self) -> Frame {
        let observations = self.observations as f64;
        Frame {
            threshold: self.threshold.widen(),
            exceedance_rate: self.exceedances as f64 / observations,
            event_rate: self.fit.sample_size() as f64 / observations,
        }
    }

    pub(crate) fn level(&self, excess: f64) -> T {
        T::narrow(self.threshold.widen().level(excess))
    }
}
