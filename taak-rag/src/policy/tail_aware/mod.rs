//! Tail-Aware Adaptive-k.

mod options;
mod spelling;

use std::cell::RefCell;
use std::ops::RangeInclusive;

pub use options::{Excess, Pick, Statistic, Window};
use taak_stats::gof;
use taak_stats::scan::{Scanner, Tail, TailFit};

use super::{Knee, Side};
use crate::ranked::Buffer;
use crate::{Candidate, Decision, Error, Policy, Ranked, Reason};

/// The most candidates × scores that one cut takes on: a few seconds of work.
const MOST_WORK: usize = 400_000_000;

/// A tail whose excesses span a greater ratio than this needs the careful solver, and counts as
/// so many candidates.
const WIDE_RATIO: f64 = 1e30;
const WIDE_COST: usize = 500;

/// The error of a fitted statistic, below which two candidates are equally good.
const FIT_ROUNDING: f64 = 1e-10;

thread_local! {
    static SCANNER: RefCell<Scanner<f64>> = RefCell::default();
}

/// `taak`: Tail-Aware Adaptive-k (Song et al., arXiv 2606.11907). Finds the [`Knee`], fits a
/// generalized Pareto distribution to the scores below each cut near it, and takes the cut whose
/// tail fits best.
///
/// | Option | Values, the default first |
/// |---|---|
/// | [`window`](Self::window) or [`delta`](Self::delta) | `sqrt-log`, `sqrt`, `exhaustive`, `none`, a whole number |
/// | [`min-tail`](Self::min_tail) or [`n_min`](Self::n_min) | 5, a whole number |
/// | [`side`](Self::side) | `above`, `below`, `either` |
/// | [`excess`](Self::excess) | `reflected`, `over-lowest` |
/// | [`statistic`](Self::statistic) | `cvm`, `ad`, `integral` |
/// | [`pick`](Self::pick) | `argmin`, `stable` (with `tolerance`, 0.5, and `run`, 3) |
///
/// It refuses a list on which candidates × scores would pass 4·10⁸: over 20,000 scores for
/// `window=exhaustive`, and at the least 149,000 for the default window. Where a tail's excesses
/// span more than 30 orders of magnitude, the limit on that product is 500 times lower.
///
/// ```
/// use taak_rag::policy::{TailAware, Window};
///
/// let policy = TailAware::default().window(Window::Sqrt).min_tail(10);
/// assert_eq!(policy, "taak:window=sqrt,min-tail=10".parse()?);
/// assert_eq!(TailAware::default().delta(3).n_min(10), "taak:delta=3,n_min=10".parse()?);
/// # Ok::<(), taak_rag::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct TailAware {
    window: Window,
    min_tail: usize,
    knee: Knee,
    excess: Excess,
    statistic: Statistic,
    pick: Pick,
}

impl Default for TailAware {
    /// The paper's settings.
    fn default() -> Self {
        Self {
            window: Window::default(),
            min_tail: 5,
            knee: Knee::default(),
            excess: Excess::default(),
            statistic: Statistic::default(),
            pick: Pick::default(),
        }
    }
}

impl TailAware {
    /// How far from the knee to search: the paper's Δ.
    pub fn window(mut self, window: Window) -> Self {
        self.window = window;
        self
    }

    /// The fewest scores that a cut must leave to fit: the paper's n_min. A list that is no
    /// longer than this is kept whole.
    pub fn min_tail(mut self, min_tail: usize) -> Self {
        self.min_tail = min_tail;
        self
    }

    /// [`window`](Self::window) under the paper's name. It also takes a whole number.
    pub fn delta(self, delta: impl Into<Window>) -> Self {
        self.window(delta.into())
    }

    /// [`min_tail`](Self::min_tail) under the paper's name.
    pub fn n_min(self, n_min: usize) -> Self {
        self.min_tail(n_min)
    }

    /// On which side of the diagonal to look for the knee.
    pub fn side(mut self, side: Side) -> Self {
        self.knee = self.knee.side(side);
        self
    }

    /// How a tail's scores become excesses.
    pub fn excess(mut self, excess: Excess) -> Self {
        self.excess = excess;
        self
    }

    /// How a tail's fit is measured.
    pub fn statistic(mut self, statistic: Statistic) -> Self {
        self.statistic = statistic;
        self
    }

    /// Which candidate becomes the cut.
    pub fn pick(mut self, pick: Pick) -> Self {
        self.pick = pick;
        self
    }

    /// What [`window`](Self::window) set.
    pub fn get_window(&self) -> &Window {
        &self.window
    }

    /// What [`min_tail`](Self::min_tail) set.
    pub fn get_min_tail(&self) -> usize {
        self.min_tail
    }

    /// What [`side`](Self::side) set.
    pub fn get_side(&self) -> Side {
        self.knee.get_side()
    }

    /// What [`excess`](Self::excess) set.
    pub fn get_excess(&self) -> Excess {
        self.excess
    }

