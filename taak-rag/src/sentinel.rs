//! Values that an engine puts in place of a score: padding, masks and pins.

use std::ops::RangeInclusive;

/// A list with a score this large lives among such magnitudes, and has no finite sentinels.
pub(crate) const HUGE: f64 = 1e30;

/// The largest `bf16`, `f32` and `f64`, to as few as three digits, as text gives them.
const LARGEST: [RangeInclusive<f64>; 2] = [3.38e38..=3.403e38, 1.79e308..=f64::MAX];

/// Elasticsearch counts the scores of pinned hits up from 2^127.
const PINNED: RangeInclusive<f64> = 1.701e38..=1.702e38;

/// Tells which of one list's scores are sentinels. The scores are oriented, so higher is better.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sentinels {
    stand_apart: bool,
}

impl Sentinels {
    pub fn among(mut scores: impl Iterator<Item = f64>) -> Self {
        let is_huge = |score: f64| score.is_finite() && score.abs() >= HUGE && !is_mark(score);
        Self {
            stand_apart: !scores.any(is_huge),
        }
    }

    pub fn is_padding(self, score: f64) -> bool {
        score == f64::NEG_INFINITY || (self.stand_apart && score < 0.0 && is_largest(score))
    }

    pub fn is_pin(self, score: f64) -> bool {
        self.stand_apart && score > 0.0 && is_mark(score)
    }
}

pub(crate) fn is_largest(score: f64) -> bool {
    LARGEST.iter().any(|range| range.contains(&score.abs()))
}

fn is_mark(score: f64) -> bool {
    is_largest(score) || PINNED.contains(&score)
}
