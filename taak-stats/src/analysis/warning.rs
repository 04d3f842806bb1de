//! What a careful analyst would point out before the results are used.

use std::fmt;

use crate::Error;
use crate::error::Brief;
use crate::suspect::Suspect;

/// A reason to doubt an analysis. `Display` says what was found; each variant names its remedy.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(tag = "kind", rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Warning {
    /// A value is probably no measurement. Check it, and leave it out.
    #[non_exhaustive]
    Suspect {
        /// The value, and what is odd about it.
        suspect: Suspect,
    },
    /// The tests reject every threshold. Look at the plots, and give one.
    NoThresholdPasses,
    /// The Anderson–Darling test rejects the fit at 5%. Try a threshold farther out.
    PoorFit,
    /// The most extreme value is far more common than its neighbour. If it is a cap, use
    /// [`censored_at`](crate::Observations::censored_at).
    #[non_exhaustive]
    HeapAtTheEnd {
        /// The value.
        value: f64,
        /// How often it occurs.
        count: usize,
    },
    /// The most extreme values crowd together, as timeouts do. The remedy is the same.
    #[non_exhaustive]
    HeapNearTheEnd {
        /// Where the heap begins, on the side of the other values.
        from: f64,
        /// Where it ends.
        to: f64,
        /// How many values it holds.
        count: usize,
    },
    /// The fit has under 25 values, so large-sample theory is only a guide.
    #[non_exhaustive]
    FewValues {
        /// How many it has.
        count: usize,
    },
    /// There are no standard errors, and the intervals are approximate.
    #[non_exhaustive]
    NoStandardErrors {
        /// The fitted shape.
        shape: f64,
    },
    /// The fitted tail ends short of the most extreme value. Use another estimator.
    DataPastTheEnd,
    /// The threshold equals a rounded value, so every excess is half a step too large.
    #[non_exhaustive]
    ThresholdOnRoundedValue {
        /// A threshold that does not.
        better: f64,
    },
    /// The values lie on a grid coarse enough to bias the fit. Use
    /// [`rounded_to`](crate::Observations::rounded_to).
    #[non_exhaustive]
    CoarseGrid {
        /// The grid's step.
        step: f64,
    },
    /// A value in the tail is not on the grid of the step that was given.
    #[non_exhaustive]
    OffGrid {
        /// Where the first such value is, from 0.
        position: usize,
        /// The value.
        value: f64,
    },
    /// Censored values lie short of the threshold, and count as short of it though some were not.
    #[non_exhaustive]
    CensoredShortOfThreshold {
        /// How many.
        count: usize,
    },
    /// Extremes come in clusters. [Decluster](super::Options::decluster) a time series.
    #[non_exhaustive]
    Clustered {
        /// The extremal index.
        extremal_index: f64,
    },
    /// Much of the time lies in gaps. If it was observed after all, as when only wet days are
    /// listed, set [`per_year`](super::Options::per_year).
    #[non_exhaustive]
    LongGaps {
        /// The gaps' share of the time from the first value to the last.
        share: f64,
    },
    /// The values look like the maxima of years or other blocks, for which the generalized
    /// extreme-value distribution uses them all.
    LikeMaxima,
    /// No level is passed once in so short a return period, so its row is left out.
    #[non_exhaustive]
    PeriodTooShort {
        /// The period.
        period: f64,
    },
    /// A return period is short of the threshold, so it may have been meant in years.
    PeriodsCountValues,
    /// Blocks have too little data, and are [left out](crate::maxima::MaximaAnalysis::left_out).
    #[non_exhaustive]
    BlocksLeftOut {
        /// How many.
        count: usize,
    },
    /// Block maxima rise or fall with their order. Fit a [`trend`](crate::trend).
    #[non_exhaustive]
    Drift {
        /// The p-value of Spearman's test.
        p_value: f64,
    },
}

impl Warning {
    /// The position, from 0, of the value that it is about.
    pub fn position(&self) -> Option<usize> {
        match *self {
            Self::Suspect { suspect } => Some(suspect.position),
            Self::OffGrid { position, .. } => Some(position),
            _ => None,
        }
    }
}

impl From<Suspect> for Warning {
    fn from(suspect: Suspect) -> Self {
        Self::Suspect { suspect }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MISLEAD: &str = "so the estimates may mislead";
        const UNTRUE: &str = "the fit does not describe the true tail";
        match *self {
            Self::Suspect { suspect } => suspect.fmt(f),
            Self::NoThresholdPasses => write!(f, "no threshold passes the tests, {MISLEAD}"),
            Self::PoorFit => write!(f, "the Anderson–Darling test rejects this fit, {MISLEAD}"),
            Self::HeapAtTheEnd { value, count } => write!(
                f,
                "the most extreme value, {}, occurs {count} times; if it is a cap or a code for \
                 \"missing\", {UNTRUE}",
                Brief(value)
            ),
            Self::HeapNearTheEnd { from, to, count } => write!(
                f,
                "{count} of the most extreme values heap from {} to {}; if that is a cap, such as \
                 a timeout, {UNTRUE}",
                Brief(from),
                Brief(to)
            ),
            Self::FewValues { count } => write!(
                f,
                "the fit rests on only {count} values, so its intervals are rough"
            ),
            Self::NoStandardErrors { shape } => {
                let reason = match shape {
                    ..=-0.5 => Error::Irregular { shape },
                    _ => Error::FlatLikelihood,
                };
                write!(f, "{reason}; the intervals are approximate")
            }
            Self::DataPastTheEnd => {
                f.write_str("the fitted tail ends short of the most extreme value")
            }
            Self::ThresholdOnRoundedValue { .. } => f.write_str(
                "the values look rounded, and a threshold equal to one of them biases the fit",
            ),
            Self::CoarseGrid { step } => write!(
                f,
                "the values look rounded to steps of {}, coarse enough to bias the fit",
                Brief(step)
            ),
            Self::OffGrid { value, .. } => write!(
                f,
                "{} is not a whole number of steps from the other values, and counts as the \
                 nearest that is",
                Brief(value)
            ),
            Self::CensoredShortOfThreshold { count } => write!(
                f,
                "{count} censored values are short of the threshold and count as outside the tail, \
                 so its share may be too small"
            ),
            Self::Clustered { extremal_index } => write!(
                f,
                "extremes come in clusters (extremal index {extremal_index:.2}), so the intervals \
                 are too narrow and the return periods too short"
            ),
            Self::LongGaps { share } => write!(
                f,
                "{:.0}% of the time lies in gaps, which do not count as observed",
                100.0 * share
            ),
            Self::LikeMaxima => f.write_str(
                "the values look like annual or other block maxima, of which a threshold wastes most",
            ),
            Self::PeriodTooShort { period } => write!(
                f,
                "the return period {} is left out: no level is passed that often",
                Brief(period)
            ),
            Self::BlocksLeftOut { count: 1 } => f.write_str("a block with too little data is left out"),
            Self::BlocksLeftOut { count } => write!(f, "{count} blocks with too little data are left out"),
            Self::Drift { .. } => write!(f, "the extremes drift from the first block to the last, {MISLEAD}"),
            Self::PeriodsCountValues => f.write_str("a return period counts values"),
        }
    }
}
