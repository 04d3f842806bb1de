//! Labelled queries, ranked once and ready to measure any policy on.

use std::fmt;
use std::sync::Arc;

use super::pool::{FixedF1s, Pool};
use super::{LabelledQuery, Outcome, Quality, partial};
use crate::policy::All;
use crate::{Error, Missing, Policy, Truncator, Warning};

/// Which relevant documents recall is a share of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum RecallBase {
    /// Those among the results, down to the depth: the ones that a cut could keep.
    #[default]
    Pool,
    /// All that were judged relevant, retrieved or not, as in trec_eval.
    Judged,
}

impl fmt::Display for RecallBase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pool => "pool",
            Self::Judged => "judged",
        })
    }
}

/// Labelled queries, ready to measure policies on. See the [module](super) for an example.
///
/// If some labels are [unknown](LabelledQuery::partial), the measures are estimates, in which each
/// label counts for the results that it was drawn from. The oracle is then too good to be true.
#[derive(Debug, Clone)]
pub struct Evaluation {
    pools: Vec<Pool>,
    /// The oracle's cut of each pool, shared with every [`Outcome`].
    oracle: Arc<[Quality]>,
    settings: Truncator<All>,
    left_out: usize,
    warning: Option<Warning>,
}

impl Evaluation {
    /// Ranks `queries` as `truncator` would, and leaves out those with no relevant document to
    /// recall. The truncator's direction, depth and limits apply to every policy that is measured.
    /// An item with no score has no rank: if the truncator accepts it at all, it is dropped.
    ///
    /// # Errors
    ///
    /// [`Error::InQuery`] if a query's scores are refused, [`Error::NothingRelevant`] if no query
    /// is left, [`Error::PartialLabels`] if the measures need labels that are unknown, or the
    /// truncator's own settings are invalid.
    pub fn new<P: Policy>(
        queries: &[LabelledQuery],
        truncator: &Truncator<P>,
        recall: RecallBase,
    ) -> Result<Self, Error> {
        let mut pools = Pool::read_all(queries, truncator)?;
        if recall == RecallBase::Judged {
            for pool in &mut pools {
                pool.relevant = pool.query.relevant_in_all();
            }
        }
        pools.retain(Pool::is_measurable);
        if recall == RecallBase::Judged && pools.iter().any(|pool| pool.unknown > 0) {
            return Err(Error::PartialLabels {
                refused: "recall cannot be a share of all the relevant documents",
            });
        }
        Self::of(pools, queries.len(), truncator)
    }

    /// Takes the measurable pools of so many queries.
    pub(crate) fn of(
        mut pools: Vec<Pool>,
        queries: usize,
        truncator: &Truncator<impl Policy>,
    ) -> Result<Self, Error> {
        if pools.iter().all(|pool| pool.relevant == 0) {
            return Err(Error::NothingRelevant { queries });
        }
        let mut settings = truncator.with_policy(All).missing(Missing::Drop);
        if pools[0].ranked.joined().is_none() {
            // Stated, so that a policy learned on the other direction is refused.
            settings = settings.direction(pools[0].ranked.direction());
        }
        let warning = if pools.iter().any(|pool| pool.unknown > 0) {
            partial::estimate(&mut pools)?
        } else {
            partial::looks_partial(&pools)
        };
        Ok(Self {
            oracle: pools.iter().map(Pool::best_cut).collect(),
            left_out: queries - pools.len(),
            pools,
            settings,
            warning,
        })
    }

    pub(crate) fn pools(&self) -> &[Pool] {
        &self.pools
    }

    /// Whether some labels are unknown, so that the measures are estimates.
    pub fn is_estimated(&self) -> bool {
        self.pools[0].is_estimated()
    }

    /// What is doubtful about the labels: above all, that they look partial but count as complete.
    pub fn warnings(&self) -> &[Warning] {
        self.warning.as_slice()
    }

    /// Where each measured query stands among those given, in the order of [`Outcome::queries`].
    pub fn positions(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.pools.iter().map(|pool| pool.position)
    }

    /// How many queries were left out, having no relevant document to recall.
    pub fn left_out(&self) -> usize {
        self.left_out
    }

    /// The length of the longest pool.
    pub fn depth(&self) -> usize {
        let lengths = self.pools.iter().map(|pool| pool.ranked.len());
        lengths.max().unwrap_or(0)
    }

    /// Cuts every query with `policy`.
    ///
    /// # Errors
    ///
    /// The policy was learned at another depth or direction, or [`Error::InQuery`] if it refuses
    /// a query.
    pub fn measure(&self, policy: impl Policy) -> Result<Outcome, Error> {
        let truncator = self.settings.with_policy(policy);
        truncator.validate()?;
        let cuts = self.pools.iter().map(|pool| {
            let cut = pool.cut(&truncator);
            cut.map_err(|error| error.in_query(pool.position))
        });
        Ok(self.outcome(cuts.collect::<Result<_, _>>()?))
    }

    /// Keeps the best `k` of every query, whatever the limits.
    pub fn fixed(&self, k: usize) -> Outcome {
        self.outcome(self.pools.iter().map(|pool| pool.cut_at(k)).collect())
    }

    /// Keeps everything, whatever the limits.
    pub fn keep_all(&self) -> Outcome {
        self.fixed(usize::MAX)
    }

    /// Cuts each query at the first k with the highest F1, which takes the labels to know.
    pub fn oracle(&self) -> Outcome {
        self.outcome(self.oracle.to_vec())
    }

    /// The first k with the highest mean F1 over these queries. It is chosen in hindsight, so it
    /// does somewhat better here than it would on new queries.
    pub fn best_fixed_k(&self) -> usize {
        let mut totals = FixedF1s::default();
        self.pools.iter().for_each(|pool| totals.add(&pool.f1s()));
        totals.best_k()
    }

    /// What `outcome` costs, as a share of what a fixed k costs for the same mean recall; between
    /// two whole k that cost is interpolated. Without costs each result costs 1. `None` if the
    /// fixed k costs nothing, as for a recall of 0.
    pub fn relative_cost(&self, outcome: &Outcome) -> Option<f64> {
        outcome.cost_relative_to(&self.fixed_curve(Pool::positions))
    }

    /// The mean cost and recall of each k from 1 up, when each pool's results are in this `order`.
    pub(crate) fn fixed_curve(&self, order: impl Fn(&Pool) -> Vec<usize>) -> Vec<(f64, f64)> {
        let has_costs = self.pools.iter().all(|pool| pool.query.costs().is_some());
        let mut curve = vec![(0.0, 0.0); self.depth()];
        for pool in &self.pools {
            let mut recalls = vec![0.0; pool.query.scores().len()];
            for found in &pool.found {
                recalls[found.position] = pool.recall_of(found);
            }
            for ((cost, recall), at) in curve.iter_mut().zip(order(pool)) {
                *cost += if has_costs { pool.cost(at) } else { 1.0 };
                *recall += recalls[at];
            }
        }
        let (mut sums, queries) = ((0.0, 0.0), self.pools.len() as f64);
        for point in &mut curve {
            sums = (sums.0 + point.0, sums.1 + point.1);
            *point = (sums.0 / queries, sums.1 / queries);
        }
        curve
    }

    /// Takes a cut of each pool.
    pub(crate) fn outcome(&self, cuts: Vec<Quality>) -> Outcome {
        Outcome {
            cuts,
            oracle: Arc::clone(&self.oracle),
        }
    }
}
