//! The exponential tail that the lower part of a list follows.

use taak_stats::spacings::ExponentialTail;

/// The rank whose expected score is the background. No score below it is read.
const HORIZON: usize = 200;

/// An exponential tail (a generalized Pareto of shape 0) fitted to a list, in its heights.
///
/// Calibrated policies are built on this fit, so a change to it needs a new version of their file.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Noise {
    /// The scale σ.
    pub scale: f64,
    /// The height to expect at the horizon; below 0 if the list ends well before it.
    pub background: f64,
    /// How many of the best heights were trusted.
    pub extent: usize,
}

impl Noise {
    /// The tail is fitted from 40% of the way down, clear of most relevant results, to 90%, short of
    /// the plunge with which a small corpus or a filter often ends a list.
    pub fn fit(heights: &[f64]) -> Self {
        let n = heights.len().min(HORIZON);
        let (first, extent) = ((n * 4 / 10).max(1), n * 9 / 10 + 1);
        match ExponentialTail::fit(heights, first..=extent) {
            Ok(tail) => Self {
                scale: tail.scale(),
                background: tail.value_at(HORIZON as f64),
                extent,
            },
            // Heights are finite and sorted, so there are fewer than two.
            Err(_) => Self {
                scale: 0.0,
                background: 1.0,
                extent: n,
            },
        }
    }
}
