//! One labelled query, ranked, and the quality of any cut of it.

use super::quality::Estimate;
use super::{LabelledQuery, Quality};
use crate::{Error, Policy, Ranked, Truncator};

/// Mean F1s that are closer than this differ only by rounding.
const F1_TOLERANCE: f64 = 1e-12;

/// One query's results, down to the depth.
#[derive(Debug, Clone)]
pub(crate) struct Pool {
    /// Where the query stands among those given.
    pub position: usize,
    pub query: LabelledQuery,
    pub ranked: Ranked,
    /// Best first.
    pub found: Vec<Found>,
    /// How many results have no known label.
    pub unknown: usize,
    /// How many relevant documents recall is a share of, if the labels tell.
    pub(super) relevant: usize,
    /// If they do not, what turns sums over `found` into the query's part of a mean.
    pub(super) scales: Option<Scales>,
}

/// A result that is relevant or, failing a label, may be.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Found {
    pub rank: usize,
    pub position: usize,
    pub is_labelled: bool,
    /// How many relevant results it stands for.
    pub count: f64,
    /// How many the query has, given that this is one, going by the labels' chances.
    pub(super) weighted: Total,
    /// The same, going by a model of the unknown labels.
    pub(super) modelled: Total,
}

/// An uncertain count.
#[derive(Debug, Clone, Copy)]
pub(super) struct Total {
    pub value: f64,
    /// Its variance as an estimate; or, negated, that of the truth about an expectation.
    pub variance: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Scales {
    /// The queries measured, for each that is expected to have a relevant result.
    pub queries: f64,
    /// What makes the mean recall of keeping everything 1.
    pub recall: f64,
}

impl Total {
    fn exact(count: usize) -> Self {
        let (value, variance) = (count as f64, 0.0);
        Self { value, variance }
    }

    /// 1 / (total + extra), less the bias of dividing by what is uncertain (Beale, 1962).
    fn reciprocal(self, extra: usize) -> f64 {
        let total = self.value + extra as f64;
        (total + self.variance / total).recip()
    }
}

impl Found {
    /// Its share of the query's relevant results.
    pub(super) fn share(&self) -> f64 {
        self.count * self.weighted.reciprocal(0)
    }

    /// Its part of the F1 of a cut of `k`. Recall is a ratio of two weighted sums, whose errors
    /// cancel. Here nothing would, and with few labels the weighted total overstates F1 by points.
    fn f1(&self, k: usize) -> f64 {
        2.0 * self.count * self.modelled.reciprocal(k)
    }
}

impl Pool {
    /// Ranks every query. An error names its query.
    pub fn read_all(
        queries: &[LabelledQuery],
        truncator: &Truncator<impl Policy>,
    ) -> Result<Vec<Self>, Error> {
        truncator.validate()?;
        let mut pools = Vec::with_capacity(queries.len());
        for (position, query) in queries.iter().enumerate() {
            let ranked = query.rank(truncator);
            let ranked = ranked.map_err(|error| error.in_query(position))?;
            pools.push(Self::new(position, query.clone(), ranked));
        }
        Ok(pools)
    }

    fn new(position: usize, query: LabelledQuery, ranked: Ranked) -> Self {
        let results = ranked.positions().enumerate();
        let relevant = results.filter(|&(_, position)| query.relevant()[position]);
        let total = relevant.clone().count();
        let found = relevant.map(|(rank, position)| Found {
            rank,
            position,
            is_labelled: true,
            count: 1.0,
            weighted: Total::exact(total),
            modelled: Total::exact(total),
        });
        let unknown = ranked.positions().filter(|&at| query.label(at).is_none());
        Self {
            position,
            found: found.collect(),
            unknown: unknown.count(),
            relevant: total,
            scales: None,
            query,
            ranked,
        }
    }

    /// Whether it has a label, and something relevant may be found in it.
    pub fn is_measurable(&self) -> bool {
        self.relevant > 0 || (1..self.ranked.len()).contains(&self.unknown)
    }

    /// Whether its measures are estimates.
    pub fn is_estimated(&self) -> bool {
        self.scales.is_some()
    }

    /// The length of its longest list.
    pub fn depth(&self) -> usize {
        let lengths = self.ranked.lists().iter().map(Ranked::len);
        lengths.max().unwrap_or(0)
    }

    /// Each result's position, best first.
    pub fn positions(&self) -> Vec<usize> {
        self.ranked.positions().collect()
    }

    /// Each result's label, best first.
    pub fn labels(&self) -> impl Iterator<Item = Option<bool>> + Clone + '_ {
        self.ranked.positions().map(|at| self.query.label(at))
    }

    /// The recall that keeping this result adds.
    pub fn recall_of(&self, found: &Found) -> f64 {
        match self.scales {
            None => (self.relevant as f64).recip(),
            Some(scales) => found.share() * scales.recall,
        }
    }

