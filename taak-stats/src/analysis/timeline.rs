//! How long a series was observed.

use crate::{Error, order};

/// Spacings within this share of one another are alike, as months are, or days as the clocks change.
const ALIKE: f64 = 0.15;

/// Between events, a gap is this many times the spacing that nine in ten stay within. Events that
/// come at random leave one such in ten billion.
const SILENCE: f64 = 10.0;

/// In days, the longest pause of a series that rests at night or at weekends.
const LONG_WEEKEND: f64 = 5.5;

const DAYS_A_YEAR: f64 = 365.2425;

/// The time that a series covers.
///
/// Most spacings of a regular series are alike, and any longer one is a gap, unless such pauses come
/// every day or every week, as a market's do. Between irregular events, only a silence far longer
/// than the others is a gap.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct TimeObserved {
    /// The years observed, without the gaps.
    pub years: f64,
    /// The number of gaps.
    pub gaps: usize,
    /// The years that they last.
    pub years_in_gaps: f64,
}

impl TimeObserved {
    /// `times` are finite and ascend.
    pub(super) fn new(times: &[f64], year: f64) -> Result<Self, Error> {
        let mut lengths: Vec<f64> = spacings(times).map(|(_, length)| length).collect();
        let is_one_at_a_time = 10 * lengths.len() >= 9 * (times.len() - 1);
        let longest = match usual(&mut lengths).filter(|_| is_one_at_a_time) {
            Some(step) => {
                let longer = spacings(times).filter(|&(_, length)| length > 1.5 * step);
                let starts: Vec<f64> = longer.map(|(start, _)| start).collect();
                let mut cycles: Vec<f64> = spacings(&starts).map(|(_, cycle)| cycle).collect();
                let days = usual(&mut cycles).map(|cycle| cycle / year * DAYS_A_YEAR);
                let is_every = |cycle| days.is_some_and(|days| is_alike(days, cycle));
                match cycles.len() {
                    3.. if is_every(1.0) || is_every(7.0) => LONG_WEEKEND * year / DAYS_A_YEAR,
                    _ => 1.5 * step,
                }
            }
            None if lengths.is_empty() => 0.0,
            None => SILENCE * order::quantile(&lengths, 0.9),
        };
        let (ordinary, gaps) = lengths.split_at(lengths.partition_point(|&l| l <= longest));
        // The last value before each gap, and the last of all, each cover an ordinary spacing.
        let spacing = ordinary.iter().sum::<f64>() / ordinary.len() as f64;
        let years = spacing * (lengths.len() + 1) as f64 / year;
        if !years.is_normal() {
            return Err(Error::Conflict {
                reason: "the times span no length that can be measured in years",
            });
        }
        Ok(Self {
            years,
            gaps: gaps.len(),
            years_in_gaps: gaps
                .iter()
                .fold(0.0, |sum, gap| sum + (gap - spacing) / year),
        })
    }
}

/// The start and length of each spacing above 0.
fn spacings(times: &[f64]) -> impl Iterator<Item = (f64, f64)> {
    let spacings = times.windows(2).map(|pair| (pair[0], pair[1] - pair[0]));
    spacings.filter(|&(_, length)| length > 0.0)
}

/// Sorts `lengths`, and gives their median if most of them are like it.
fn usual(lengths: &mut [f64]) -> Option<f64> {
    order::sort(lengths);
    let median = *lengths.get(lengths.len().checked_sub(1)? / 2)?;
    let alike = lengths.iter().filter(|&&length| is_alike(length, median));
    (2 * alike.count() > lengths.len()).then_some(median)
}

fn is_alike(length: f64, usual: f64) -> bool {
    (length / usual - 1.0).abs() <= ALIKE
}
