//! A trend in a tail's scale.

use super::{Options, Quantile, ReturnLevel, Source, TailAnalysis};
use crate::trend::{Covariates, TrendFit};
use crate::{Error, Gev, Interval, Observations, Real};

/// A tail whose log scale follows covariates, with the analysis's levels again at
/// [one setting](TrendFit::at) of them.
///
/// The threshold and the share of values beyond it are constant, and the intervals take both as known.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct TailTrend<T> {
    /// The coefficients, and their tests.
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub fit: TrendFit<T>,
    /// The scale at that setting.
    pub scale: T,
    /// The shape.
    pub shape: T,
    /// The quantiles that are in the tail.
    pub quantiles: Vec<Quantile<T>>,
    /// The return levels that are.
    pub return_levels: Vec<ReturnLevel<T>>,
}

impl Options {
    /// [`run`](Self::run), and unless there are no covariates a [`trend`](TailAnalysis::trend) too.
    /// They pair up with the values.
    ///
    /// # Errors
    ///
    /// As that method and [`Fit::trend`](crate::Fit::trend).
    pub fn run_with_trend<T: Real>(
        &self,
        values: impl Into<Observations<T>>,
        covariates: &Covariates,
    ) -> Result<TailAnalysis<T>, Error> {
        let mut analysis = self.run(values)?;
        covariates.check(analysis.observations)?;
        analysis.trend = (!covariates.is_empty())
            .then(|| TailTrend::new(&analysis, covariates))
            .transpose()?;
        Ok(analysis)
    }
}

impl<T: Real> TailTrend<T> {
    fn new(analysis: &TailAnalysis<T>, covariates: &Covariates) -> Result<Self, Error> {
        let (data, model) = (&analysis.basis.data, analysis.model());
        let fitting = analysis.basis.options.fitting();
        let clusters = fitting.clusters(&data.values, &data.recording, model.threshold())?;
        let peaks = clusters
            .iter()
            .map(|cluster| cluster.peak_position..cluster.peak_position + 1);
        let fit = model.fit().trend(&covariates.over(peaks))?;

        let (slice, frame) = (
            fit.slice(&fit.setting(), analysis.confidence)?,
            model.frame(),
        );
        let in_data = |excess: Interval<f64>| excess.map(|excess| frame.threshold.level(excess));
        let level = |hazard| in_data(slice.level(|gev| gev.value_at(hazard)));
        let quantile = |&Quantile { probability, .. }: &Quantile<T>| {
            let hazard = frame.quantile_hazard(probability).ok()?;
            let mean_beyond = |gev: &Gev<f64>| {
                (gev.scale() + gev.value_at(hazard)) / (1.0 - gev.shape()).max(0.0)
            };
            Some(Quantile {
                probability,
                level: level(hazard),
                expected_shortfall: in_data(slice.level(mean_beyond)),
                from: Source::Model,
            })
        };
        let return_level = |&ReturnLevel { period, .. }: &ReturnLevel<T>| {
            let hazard = frame
                .period_hazard(period * analysis.per_year.unwrap_or(1.0))
                .ok()?;
            Some(ReturnLevel {
                period,
                level: level(hazard),
                from: Source::Model,
            })
        };
        Ok(Self {
            scale: T::narrow(slice.estimate.scale()),
            shape: T::narrow(slice.estimate.shape()),
            quantiles: analysis.quantiles.iter().filter_map(quantile).collect(),
            return_levels: analysis
                .return_levels
                .iter()
                .filter_map(return_level)
                .collect(),
            fit,
        })
    }
}