    /// What [`statistic`](Self::statistic) set.
    pub fn get_statistic(&self) -> Statistic {
        self.statistic
    }

    /// What [`pick`](Self::pick) set.
    pub fn get_pick(&self) -> Pick {
        self.pick
    }

    /// The cuts to try: those within reach of the knee that leave enough to fit.
    fn search_range(&self, knee: usize, ranked: &Ranked) -> Result<RangeInclusive<usize>, Error> {
        let n = ranked.len();
        let reach = self.window.reach(n);
        let last = knee.saturating_add(reach).min(n - self.min_tail.max(1));
        let range = knee.saturating_sub(reach).max(1)..=last;
        let is_affordable = |candidates: usize| candidates.saturating_mul(n) <= MOST_WORK;
        if is_affordable(range.clone().count().saturating_mul(WIDE_COST)) {
            return Ok(range);
        }
        let cost = match self.has_wide_tail(ranked, range.clone()) {
            true => WIDE_COST,
            false => 1,
        };
        let candidates = range.clone().count().saturating_mul(cost);
        if !is_affordable(candidates) {
            return Err(Error::TooManyScores {
                policy: "taak",
                count: n,
                limit: (MOST_WORK / candidates).max((MOST_WORK / cost).isqrt()),
            });
        }
        Ok(range)
    }

    fn has_wide_tail(&self, ranked: &Ranked, mut cuts: RangeInclusive<usize>) -> bool {
        let (scores, lowest) = (ranked.scores(), ranked.scores()[ranked.len() - 1]);
        let second_lowest = scores.iter().rfind(|&&score| score > lowest);
        cuts.any(|k| {
            let least = match self.excess {
                Excess::Reflected => scores[k - 1] - scores[k],
                Excess::OverLowest => second_lowest.map_or(0.0, |score| score - lowest),
            };
            least > 0.0 && scores[k - 1] - lowest > least * WIDE_RATIO
        })
    }

    /// Fits the tail of every cut in `range` that splits no tie and leaves some spread.
    fn fit_tails<'a>(
        &self,
        scanner: &'a mut Scanner<f64>,
        ranked: &Ranked,
        range: RangeInclusive<usize>,
    ) -> Result<&'a [TailFit<f64>], Error> {
        let (scores, n) = (ranked.scores(), ranked.len());
        let cuts = range.filter(|&k| !ranked.splits_tie(k) && !ranked.are_tied(k, n - 1));
        let statistic = match self.statistic {
            Statistic::AndersonDarling => gof::Statistic::AndersonDarling,
            Statistic::CramerVonMises | Statistic::Integral => gof::Statistic::CramerVonMises,
        };
        Ok(match self.excess {
            Excess::Reflected => {
                let ascending: Buffer = scores.iter().map(|score| -score).collect();
                scanner.scan(&ascending, cuts.map(|k| Tail::above(k - 1)), statistic)?
            }
            Excess::OverLowest => {
                let ascending: Buffer = scores.iter().rev().copied().collect();
                let lowest = (0..n).rev().take_while(|&i| ranked.are_tied(i, n - 1));
                let floor = Tail::above(lowest.count() - 1);
                scanner.scan(&ascending, cuts.map(|k| floor.up_to(n - k)), statistic)?
            }
        })
    }

    fn candidate(&self, fit: &TailFit<f64>, n: usize) -> Candidate {
        let tail = fit.tail();
        Candidate {
            k: tail
                .end_index()
                .map_or(tail.threshold_index() + 1, |end| n - end),
            statistic: match self.statistic {
                Statistic::Integral => fit.statistic() / fit.exceedances() as f64,
                Statistic::CramerVonMises | Statistic::AndersonDarling => fit.statistic(),
            },
            shape: fit.shape(),
            scale: fit.scale(),
            boundary: fit.is_boundary(),
        }
    }
}

impl Policy for TailAware {
    fn decide(&self, ranked: &Ranked) -> Result<Decision, Error> {
        let n = ranked.len();
        if n <= self.min_tail || ranked.is_flat() {
            return Ok(Decision::keep(n).because(Reason::TooFew));
        }
        let knee = self.knee.find(ranked);
        let range = self.search_range(knee, ranked)?;
        SCANNER.with_borrow_mut(|scanner| {
            let fits = self.fit_tails(scanner, ranked, range.clone())?;
            let curve = fits.iter().map(|fit| self.candidate(fit, n));
            let statistics: Buffer = curve.clone().map(|fit| fit.statistic).collect();
            let chosen = self.pick.among(&statistics, FIT_ROUNDING);
            let chosen = chosen.map(|index| self.candidate(&fits[index], n));
            let decision = match chosen {
                Some(candidate) => Decision::keep(candidate.k),
                None => Decision::keep(knee).because(Reason::KneeFallback),
            };
            Ok(decision.with_evidence(ranked, |evidence| {
                evidence.knee = Some(knee);
                evidence.window = (!range.is_empty()).then_some(range);
                evidence.curve = curve.collect();
                evidence.fit = chosen;
            }))
        })
    }
}
