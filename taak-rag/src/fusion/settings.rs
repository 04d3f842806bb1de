//! How lists are read and joined.

use std::collections::HashMap;
use std::hash::Hash;

use foldhash::fast::RandomState;
use taak_stats::Real;

use super::joined::{Source, Table};
use super::{Fused, Joined, Method};
use crate::error::require;
use crate::ranked::{Buffer, Reading};
use crate::{Direction, Error, Missing, Ranked, Scored};

/// No sum of weights up to this can overflow.
const MAX_WEIGHT: f64 = 1e100;

/// A [`Method`], and how to read each list. Build one and use it for every query.
///
/// ```
/// use taak_rag::Direction::{Distance, Similarity};
/// use taak_rag::Scored;
/// use taak_rag::fusion::{Fusion, Method};
///
/// let fusion = Fusion::new(Method::MinMax)
///     .directions([Similarity, Distance])
///     .weights([1.0, 3.0]);
/// let keyword = vec![(7, 12.0), (9, 8.0), (4, 4.0)];
/// let vector = vec![(9, 0.25), (5, 0.75)];
/// let fused = fusion.fuse([keyword, vector], |hit| hit.0)?;
/// assert_eq!((fused[0].0, fused[0].score()), (9, Some(0.5 + 3.0)));
/// # Ok::<(), taak_rag::Error>(())
/// ```
///
/// | Given | Result |
/// |---|---|
/// | An empty list | It gives nothing, and the others keep their order and their weights |
/// | A list of one, or of equal scores | Its results all count as its best; see [`Method`] |
/// | An id twice in one list | It counts once, at its better score |
/// | Equal fused scores | The result from the earlier list comes first, and then the better ranked |
#[derive(Debug, Clone, PartialEq, Default)]
#[must_use]
pub struct Fusion {
    method: Method,
    weights: Option<Vec<f64>>,
    directions: Option<Vec<Option<Direction>>>,
    /// What a policy was learned with, for the lists whose direction is not stated.
    learned: Vec<Direction>,
    reading: Reading,
}

impl Fusion {
    /// Fusion by this method, with equal weights.
    pub fn new(method: Method) -> Self {
        Self::default().method(method)
    }

    pub(crate) fn reading_as(reading: Reading, learned: &[Direction]) -> Self {
        Self {
            learned: learned.to_vec(),
            reading: Reading {
                evidence: false,
                ..reading
            },
            ..Self::default()
        }
    }

    /// Sets the method.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// A weight for each list, at least 0. Unstated, each is 1.
    pub fn weights(mut self, weights: impl IntoIterator<Item = f64>) -> Self {
        self.weights = Some(weights.into_iter().collect());
        self
    }

    /// The direction of every list that is not given [its own](Self::directions). Unstated, higher
    /// is better, and a list that looks like distances is refused.
    pub fn direction(mut self, direction: Direction) -> Self {
        self.reading.direction = Some(direction);
        self
    }

    /// A direction for each list, or `None` to leave one unstated.
    pub fn directions(mut self, each: impl IntoIterator<Item: Into<Option<Direction>>>) -> Self {
        self.directions = Some(each.into_iter().map(Into::into).collect());
        self
    }

    /// Reads only the `depth` best results of each list.
    pub fn depth(mut self, depth: usize) -> Self {
        self.reading.depth = Some(depth);
        self
    }

    /// What to do with an absent or NaN score. The default is an error. With [`Missing::Keep`], a
    /// result that no list scores comes last, with no fused score.
    pub fn missing(mut self, missing: Missing) -> Self {
        self.reading.missing = missing;
        self
    }

    /// The direction of a list, if it has been stated or [learned](crate::Truncator::fusion).
    pub fn direction_of(&self, list: usize) -> Option<Direction> {
        let own = self.directions.as_ref().and_then(|each| *each.get(list)?);
        own.or(self.reading.direction)
            .or(self.learned.get(list).copied())
    }

    /// Checks the settings now, for this many lists. Every join checks them too.
    ///
    /// # Errors
    ///
    /// The weights or directions are not one a list, a weight is negative or not finite, all the
    /// weights are 0, or the depth is 0.
    pub fn validate(&self, lists: usize) -> Result<(), Error> {
        let weights = self.weights.as_ref().map(Vec::len);
        let directions = self.directions.as_ref().map(Vec::len);
        for (name, given) in [("weights", weights), ("directions", directions)] {
            if let Some(given) = given.filter(|&given| given != lists) {
                return Err(Error::SettingCount { name, lists, given });
            }
        }
        if let Some(weights) = &self.weights {
            for &weight in weights {
                let in_range = (0.0..=MAX_WEIGHT).contains(&weight);
                require(in_range, "weights", weight, "from 0 to 1e100")?;
            }
            let any_counts = weights.iter().any(|&weight| weight > 0.0);
            require(any_counts, "weights", 0.0, "above 0 for one list at least")?;
        }
        require(self.reading.depth != Some(0), "depth", 0.0, "at least 1")
    }

