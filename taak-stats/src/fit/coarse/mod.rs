//! Excesses that are known only to lie in an interval (rounded) or beyond a limit (censored).

mod distance;
mod imitate;
mod likelihood;

use std::marker::PhantomData;

use super::{Estimator, Fit};
use crate::{Error, Gpd, Real, order};

/// Two parameters can match any two groups exactly, in many ways.
const MIN_GROUPS: usize = 3;

/// Equal records of an excess from `low` to `high`: the same if it is exact, and infinite if it is
/// censored.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Group {
    low: f64,
    high: f64,
    count: usize,
}

impl Group {
    fn is_censored(&self) -> bool {
        self.high.is_infinite()
    }
}

/// A sample of rounded or censored excesses.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Coarse {
    /// Ascending, in units of `unit`. A limit comes before a step that begins at it.
    groups: Vec<Group>,
    /// The median record, which keeps the parameters near 1.
    unit: f64,
    step: Option<f64>,
}

impl Coarse {
    /// The steps, if any, begin at 0. A censored record is known to have reached its step.
    fn new(excesses: &[f64], censored: &[bool], step: Option<f64>) -> Self {
        let mut records: Vec<_> = std::iter::zip(excesses, censored)
            .map(|(&excess, &censored)| {
                let low = step.map_or(excess, |step| (excess / step).floor());
                (low, censored)
            })
            .collect();
        records.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        let width = f64::from(step.is_some());
        let median = records[records.len() / 2].0 + width / 2.0;
        let group = |equal: &[(f64, bool)]| {
            let (low, censored) = equal[0];
            let high = if censored { f64::INFINITY } else { low + width };
            Group {
                low: low / median,
                high: high / median,
                count: equal.len(),
            }
        };
        Self {
            groups: records.chunk_by(|a, b| a == b).map(group).collect(),
            unit: median * step.unwrap_or(1.0),
            step,
        }
    }

    pub fn censored(&self) -> usize {
        let censored = self.groups.iter().filter(|group| group.is_censored());
        censored.map(|group| group.count).sum()
    }

    /// Each group, after how many records are in it or beyond it.
    fn at_risk(&self) -> impl Iterator<Item = (usize, &Group)> {
        let total: usize = self.groups.iter().map(|group| group.count).sum();
        self.groups.iter().scan(total, |left, group| {
            *left -= group.count;
            Some((*left + group.count, group))
        })
    }

    /// The uncensored excesses in ascending order, each with its empirical survival probability by
    /// Herd and Johnson's form of the Kaplan–Meier estimate.
    pub fn plotting_positions(&self) -> Vec<(f64, f64)> {
        let (mut survival, mut positions) = (1.0, Vec::new());
        for (at_risk, group) in self.at_risk().filter(|(_, group)| !group.is_censored()) {
            for left in (at_risk + 1 - group.count..=at_risk).rev() {
                survival *= left as f64 / (left + 1) as f64;
                positions.push((self.unit * group.low.midpoint(group.high), survival));
            }
        }
        positions
    }
}

impl<T: Real> Fit<T> {
    /// Fits positive `excesses`, of which there is at least one, by maximum likelihood.
    pub(crate) fn of_coarse(
        excesses: Vec<f64>,
        censored: &[bool],
        step: Option<f64>,
    ) -> Result<Self, Error> {
        let coarse = Coarse::new(&excesses, censored, step);
        let uncensored = coarse.groups.iter().filter(|group| !group.is_censored());
        let found = uncensored.count();
        if found < MIN_GROUPS {
            let needed = MIN_GROUPS;
            return Err(Error::TooCoarse { needed, found });
        }
        let is_representable = |(gpd, _): &(Gpd<f64>, f64)| {
            Gpd::new(T::narrow(gpd.shape()), T::narrow(gpd.scale())).is_ok()
        };
        let (gpd, log_likelihood) = coarse.solve().filter(is_representable).ok_or_else(|| {
            let (smallest, largest) = order::extremes(&excesses);
            Error::RangeTooWide { smallest, largest }
        })?;
        Ok(Self {
            gpd,
            excesses,
            log_likelihood,
            boundary: gpd.shape() == -1.0,
            estimator: Estimator::MaximumLikelihood,
            coarse: Some(coarse),
            width: PhantomData,
        })
    }
}
