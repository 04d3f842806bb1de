//! The cut where scores stop being surprising.

use std::f64::consts::{LN_2, LN_10};
use std::fmt;

use taak_stats::Gpd;
use taak_stats::gof::Statistic::CramerVonMises;
use taak_stats::scan::{Scanner, Tail};

use super::spelling::{Options, Spelled, Writer};
use crate::error::require;
use crate::ranked::Buffer;
use crate::{Candidate, Decision, Error, Policy, Ranked, Reason};

/// The window is never trimmed to fewer excesses than this, TAA-k's n_min.
const FEWEST_EXCESSES: usize = 5;

/// Each trim costs a fit of the window, so the worst case is quadratic: seconds, at this length.
const MOST_SCORES: usize = 2_000;

/// Statistics or surprises that are closer than this differ only by the error of the fit.
const FIT_ROUNDING: f64 = 1e-9;

/// `surprise`: keeps the scores that would be surprising as noise, after Bahri et al. (2023,
/// arXiv 2010.09797).
///
/// 1. The window starts as the whole list. A generalized Pareto distribution G with shape ≥ 0 is
///    fitted to its excesses over its lowest score: by maximum likelihood, or as the exponential
///    distribution where that shape is negative.
/// 2. The window loses its best score for as long as that lowers the Cramér–von Mises W² of the
///    fit, and then its worst in the same way. Ties leave together, and five excesses remain.
/// 3. A score's surprise is −ln(1 − G) of its excess. The scores whose surprise reaches the
///    threshold are kept, and the best one in any case.
///
/// The starting window and the threshold are this crate's reading, made from an outline of the
/// method and not compared with its authors' code. The default threshold, ln 20, is the usual 5%
/// level and was not tuned. Spelled `surprise` or `surprise:threshold=2`.
///
/// Scores within 2·10⁻¹⁶ of the range from the lowest count as tied with it.
/// A list of five scores or fewer is kept whole, and one of over 2,000 is refused.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Surprise {
    threshold: f64,
}

impl Default for Surprise {
    fn default() -> Self {
        Self {
            threshold: LN_2 + LN_10,
        }
    }
}

impl Surprise {
    /// Keeps the scores that noise would reach with probability exp(−`threshold`) or less.
    ///
    /// # Errors
    ///
    /// `threshold` is not positive and finite.
    pub fn new(threshold: f64) -> Result<Self, Error> {
        let in_range = threshold > 0.0 && threshold.is_finite();
        require(in_range, "threshold", threshold, "positive and finite")?;
        Ok(Self { threshold })
    }

    /// The surprise that a score must reach.
    pub fn threshold(&self) -> f64 {
        self.threshold
    }
}

impl Policy for Surprise {
    fn decide(&self, ranked: &Ranked) -> Result<Decision, Error> {
        let n = ranked.len();
        if n > MOST_SCORES {
            return Err(Error::TooManyScores {
                policy: "surprise",
                count: n,
                limit: MOST_SCORES,
            });
        }
        if n <= FEWEST_EXCESSES || ranked.is_flat() {
            return Ok(Decision::keep(n).because(Reason::TooFew));
        }
        let Some(noise) = Windows::new(ranked).settle()? else {
            return Ok(Decision::keep(n).because(Reason::AllEqual));
        };

        let heights = ranked.heights();
        let surprise = |height: f64| -noise.gpd.ln_survival(height - heights[noise.floor]);
        let is_surprising = |&height: &f64| surprise(height) >= self.threshold - FIT_ROUNDING;
        let surprising = heights[..noise.floor].partition_point(is_surprising);
        let k = ranked.through_tie(surprising.max(1));
        Ok(Decision::keep(k).with_evidence(ranked, |evidence| {
            evidence.window = Some(noise.top + 1..=noise.floor + 1);
            evidence.fit = Some(Candidate {
                k,
                statistic: noise.statistic,
                shape: noise.gpd.shape(),
                scale: ranked.in_score_units(noise.gpd.scale()),
                boundary: false,
            });
        }))
    }
}

/// The fit to the excesses of the ranks `top..floor` over the rank `floor`, in heights.
struct Noise {
    top: usize,
    floor: usize,
    gpd: Gpd<f64>,
    statistic: f64,
}

/// Fits windows of one list.
struct Windows<'a> {
    ranked: &'a Ranked,
    ascending: Buffer,
    scanner: Scanner<f64>,
}

impl<'a> Windows<'a> {
    fn new(ranked: &'a Ranked) -> Self {
        Self {
            ranked,
            ascending: ranked.heights().iter().rev().copied().collect(),
            scanner: Scanner::new(),
        }
    }

    /// The fit of the trimmed window; `None` if the list is one chain of ties.
    fn settle(&mut self) -> Result<Option<Noise>, Error> {
        let ranked = self.ranked;
        let first_of_tie = |rank| (0..=rank).rfind(|&k| !ranked.splits_tie(k)).unwrap_or(0);
        // Smaller heights vanish beside the range, and a fit slows with each decade that it spans.
        let negligible = ranked.heights().partition_point(|&h| h > f64::EPSILON);
        let Some(whole) = self.fit(0, first_of_tie(negligible))? else {
            return Ok(None);
        };
        let noise = self.trim(whole, |at| (ranked.through_tie(at.top + 1), at.floor))?;
        let noise = self.trim(noise, |at| (at.top, first_of_tie(at.floor - 1)))?;
        Ok(Some(noise))
    }

    /// Moves on to the `next` window for as long as it fits better.
    fn trim(
        &mut self,
        mut noise: Noise,
        next: impl Fn(&Noise) -> (usize, usize),
    ) -> Result<Noise, Error> {
        loop {
            let (top, floor) = next(&noise);
            if top + FEWEST_EXCESSES > floor {
                return Ok(noise);
            }
            match self.fit(top, floor)? {
                Some(fit) if fit.statistic < noise.statistic - FIT_ROUNDING => noise = fit,
                _ => return Ok(noise),
            }
        }
    }

    /// `None` if the window has no excess.
    fn fit(&mut self, top: usize, floor: usize) -> Result<Option<Noise>, Error> {
        let (lowest, end) = (self.ascending.len() - 1 - floor, self.ascending.len() - top);
        let tail = [Tail::above(lowest).up_to(end)];
        let (gpd, statistic) = match self.scanner.scan(&self.ascending, tail, CramerVonMises)? {
            [fit] if fit.shape() >= 0.0 => (Gpd::new(fit.shape(), fit.scale())?, fit.statistic()),
            _ => {
                let excess = |height: &f64| height - self.ascending[lowest];
                let excesses: Buffer = self.ascending[lowest + 1..end].iter().map(excess).collect();
                let mean = excesses.iter().sum::<f64>() / excesses.len() as f64;
                let Ok(exponential) = Gpd::new(0.0, mean) else {
                    return Ok(None);
                };
                (exponential, CramerVonMises.of(&excesses, &exponential)?)
            }
        };
        Ok(Some(Noise {
            top,
            floor,
            gpd,
            statistic,
        }))
    }
}

impl Spelled for Surprise {
    const NAME: &'static str = "surprise";

    fn read(options: &mut Options<'_>) -> Result<Self, Error> {
        let threshold = options.main("threshold").number("threshold")?;
        threshold.map_or(Ok(Self::default()), Self::new)
    }

    fn write(&self, out: &mut Writer<'_, '_>) -> fmt::Result {
        out.option("threshold", self.threshold, Self::default().threshold)
    }
}

spelled!(Surprise);
