//! One query's lists, joined: the scores, with neither items nor ids.

use std::sync::Arc;

use super::Method;
use crate::ranked::Reading;
use crate::{Direction, Error, Missing, Ranked};

/// The lists of one query, and where each result stands in each. [`Fusion`](super::Fusion) makes
/// one, and a clone is cheap.
///
/// Results are numbered from 0: best first after [`join`](super::Fusion::join), and as the caller
/// had them after [`join_fields`](super::Fusion::join_fields). Labels, costs and the positions of
/// a [`Cut`](crate::Cut) all go by those numbers.
#[derive(Debug, Clone, PartialEq)]
pub struct Joined(Arc<Table>);

/// What one list gave one result.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Share {
    /// Which list, from 0.
    pub list: usize,
    /// The result's rank in it, from 0.
    pub rank: usize,
    /// Its score there, as the caller gave it.
    pub score: f64,
    /// What that adds to the fused score.
    pub part: f64,
}

/// Where a result first appears.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Source {
    pub list: usize,
    pub position: usize,
    /// No list scores the result, and it is there because of [`Missing::Keep`].
    pub is_unscored: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Table {
    pub lists: Vec<Ranked>,
    pub weights: Vec<f64>,
    pub method: Method,
    /// A row for each result, and in it a rank for each list.
    pub ranks: Vec<Option<u32>>,
    pub sources: Vec<Source>,
    /// What each list gives each of its ranks.
    parts: Vec<Vec<f64>>,
    scores: Vec<f64>,
}

impl Table {
    pub fn new(method: Method, weights: Vec<f64>, results: usize) -> Self {
        Self {
            lists: Vec::with_capacity(weights.len()),
            ranks: Vec::with_capacity(results * weights.len()),
            sources: Vec::with_capacity(results),
            weights,
            method,
            parts: Vec::new(),
            scores: Vec::new(),
        }
    }

    /// Adds a result that is in no list yet, and returns its number.
    pub fn push(&mut self, source: Source) -> usize {
        self.sources.push(source);
        self.ranks.extend(self.weights.iter().map(|_| None));
        self.sources.len() - 1
    }

    pub fn rank_mut(&mut self, result: usize, list: usize) -> &mut Option<u32> {
        &mut self.ranks[result * self.weights.len() + list]
    }

    fn row(&self, result: usize) -> &[Option<u32>] {
        let width = self.weights.len();
        &self.ranks[result * width..][..width]
    }

    pub fn scored(mut self) -> Self {
        let total = match self.method {
            Method::Heights => self.weights.iter().sum(),
            _ => 1.0,
        };
        let lists = self.lists.iter().zip(&self.weights);
        let parts = lists.map(|(list, weight)| self.method.parts(list, weight / total));
        self.parts = parts.collect();
        let score = |result| {
            let row = self.row(result).iter().zip(&self.parts);
            let parts = row.filter_map(|(rank, parts)| Some(parts[(*rank)? as usize]));
            parts.reduce(|sum, part| sum + part).unwrap_or(f64::NAN)
        };
        self.scores = (0..self.sources.len()).map(score).collect();
        self
    }

    /// Of equal scores, the one that appeared first wins. Results with no score come last.
    pub fn best_first(self) -> Self {
        // The bits of a positive float sort as it does, and integers sort fastest. With the result's
        // number in the lowest bits, they leave little or nothing for the exact sort to do.
        let mask = self.scores.len().next_power_of_two() as u64 - 1;
        let key = |(result, score): (u64, &f64)| !score.max(0.0).to_bits() & !mask | result;
        let mut keys: Vec<u64> = (0..).zip(&self.scores).map(key).collect();
        keys.sort_unstable();
        let mut order: Vec<usize> = keys.into_iter().map(|key| (key & mask) as usize).collect();
        let score = |result: usize| self.scores[result].max(f64::MIN);
        order.sort_by(|&a, &b| score(b).total_cmp(&score(a)));
        self.picking(order.iter().copied())
    }

    fn picking(mut self, results: impl ExactSizeIterator<Item = usize> + Clone) -> Self {
        let mut ranks = Vec::with_capacity(results.len() * self.weights.len());
        for result in results.clone() {
            ranks.extend(self.row(result).iter().copied());
        }
        self.ranks = ranks;
        self.sources = results.clone().map(|result| self.sources[result]).collect();
        self.scores = results.map(|result| self.scores[result]).collect();
        self
    }
}

