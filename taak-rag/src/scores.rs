//! How raw scores are to be read.

use std::fmt;

/// Whether a higher or a lower score is better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
pub enum Direction {
    /// Higher is better: cosine, inner product, BM25, a reranker's output.
    #[default]
    Similarity,
    /// Lower is better: Euclidean or cosine distance.
    Distance,
}

impl Direction {
    /// The direction in which `scores` come best first. There is none if they go both ways, or if
    /// no two differ. NaN is passed over.
    ///
    /// ```
    /// use taak_rag::Direction;
    ///
    /// assert_eq!(Direction::of_order([0.1, 0.1, 0.4]), Some(Direction::Distance));
    /// assert_eq!(Direction::of_order([0.9, 0.6, 0.8]), None);
    /// ```
    pub fn of_order(scores: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut scores = scores.into_iter().filter(|score| !score.is_nan());
        let (mut last, mut falls, mut rises) = (scores.next()?, false, false);
        for score in scores {
            (last, falls, rises) = (score, falls | (score < last), rises | (score > last));
        }
        match (falls, rises) {
            (true, false) => Some(Self::Similarity),
            (false, true) => Some(Self::Distance),
            _ => None,
        }
    }

    /// Turns a score so that higher is better. It is its own inverse.
    pub(crate) fn orient(self, score: f64) -> f64 {
        match self {
            Self::Similarity => score,
            Self::Distance => -score,
        }
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Similarity => "similarity",
            Self::Distance => "distance",
        })
    }
}

/// What to do with an item whose score is absent or NaN.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Missing {
    /// Refuse the list, and say where.
    #[default]
    Error,
    /// Leave the item out.
    Drop,
    /// Keep the item. It counts in k, and is the first to go when `max_k` or the budget binds.
    Keep,
}
