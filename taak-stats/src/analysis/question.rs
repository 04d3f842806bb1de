//! What can be asked of a tail.

use crate::tail::{Frame, mean_beyond};
use crate::{Error, Gpd, Interval, Intervals};

/// A quantity that does not depend on where the threshold lies. Periods count values.
#[derive(Clone, Copy, Debug)]
pub(super) enum Question {
    Shape,
    Quantile(f64),
    Shortfall(f64),
    ReturnLevel(f64),
    Probability(f64),
    Period(f64),
}

impl Question {
    pub fn interval(self, intervals: &Intervals<f64>) -> Result<Interval<f64>, Error> {
        match self {
            Self::Shape => Ok(intervals.shape()),
            Self::Quantile(probability) => intervals.quantile(probability),
            Self::Shortfall(probability) => intervals.expected_shortfall(probability),
            Self::ReturnLevel(period) => intervals.return_level(period),
            Self::Probability(level) => intervals.exceedance_probability(level),
            Self::Period(level) => intervals.return_period(level),
        }
    }

    pub fn estimate(self, frame: &Frame, gpd: &Gpd<f64>) -> Result<f64, Error> {
        let level = |excess| frame.threshold.level(excess);
        Ok(match self {
            Self::Shape => gpd.shape(),
            Self::Quantile(p) => level(gpd.excess_at(frame.quantile_hazard(p)?)),
            Self::Shortfall(p) => level(mean_beyond(gpd, frame.quantile_hazard(p)?)),
            Self::ReturnLevel(period) => level(gpd.excess_at(frame.period_hazard(period)?)),
            Self::Probability(level) => frame.exceedance_rate * gpd.survival(frame.excess(level)?),
            Self::Period(level) => 1.0 / (frame.event_rate * gpd.survival(frame.excess(level)?)),
        })
    }
}
