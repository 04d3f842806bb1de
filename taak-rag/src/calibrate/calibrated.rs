//! The learned policy.

use std::sync::Arc;

use taak_stats::Real;

use super::Target;
use super::abstention::Abstention;
use super::features::{Feature, costs_by_rank};
use super::model::{Model, Range};
use super::rule::{Prospects, Rule};
use crate::error::require;
use crate::fusion::Joined;
use crate::limits::check_costs;
use crate::policy::Band;
use crate::{Decision, Direction, Error, Missing, Policy, Ranked, Reason, Truncator};

/// A policy learned by a [`Calibrator`](super::Calibrator).
///
/// It belongs to the retrievers whose scores it saw. A [`Truncator`] adopts the
/// [depth](Policy::depth) and [direction](Policy::direction) that it was learned with, and refuses
/// others. A longer list is read down to that depth, and a shorter one is cut as it is. Several
/// lists must come in the number, order and [directions](Policy::directions) that it saw; how they
/// were fused does not matter. With several lists, or with costs, it may keep a result and drop a
/// better ranked one.
///
/// With the `serde` feature, it serialises as a policy file, which `to_json` and `from_json` write
/// and read. Like every policy it also has a spelling, a long one, that it prints as and parses.
#[derive(Debug, Clone, PartialEq)]
pub struct Calibrated {
    pub(super) target: Target,
    pub(super) depth: usize,
    /// One for each list.
    pub(super) directions: Vec<Direction>,
    pub(super) queries: usize,
    /// With none, the default policy cuts whatever is not refused.
    pub(super) learned: Option<(Arc<Model>, Rule)>,
    pub(super) abstention: Option<Abstention>,
}

impl Calibrated {
    /// What it aims at.
    pub fn target(&self) -> Target {
        self.target
    }

    /// How many labelled queries it was learned from. With none it only abstains, cuts other
    /// queries as the default does, and has no probabilities.
    pub fn queries(&self) -> usize {
        self.queries
    }

    /// The most that it refuses of ordinary queries, as a share, if it
    /// [abstains](super::Calibrator::abstain).
    pub fn abstains(&self) -> Option<f64> {
        self.abstention.as_ref().map(|own| own.alpha)
    }

    /// The probability that each result is relevant, in the order of `scores`. It is NaN for one
    /// that has no score, or lies beyond the depth. Abstention does not change it.
    ///
    /// # Errors
    ///
    /// As [`Truncator::cut_with_costs`], or the policy was learned with no labels.
    pub fn probabilities<T: Real>(
        &self,
        scores: &[T],
        costs: Option<&[f64]>,
    ) -> Result<Vec<f64>, Error> {
        self.by_position(&self.reader().rank(scores)?, scores.len(), costs)
    }

    /// As [`probabilities`](Self::probabilities), for each result of several lists.
    ///
    /// # Errors
    ///
    /// As [`Truncator::cut_joined`], or the policy was learned with no labels.
    pub fn probabilities_joined(
        &self,
        joined: &Joined,
        costs: Option<&[f64]>,
    ) -> Result<Vec<f64>, Error> {
        self.by_position(&self.reader().rank_joined(joined)?, joined.len(), costs)
    }

    fn reader(&self) -> Truncator<&Self> {
        Truncator::new(self).missing(Missing::Drop)
    }

    fn by_position(
        &self,
        ranked: &Ranked,
        results: usize,
        costs: Option<&[f64]>,
    ) -> Result<Vec<f64>, Error> {
        let (model, _) = self.learned.as_ref().ok_or(Error::NoProbabilities)?;
        let mut by_position = vec![f64::NAN; results];
        if !ranked.is_empty() {
            check_lists(&self.directions, ranked)?;
            costs.map_or(Ok(()), |costs| check_costs(results, costs))?;
            let prospects = prospects(model, ranked, costs)?;
            for (position, probability) in ranked.positions().zip(prospects.probabilities) {
                by_position[position] = probability;
            }
        }
        Ok(by_position)
    }

    fn decide_with(&self, ranked: &Ranked, costs: Option<&[f64]>) -> Result<Decision, Error> {
        check_lists(&self.directions, ranked)?;
        if (self.abstention.as_ref()).is_some_and(|own| own.refuses(ranked)) {
            return Ok(Decision::exactly(0).because(Reason::Abstained));
        }
        match &self.learned {
            Some((model, rule)) if !ranked.is_empty() => {
                Ok(rule.decide(&prospects(model, ranked, costs)?))
            }
            _ => Band::default().decide(ranked),
        }
    }