    /// The cost of the result at `position`; 1 if the query has no costs.
    pub fn cost(&self, position: usize) -> f64 {
        self.query.costs().map_or(1.0, |costs| costs[position])
    }

    pub fn cut(&self, truncator: &Truncator<impl Policy>) -> Result<Quality, Error> {
        let shallower;
        let ranked = if truncator.get_depth().is_some_and(|own| own < self.depth()) {
            shallower = self.query.rank(truncator)?;
            &shallower
        } else {
            &self.ranked
        };
        let (width, costs) = (self.query.width(), self.query.costs());
        let cut = width.cut(truncator, ranked, costs)?;
        let kept = self.found.iter().filter(|found| cut.keeps(found.position));
        let positions = ranked.positions().filter(|&at| cut.keeps(at));
        Ok(self.of_results(self.quality(cut.k(), kept), positions))
    }

    pub fn cut_at(&self, k: usize) -> Quality {
        self.of_results(self.first(k), self.ranked.positions().take(k))
    }

    /// Keeps the results at these positions.
    pub fn keep(&self, positions: &[usize]) -> Quality {
        let kept = self.found.iter();
        let kept = kept.filter(|found| positions.contains(&found.position));
        self.of_results(
            self.quality(positions.len(), kept),
            positions.iter().copied(),
        )
    }

    /// The first cut of the highest F1, which ends at a relevant result if there is one.
    pub fn best_cut(&self) -> Quality {
        let cuts = self.found.iter().map(|found| self.first(found.rank + 1));
        let better = |best: Quality, cut: Quality| if cut.f1() > best.f1() { cut } else { best };
        self.cut_at(cuts.fold(self.first(1), better).k())
    }

    /// The F1 at each k from 1 to the length.
    pub fn f1s(&self) -> Vec<f64> {
        let ks = 1..=self.ranked.len();
        if self.is_estimated() {
            return ks.map(|k| self.first(k).f1()).collect();
        }
        let mut hits = 0;
        let f1 = |k| {
            hits += usize::from(self.found.get(hits).is_some_and(|found| found.rank < k));
            Quality::new(hits, k, self.relevant).f1()
        };
        ks.map(f1).collect()
    }

    /// The counts of keeping the best `k`, without their cost.
    pub(super) fn first(&self, k: usize) -> Quality {
        let k = k.min(self.ranked.len());
        let hits = self.found.partition_point(|found| found.rank < k);
        match self.scales {
            None => Quality::new(hits, k, self.relevant),
            Some(_) => self.quality(k, self.found[..hits].iter()),
        }
    }

    fn quality<'a>(&self, k: usize, kept: impl Iterator<Item = &'a Found> + Clone) -> Quality {
        let hits = kept.clone().filter(|found| found.is_labelled).count();
        let quality = Quality::new(hits, k, self.relevant);
        let Some(scales) = self.scales else {
            return quality;
        };
        let sum = |of: &dyn Fn(&Found) -> f64| kept.clone().fold(0.0, |sum, own| sum + of(own));
        quality.estimated(Estimate {
            precision: sum(&|found| found.count / k as f64) * scales.queries,
            recall: sum(&|found| self.recall_of(found)),
            f1: sum(&|found| found.f1(k)) * scales.queries,
        })
    }

    /// Adds what depends on which results are kept, given their positions, best first.
    fn of_results(&self, quality: Quality, kept: impl Iterator<Item = usize> + Clone) -> Quality {
        let kept = kept.take(quality.k());
        let total = |costs: &[f64]| kept.clone().fold(0.0, |sum, at| sum + costs[at]);
        let cost = self.query.costs().map(total);
        quality.with(cost, (!self.is_estimated()).then(|| self.query.ndcg(kept)))
    }
}

/// Each k's total F1 over some queries, to which more can be added.
#[derive(Debug, Clone, Default)]
pub(crate) struct FixedF1s {
    /// An F1 stops changing at the pool's length, so summing the changes is linear in the data.
    changes: Vec<f64>,
    queries: usize,
}

impl FixedF1s {
    /// Adds a query, by its [F1s](Pool::f1s).
    pub fn add(&mut self, f1s: &[f64]) {
        self.changes.resize(self.changes.len().max(f1s.len()), 0.0);
        let mut before = 0.0;
        for (change, &f1) in self.changes.iter_mut().zip(f1s) {
            *change += f1 - before;
            before = f1;
        }
        self.queries += 1;
    }

    /// The first k with the highest mean F1.
    pub fn best_k(&self) -> usize {
        let (mut best_k, mut best_f1, mut f1) = (1, 0.0, 0.0);
        for (k, change) in (1..).zip(&self.changes) {
            f1 += change / self.queries as f64;
            if f1 > best_f1 + F1_TOLERANCE {
                (best_k, best_f1) = (k, f1);
            }
        }
        best_k
    }
}
