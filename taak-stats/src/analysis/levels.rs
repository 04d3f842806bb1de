//! The extrapolations: quantiles, return levels, and how rare given levels are.

use super::{Basis, Question, TailAnalysis, Warning};
use crate::{Error, Interval, Real, check};

const DEFAULT_YEARS: [f64; 4] = [10.0, 50.0, 100.0, 1000.0];

/// No default period is longer than this many times the years observed.
const FARTHEST: f64 = 100.0;

/// Where an answer came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Source {
    /// The fitted distribution.
    Model,
    /// The values themselves, since it is short of the threshold. A level's interval is then
    /// between two order statistics, and a probability's is Wilson's.
    Data,
}

/// A quantile, or value at risk.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Quantile<T> {
    /// The probability of a value at or below the level.
    pub probability: f64,
    /// The level.
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub level: Interval<T>,
    /// The mean of the values beyond it.
    pub expected_shortfall: Interval<T>,
    /// Where it came from.
    pub from: Source,
}

/// The level that is passed once in a period, on average.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ReturnLevel<T> {
    /// The period.
    pub period: f64,
    /// The level.
    #[cfg_attr(feature = "serde", serde(flatten))]
    pub level: Interval<T>,
    /// Where it came from.
    pub from: Source,
}

/// How rarely a level is passed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Rarity<T> {
    /// The level.
    pub level: f64,
    /// The probability that a value is beyond it.
    pub exceedance_probability: T,
    /// The mean time from one passing to the next.
    pub return_period: T,
    /// The probability with its interval.
    pub exceedance_probability_interval: Interval<T>,
    /// The period with its interval.
    pub return_period_interval: Interval<T>,
    /// Where it came from.
    pub from: Source,
}

impl<T: Real> TailAnalysis<T> {
    /// One more row of [`quantiles`](Self#structfield.quantiles).
    ///
    /// # Errors
    ///
    /// If `probability` is not from 0 to 1.
    pub fn quantile(&self, probability: f64) -> Result<Quantile<T>, Error> {
        let (level, from) = self.basis.answer(Question::Quantile(probability), 1.0)?;
        Ok(Quantile {
            probability,
            level,
            expected_shortfall: self.basis.answer(Question::Shortfall(probability), 1.0)?.0,
            from,
        })
    }

    /// One more row of [`return_levels`](Self#structfield.return_levels).
    ///
    /// # Errors
    ///
    /// If `period` is not positive, or is so short that no level is passed that often.
    pub fn return_level(&self, period: f64) -> Result<ReturnLevel<T>, Error> {
        check::parameter("return period", period, "positive", |period| period > 0.0)?;
        let values = period * self.per_year.unwrap_or(1.0);
        let (level, from) = self.basis.answer(Question::ReturnLevel(values), 1.0)?;
        Ok(ReturnLevel {
            period,
            level,
            from,
        })
    }

    /// One more row of [`levels`](Self#structfield.levels).
    ///
    /// # Errors
    ///
    /// If `level` is not finite.
    pub fn rarity(&self, level: f64) -> Result<Rarity<T>, Error> {
        check::parameter("level", level, "finite", f64::is_finite)?;
        let unit = self.per_year.unwrap_or(1.0);
        let (probability, from) = self.basis.answer(Question::Probability(level), 1.0)?;
        let (period, _) = self.basis.answer(Question::Period(level), unit)?;
        Ok(Rarity {
            level,
            exceedance_probability: probability.estimate(),
            return_period: period.estimate(),
            exceedance_probability_interval: probability,
            return_period_interval: period,
            from,
        })
    }

    /// Fills in the rows that the options ask for.
    pub(super) fn extrapolate(&mut self) -> Result<(), Error> {
        let options = self.basis.options.clone();
        let or_else = |asked: Vec<f64>, default| if asked.is_empty() { default } else { asked };
        for probability in or_else(options.quantiles, self.default_probabilities()) {
            self.quantiles.push(self.quantile(probability)?);
        }
        let mut any_is_short = false;
        for period in or_else(options.return_periods, self.default_periods()) {
            let row = self.return_level(period);
            any_is_short |= !row.is_ok_and(|row| row.from == Source::Model);
            match row {
                Err(Error::OutsideTail { .. }) => {
                    self.warnings.push(Warning::PeriodTooShort { period });
                }
                row => self.return_levels.push(row?),
            }
        }
        if any_is_short && self.per_year.is_none() {
            self.warnings.push(Warning::PeriodsCountValues);
        }
        for level in options.levels {
            self.levels.push(self.rarity(level)?);
        }
        Ok(())
    }

    /// Powers of ten, from the first that is well inside the tail to the first that is past the data.
    fn default_probabilities(&self) -> Vec<f64> {
        let first = (2 * self.observations / self.exceedances).ilog10() + 1;
        let last = (self.observations.ilog10() + 1).max(first + 1);
        let probability = |power| {
            let one_in = 10_u64.pow(power) as f64;
            self.tail.pick(one_in - 1.0, 1.0) / one_in
        };
        (first..=last).map(probability).collect()
    }

    fn default_periods(&self) -> Vec<f64> {
        let Some(per_year) = self.per_year else {
            return Vec::new();
        };
        let longest = (self.time_observed).map_or(f64::INFINITY, |time| FARTHEST * time.years);
        let frame = self.basis.model.frame();
        let suits =
            |&years: &f64| years <= longest && frame.period_hazard(years * per_year).is_ok();
        DEFAULT_YEARS.into_iter().filter(suits).collect()
    }
}

impl<T: Real> Basis<T> {
    /// The answer, in this `unit`, with every source of doubt.
    pub(super) fn answer(
        &self,
        question: Question,
        unit: f64,
    ) -> Result<(Interval<T>, Source), Error> {
        let (interval, source) = match question.interval(&self.intervals) {
            Err(outside @ Error::OutsideTail { .. }) => {
                (self.read_off(question)?.ok_or(outside)?, Source::Data)
            }
            own => (self.widened(question, own?)?, Source::Model),
        };
        Ok((interval.map(|value| value / unit), source))
    }

    fn widened(&self, question: Question, own: Interval<f64>) -> Result<Interval<f64>, Error> {
        let (mut widened, mut is_silent) = (own, false);
        for doubt in &self.doubts {
            match doubt.interval(question) {
                Ok(second) => widened = widened.holding(second),
                // Rounded values would only add the width of a step.
                Err(_) => is_silent = self.data.recording.step.is_none(),
            }
        }
        // Where a model that has a say is silent, the values speak for it.
        let near = self.options.side().pick(own.lower(), own.upper());
        let leaves_the_tail = self.model.threshold().widen().excess(near) < 0.0;
        let values_speak = match question {
            Question::Quantile(_) | Question::ReturnLevel(_) => is_silent || leaves_the_tail,
            Question::Probability(_) | Question::Period(_) => is_silent,
            Question::Shape | Question::Shortfall(_) => false,
        };
        if !values_speak {
            return Ok(widened);
        }
        Ok((self.read_off(question)?).map_or(widened, |read| widened.holding(read)))
    }
}
