//! A policy with its limits: the one path from scores to a cut.

use taak_stats::Real;

use crate::cut::Kept;
use crate::error::require;
use crate::fusion::{Fusion, Joined, joined_of};
use crate::limits::{Limits, Tally, check_cost_count, check_costs};
use crate::policy::Band;
use crate::ranked::{Buffer, Reading};
use crate::{Cut, Decision, Direction, Error, Missing, Policy, Ranked, Reason, Scored};

/// A [`Policy`], the limits around it, and how to read the scores. Build one and use it for
/// every query, from any thread.
///
/// ```
/// use taak_rag::policy::Relative;
/// use taak_rag::{Direction, Reason, Truncator};
///
/// let truncator = Truncator::new(Relative::new(0.5)?)
///     .direction(Direction::Distance)
///     .max_k(2);
/// let cut = truncator.cut(&[0.10, 0.12, 0.15, 0.70, 0.72])?;
/// assert_eq!((cut.k(), cut.reason()), (2, Reason::MaxK));
/// # Ok::<(), taak_rag::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Truncator<P = Band> {
    policy: P,
    reading: Reading,
    limits: Limits,
}

impl Default for Truncator {
    /// The default policy, [`Band`], with no limits.
    fn default() -> Self {
        Self::new(Band::default())
    }
}

impl<P: Policy> Truncator<P> {
    /// A truncator with this policy and no limits.
    pub fn new(policy: P) -> Self {
        Self {
            policy,
            reading: Reading::default(),
            limits: Limits::default(),
        }
    }

    /// States whether higher or lower is better. Unstated, higher is, and a list that only rises,
    /// through five values or more, is refused because it looks like distances.
    pub fn direction(mut self, direction: Direction) -> Self {
        self.reading.direction = Some(direction);
        self
    }

    /// What to do with an absent or NaN score. The default is an error.
    pub fn missing(mut self, missing: Missing) -> Self {
        self.reading.missing = missing;
        self
    }

    /// Shows the policy only the `depth` best scores, of each list if there are several. The rest
    /// are never kept.
    pub fn depth(mut self, depth: usize) -> Self {
        self.reading.depth = Some(depth);
        self
    }

    /// Keeps at least this many, if there are so many. Every other limit wins over this one.
    pub fn min_k(mut self, min_k: usize) -> Self {
        self.limits.min_k = min_k;
        self
    }

    /// Keeps at most this many.
    pub fn max_k(mut self, max_k: usize) -> Self {
        self.limits.max_k = Some(max_k);
        self
    }

    /// Keeps no score worse than this, even if that leaves nothing. For distances it is a ceiling.
    pub fn floor(mut self, floor: f64) -> Self {
        self.limits.floor = Some(floor);
        self
    }

    /// Stops at the first item, best first, that takes the total cost past `budget`. Costs come
    /// from [`Scored::cost`] or [`cut_with_costs`](Self::cut_with_costs).
    pub fn budget(mut self, budget: f64) -> Self {
        self.limits.budget = Some(budget);
        self
    }

    /// Whether each [`Cut`] carries its [`Evidence`](crate::Evidence). Off by default.
    pub fn evidence(mut self, evidence: bool) -> Self {
        self.reading.evidence = evidence;
        self
    }

    /// The policy.
    pub fn policy(&self) -> &P {
        &self.policy
    }

    /// The direction that one list is read in: as stated, or else as the policy was learned.
    pub fn get_direction(&self) -> Direction {
        let known = self.reading.direction.or(self.policy.direction());
        known.unwrap_or_default()
    }

    /// The depth that each list is read to: as stated, or else as the policy was learned.
    pub fn get_depth(&self) -> Option<usize> {
        self.reading.depth.or(self.policy.depth())
    }

    /// A fusion that reads each list as this truncator would: to its depth, with its way with
    /// missing scores, and in its direction or else in the one that its policy learned for the list.
    pub fn fusion(&self) -> Fusion {
        let reading = Reading {
            depth: self.get_depth(),
            ..self.reading
        };
        Fusion::reading_as(reading, self.policy.directions().unwrap_or_default())
    }

    /// Whether a cut needs each item's cost, for the budget or for the policy.
    pub fn needs_costs(&self) -> bool {
        self.limits.budget.is_some() || self.policy.needs_costs()
    }

    /// Adopts the depth and direction that any of `rivals` was learned with, unless they are
    /// stated, so that all the policies of a comparison see the same lists. A rival that was learned
    /// otherwise will fail to [`validate`](Self::validate).
    pub fn shared_with(mut self, rivals: impl IntoIterator<Item = impl Policy>) -> Self {
        for rival in rivals {
            self.reading.depth = self.get_depth().or(rival.depth());
            let known = self.reading.direction.or(self.policy.direction());
            self.reading.direction = known.or(rival.direction());
        }
        self
    }

