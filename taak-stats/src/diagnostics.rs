//! The points of the plots by which a fit is judged.
//!
//! Each function gives one point per fitted value, from the least extreme outward. The `i`-th of `n`
//! is plotted at probability `i / (n + 1)`. A censored value has no point, but moves those beyond
//! it. A [`GevFit`] has the same three as methods.
//!
//! ```
//! use taak_stats::{TailModel, Threshold, diagnostics};
//!
//! let values: Vec<f64> = (1..1000).map(|i| -(i as f64 / 1000.0).ln()).collect();
//! let model = TailModel::new(&values, Threshold::Above(1.0))?;
//! for point in diagnostics::pp(&model) {
//!     assert!((point.model - point.observed).abs() < 0.02);
//! }
//! # Ok::<(), taak_stats::Error>(())
//! ```

use crate::gev::reduced_beyond;
use crate::maxima::GevFit;
use crate::{Real, TailModel};

/// What the model expects beside what was observed. In a good fit they are close.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Point<T> {
    /// The model's value.
    pub model: T,
    /// The data's value.
    pub observed: T,
}

/// An observed level at its empirical return period.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ReturnPoint<T> {
    /// The return period, in values or in blocks.
    pub period: T,
    /// The model's return level for that period.
    pub model: T,
    /// The observed level.
    pub observed: T,
}

impl<T> ReturnPoint<T> {
    fn levels(self) -> Point<T> {
        let Self {
            model, observed, ..
        } = self;
        Point { model, observed }
    }
}

/// The quantile–quantile plot, in the units of the data.
pub fn qq<T: Real>(model: &TailModel<T>) -> Vec<Point<T>> {
    return_levels(model)
        .into_iter()
        .map(ReturnPoint::levels)
        .collect()
}

/// The probability–probability plot of the excesses.
pub fn pp<T: Real>(model: &TailModel<T>) -> Vec<Point<T>> {
    plotting_positions(model)
        .map(|(excess, survival)| Point {
            model: T::narrow(model.fit().gpd.cdf(excess)),
            observed: T::narrow(1.0 - survival),
        })
        .collect()
}

/// The return-level plot. [`Intervals::return_level`](crate::Intervals::return_level) gives the
/// curve past the data, and its band.
pub fn return_levels<T: Real>(model: &TailModel<T>) -> Vec<ReturnPoint<T>> {
    let event_rate = model.frame().event_rate;
    plotting_positions(model)
        .map(|(excess, survival)| ReturnPoint {
            period: T::narrow(1.0 / (event_rate * survival)),
            model: model.level(model.fit().gpd.excess_at(-survival.ln())),
            observed: model.level(excess),
        })
        .collect()
}

impl<T: Real> GevFit<T> {
    /// The quantile–quantile plot, in the units of the data.
    pub fn qq(&self) -> Vec<Point<T>> {
        self.return_levels()
            .into_iter()
            .map(ReturnPoint::levels)
            .collect()
    }

    /// The probability–probability plot.
    pub fn pp(&self) -> Vec<Point<T>> {
        with_survival(self.ascending())
            .map(|(maximum, survival)| Point {
                model: T::narrow(self.gev.cdf(maximum)),
                observed: T::narrow(1.0 - survival),
            })
            .collect()
    }

    /// The return-level plot.
    pub fn return_levels(&self) -> Vec<ReturnPoint<T>> {
        with_survival(self.ascending())
            .map(|(maximum, survival)| ReturnPoint {
                period: T::narrow(1.0 / survival),
                model: self.level(reduced_beyond(survival)),
                observed: T::narrow(self.options.sign() * maximum),
            })
            .collect()
    }
}

/// The excesses in ascending order, each with its empirical survival probability.
fn plotting_positions<T: Real>(model: &TailModel<T>) -> impl Iterator<Item = (f64, f64)> {
    let positions = match &model.fit().coarse {
        Some(coarse) => coarse.plotting_positions(),
        None => with_survival(model.fit().ascending()).collect(),
    };
    positions.into_iter()
}

pub(crate) fn with_survival(ascending: Vec<f64>) -> impl Iterator<Item = (f64, f64)> {
    let n = ascending.len();
    let survival = (1..=n).rev().map(move |rank| rank as f64 / (n + 1) as f64);
    ascending.into_iter().zip(survival)
}
