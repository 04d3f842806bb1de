//! The result: what to keep, and why.

#[cfg(feature = "serde")]
mod stored;

use std::fmt;

use crate::Evidence;

/// Where one query's relevant results end.
///
/// ```
/// let cut = taak_rag::cut(&[0.37, 0.90, 0.38, 0.89, 0.36, 0.88, 0.35, 0.39])?;
/// assert_eq!(cut.k(), 3);
/// assert_eq!(cut.threshold(), Some(0.88));
/// assert_eq!(cut.indices().collect::<Vec<_>>(), [1, 3, 5]);
/// assert_eq!(cut.apply("abcdefgh".chars()), ['b', 'd', 'f']);
/// # Ok::<(), taak_rag::Error>(())
/// ```
///
/// With the `serde` feature it is stored as `n`, `k`, `missing`, `threshold`, `reason`, `indices`
/// and `evidence`, each as the method of that name gives it.
#[derive(Debug, Clone, PartialEq)]
pub struct Cut {
    pub(crate) n: usize,
    pub(crate) missing: usize,
    pub(crate) threshold: Option<f64>,
    pub(crate) reason: Reason,
    pub(crate) kept: Kept,
    pub(crate) evidence: Option<Box<Evidence>>,
}

/// The kept positions, ascending. Sorted input needs no list, and so no allocation.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Kept {
    First(usize),
    Indices(Vec<usize>),
}

impl Kept {
    pub fn from_positions(positions: impl Iterator<Item = usize>) -> Self {
        let mut positions: Vec<usize> = positions.collect();
        positions.sort_unstable();
        match positions.last() {
            Some(&last) if last >= positions.len() => Self::Indices(positions),
            _ => Self::First(positions.len()),
        }
    }
}

impl Cut {
    /// How many items to keep, with any that were kept for want of a score.
    pub fn k(&self) -> usize {
        match &self.kept {
            Kept::First(k) => *k,
            Kept::Indices(indices) => indices.len(),
        }
    }

    /// How many items there were, less those beyond the [depth](crate::Truncator::depth).
    pub fn n(&self) -> usize {
        self.n
    }

    /// How many items had no score, whether they were kept or dropped.
    pub fn missing(&self) -> usize {
        self.missing
    }

    /// The worst score kept, as the caller gave it; `None` if no scored item is kept.
    pub fn threshold(&self) -> Option<f64> {
        self.threshold
    }

    /// What decided k.
    pub fn reason(&self) -> Reason {
        self.reason
    }

    /// What the policy saw, if it was [asked for](crate::Truncator::evidence) and has any.
    pub fn evidence(&self) -> Option<&Evidence> {
        self.evidence.as_deref()
    }

    /// The positions to keep, in the caller's order.
    pub fn indices(&self) -> impl ExactSizeIterator<Item = usize> + DoubleEndedIterator + '_ {
        (0..self.k()).map(|nth| match &self.kept {
            Kept::First(_) => nth,
            Kept::Indices(indices) => indices[nth],
        })
    }

    /// Whether the item at `position` is kept.
    pub fn keeps(&self, position: usize) -> bool {
        match &self.kept {
            Kept::First(k) => position < *k,
            Kept::Indices(indices) => indices.binary_search(&position).is_ok(),
        }
    }

    /// The kept ones among `items`, which stand in the same order as the scores did.
    pub fn apply<D>(&self, items: impl IntoIterator<Item = D>) -> Vec<D> {
        let numbered = items.into_iter().enumerate();
        numbered
            .filter_map(|(position, item)| self.keeps(position).then_some(item))
            .take(self.k())
            .collect()
    }
}

/// What decided a [`Cut`]: the policy, a limit that overruled it, or a fallback.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Reason {
    /// The policy's own rule.
    Policy,
    /// There were no scores.
    Empty,
    /// The scores were too few to judge, so all are kept.
    TooFew,
    /// The scores were all equal, so all are kept.
    AllEqual,
    /// No tail near the knee could be fitted, so the cut is the knee.
    KneeFallback,
    /// `min_k` raised the policy's k.
    MinK,
    /// `max_k` lowered it.
    MaxK,
    /// The next score is worse than the floor.
    Floor,
    /// The next item does not fit in the budget.
    Budget,
    /// The best score is lower than nearly all ordinary queries get, so nothing is kept. See
    /// [`Calibrator::abstain`](crate::calibrate::Calibrator::abstain).
    Abstained,
}

impl Reason {
    /// The reason's name, the same in Rust, on the command line and in Python.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Policy => "policy",
            Self::Empty => "empty",
            Self::TooFew => "too-few",
            Self::AllEqual => "all-equal",
            Self::KneeFallback => "knee-fallback",
            Self::MinK => "min-k",
            Self::MaxK => "max-k",
            Self::Floor => "floor",
            Self::Budget => "budget",
            Self::Abstained => "abstained",
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}