    /// The same limits and reading, around another policy.
    pub fn with_policy<Q: Policy>(&self, policy: Q) -> Truncator<Q> {
        Truncator {
            policy,
            reading: self.reading,
            limits: self.limits,
        }
    }

    /// Checks the settings now. Every cut checks them too.
    ///
    /// # Errors
    ///
    /// A limit is out of range, or the direction or depth is not what the policy was learned with.
    pub fn validate(&self) -> Result<(), Error> {
        self.limits.validate()?;
        self.reading().map(drop)
    }

    /// Cuts a list of scores, in any order. NaN is a missing score.
    ///
    /// # Errors
    ///
    /// A score is missing or infinitely good, the scores look like distances, the settings fail
    /// [`validate`](Self::validate), there is a budget but no costs, or the policy refuses.
    pub fn cut<T: Real>(&self, scores: &[T]) -> Result<Cut, Error> {
        self.cut_scores(scores, None)
    }

    /// Cuts a list of scores, with a cost for each to charge to the [`budget`](Self::budget), or for
    /// a policy that weighs costs.
    ///
    /// # Errors
    ///
    /// As [`cut`](Self::cut); also if a cost is negative or not finite, or the lengths differ.
    pub fn cut_with_costs<T: Real>(&self, scores: &[T], costs: &[f64]) -> Result<Cut, Error> {
        check_cost_count(scores.len(), costs)?;
        self.cut_scores(scores, Some(costs))
    }

    /// Cuts several lists. The costs, and the cut's positions, go by the results' numbers in
    /// `joined`. A learned policy reads every list, and any other reads the fused scores.
    ///
    /// # Errors
    ///
    /// As [`cut_with_costs`](Self::cut_with_costs) and [`rank_joined`](Self::rank_joined).
    pub fn cut_joined(&self, joined: &Joined, costs: Option<&[f64]>) -> Result<Cut, Error> {
        costs.map_or(Ok(()), |costs| check_cost_count(joined.len(), costs))?;
        self.limits.validate()?;
        self.cut_ranked::<f64>(&self.rank_joined(joined)?, costs)
    }

    /// Cuts a list of items that know their scores and costs, and the lists that they were
    /// [fused](crate::fuse) from, if they were.
    ///
    /// # Errors
    ///
    /// As [`cut_with_costs`](Self::cut_with_costs).
    pub fn cut_items<D: Scored>(&self, items: &[D]) -> Result<Cut, Error> {
        let cost = |(position, item): (_, &D)| item.cost().ok_or_else(|| self.no_cost(position));
        let costs = || items.iter().enumerate().map(cost).collect();
        let costs: Option<Vec<f64>> = self.needs_costs().then(costs).transpose()?;
        if let Some(joined) = joined_of(items) {
            return self.cut_joined(&joined, costs.as_deref());
        }
        let score = |item: &D| item.score().unwrap_or_else(|| Real::narrow(f64::NAN));
        let scores: Buffer<D::Score> = items.iter().map(score).collect();
        self.cut_scores(&scores, costs.as_deref())
    }

    /// Cuts a list of any items by the score that `key` reads from each.
    ///
    /// # Errors
    ///
    /// As [`cut`](Self::cut).
    pub fn cut_by<D, T: Real>(&self, items: &[D], key: impl FnMut(&D) -> T) -> Result<Cut, Error> {
        self.cut(&items.iter().map(key).collect::<Buffer<T>>())
    }

    /// The items to keep, moved, in their order. To have the items back after an error, call
    /// [`cut_items`](Self::cut_items) and then [`Cut::apply`].
    ///
    /// # Errors
    ///
    /// As [`cut_items`](Self::cut_items).
    pub fn select<D: Scored>(&self, items: Vec<D>) -> Result<Vec<D>, Error> {
        Ok(self.cut_items(&items)?.apply(items))
    }

    /// The items to keep, moved, in their order, by the score that `key` reads from each.
    ///
    /// # Errors
    ///
    /// As [`cut`](Self::cut).
    pub fn select_by<D, T: Real>(
        &self,
        items: Vec<D>,
        key: impl FnMut(&D) -> T,
    ) -> Result<Vec<D>, Error> {
        Ok(self.cut_by(&items, key)?.apply(items))
    }

    /// Cuts many lists in parallel, on the current rayon pool. The results are in the order of
    /// the lists, and a bad list fails alone.
    #[cfg(feature = "rayon")]
    pub fn cut_batch<T: Real, L: AsRef<[T]> + Sync>(&self, lists: &[L]) -> Vec<Result<Cut, Error>> {
        use rayon::prelude::*;

        let lists = lists.par_iter();
        lists.map(|scores| self.cut(scores.as_ref())).collect()
    }

