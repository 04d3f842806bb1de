//! The width that widened scores came in.

use crate::{Cut, Error, Policy, Ranked, Real, Truncator};

/// Ties and floors depend on the scores' width, so a measured cut must be made in the same one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Width {
    F32,
    F64,
}

impl Width {
    pub fn of<T: Real>() -> Self {
        if size_of::<T>() == size_of::<f32>() {
            Self::F32
        } else {
            Self::F64
        }
    }

    pub fn rank(self, truncator: &Truncator<impl Policy>, scores: &[f64]) -> Result<Ranked, Error> {
        match self {
            Self::F32 => truncator.rank(&narrowed(scores)),
            Self::F64 => truncator.rank(scores),
        }
    }

    pub fn cut(
        self,
        truncator: &Truncator<impl Policy>,
        ranked: &Ranked,
        costs: Option<&[f64]>,
    ) -> Result<Cut, Error> {
        match self {
            Self::F32 => truncator.cut_ranked::<f32>(ranked, costs),
            Self::F64 => truncator.cut_ranked::<f64>(ranked, costs),
        }
    }
}

fn narrowed(scores: &[f64]) -> Vec<f32> {
    scores.iter().copied().map(f32::narrow).collect()
}
