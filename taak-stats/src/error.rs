//! Why a calculation was refused.

use std::fmt;

use crate::Threshold;

/// Why a calculation was refused. Positions count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A value is NaN or infinite.
    #[non_exhaustive]
    NotFinite {
        /// Where it is in the input.
        position: usize,
        /// The value.
        value: f64,
    },
    /// An excess is zero or negative.
    #[non_exhaustive]
    NotPositive {
        /// Where it is in the input.
        position: usize,
        /// The value.
        value: f64,
    },
    /// A value breaks the order that the input must have.
    #[non_exhaustive]
    NotSorted {
        /// Where it is in the input.
        position: usize,
        /// The value.
        value: f64,
    },
    /// Every value is the same.
    #[non_exhaustive]
    NoSpread {
        /// That value.
        value: f64,
    },
    /// The values span more orders of magnitude than the arithmetic can hold.
    #[non_exhaustive]
    RangeTooWide {
        /// The smallest value.
        smallest: f64,
        /// The largest value.
        largest: f64,
    },
    /// There are too few values.
    #[non_exhaustive]
    TooFew {
        /// How many the calculation needs.
        needed: usize,
        /// How many there are.
        found: usize,
    },
    /// Two inputs that pair up differ in length.
    #[non_exhaustive]
    LengthMismatch {
        /// The length of the first.
        left: usize,
        /// The length of the second.
        right: usize,
    },
    /// An argument is outside its range.
    #[non_exhaustive]
    InvalidParameter {
        /// What the argument is, such as `"scale"`.
        name: &'static str,
        /// The value given.
        value: f64,
        /// What it must be, such as `"positive and finite"`.
        expected: &'static str,
    },
    /// No value is beyond the threshold.
    #[non_exhaustive]
    NoExceedances {
        /// The threshold.
        threshold: Threshold<f64>,
        /// The value that comes nearest to it.
        nearest: f64,
    },
    /// So many values are equal that no threshold leaves a tail to test.
    #[non_exhaustive]
    TooManyTies {
        /// How many values a tail needs.
        exceedances: usize,
        /// How many of them must differ.
        distinct: usize,
    },
    /// A tail of rounded or censored values has too few different uncensored ones.
    #[non_exhaustive]
    TooCoarse {
        /// How many a fit needs.
        needed: usize,
        /// How many there are.
        found: usize,
    },
    /// Every value is the same, so no threshold leaves a tail.
    #[non_exhaustive]
    Constant {
        /// That value.
        value: f64,
    },
    /// The settings do not go together.
    #[non_exhaustive]
    Conflict {
        /// Why not.
        reason: &'static str,
    },
    /// A tail model was asked about the body of the data, short of its threshold.
    #[non_exhaustive]
    OutsideTail {
        /// What the argument is, such as `"probability"`.
        name: &'static str,
        /// The value given.
        value: f64,
        /// The argument's value at the threshold.
        limit: f64,
    },
    /// The shape is −0.5 or less, where the estimates are not asymptotically normal.
    #[non_exhaustive]
    Irregular {
        /// The fitted shape.
        shape: f64,
    },
    /// The likelihood has no curvature at the estimate.
    FlatLikelihood,
    /// The calculation holds only for a maximum-likelihood fit.
    NotMaximumLikelihood,
    /// The table of p-values does not cover this fit.
    #[non_exhaustive]
    OutsideTable {
        /// The fitted shape.
        shape: f64,
        /// The number of values in the fit.
        sample_size: usize,
    },
    /// The estimator has no answer for these maxima: the likelihood has no peak, or no distribution
    /// has their L-moments.
    #[non_exhaustive]
    NoEstimate {
        /// The least extreme value, on which such a likelihood piles up.
        value: f64,
        /// How often it occurs.
        count: usize,
        /// How many values there are.
        sample_size: usize,
    },
    /// A covariate is constant, or follows from the others, so its effect cannot be told apart.
    #[non_exhaustive]
    Collinear {
        /// Which covariate it is.
        position: usize,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotFinite { position, value } => write!(
                f,
                "the value at position {position} is {value}; every value must be finite"
            ),
            Self::NotPositive { position, value } => write!(
                f,
                "the excess at position {position} is {}; excesses must be above 0, \
                 so leave out values that do not exceed the threshold",
                Brief(value)
            ),
            Self::NotSorted { position, value } => write!(
                f,
                "the value at position {position}, {}, is out of order; sort the input",
                Brief(value)
            ),
            Self::NoSpread { value } => {
                write!(f, "no spread: every value is {}", Brief(value))
            }
            Self::RangeTooWide { smallest, largest } => write!(
                f,
                "the values run from {} to {}, too wide a range to compute with",
                Brief(smallest),
                Brief(largest)
            ),
            Self::TooFew { needed, found } => {
                write!(f, "too few values: found {found}, need at least {needed}")
            }
            Self::LengthMismatch { left, right } => write!(
                f,
                "the inputs must pair up, but their lengths are {left} and {right}"
            ),
            Self::InvalidParameter {
                name,
                value,
                expected,
            } => write!(f, "the {name} is {}; it must be {expected}", Brief(value)),
            Self::NoExceedances { threshold, nearest } => {
                let (verb, extreme) = match threshold {
                    Threshold::Above(_) => ("exceeds", "largest"),
                    Threshold::Below(_) => ("is below", "smallest"),
                };
                let (level, nearest) = (Brief(threshold.value()), Brief(nearest));
                write!(f, "no value {verb} {level}; the {extreme} is {nearest}")
            }
            Self::TooManyTies {
                exceedances,
                distinct,
            } => write!(
                f,
                "too many equal values: no threshold leaves a tail of {exceedances} values \
                 with {distinct} different ones among them"
            ),
            Self::TooCoarse { needed, found } => write!(
                f,
                "too few different uncensored values: found {found}, need at least {needed}"
            ),
            Self::Constant { value } => write!(
                f,
                "no spread: every value is {}, so there is no tail to fit",
                Brief(value)
            ),
            Self::Conflict { reason } => f.write_str(reason),
            Self::OutsideTail { name, value, limit } => write!(
                f,
                "the {name} {} is not in the fitted tail, which begins at {}",
                Brief(value),
                Brief(limit)
            ),
            Self::Irregular { shape } => write!(
                f,
                "standard errors need a shape above -0.5, and the fitted shape is {shape:.3}"
            ),
            Self::FlatLikelihood => f.write_str(
                "the likelihood is flat at the estimate, so there are no standard errors",
            ),
            Self::NotMaximumLikelihood => f.write_str(
                "this holds only for a maximum-likelihood fit; use the bootstrap for others",
            ),
            Self::OutsideTable { shape, sample_size } => write!(
                f,
                "the table of p-values does not cover {sample_size} values \
                 with shape {shape:.3}; use the bootstrap"
            ),
            Self::NoEstimate {
                count: 1,
                sample_size,
                ..
            } => write!(
                f,
                "the estimator has no answer for these {sample_size} values, \
                 which are too few or too uneven to fix a shape"
            ),
            Self::NoEstimate {
                value,
                count,
                sample_size,
            } => write!(
                f,
                "the estimator has no answer, as {count} of the {sample_size} values are {}",
                Brief(value)
            ),
            Self::Collinear { position } => write!(
                f,
                "the covariate at position {position} is constant, or follows from the others"
            ),
        }
    }
}

impl std::error::Error for Error {}

/// Shows 20 as `20` and 1e-300 as `1e-300`, where `Display` would write 300 digits.
pub(crate) struct Brief(pub(crate) f64);

impl fmt::Display for Brief {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == 0.0 || (1e-5..1e16).contains(&self.0.abs()) {
            write!(f, "{}", self.0)
        } else {
            write!(f, "{:e}", self.0)
        }
    }
}
