//! The default policy: the band of scores that are nearer to the best than to the background.

mod noise;

use std::fmt;

pub(crate) use noise::Noise;
use taak_stats::otsu;

use super::spelling::{Options, Spelled, Writer};
use crate::error::require;
use crate::{Decision, Error, Policy, Ranked};

/// Two groups are clear when the variance within them is at most this share of the whole, which is
/// well below what the best split of one group leaves.
const WITHIN_SHARE: f64 = 1.0 / 7.0;

/// `band`, the default: keeps what is nearer to the best score than to the background.
///
/// The *background* is the score to expect at rank 200, going by an exponential tail fitted to the
/// lower part of the list, so it hardly depends on how many results were fetched. The band reaches
/// from the best score halfway down to it. If the list falls into two clear groups instead, by
/// Otsu's split, the band ends halfway between their means. Results are kept, best first, until one
/// comes so close to the band's edge that another drop like its own would cross it; so the cut
/// prefers a gap.
///
/// Lists that were [fused by heights](crate::fusion::Method::Heights) have a background of 0, and
/// they tell how many results to expect. Their *crowd* c is the sum of a list's squared heights, as
/// a geometric mean over the lists, and the band reaches down to the best fused score over ∛c:
/// halfway for a crowd of 8, and less far where each list has a clear winner.
///
/// The one setting, [`width`](Self::new), trades precision for recall.
///
/// ```
/// use taak_rag::Truncator;
/// use taak_rag::policy::Band;
///
/// let scores: Vec<f64> = (1..=100).map(|rank| -f64::from(rank).ln()).collect();
/// assert_eq!(Truncator::default().cut(&scores)?.k(), 13);
/// assert_eq!(Truncator::new(Band::new(1.25)?).cut(&scores)?.k(), 26);
/// # Ok::<(), taak_rag::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Band {
    width: f64,
}

impl Default for Band {
    /// A width of 1, which aims at the best F1.
    fn default() -> Self {
        Self { width: 1.0 }
    }
}

impl Band {
    /// A band `width` times as wide as the default's, spelled `band:1.25`. A wider band never keeps
    /// fewer: 0 keeps only the best, and 2 reaches the background and keeps nearly all.
    ///
    /// # Errors
    ///
    /// `width` is negative or not finite.
    pub fn new(width: f64) -> Result<Self, Error> {
        let in_range = width >= 0.0 && width.is_finite();
        require(in_range, "width", width, "finite and at least 0")?;
        Ok(Self { width })
    }

    /// How many times as wide as the default's the band is.
    pub fn width(&self) -> f64 {
        self.width
    }
}

impl Policy for Band {
    fn decide(&self, ranked: &Ranked) -> Result<Decision, Error> {
        let (heights, tolerance) = (ranked.heights(), ranked.tolerance());
        let noise = Noise::fit(heights);
        let between_groups = between_groups(&heights[..noise.extent], tolerance)?;
        let fused_edge = edge_of_fused_heights(ranked);
        let halfway = (1.0 + noise.background) / 2.0;
        let usual_edge = between_groups.or(fused_edge).unwrap_or(halfway);
        let edge = 1.0 - self.width * (1.0 - usual_edge);
        let stays_inside = |pair: &&[f64]| pair[1] - (pair[0] - pair[1]) >= edge - tolerance;
        let k = 1 + heights.windows(2).take_while(stays_inside).count();
        Ok(Decision::keep(k).with_evidence(ranked, |evidence| {
            let as_given = |height| ranked.direction().orient(score_at(height, ranked));
            evidence.noise_scale = Some(ranked.in_score_units(noise.scale));
            evidence.edge = Some(as_given(edge));
            let background = fused_edge.map_or_else(|| as_given(noise.background), |_| 0.0);
            evidence.background = between_groups.is_none().then_some(background);
        }))
    }
}

/// The height at which the default band ends, if the scores are the mean heights of several lists.
fn edge_of_fused_heights(ranked: &Ranked) -> Option<f64> {
    let crowd = ranked.joined().filter(|_| !ranked.is_flat())?.crowd()?;
    let drop = ranked.scores()[0] * (1.0 - crowd.cbrt().recip()).max(0.0);
    Some(1.0 - drop / ranked.in_score_units(1.0))
}

/// The height halfway between two clear groups, if there are such. When half a list is relevant,
/// the noise fit would take the cliff below that half for noise.
fn between_groups(heights: &[f64], tolerance: f64) -> Result<Option<f64>, Error> {
    // The variance within the groups has n − 2 degrees of freedom, so a short list must be cleaner.
    let n = heights.len().max(2) as f64;
    let split = otsu::split(heights, WITHIN_SHARE * (n - 2.0) / n, tolerance)?;
    Ok(split.map(|split| split.midpoint()))
}

/// The score, with higher better, at a height of 1 or less. It is always finite.
pub(crate) fn score_at(height: f64, ranked: &Ranked) -> f64 {
    let best = ranked.scores().first().copied().unwrap_or_default();
    (best - ranked.in_score_units(1.0 - height)).max(f64::MIN)
}

impl Spelled for Band {
    const NAME: &'static str = "band";

    fn read(options: &mut Options<'_>) -> Result<Self, Error> {
        let width = options.main("width").number("width")?;
        width.map_or(Ok(Self::default()), Self::new)
    }

    fn write(&self, out: &mut Writer<'_, '_>) -> fmt::Result {
        if *self == Self::default() {
            return Ok(());
        }
        out.main(self.width)
    }
}

spelled!(Band);