    /// Refuses values that no calibration could have given.
    pub(super) fn checked(self) -> Result<Self, Error> {
        let lists = self.directions.len();
        require(self.depth > 0, "depth", 0.0, "at least 1")?;
        require(lists > 0, "directions", 0.0, "one for each list")?;
        if let Some(abstention) = &self.abstention {
            abstention.check(lists)?;
        }
        let Some((model, rule)) = &self.learned else {
            let only_abstains = self.abstention.is_some() && self.target == Target::F1;
            let expected = "0 if there is no model, with the target f1 and `abstain`";
            let is_sound = only_abstains && self.queries == 0;
            return require(is_sound, "queries", self.queries as f64, expected).map(|()| self);
        };
        require(!model.features.is_empty(), "features", 0.0, "at least 1")?;
        for (&feature, &Range { low, high }) in model.features.iter().zip(&model.ranges) {
            let is_sound = low.is_finite() && high.is_finite() && low <= high;
            require(
                is_sound,
                feature.kind(),
                low,
                "a finite range, from low to high",
            )?;
            if let Feature::List(list, _) = feature {
                let expected = "the number of a list that `directions` has";
                require(list < lists, "features", list as f64 + 1.0, expected)?;
            }
        }
        match *rule {
            Rule::RelevantWeight(weight) => {
                let is_sound = self.target == Target::F1 && weight > 0.0 && weight.is_finite();
                let expected = "positive, and go with the target f1";
                require(is_sound, "relevant-weight", weight, expected)?;
            }
            Rule::MinShare(share) => {
                let (most, expected) = if self.fits_version_1() {
                    (1.0, "from 0 to 1, and go with a recall target")
                } else {
                    (f64::MAX, "at least 0, and not go with the target f1")
                };
                let is_sound = self.target != Target::F1 && (0.0..=most).contains(&share);
                require(is_sound, "min-share", share, expected)?;
            }
        }
        Ok(self)
    }

    /// Whether version 1 of the policy file and of the spelling can hold it.
    pub(super) fn fits_version_1(&self) -> bool {
        let Some((model, _)) = &self.learned else {
            return false;
        };
        matches!(self.target, Target::F1 | Target::Recall(_))
            && self.abstention.is_none()
            && self.directions.len() == 1
            && model.features == Feature::of_one_list()
    }
}

/// Refuses lists that are not as many as `learned`, or not in those directions.
pub(super) fn check_lists(learned: &[Direction], ranked: &Ranked) -> Result<(), Error> {
    let lists = ranked.lists();
    if lists.len() != learned.len() {
        let (learned, given) = (learned.len(), lists.len());
        return Err(Error::ListsMismatch { learned, given });
    }
    let differs = |&list: &usize| lists[list].direction() != learned[list];
    match (0..lists.len()).find(differs) {
        None => Ok(()),
        Some(list) => {
            let learned = learned[list];
            Err(Error::DirectionMismatch { learned }.in_list(list))
        }
    }
}

/// Any `costs` go by position, and are sound. They count only if the model was learned with costs.
pub(super) fn prospects<'a>(
    model: &Model,
    ranked: &'a Ranked,
    costs: Option<&[f64]>,
) -> Result<Prospects<'a>, Error> {
    let missing = Error::PolicyNeedsCost { position: 0 };
    let costs = (model.needs_costs() && !ranked.is_empty()).then(|| costs.ok_or(missing));
    let costs = costs_by_rank(ranked, costs.transpose()?);
    Ok(Prospects {
        probabilities: model.probabilities(ranked, &costs)?,
        ranked,
        costs,
    })
}

impl Policy for Calibrated {
    fn decide(&self, ranked: &Ranked) -> Result<Decision, Error> {
        self.decide_with(ranked, None)
    }

    fn decide_with_costs(&self, ranked: &Ranked, costs: &[f64]) -> Result<Decision, Error> {
        // A truncator has checked the costs, but anyone may call this.
        let last = ranked.positions().max().unwrap_or(0);
        self.decide_with(ranked, Some(costs).filter(|costs| last < costs.len()))
    }

    fn direction(&self) -> Option<Direction> {
        match self.directions[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    fn depth(&self) -> Option<usize> {
        Some(self.depth)
    }

    fn directions(&self) -> Option<&[Direction]> {
        Some(&self.directions)
    }

    fn needs_costs(&self) -> bool {
        (self.learned.as_ref()).is_some_and(|(model, _)| model.needs_costs())
    }
}