impl From<Table> for Joined {
    fn from(table: Table) -> Self {
        Self(Arc::new(table))
    }
}

impl Joined {
    /// How many results there are.
    pub fn len(&self) -> usize {
        self.0.sources.len()
    }

    /// Whether there are no results.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The fused score of each result; higher is better. It is NaN if no list scores the result.
    pub fn scores(&self) -> &[f64] {
        &self.0.scores
    }

    /// Each list as it was read: in its direction, to the depth, and with each id once.
    pub fn lists(&self) -> &[Ranked] {
        &self.0.lists
    }

    /// The method that gave the fused scores.
    pub fn method(&self) -> Method {
        self.0.method
    }

    /// The rank of a result in a list, from 0, if it is in it.
    pub fn rank(&self, result: usize, list: usize) -> Option<usize> {
        let row = (result < self.len()).then(|| self.0.row(result))?;
        row.get(list)?.map(|rank| rank as usize)
    }

    /// For each result, the first list that has it, and its position in that list as given.
    pub fn sources(&self) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone + '_ {
        let sources = self.0.sources.iter();
        sources.map(|source| (source.list, source.position))
    }

    /// What each list that has the result gave it. The parts add up to its fused score.
    pub fn shares(&self, result: usize) -> impl Iterator<Item = Share> + '_ {
        let lists = self.lists().iter().enumerate();
        lists.filter_map(move |(list, ranked)| {
            let rank = self.rank(result, list)?;
            Some(Share {
                list,
                rank,
                score: ranked.direction().orient(ranked.scores()[rank]),
                part: self.0.parts[list][rank],
            })
        })
    }

    /// The same results under the same numbers, scored by another method.
    #[must_use]
    pub fn with_method(&self, method: Method) -> Self {
        let mut table = Table::clone(&self.0);
        table.method = method;
        table.scored().into()
    }

    /// The fused list as a policy sees it. Its [positions](Ranked::position) are result numbers.
    pub fn ranked(&self) -> Ranked {
        let whole = Reading {
            missing: Missing::Keep,
            ..Reading::default()
        };
        self.read(whole).expect("a fused score is finite or NaN")
    }

    /// The depth applies to each list. The direction does not apply: each list has its own.
    pub(crate) fn read(&self, reading: Reading) -> Result<Ranked, Error> {
        let sources = self.0.sources.iter().enumerate();
        let unscored = sources.filter_map(|(result, source)| source.is_unscored.then_some(result));
        let unscored: Vec<usize> = unscored.collect();
        if let (Missing::Error, Some(&position)) = (reading.missing, unscored.first()) {
            return Err(Error::MissingScore { position });
        }
        let joined = self.at_depth(reading.depth.unwrap_or(usize::MAX));
        let as_fused = Reading {
            direction: Some(Direction::Similarity),
            missing: Missing::Drop,
            depth: None,
            ..reading
        };
        Ok(Ranked::new(joined.scores(), as_fused)?.fused_from(joined, unscored))
    }

    /// How many results are near the best in a typical list: the sum of a list's squared heights,
    /// as a weighted geometric mean over the lists. There is none unless heights from two lists or
    /// more make up the fused scores.
    pub(crate) fn crowd(&self) -> Option<f64> {
        let (mut lists, mut weights, mut logs) = (0, 0.0, 0.0);
        for parts in self
            .0
            .parts
            .iter()
            .filter(|_| self.method() == Method::Heights)
        {
            // The best height is 1, so its part is the list's weight.
            if let Some(&weight) = parts.first().filter(|weight| weight.is_normal()) {
                let per_weight = weight.recip();
                let crowd: f64 = parts.iter().map(|part| (part * per_weight).powi(2)).sum();
                (lists, weights, logs) = (lists + 1, weights + weight, logs + weight * crowd.ln());
            }
        }
        (lists > 1).then(|| (logs / weights).exp())
    }

    fn at_depth(&self, depth: usize) -> Self {
        if self.lists().iter().all(|list| list.len() <= depth) {
            return self.clone();
        }
        let mut table = Table::clone(&self.0);
        for list in &mut table.lists {
            *list = list.picking(0..depth.min(list.len()));
        }
        for rank in &mut table.ranks {
            rank.take_if(|rank| *rank as usize >= depth);
        }
        table.scored().into()
    }

    /// These results alone, numbered in this order, with the scores that they have now.
    pub(super) fn picking(&self, results: &[usize]) -> Self {
        let table = Table::clone(&self.0);
        table.picking(results.iter().copied()).into()
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
