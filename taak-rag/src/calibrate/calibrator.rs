//! Learning a policy, and measuring it on queries that it has not seen.

use taak_stats::learn::RiskControl;

use super::calibrated::check_lists;
use super::folds::{FIT_EVERY, FOLDS, with_one_held_out_in};
use super::lessons::{Lessons, Log};
use super::validation::cross_validate;
use super::{Calibrated, Report, Target};
use crate::error::require;
use crate::metrics::{Evaluation, LabelledQuery, Pool};
use crate::{Direction, Error, Missing, Ranked, Truncator};

/// The fewest queries to learn anything from.
const MIN_QUERIES: usize = 4;

/// Learns a [`Calibrated`] policy. See the [module](super) for an example.
///
/// Queries with no label, or no relevant result, within the depth are left out of the model and
/// the report. Nothing is random: the same queries in the same order give the same policy.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Calibrator {
    target: Target,
    reader: Truncator,
    abstain: Option<f64>,
}

impl Calibrator {
    /// A calibrator that aims at `target`.
    pub fn new(target: Target) -> Self {
        Self {
            target,
            ..Self::default()
        }
    }

    /// Learns from the `depth` best results of each list: as many as you will fetch. Unstated, or
    /// if no list is that long, the policy's depth is the length of the longest.
    pub fn depth(mut self, depth: usize) -> Self {
        self.reader = self.reader.depth(depth);
        self
    }

    /// States whether higher or lower is better, as [`Truncator::direction`] does. Several lists
    /// have the directions that they were joined with.
    pub fn direction(mut self, direction: Direction) -> Self {
        self.reader = self.reader.direction(direction);
        self
    }

    /// Whether a NaN score is an error, the default. If not, its result is left out.
    pub fn missing(mut self, missing: Missing) -> Self {
        self.reader = self.reader.missing(missing);
        self
    }

    /// Learns to keep nothing for a query whose best score is lower than ordinary queries get, as
    /// for small talk or another topic. All the queries count as ordinary, and need no labels: with
    /// none, and the target F1, the policy cuts whatever it does not refuse as the default does.
    ///
    /// A new query that is drawn like these is refused with a chance of at most `alpha`. The target
    /// is aimed at as if none were, so refusals take up to `alpha` from its recall. A question on
    /// the topic whose answer is missing mostly scores like any other, and is not caught.
    pub fn abstain(mut self, alpha: f64) -> Self {
        self.abstain = Some(alpha);
        self
    }

    /// Learns a policy from all the queries.
    ///
    /// # Errors
    ///
    /// [`Error::TooFewQueries`] or [`Error::TooFewToAbstain`], which say how many are needed;
    /// [`Error::InQuery`] if a query's scores are refused, or it differs from the first in its lists
    /// or in having costs; [`Error::PartialLabels`] if recall is to be guaranteed and labels are
    /// unknown; [`Error::SpendTooLow`]; or a setting is out of range.
    pub fn learn(&self, queries: &[LabelledQuery]) -> Result<Calibrated, Error> {
        let pools = self.read(queries)?;
        let log = Log::of(&pools, self.abstain)?;
        let has_label = |pool: &Pool| pool.unknown < pool.ranked.len();
        if self.abstain.is_some() && self.target == Target::F1 && !pools.iter().any(has_label) {
            return Ok(log.policy(self.target, 0, None));
        }
        let (evaluation, others) = self.labelled(pools, self.queries_needed()?)?;
        Lessons::new(self.target, log, &evaluation, &others).learn()
    }

    /// Measures what [`learn`](Self::learn) gives by 5-fold cross-validation, beside a fixed k that
    /// is chosen on the same folds, and the default policy. A query's fold is its position, among
    /// those not left out, modulo 5. The report has the [policy](Report::policy) too.
    ///
    /// # Errors
    ///
    /// As [`learn`](Self::learn), but it needs labels, and a quarter more labelled queries.
    pub fn cross_validate(&self, queries: &[LabelledQuery]) -> Result<Report, Error> {
        let needed = with_one_held_out_in(FOLDS, self.queries_needed()?);
        let pools = self.read(queries)?;
        let log = Log::of(&pools, self.abstain)?;
        let (evaluation, others) = self.labelled(pools, needed)?;
        let found = log.abstention.as_ref().map_or(0, |own| own.queries);
        let report = cross_validate(&Lessons::new(self.target, log, &evaluation, &others));
        report.map_err(|error| match error {
            // A fold fell short.
            Error::TooFewToAbstain { needed, .. } => {
                let needed = with_one_held_out_in(FOLDS, needed);
                Error::TooFewToAbstain { found, needed }
            }
            other => other,
        })
    }

    fn queries_needed(&self) -> Result<usize, Error> {
        let for_bound = match self.target.checked()? {
            Target::Recall(level) => RiskControl::new(level)?.examples_needed(),
            _ => 0,
        };
        Ok(with_one_held_out_in(FIT_EVERY, for_bound).max(MIN_QUERIES))
    }

    /// Ranks the queries, which must be alike in their lists and in having costs.
    fn read(&self, queries: &[LabelledQuery]) -> Result<Vec<Pool>, Error> {
        self.target.checked()?;
        let pools = Pool::read_all(queries, &self.reader)?;
        let first = pools.first().map_or(&[][..], |pool| pool.ranked.lists());
        let directions: Vec<_> = first.iter().map(Ranked::direction).collect();
        let has_costs = queries.iter().any(|query| query.costs().is_some());
        for pool in &pools {
            let mut checked = check_lists(&directions, &pool.ranked);
            if has_costs && pool.query.costs().is_none() && !pool.ranked.is_empty() {
                checked = Err(Error::PolicyNeedsCost { position: 0 });
            }
            checked.map_err(|error| error.in_query(pool.position))?;
        }
        Ok(pools)
    }

    /// The queries that can be measured, of which there must be `needed`, and the others.
    fn labelled(
        &self,
        mut pools: Vec<Pool>,
        needed: usize,
    ) -> Result<(Evaluation, Vec<Pool>), Error> {
        let queries = pools.len();
        let others = pools.extract_if(.., |pool| !pool.is_measurable()).collect();
        if matches!(self.target, Target::Recall(_)) && pools.iter().any(|pool| pool.unknown > 0) {
            return Err(Error::PartialLabels {
                refused: "no recall can be guaranteed, since the bound needs each query's true \
                          recall (the targets `match:K` and `spend:N` need only an estimate)",
            });
        }
        let found = pools.iter().filter(|pool| !pool.found.is_empty()).count();
        if found < needed {
            return Err(Error::TooFewQueries { found, needed });
        }
        if let Target::Match(k) = self.target {
            let longest = pools.iter().map(|pool| pool.ranked.len()).max();
            let expected = "no more than the results of a query; fetch more, to choose among";
            require(Some(k) <= longest, "match", k as f64, expected)?;
        }
        Ok((Evaluation::of(pools, queries, &self.reader)?, others))
    }
}
