//! The checked, best-first view of the scores that policies read.

use std::cmp::Ordering;

use smallvec::SmallVec;
use taak_stats::Real;

use crate::fusion::Joined;
use crate::sentinel::{self, HUGE, Sentinels};
use crate::{Direction, Error, Missing};

/// One value per score. The usual pool of 100 fits on the stack.
pub(crate) type Buffer<T = f64> = SmallVec<[T; 128]>;

/// Scores that only rise, through this many distinct values, are taken for distances.
const RISING_VALUES: usize = 5;

/// Scores this many machine epsilons apart, relative to their size, are tied.
const TIE_EPSILONS: f64 = 2.0;

/// How a [`Ranked`] is to be built.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Reading {
    pub direction: Option<Direction>,
    pub missing: Missing,
    pub depth: Option<usize>,
    pub evidence: bool,
}

/// One query's scores as a [`Policy`](crate::Policy) sees them: finite, best first, and with
/// higher better. Ranks count from 0, so a cut `k` falls between ranks `k - 1` and `k`.
///
/// Padding is left out: that is infinity, or the largest float of either width, on the worst side.
/// The largest float on the best side, or the score of a pinned hit in Elasticsearch, is a pin. Pins
/// rank first, with the score of the best other result, so that they do not set the scale.
///
/// [`Truncator::rank`](crate::Truncator::rank) makes one.
#[derive(Debug, Clone, PartialEq)]
pub struct Ranked {
    scores: Buffer,
    heights: Buffer,
    /// The caller's position of each rank; `None` when they are the same.
    positions: Option<Vec<usize>>,
    unscored: Vec<usize>,
    /// How many of the first ranks are pins, and whether pins were taken off the front.
    pinned: usize,
    is_below_pins: bool,
    direction: Direction,
    epsilon: f64,
    tolerance: f64,
    evidence: bool,
    joined: Option<Joined>,
}

impl Ranked {
    #[inline]
    pub(crate) fn new<T: Real>(raw: &[T], reading: Reading) -> Result<Self, Error> {
        let direction = reading.direction.unwrap_or_default();
        let mut ranked = Self {
            scores: Buffer::from_elem(0.0, raw.len()),
            heights: Buffer::new(),
            positions: None,
            unscored: Vec::new(),
            pinned: 0,
            is_below_pins: false,
            direction,
            epsilon: T::epsilon().widen(),
            tolerance: 0.0,
            evidence: reading.evidence,
            joined: None,
        };
        for (score, raw) in ranked.scores.iter_mut().zip(raw) {
            *score = direction.orient(raw.widen());
        }
        if !is_plain_and_falling(&ranked.scores) {
            ranked.check_and_sort(reading)?;
        }
        ranked.scores.truncate(reading.depth.unwrap_or(usize::MAX));
        ranked.measure_heights();
        Ok(ranked)
    }

    /// Marks these as the fused scores of `joined`, of whose results `unscored` lack a score.
    pub(crate) fn fused_from(mut self, joined: Joined, unscored: Vec<usize>) -> Self {
        (self.joined, self.unscored) = (Some(joined), unscored);
        self
    }

    /// The list of these ranks alone, which must rise.
    pub(crate) fn picking(&self, ranks: impl Iterator<Item = usize> + Clone) -> Self {
        let mut picked = self.clone();
        picked.scores = ranks.clone().map(|rank| self.scores[rank]).collect();
        picked.pinned = ranks.clone().filter(|&rank| rank < self.pinned).count();
        picked.positions = Some(ranks.filter_map(|rank| self.position(rank)).collect());
        picked.tolerance = 0.0;
        picked.measure_heights();
        picked
    }

    fn check_and_sort(&mut self, reading: Reading) -> Result<(), Error> {
        let mut items = Vec::with_capacity(self.scores.len());
        let sentinels = Sentinels::among(self.scores.iter().copied());
        for (position, &score) in self.scores.iter().enumerate() {
            if sentinels.is_padding(score) {
                continue;
            } else if score.is_finite() {
                items.push((position, score));
            } else if score.is_infinite() {
                let value = self.direction.orient(score);
                return Err(Error::InfiniteScore { position, value });
            } else if reading.missing == Missing::Error {
                return Err(Error::MissingScore { position });
            } else {
                self.unscored.push(position);
            }
        }
        if reading.direction.is_none() {
            refuse_distances(&items)?;
        }
        // A stable sort, so that the earlier of two equal scores wins.
        items.sort_by(|a, b| b.1.partial_cmp(&a.1).unwrap_or(Ordering::Equal));
        self.scores = items.iter().map(|item| item.1).collect();
        self.positions = Some(items.iter().map(|item| item.0).collect());
        self.pinned = items.partition_point(|item| sentinels.is_pin(item.1));
        if let Some(&best) = self.scores.get(self.pinned) {
            self.scores[..self.pinned].fill(best);
        }
        Ok(())
    }

    fn measure_heights(&mut self) {
        self.heights = Buffer::from_elem(1.0, self.len());
        if self.is_flat() {
            return;
        }
        let (best, worst) = (self.scores[0], self.scores[self.len() - 1]);
        let unit = if (best - worst).is_finite() { 1.0 } else { 0.5 };
        let range = best * unit - worst * unit;
        for (height, score) in self.heights.iter_mut().zip(&self.scores) {
            *height = (score * unit - worst * unit) / range;
        }
        // A gap, or a difference of two gaps, carries the rounding of up to four scores.
        let magnitude = best.abs().max(worst.abs()) * unit;
        self.tolerance = 4.0 * self.epsilon * (magnitude / range).max(1.0);
    }

