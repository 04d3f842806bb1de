//! Maximises a likelihood of a few parameters, and says how sure the maximum is.
//!
//! A model gives its [`LogLikelihood`] with two derivatives, usually as a sum of [`Term`]s. It then
//! has [`maximise`] for the estimate, [`covariance`] for standard errors and [`Region`] for profile
//! intervals. Parameters should be of order 1: standardise the data, and take a scale's logarithm.

mod newton;
mod region;
mod symmetric;
mod term;

pub(crate) use newton::maximise;
#[cfg(test)]
pub(crate) use region::differentiate;
pub(crate) use region::{Region, Side};
pub(crate) use symmetric::Symmetric;
pub(crate) use term::{Term, cubic_remainder};

use crate::Error;

/// A smooth function of some parameters, to be maximised.
pub(crate) trait LogLikelihood {
    /// The function around `parameters`; `None` where the data would be impossible.
    fn expand(&self, parameters: &[f64]) -> Option<Expansion>;

    /// The least and greatest value of a parameter. Equal ends fix it.
    fn bounds(&self, _index: usize) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    /// A step that promises to raise the function from `value` by less than this is the last.
    fn tolerance(&self, value: f64) -> f64 {
        1e-12 * (100.0 + value.abs())
    }
}

/// A function's value and derivatives at a point.
#[derive(Clone, Debug)]
pub(crate) struct Expansion {
    pub value: f64,
    pub gradient: Vec<f64>,
    /// Minus the second derivatives: at a maximum, the observed information.
    pub information: Symmetric,
}

impl Expansion {
    pub fn zero(parameters: usize) -> Self {
        Self {
            value: 0.0,
            gradient: vec![0.0; parameters],
            information: Symmetric::zero(parameters),
        }
    }

    fn is_finite(&self) -> bool {
        self.value.is_finite()
            && self.gradient.iter().all(|slope| slope.is_finite())
            && self.information.is_finite()
    }
}

/// Where a climb ended.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Peak {
    pub parameters: Vec<f64>,
    pub value: f64,
    /// Whether it is a maximum within the bounds. If not, the climb jammed or was still rising.
    pub converged: bool,
}

/// The inverse of the observed information. A fixed parameter has no variance.
pub(crate) fn covariance(
    likelihood: &impl LogLikelihood,
    parameters: &[f64],
) -> Result<Symmetric, Error> {
    let expansion = likelihood.expand(parameters).filter(Expansion::is_finite);
    expansion
        .and_then(|at| at.information.inverse(|i| is_fixed(likelihood, i)))
        .ok_or(Error::FlatLikelihood)
}

fn is_fixed(likelihood: &impl LogLikelihood, index: usize) -> bool {
    let (low, high) = likelihood.bounds(index);
    low == high
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests;
