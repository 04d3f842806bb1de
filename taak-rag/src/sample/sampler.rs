//! The choice of pairs to judge.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::design;
use crate::error::require;
use crate::metrics::LabelledQuery;
use crate::{Direction, Error, Missing, Truncator};

/// Chooses which results to have judged. See the [module](super) for an example.
///
/// It takes queries at random, ten results from each, or more if the queries run out. A result's
/// chance falls as 1/rank, in the fused order if there are several lists, and is never 0. Until the
/// queries run out, a larger budget with the same seed adds to the pairs of a smaller one.
#[derive(Debug, Clone)]
#[must_use]
pub struct Sampler {
    calls: usize,
    seed: u64,
    reader: Truncator,
}

/// A query and one of its results, to be judged.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// The query's position.
    pub query: usize,
    /// The result's position among the query's [scores](LabelledQuery::scores).
    pub result: usize,
    /// The chance that the result had, once its query was taken.
    pub chance: f64,
}

/// The pairs that a [`Sampler`] drew.
#[derive(Debug, Clone, PartialEq)]
pub struct Sample {
    pairs: Vec<Pair>,
    /// Of each query that it was drawn from.
    lengths: Vec<usize>,
}

impl Default for Sampler {
    /// 600 judgments, which teach about as much as judging every result.
    fn default() -> Self {
        Self::new(600)
    }
}

impl Sampler {
    /// A sampler that asks for `calls` judgments, or for all the results if they are fewer.
    pub fn new(calls: usize) -> Self {
        Self {
            calls,
            seed: 0,
            reader: Truncator::default(),
        }
    }

    /// The same seed, 0 if unstated, draws the same pairs from the same queries.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Draws from the `depth` best results of each list. Calibrate at the same depth.
    pub fn depth(mut self, depth: usize) -> Self {
        self.reader = self.reader.depth(depth);
        self
    }

    /// States whether higher or lower is better, as [`Truncator::direction`] does.
    pub fn direction(mut self, direction: Direction) -> Self {
        self.reader = self.reader.direction(direction);
        self
    }

    /// Whether a NaN score is an error, the default. If not, its result is never drawn.
    pub fn missing(mut self, missing: Missing) -> Self {
        self.reader = self.reader.missing(missing);
        self
    }

    /// Draws the pairs. Any labels that the queries have play no part.
    ///
    /// # Errors
    ///
    /// The budget or the depth is 0, or [`Error::InQuery`] if a query's scores are refused.
    pub fn draw(&self, queries: &[LabelledQuery]) -> Result<Sample, Error> {
        require(self.calls > 0, "calls", 0.0, "at least 1")?;
        self.reader.validate()?;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let mut shuffled = Vec::with_capacity(queries.len());
        for (position, query) in queries.iter().enumerate() {
            let ranked = query.rank(&self.reader);
            let ranked = ranked.map_err(|error| error.in_query(position))?;
            let (turn, start): (u64, f64) = (random.random(), random.random());
            shuffled.push((turn, position, start, Vec::from_iter(ranked.positions())));
        }
        shuffled.sort_by_key(|&(turn, ..)| turn);

        let lengths = Vec::from_iter(shuffled.iter().map(|(.., results)| results.len()));
        let quotas = design::quotas(&lengths, self.calls);
        let mut pairs = Vec::new();
        for ((_, query, start, results), quota) in shuffled.into_iter().zip(quotas) {
            let drawn = design::ranks(results.len(), quota, start).into_iter();
            pairs.extend(drawn.map(|(rank, chance)| Pair {
                query,
                result: results[rank],
                chance,
            }));
        }
        let lengths = queries.iter().map(|query| query.scores().len()).collect();
        Ok(Sample { pairs, lengths })
    }
}

impl Sample {
    /// The pairs, query by query and best first. The queries are in random order, so judging may
    /// stop after any of them.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// The `queries` that were drawn from, with a label for each pair in place of their own; `None`
    /// is unknown. Queries that were not taken come back unlabelled.
    ///
    /// # Errors
    ///
    /// The labels are not as many as the pairs, or these are other queries.
    pub fn label(
        &self,
        queries: &[LabelledQuery],
        labels: &[Option<bool>],
    ) -> Result<Vec<LabelledQuery>, Error> {
        let (name, count) = ("the number of labels", labels.len());
        require(
            count == self.pairs.len(),
            name,
            count as f64,
            "the number of pairs",
        )?;
        let (name, count) = ("the number of queries", queries.len());
        require(
            count == self.lengths.len(),
            name,
            count as f64,
            "as at the draw",
        )?;

        let blank = |&length: &usize| (vec![None; length], vec![1.0; length]);
        let mut known: Vec<_> = self.lengths.iter().map(blank).collect();
        for (pair, &label) in self.pairs.iter().zip(labels) {
            let (labels, chances) = &mut known[pair.query];
            (labels[pair.result], chances[pair.result]) = (label, pair.chance);
        }
        let queries = queries.iter().zip(known).enumerate();
        let labelled = queries.map(|(position, (query, (labels, chances)))| {
            let labelled = query
                .relabelled(&labels)
                .and_then(|query| query.with_chances(&chances));
            labelled.map_err(|error| error.in_query(position))
        });
        labelled.collect()
    }
}
