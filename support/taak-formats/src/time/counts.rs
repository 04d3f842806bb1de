//! Times that are numbers: years, Unix times, and the days that spreadsheets count.

use jiff::civil::{Date, DateTime};

use super::{DAY, TimeFormat, Times, Unreadable, seconds};
use crate::error::quote;

/// What a spreadsheet calls 1 January 1970.
const SERIAL_OF_1970: f64 = 25_569.0;

pub fn number(text: &str) -> Option<f64> {
    let parsed = text.parse().or_else(|_| text.replace(',', ".").parse());
    parsed.ok().filter(|number: &f64| number.is_finite())
}

pub fn read(texts: &[&str], format: &TimeFormat) -> Result<Times, Unreadable> {
    let refuse = |at: usize, why: &str| (at, format!("the time {} {why}", quote(texts[at])));
    let numbers = (0..texts.len())
        .map(|at| number(texts[at]).ok_or_else(|| refuse(at, "is not a number")))
        .collect::<Result<Vec<_>, _>>()?;
    let format = match format {
        TimeFormat::Detect => detect(&numbers).map_err(|at| {
            let why = "could count anything; pass --time-format unix (seconds), unix-ms, serial \
                       (a spreadsheet's days), year, or a pattern such as %Y%m%d";
            refuse(at, why)
        })?,
        given => given.clone(),
    };
    let calendar = seconds(DateTime::MIN)..=seconds(DateTime::MAX);
    let convert = |(at, &number): (usize, &f64)| {
        let time = match format {
            TimeFormat::Unix(per_second) => Some(number / per_second),
            // The fraction of a day has too few digits for less than a second.
            TimeFormat::Serial => Some(((number - SERIAL_OF_1970) * DAY).round()),
            _ => of_year(number),
        };
        time.filter(|time| calendar.contains(time))
            .ok_or_else(|| refuse(at, "is outside the calendar; check --time-format"))
    };
    Ok(Times {
        seconds: numbers
            .iter()
            .enumerate()
            .map(convert)
            .collect::<Result<_, _>>()?,
        guessed_century: false,
    })
}

/// Each unit of Unix time has its own range of sizes from 1973 to 2286, or as long before 1970.
fn detect(numbers: &[f64]) -> Result<TimeFormat, usize> {
    if numbers.iter().all(|year| (1000.0..3000.0).contains(year)) {
        return Ok(TimeFormat::Year);
    }
    let size = |at: usize| numbers[at].abs();
    let largest = (0..numbers.len()).max_by(|&a, &b| size(a).total_cmp(&size(b)));
    let largest = largest.unwrap_or_default();
    [1.0, 1e3, 1e6, 1e9]
        .into_iter()
        .find(|per_second| (1e8..1e10).contains(&(size(largest) / per_second)))
        .map(TimeFormat::Unix)
        .ok_or(largest)
}

fn of_year(year: f64) -> Option<f64> {
    let start = Date::new(year.floor() as i16, 1, 1).ok()?;
    let passed = (year - year.floor()) * f64::from(start.days_in_year());
    Some(seconds(start.into()) + passed * DAY)
}
