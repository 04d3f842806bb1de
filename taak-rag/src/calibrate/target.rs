//! What a calibrated policy aims at.

use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::error::require;
use crate::policy::spelling::same_word;

/// What a calibrated policy aims at. It parses from, and prints as, `f1`, `recall:0.9`,
/// `match:10` or `spend:800`.
///
/// A cost is that of the [queries](crate::metrics::LabelledQuery::with_costs), such as tokens. If
/// they have none, each result costs 1.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Target {
    /// The highest mean F1.
    #[default]
    F1,
    /// As few results as give at least this mean recall, strictly between 0 and 1.
    ///
    /// Recall is of the relevant results down to the depth, for queries that have any. It is
    /// guaranteed in expectation, over new queries and the labelled ones, provided that both are
    /// drawn alike. It is no promise about one query, and a limit such as `max_k` voids it.
    Recall(f64),
    /// The mean recall of the top k, at the least cost. The top k of several lists is that of their
    /// reciprocal rank fusion.
    Match(usize),
    /// The highest mean recall for this mean cost a query. One query may cost much more: a
    /// [budget](crate::Truncator::budget) caps each.
    Spend(f64),
}

impl Target {
    pub(super) fn checked(self) -> Result<Self, Error> {
        match self {
            Self::F1 => {}
            Self::Recall(level) => {
                let in_range = level > 0.0 && level < 1.0;
                require(in_range, "recall", level, "above 0 and below 1, as in 0.9")?;
            }
            Self::Match(k) => require(k > 0, "match", 0.0, "at least 1")?,
            Self::Spend(cost) => {
                let in_range = cost > 0.0 && cost.is_finite();
                require(in_range, "spend", cost, "positive and finite")?;
            }
        }
        Ok(self)
    }
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let target = match text.split_once(':') {
            None if same_word(text.trim(), "f1") => Some(Self::F1),
            Some((name, level)) if same_word(name.trim(), "recall") => {
                level.trim().parse().ok().map(Self::Recall)
            }
            Some((name, k)) if same_word(name.trim(), "match") => {
                k.trim().parse().ok().map(Self::Match)
            }
            Some((name, cost)) if same_word(name.trim(), "spend") => {
                cost.trim().parse().ok().map(Self::Spend)
            }
            _ => None,
        };
        let unknown = || Error::UnknownTarget { text: text.into() };
        target.ok_or_else(unknown)?.checked()
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::F1 => f.pad("f1"),
            Self::Recall(level) => f.pad(&format!("recall:{level}")),
            Self::Match(k) => f.pad(&format!("match:{k}")),
            Self::Spend(cost) => f.pad(&format!("spend:{cost}")),
        }
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Target {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Target {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse().map_err(serde::de::Error::custom)
    }
}
