//! A trend's uncertainty at one setting of its covariates.

use super::Regression;
use crate::maximise::{LogLikelihood, Peak, Region, Side};
use crate::{Error, Gev, Interval};

/// The plausible distributions of a maximum, or an excess, at some covariates.
#[derive(Clone, Debug)]
pub(crate) struct Slice {
    pub estimate: Gev<f64>,
    region: Region<Regression>,
    row: Vec<f64>,
}

impl Slice {
    pub(super) fn new(
        regression: &Regression,
        peak: &Peak,
        at: &[f64],
        confidence: f64,
    ) -> Result<Self, Error> {
        let row = regression.row(at)?;
        let standard = regression.gev(&peak.parameters, &row);
        // Far enough from the data, the scale overflows or is lost beside the location.
        if !(1e-9 * (1.0 + standard.location().abs())..1e9).contains(&standard.scale()) {
            let reason = "the covariates are set too far from those of the data";
            return Err(Error::Conflict { reason });
        }
        Ok(Self {
            estimate: regression.in_own_units(standard),
            region: Region::new(regression.clone(), peak, confidence)?,
            row,
        })
    }

    /// The origin and the unit in which [`end`](Self::end) measures values.
    pub fn frame(&self) -> (f64, f64) {
        let constant = &self.region.likelihood().constant;
        (constant.location(), constant.scale())
    }

    /// An end of the profile interval of `quantity`.
    pub fn end(&self, side: Side, quantity: impl Fn(&Gev<f64>) -> f64) -> f64 {
        let regression = self.region.likelihood();
        (self.region).end(side, |parameters| {
            quantity(&regression.gev(parameters, &self.row))
        })
    }

    /// The interval for a `level` of the maxima or the excesses, such as a quantile.
    pub fn level(&self, level: impl Fn(&Gev<f64>) -> f64) -> Interval<f64> {
        let (origin, unit) = self.frame();
        let end = |side| origin + unit * self.end(side, &level);
        Interval::new(level(&self.estimate), end(Side::Lower), end(Side::Upper))
    }

    /// Whether shapes stay plausible up to the likelihood's unbounded rise.
    pub fn is_open(&self) -> bool {
        let (low, high) = self.region.likelihood().bounds(0);
        low < high && self.region.parameter(0).1 == high
    }
}