    /// The scores as the policy would see them.
    ///
    /// # Errors
    ///
    /// A score is missing or infinitely good, the scores look like distances, or the direction or depth
    /// is not what the policy was learned with.
    pub fn rank<T: Real>(&self, scores: &[T]) -> Result<Ranked, Error> {
        Ranked::new(scores, self.reading()?)
    }

    /// The fused list as the policy would see it.
    ///
    /// # Errors
    ///
    /// A result has no score, or the depth is not what the policy was learned with.
    pub fn rank_joined(&self, joined: &Joined) -> Result<Ranked, Error> {
        joined.read(self.reading()?)
    }

    /// This truncator, keeping no more than `limit` whatever its own `max_k`.
    pub(crate) fn at_most(&self, limit: usize) -> Truncator<&P> {
        let max_k = self.limits.max_k.map_or(limit, |own| own.min(limit));
        self.with_policy(&self.policy).max_k(max_k)
    }

    /// How many results to fetch when the caller does not say.
    pub(crate) fn default_pool(&self) -> usize {
        const USUAL_POOL: usize = 100;
        self.get_depth().unwrap_or(USUAL_POOL)
    }

    /// The caller's reading, completed by what the policy was learned with.
    fn reading(&self) -> Result<Reading, Error> {
        let mut reading = self.reading;
        if let Some(learned) = self.policy.direction()
            && *reading.direction.get_or_insert(learned) != learned
        {
            return Err(Error::DirectionMismatch { learned });
        }
        if let Some(learned) = self.policy.depth() {
            let requested = *reading.depth.get_or_insert(learned);
            if requested != learned {
                return Err(Error::DepthMismatch { learned, requested });
            }
        }
        require(reading.depth != Some(0), "depth", 0.0, "at least 1")?;
        Ok(reading)
    }

    fn no_cost(&self, position: usize) -> Error {
        match self.limits.budget {
            Some(_) => Error::MissingCost { position },
            None => Error::PolicyNeedsCost { position },
        }
    }

    /// The costs, checked, if anything will read them; else none.
    fn needed<'a>(&self, costs: Option<&'a [f64]>, ranked: &Ranked) -> Result<&'a [f64], Error> {
        match costs {
            _ if !self.needs_costs() => Ok(&[]),
            Some(costs) => check_costs(costs.len(), costs).map(|()| costs),
            None if ranked.is_empty() && ranked.unscored().is_empty() => Ok(&[]),
            None => Err(self.no_cost(0)),
        }
    }

    fn cut_scores<T: Real>(&self, scores: &[T], costs: Option<&[f64]>) -> Result<Cut, Error> {
        self.limits.validate()?;
        let ranked = &self.rank(scores)?;
        let mut cut = self.cut_ranked::<T>(ranked, costs)?;
        if ranked.pinned() > 0 {
            // A pin's own score is not among the ranked ones.
            let worst = ranked.positions().filter(|&at| cut.keeps(at)).last();
            cut.threshold = worst.map(|at| scores[at].widen());
        }
        Ok(cut)
    }

    fn ask_policy(&self, ranked: &Ranked, costs: &[f64]) -> Result<Decision, Error> {
        if ranked.is_empty() {
            Ok(Decision::exactly(0).because(Reason::Empty))
        } else if self.policy.needs_costs() {
            self.policy.decide_with_costs(ranked, costs)
        } else {
            self.policy.decide(ranked)
        }
    }

    /// Cuts scores that came as `T`. Any `costs` are one for each position, and the limits are valid.
    pub(crate) fn cut_ranked<T: Real>(
        &self,
        ranked: &Ranked,
        costs: Option<&[f64]>,
    ) -> Result<Cut, Error> {
        let costs = self.needed(costs, ranked)?;
        let mut decision = match ranked.pinned() {
            0 => self.ask_policy(ranked, costs)?,
            pins if pins == ranked.len() => Decision::exactly(pins).because(Reason::TooFew),
            pins => {
                let others = ranked.without_pins();
                self.ask_policy(&others, costs)?.after_pins(pins, &others)
            }
        };
        let (scored, reason) = decision.settle(ranked);
        let missing = ranked.unscored().len();
        let keeps_missing = self.reading.missing == Missing::Keep;
        let wanted = Tally {
            order: decision.take_chosen(),
            scored,
            unscored: if keeps_missing { missing } else { 0 },
            reason,
        };
        let tally = self.limits.apply::<T>(wanted, ranked, costs);
        let worst = tally.worst_rank().map(|rank| ranked.scores()[rank]);
        Ok(Cut {
            n: ranked.len() + missing,
            missing,
            threshold: worst.map(|score| ranked.direction().orient(score)),
            reason: tally.reason,
            kept: if ranked.is_in_callers_order() && tally.order.is_none() {
                Kept::First(tally.scored)
            } else {
                Kept::from_positions(tally.positions(ranked))
            },
            evidence: decision.into_evidence(),
        })
    }
}
