//! Blocks of a series, by count or by the calendar.

use std::str::FromStr;

use jiff::ToSpan;
use taak_stats::maxima::Blocks;

use super::{DAY, YEAR, civil, parse_duration, seconds};

/// Stretches of time are counted from a Monday, so that weeks start on one.
const MONDAY: f64 = 4.0 * DAY;

/// The most blocks for each value. The rest would be empty.
const SPARSEST: f64 = 100.0;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// The length of a block.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Block {
    Values(usize),
    /// A number that divides 12.
    Months(i8),
    Seconds(f64),
}

impl FromStr for Block {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let block = match text.trim().to_lowercase().as_str() {
            "year" | "1y" => Some(Self::Months(12)),
            "quarter" => Some(Self::Months(3)),
            "month" | "1mo" => Some(Self::Months(1)),
            "week" => Some(Self::Seconds(7.0 * DAY)),
            "day" => Some(Self::Seconds(DAY)),
            "hour" => Some(Self::Seconds(3600.0)),
            other => match other.parse() {
                Ok(count) => (count > 0).then_some(Self::Values(count)),
                Err(_) => parse_duration(other)
                    .ok()
                    .filter(|&length| length > 0.0)
                    .map(Self::Seconds),
            },
        };
        block.ok_or_else(|| {
            "expected a number of values; year, quarter, month, week, day or hour; \
             or a duration such as 10min"
                .into()
        })
    }
}

/// A month from 1 to 12, given by its number or by three or more letters of its name.
pub fn parse_month(text: &str) -> Result<i8, String> {
    let text = text.trim().to_lowercase();
    let is_meant = |&(number, name): &(i8, &str)| {
        text.parse() == Ok(number) || (text.len() >= 3 && name.starts_with(&text))
    };
    let month = (1..).zip(MONTHS).find(is_meant).map(|(number, _)| number);
    month.ok_or_else(|| "expected a month, such as 10 or oct".into())
}

/// The blocks of a series whose `times` ascend. With no `block` they are years, unless there are no
/// times or the values are about a year apart already.
pub fn blocks(
    block: Option<Block>,
    first_month: Option<i8>,
    times: Option<&[f64]>,
) -> Result<Blocks, String> {
    let is_series = first_month.is_some() || times.is_some_and(|times| !is_annual(times));
    let block = block.or(is_series.then_some(Block::Months(12)));
    if first_month.is_some() && !matches!(block, Some(Block::Months(2..))) {
        return Err("--first-month applies only to a --block of year or quarter".into());
    }
    let span = || {
        let span = times.and_then(|times| Some((*times.first()?, *times.last()?, times.len())));
        span.ok_or(
            "blocks by the calendar need dates: pass --time, or a number of values to --block",
        )
    };
    let edges = match block {
        None | Some(Block::Values(1)) => return Ok(Blocks::AsGiven),
        Some(Block::Values(count)) => return Ok(Blocks::Size(count)),
        Some(Block::Months(months)) => {
            let (first, last, _) = span()?;
            months_around(first, last, months, first_month.unwrap_or(1))
                .map_err(|_| "the blocks reach past the ends of the calendar")?
        }
        Some(Block::Seconds(length)) => {
            let (first, last, count) = span()?;
            let [from, to] = [first, last].map(|time| ((time - MONDAY) / length).floor());
            if to - from > SPARSEST * count as f64 {
                return Err("nearly every block would be empty; pass a longer --block".into());
            }
            // A spare edge at each end makes up for rounding.
            let edges = (-1..(to - from) as i64 + 3).map(|i| MONDAY + (from + i as f64) * length);
            edges.collect()
        }
    };
    let (first, last, _) = span()?;
    let before = edges
        .partition_point(|&edge| edge <= first)
        .saturating_sub(1);
    let after = edges.partition_point(|&edge| edge <= last);
    Ok(Blocks::Edges(
        edges.into_iter().take(after + 1).skip(before).collect(),
    ))
}

fn is_annual(times: &[f64]) -> bool {
    let long = times
        .windows(2)
        .filter(|pair| pair[1] - pair[0] > YEAR / 2.0);
    2 * long.count() >= times.len() - times.len().min(1)
}

/// Edges every so many `months`, from before `first` to past `last`.
fn months_around(
    first: f64,
    last: f64,
    months: i8,
    first_month: i8,
) -> Result<Vec<f64>, jiff::Error> {
    let mut edge = jiff::civil::Date::new(civil(first).year() - 1, first_month, 1)?;
    let mut edges = vec![seconds(edge.into())];
    while seconds(edge.into()) <= last {
        edge = edge.checked_add(months.months())?;
        edges.push(seconds(edge.into()));
    }
    Ok(edges)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::show;

    fn edges(block: &str, first_month: Option<&str>, dates: [&str; 2]) -> Vec<String> {
        let times = dates.map(|date| seconds(date.parse().unwrap()));
        let first_month = first_month.map(|month| parse_month(month).unwrap());
        match blocks(block.parse().ok(), first_month, Some(&times)).unwrap() {
            Blocks::Edges(edges) => edges.into_iter().map(show).collect(),
            _ => Vec::new(),
        }
    }

    #[test]
    fn edges_follow_the_calendar() {
        let dates = ["1899-09-30", "1900-10-01"];
        assert_eq!(
            edges("year", None, dates),
            ["1899-01-01", "1900-01-01", "1901-01-01"]
        );
        let water_years = ["1898-10-01", "1899-10-01", "1900-10-01", "1901-10-01"];
        assert_eq!(edges("", Some("Oct"), dates), water_years);
        let seasons = edges("quarter", Some("12"), ["2024-02-29", "2024-03-01"]);
        assert_eq!(seasons, ["2023-12-01", "2024-03-01", "2024-06-01"]);
        assert_eq!(
            edges("week", None, ["2024-01-03", "2024-01-07"]),
            ["2024-01-01", "2024-01-08"]
        );
    }

    #[test]
    fn only_a_series_is_cut_unasked() {
        assert!(edges("", None, ["2001-01-20", "2001-11-03"]).is_empty());
        assert_eq!(
            edges("", None, ["2001-01-20", "2001-02-20"]),
            ["2001-01-01", "2002-01-01"]
        );
        assert!(blocks(Some(Block::Months(12)), None, None).is_err());
        assert!(blocks(Some(Block::Seconds(1.0)), None, Some(&[0.0, YEAR])).is_err());
    }
}