    /// How many scores there are. A policy is never asked about none.
    pub fn len(&self) -> usize {
        self.scores.len()
    }

    /// Whether there are no scores.
    pub fn is_empty(&self) -> bool {
        self.scores.is_empty()
    }

    /// The scores, best first. Distances are negated, so that higher is better.
    pub fn scores(&self) -> &[f64] {
        &self.scores
    }

    /// The scores rescaled to run from 1 for the best to 0 for the worst; all 1 on a flat list.
    /// A rule that reads only these is free of units and cannot overflow.
    pub fn heights(&self) -> &[f64] {
        &self.heights
    }

    /// The rounding noise in the [`heights`](Self::heights), given the width of the caller's
    /// floats. Heights or gaps that differ by no more than this are equal.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// A difference in height, in the units of the scores.
    pub fn in_score_units(&self, height: f64) -> f64 {
        match (self.scores.first(), self.scores.last()) {
            (Some(best), Some(worst)) => 2.0 * (height * (best / 2.0 - worst / 2.0)),
            _ => 0.0,
        }
    }

    /// The direction of the caller's scores.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// Where the caller had the item of this rank.
    pub fn position(&self, rank: usize) -> Option<usize> {
        (rank < self.len()).then(|| self.positions.as_ref().map_or(rank, |order| order[rank]))
    }

    /// The caller's position of every rank, best first.
    pub fn positions(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.len()).filter_map(|rank| self.position(rank))
    }

    /// Whether all the scores are equal, up to rounding.
    pub fn is_flat(&self) -> bool {
        self.len() < 2 || self.are_tied(0, self.len() - 1)
    }

    /// Whether a cut at `k` would part two scores that are equal, up to rounding.
    pub fn splits_tie(&self, k: usize) -> bool {
        (1..self.len()).contains(&k) && self.are_tied(k - 1, k)
    }

    /// The first cut from `k` on that splits no tie; at most [`len`](Self::len).
    pub fn through_tie(&self, k: usize) -> usize {
        (k..self.len())
            .find(|&k| !self.splits_tie(k))
            .unwrap_or(self.len())
    }

    /// How many scores reach `height`, up to rounding.
    pub fn count_reaching(&self, height: f64) -> usize {
        self.heights
            .partition_point(|&own| own >= height - self.tolerance)
    }

    /// Whether the caller asked for [`Evidence`](crate::Evidence). If not, a policy may skip the
    /// work of gathering it.
    pub fn wants_evidence(&self) -> bool {
        self.evidence
    }

    /// The lists that these scores were fused from, if they were.
    pub fn joined(&self) -> Option<&Joined> {
        self.joined.as_ref()
    }

    /// The retrievers' own lists: those that were fused, or else this one alone.
    pub fn lists(&self) -> &[Ranked] {
        self.joined()
            .map_or(std::slice::from_ref(self), Joined::lists)
    }

    /// Where the result of this rank stands in one of the [`lists`](Self::lists), if it is in it.
    pub(crate) fn rank_in(&self, list: usize, rank: usize) -> Option<usize> {
        match &self.joined {
            Some(joined) => joined.rank(self.position(rank)?, list),
            None => (list == 0 && rank < self.len()).then_some(rank),
        }
    }

    pub(crate) fn are_tied(&self, better: usize, worse: usize) -> bool {
        let (high, low) = (self.scores[better], self.scores[worse]);
        high - low <= TIE_EPSILONS * self.epsilon * high.abs().max(low.abs())
    }

    pub(crate) fn is_in_callers_order(&self) -> bool {
        self.positions.is_none()
    }

    /// How many of the first ranks are pins.
    pub(crate) fn pinned(&self) -> usize {
        self.pinned.min(self.len())
    }

    /// The results below the pins, which are the ones for a policy to judge.
    pub(crate) fn without_pins(&self) -> Self {
        Self {
            is_below_pins: true,
            ..self.picking(self.pinned()..self.len())
        }
    }

    pub(crate) fn is_below_pins(&self) -> bool {
        self.is_below_pins
    }

    /// The positions of the items with no score.
    pub(crate) fn unscored(&self) -> &[usize] {
        &self.unscored
    }
}

/// The usual case, in one pass with no branch, so that it vectorises. NaN fails the comparisons.
fn is_plain_and_falling(scores: &[f64]) -> bool {
    let (Some(first), Some(last)) = (scores.first(), scores.last()) else {
        return true;
    };
    let pairs = scores.iter().zip(&scores[1..]);
    pairs.fold((*first < HUGE) & (*last > -HUGE), |holds, (a, b)| {
        holds & (a >= b)
    })
}

/// Ties do not clear the suspicion: a list of distances often holds a duplicate. One that ends in
/// the largest float is padded, as a pin would come first.
fn refuse_distances(items: &[(usize, f64)]) -> Result<(), Error> {
    let rises = items.windows(2).filter(|pair| pair[0].1 < pair[1].1);
    let is_padded = matches!(items, [_, .., last] if sentinel::is_largest(last.1));
    if items.is_sorted_by_key(|item| item.1) && (is_padded || rises.count() + 1 >= RISING_VALUES) {
        return Err(Error::LooksLikeDistances {
            first: items[0].1,
            last: items[items.len() - 1].1,
        });
    }
    Ok(())
}
