//! The bounds that overrule a policy.

use taak_stats::Real;

use crate::error::require;
use crate::{Error, Ranked, Reason};

/// Costs that add up to the budget fit in it, though their rounded sum may be a little more.
const BUDGET_SLACK: f64 = 1.0 + 1e-12;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Limits {
    pub min_k: usize,
    pub max_k: Option<usize>,
    pub floor: Option<f64>,
    pub budget: Option<f64>,
}

/// What is kept: the first `scored` ranks, then the first `unscored` items with no score.
#[derive(Debug, Clone)]
pub(crate) struct Tally {
    /// The order in which the ranks are wanted, if it is not theirs. It has at least `scored`.
    pub order: Option<Vec<usize>>,
    pub scored: usize,
    pub unscored: usize,
    pub reason: Reason,
}

impl Tally {
    pub fn positions<'a>(&'a self, ranked: &'a Ranked) -> impl Iterator<Item = usize> + 'a {
        let rank = |nth| self.order.as_ref().map_or(nth, |order| order[nth]);
        let scored = (0..self.scored).filter_map(move |nth| ranked.position(rank(nth)));
        scored.chain(ranked.unscored()[..self.unscored].iter().copied())
    }

    pub fn worst_rank(&self) -> Option<usize> {
        match &self.order {
            None => self.scored.checked_sub(1),
            Some(order) => order[..self.scored].iter().copied().max(),
        }
    }

    /// Adds the best of the ranks that are not kept.
    fn raise(&mut self, fewest: usize) {
        if let Some(order) = &mut self.order {
            let mut chosen = order.clone();
            chosen.sort_unstable();
            let others = (0..).filter(|rank| chosen.binary_search(rank).is_err());
            order.extend(others.take(fewest - chosen.len()));
        }
        (self.scored, self.reason) = (fewest, Reason::MinK);
    }

    /// Keeps only ranks before `end`.
    fn stop_at(&mut self, end: usize) {
        let left = self.order.as_mut().map_or(end, |order| {
            order.retain(|&rank| rank < end);
            order.len()
        });
        if left < self.scored {
            (self.scored, self.reason) = (left, Reason::Floor);
        }
    }

    fn cap(&mut self, most: usize, reason: Reason) {
        if self.scored + self.unscored > most {
            self.scored = self.scored.min(most);
            self.unscored = most - self.scored;
            self.reason = reason;
        }
    }
}

impl Limits {
    pub fn validate(&self) -> Result<(), Error> {
        if let Some(floor) = self.floor {
            require(!floor.is_nan(), "floor", floor, "a number")?;
        }
        if let Some(budget) = self.budget {
            require(budget >= 0.0, "budget", budget, "at least 0")?;
        }
        Ok(())
    }

    /// `min_k` goes first, so that every other limit wins over it. Only a budget reads `costs`.
    pub fn apply<T: Real>(&self, mut tally: Tally, ranked: &Ranked, costs: &[f64]) -> Tally {
        let fewest = self.min_k.saturating_sub(tally.unscored).min(ranked.len());
        if tally.scored < fewest {
            tally.raise(fewest);
        }
        if let Some(floor) = self.floor {
            // Rounded as the scores were, so that an f32 score of 0.7 reaches a floor of 0.7.
            let floor = ranked.direction().orient(T::narrow(floor).widen());
            let reaching = ranked.scores().partition_point(|&score| score >= floor);
            tally.stop_at(reaching.max(ranked.pinned()));
        }
        if let Some(max_k) = self.max_k {
            tally.cap(max_k, Reason::MaxK);
        }
        if let Some(budget) = self.budget {
            let mut spent = 0.0;
            let affordable = tally.positions(ranked).take_while(|&position| {
                spent += costs[position];
                spent <= budget * BUDGET_SLACK
            });
            tally.cap(affordable.count(), Reason::Budget);
        }
        tally
    }
}

/// Checks every cost, kept or not, so that an error does not depend on where the cut falls.
pub(crate) fn check_costs(scores: usize, costs: &[f64]) -> Result<(), Error> {
    check_cost_count(scores, costs)?;
    let is_sound = |cost: &f64| *cost >= 0.0 && cost.is_finite();
    match costs.iter().position(|cost| !is_sound(cost)) {
        None => Ok(()),
        Some(position) => Err(Error::InvalidCost {
            position,
            value: costs[position],
        }),
    }
}

pub(crate) fn check_cost_count(scores: usize, costs: &[f64]) -> Result<(), Error> {
    let costs = costs.len();
    if scores != costs {
        return Err(Error::CostCount { scores, costs });
    }
    Ok(())
}
