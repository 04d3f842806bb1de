//! The extrapolations: quantiles, return levels, and how rare given levels are.

use serde::Serialize;
use taak_report::significant;
use taak_stats::{Error, Interval};

use super::analysis::Analysis;

const DEFAULT_YEARS: [f64; 4] = [10.0, 50.0, 100.0, 1000.0];

#[derive(Debug, Default, Serialize)]
pub(super) struct Levels {
    pub quantiles: Vec<Quantile>,
    pub return_levels: Vec<ReturnLevel>,
    #[serde(rename = "levels")]
    pub rarities: Vec<Rarity>,
    /// Messages on what was asked for but lies short of the threshold.
    #[serde(skip)]
    pub left_out: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(super) struct Quantile {
    pub probability: f64,
    #[serde(flatten)]
    pub level: Interval<f64>,
    pub expected_shortfall: Interval<f64>,
}

#[derive(Debug, Serialize)]
pub(super) struct ReturnLevel {
    pub period: f64,
    #[serde(flatten)]
    pub level: Interval<f64>,
}

#[derive(Debug, Serialize)]
pub(super) struct Rarity {
    pub level: f64,
    pub exceedance_probability: f64,
    pub return_period: f64,
}

impl Levels {
    pub fn new(analysis: &Analysis) -> Result<Self, Error> {
        let Analysis {
            args,
            model,
            intervals,
            ..
        } = analysis;
        let unit = args.period_unit();
        let mut levels = Self::default();
        let probabilities = or_else(&args.quantiles, || default_probabilities(analysis));
        levels.quantiles = levels.answer("--quantile", &probabilities, 1.0, |probability| {
            Ok(Quantile {
                probability,
                level: intervals.quantile(probability)?,
                expected_shortfall: intervals.expected_shortfall(probability)?,
            })
        })?;
        let periods = or_else(&args.periods, || default_periods(analysis));
        levels.return_levels = levels.answer("--return-period", &periods, unit, |period| {
            let level = intervals.return_level(period * unit)?;
            Ok(ReturnLevel { period, level })
        })?;
        if args.per_year.is_none() && levels.return_levels.len() < periods.len() {
            let hint = "a return period counts values; for years, pass --per-year";
            levels.left_out.push(hint.to_owned());
        }
        levels.rarities = levels.answer("--level", &args.levels, 1.0, |level| {
            Ok(Rarity {
                level,
                exceedance_probability: model.exceedance_probability(level)?,
                return_period: model.return_period(level)? / unit,
            })
        })?;
        Ok(levels)
    }

    /// An automatic threshold may land beyond what was asked, which should not cost the rest.
    fn answer<R>(
        &mut self,
        option: &str,
        asked: &[f64],
        unit: f64,
        row: impl Fn(f64) -> Result<R, Error>,
    ) -> Result<Vec<R>, Error> {
        let mut rows = Vec::new();
        for &value in asked {
            match row(value) {
                Err(Error::OutsideTail { limit, .. }) => self.left_out.push(format!(
                    "{option} {value} is left out: it is not in the fitted tail, which begins at {}",
                    significant(limit / unit, 7)
                )),
                row => rows.push(row?),
            }
        }
        Ok(rows)
    }
}

fn or_else(asked: &[f64], default: impl FnOnce() -> Vec<f64>) -> Vec<f64> {
    if asked.is_empty() {
        default()
    } else {
        asked.to_vec()
    }
}

/// Powers of ten, from the first that is well inside the tail to the first that is past the data.
fn default_probabilities(analysis: &Analysis) -> Vec<f64> {
    let observations = analysis.model.observations();
    let first = (2 * observations / analysis.model.exceedances()).ilog10() + 1;
    let last = (observations.ilog10() + 1).max(first + 1);
    let probability = |power| {
        let one_in = 10_u64.pow(power) as f64;
        analysis.args.side().pick(one_in - 1.0, 1.0) / one_in
    };
    (first..=last).map(probability).collect()
}

fn default_periods(analysis: &Analysis) -> Vec<f64> {
    let Some(per_year) = analysis.args.per_year else {
        return Vec::new();
    };
    let in_tail = |years: &f64| analysis.model.return_level(years * per_year).is_ok();
    DEFAULT_YEARS.into_iter().filter(in_tail).collect()
}
