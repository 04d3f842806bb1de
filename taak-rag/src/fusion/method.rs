//! The ways to put the scores of different lists on one scale.

use std::fmt;
use std::str::FromStr;

use crate::policy::Noise;
use crate::{Error, Ranked};

/// What a list gives each of its results. A result's fused score is the weighted sum of what it is
/// given; a list that lacks it gives 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Method {
    /// `heights`: how far the score stands above the list's background, that of
    /// [`Band`](crate::policy::Band), from 0 at or below it to 1 at the list's best. The weights
    /// are scaled to add up to 1, so the fused score is a mean height. Equal scores all get 1.
    #[default]
    Heights,
    /// `rrf`, or `rrf:60`: reciprocal rank fusion (Cormack, Clarke and Büttcher, 2009). The result
    /// of rank r, from 1, gets 1 / (`k` + r). It ranks well, but leaves a cut nothing to read.
    Rrf {
        /// The rank constant. Qdrant counts ranks from 0, so its constant is this one plus 1.
        k: u32,
    },
    /// `min-max`: from 0 at the list's worst score to 1 at its best. Equal scores all get 1.
    MinMax,
    /// `dbsf`: Qdrant's distribution-based score fusion, from 0 at three standard deviations below
    /// the list's mean to 1 at three above, unclipped. Equal scores all get 1/2.
    Distribution,
}

impl Method {
    /// Reciprocal rank fusion with its usual constant, 60.
    pub const RRF: Self = Self::Rrf { k: 60 };

    /// What each rank of `list` is given, times `weight`.
    pub(super) fn parts(self, list: &Ranked, weight: f64) -> Vec<f64> {
        let weighted = |part: f64| weight * part;
        match self {
            Self::Heights => heights(list).map(weighted).collect(),
            Self::Rrf { k } => (1..=list.len())
                .map(|rank| weight / (f64::from(k) + rank as f64))
                .collect(),
            Self::MinMax => list.heights().iter().copied().map(weighted).collect(),
            Self::Distribution => standardised(list.heights()).map(weighted).collect(),
        }
    }
}

/// The height of each rank above the background: 1 at the best score, and never below 0.
fn heights(list: &Ranked) -> impl Iterator<Item = f64> + Clone + '_ {
    let span = 1.0 - Noise::fit(list.heights()).background;
    let per_unit = span.max(list.tolerance()).max(f64::EPSILON).recip();
    let above = move |height: &f64| (1.0 - (1.0 - height) * per_unit).max(0.0);
    list.heights().iter().map(above)
}

/// Takes scores rescaled to run from 1 to 0, which give the same result and cannot overflow.
fn standardised(scores: &[f64]) -> impl Iterator<Item = f64> + '_ {
    let n = scores.len() as f64;
    let mean = scores.iter().sum::<f64>() / n;
    let squares: f64 = scores.iter().map(|score| (score - mean).powi(2)).sum();
    let range = 6.0 * (squares / (n - 1.0)).sqrt();
    let per_unit = if squares > 0.0 { range.recip() } else { 0.0 };
    let standardise = move |score: &f64| 0.5 + (score - mean) * per_unit;
    scores.iter().map(standardise)
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let unknown = || Error::UnknownMethod { text: text.into() };
        let name = text.trim().to_ascii_lowercase();
        match name.as_str() {
            "heights" => Ok(Self::Heights),
            "rrf" => Ok(Self::RRF),
            "min-max" | "min_max" | "minmax" => Ok(Self::MinMax),
            "dbsf" | "distribution" | "distribution-based" => Ok(Self::Distribution),
            other => {
                let k = other.strip_prefix("rrf:").ok_or_else(unknown)?;
                let k = k.strip_prefix("k=").unwrap_or(k).parse();
                k.map(|k| Self::Rrf { k }).map_err(|_| unknown())
            }
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Heights => f.pad("heights"),
            Self::RRF => f.pad("rrf"),
            Self::Rrf { k } => f.pad(&format!("rrf:{k}")),
            Self::MinMax => f.pad("min-max"),
            Self::Distribution => f.pad("dbsf"),
        }
    }
}