    /// Every result of the lists once, best first, with its fused score. The items are moved.
    ///
    /// # Errors
    ///
    /// As [`join`](Self::join).
    pub fn fuse<D: Scored, K: Hash + Eq>(
        &self,
        lists: impl IntoIterator<Item = Vec<D>>,
        id: impl FnMut(&D) -> K,
    ) -> Result<Vec<Fused<D>>, Error> {
        let lists: Vec<Vec<D>> = lists.into_iter().collect();
        let joined = self.join(&lists, id)?;
        let takeable = |list: Vec<D>| list.into_iter().map(Some).collect();
        let mut lists: Vec<Vec<Option<D>>> = lists.into_iter().map(takeable).collect();
        let mut fused = Vec::with_capacity(joined.len());
        for (result, (list, position)) in joined.sources().enumerate() {
            fused.extend(lists[list][position].take().map(|item| Fused {
                item,
                joined: joined.clone(),
                result,
            }));
        }
        Ok(fused)
    }

    /// Joins lists, each in any order, by the key that `id` reads from an item. The items stay
    /// where they are, and [`Joined::sources`] finds them.
    ///
    /// # Errors
    ///
    /// The settings fail [`validate`](Self::validate); or, as [`Error::InList`], a score is
    /// infinite or missing, or a list looks like distances.
    pub fn join<'a, D: Scored + 'a, K: Hash + Eq>(
        &self,
        lists: &'a [impl AsRef<[D]>],
        mut id: impl FnMut(&'a D) -> K,
    ) -> Result<Joined, Error> {
        self.validate(lists.len())?;
        let depth = self.reading.depth.unwrap_or(usize::MAX);
        let most = lists
            .iter()
            .map(|list| list.as_ref().len().min(depth))
            .sum();
        let mut table = self.table(lists.len(), most);
        let mut numbers = HashMap::with_capacity_and_hasher(most, RandomState::default());
        let mut number = |table: &mut Table, source: Source| {
            let key = id(&lists[source.list].as_ref()[source.position]);
            *numbers.entry(key).or_insert_with(|| table.push(source))
        };
        let mut unscored = Vec::new();
        for (list, items) in lists.iter().enumerate() {
            let score = |item: &D| item.score().unwrap_or_else(|| Real::narrow(f64::NAN));
            let scores: Buffer<D::Score> = items.as_ref().iter().map(score).collect();
            // Read whole, because a repeated id must not use up the depth.
            let whole = Reading {
                depth: None,
                ..self.reading
            };
            let ranked = self.read(list, &scores, whole)?;
            let source = |position, is_unscored| Source {
                list,
                position,
                is_unscored,
            };
            let mut distinct = Buffer::new();
            for (rank, position) in ranked.positions().enumerate() {
                if distinct.len() == depth {
                    break;
                }
                let result = number(&mut table, source(position, false));
                if let slot @ None = table.rank_mut(result, list) {
                    *slot = Some(distinct.len() as u32);
                    distinct.push(rank);
                }
            }
            if self.reading.missing == Missing::Keep {
                unscored.extend(ranked.unscored().iter().map(|&at| source(at, true)));
            }
            table.lists.push(match distinct.len() == ranked.len() {
                true => ranked,
                false => ranked.picking(distinct.iter().copied()),
            });
        }
        for source in unscored {
            number(&mut table, source);
        }
        Ok(table.scored().best_first().into())
    }

    /// Joins several score fields of one list, such as a retriever's and a reranker's. Each field
    /// has a score for every result, in one order, which numbers the results. NaN says that the
    /// field lacks the result; only a result that all of them lack is [missing](Self::missing).
    ///
    /// # Errors
    ///
    /// As [`join`](Self::join); also if the fields differ in length.
    pub fn join_fields<T: Real>(&self, fields: &[impl AsRef<[T]>]) -> Result<Joined, Error> {
        self.validate(fields.len())?;
        let fields = || fields.iter().map(AsRef::as_ref);
        let results = fields().next().map_or(0, <[T]>::len);
        if let Some((list, field)) = (0..).zip(fields()).find(|(_, own)| own.len() != results) {
            let scores = field.len();
            return Err(Error::FieldLength { results, scores }.in_list(list));
        }
        let mut table = self.table(fields().len(), results);
        for position in 0..results {
            let is_missing = fields().all(|field| field[position].is_nan());
            if is_missing && self.reading.missing == Missing::Error {
                return Err(Error::MissingScore { position });
            }
            table.push(Source {
                list: 0,
                position,
                is_unscored: is_missing && self.reading.missing == Missing::Keep,
            });
        }
        let sparse = Reading {
            missing: Missing::Drop,
            ..self.reading
        };
        for (list, field) in fields().enumerate() {
            let ranked = self.read(list, field, sparse)?;
            for (rank, result) in (0..).zip(ranked.positions()) {
                *table.rank_mut(result, list) = Some(rank);
            }
            table.lists.push(ranked);
        }
        Ok(table.scored().into())
    }

    fn table(&self, lists: usize, results: usize) -> Table {
        let weights = self.weights.clone().unwrap_or_else(|| vec![1.0; lists]);
        Table::new(self.method, weights, results)
    }

    fn read<T: Real>(&self, list: usize, scores: &[T], shared: Reading) -> Result<Ranked, Error> {
        let reading = Reading {
            direction: self.direction_of(list),
            ..shared
        };
        Ranked::new(scores, reading).map_err(|error| error.in_list(list))
    }
}
