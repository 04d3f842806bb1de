//! Dates and durations, as the seconds that the statistics take.
//!
//! A time is the seconds since 1970 began on the file's own clock, so that its calendar is the
//! file's. Where times have offsets from UTC, that clock is the one farthest ahead.

pub mod calendar;
mod counts;
mod spelling;

use std::str::FromStr;

use jiff::civil::{DateTime, date};
use jiff::{SignedDuration, Span, SpanRelativeTo};

use crate::error::quote;

pub const DAY: f64 = 86_400.0;

/// The mean year of the calendar.
pub const YEAR: f64 = 365.2425 * DAY;

const EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);

/// How the times of a column are written.
#[derive(Debug, Clone, Default, PartialEq)]
pub enum TimeFormat {
    /// The one usual way that fits all of them.
    #[default]
    Detect,
    DayFirst,
    MonthFirst,
    /// Since 1970, in units of which so many make a second.
    Unix(f64),
    /// A spreadsheet's count of days.
    Serial,
    /// Years, which may have a fraction.
    Year,
    /// A pattern of `strptime`.
    Pattern(String),
}

impl FromStr for TimeFormat {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Ok(match text {
            "day-first" => Self::DayFirst,
            "month-first" => Self::MonthFirst,
            "unix" => Self::Unix(1.0),
            "unix-ms" => Self::Unix(1e3),
            "unix-us" => Self::Unix(1e6),
            "unix-ns" => Self::Unix(1e9),
            "serial" => Self::Serial,
            "year" => Self::Year,
            _ if text.contains('%') => Self::Pattern(text.into()),
            _ => {
                return Err(
                    "expected day-first, month-first, unix, unix-ms, unix-us, unix-ns, \
                            serial, year, or a pattern such as '%d/%m/%Y %H:%M'"
                        .into(),
                );
            }
        })
    }
}

/// Which of some texts is no time, and why.
pub type Unreadable = (usize, String);

#[derive(Debug, Default)]
pub struct Times {
    pub seconds: Vec<f64>,
    /// Whether the years had two digits, and were taken to be from 1969 to 2068.
    pub guessed_century: bool,
}

/// Reads a whole column of times, since only all of them together show which way they are written.
pub fn read(texts: &[&str], format: &TimeFormat) -> Result<Times, Unreadable> {
    let Some(first) = texts.first() else {
        return Ok(Times::default());
    };
    match format {
        TimeFormat::Unix(_) | TimeFormat::Serial | TimeFormat::Year => counts::read(texts, format),
        TimeFormat::Detect if counts::number(first).is_some() => {
            spelling::read_digits(texts).map_or_else(|| counts::read(texts, format), Ok)
        }
        _ => spelling::read(texts, format),
    }
}

pub fn seconds(time: DateTime) -> f64 {
    time.duration_since(EPOCH).as_secs_f64()
}

/// The date and time, or the nearest that the calendar has.
pub fn civil(seconds: f64) -> DateTime {
    let since = SignedDuration::try_from_secs_f64(seconds.clamp(-1e15, 1e15));
    EPOCH.saturating_add(since.unwrap_or_default())
}

/// The date, with the time of day unless that is midnight.
pub fn show(seconds: f64) -> String {
    let has_clock = seconds.floor().rem_euclid(DAY) != 0.0;
    let pattern = if has_clock { "%F %T" } else { "%F" };
    civil(seconds).strftime(pattern).to_string()
}

/// The year, with the share of it that has passed.
pub fn decimal_year(time: f64) -> f64 {
    let day = civil(time).date();
    let passed = time - seconds(day.first_of_year().into());
    f64::from(day.year()) + passed / (f64::from(day.days_in_year()) * DAY)
}

/// The seconds in a duration such as `48h`, `3d` or `1h 30m`.
pub fn parse_duration(text: &str) -> Result<f64, String> {
    let duration = |span: Span| span.to_duration(SpanRelativeTo::days_are_24_hours());
    match text.trim().parse().and_then(duration) {
        Ok(duration) if !duration.is_negative() => Ok(duration.as_secs_f64()),
        _ => Err(format!(
            "{} is not a duration such as 90s, 30min, 48h, 3d or 2w",
            quote(text)
        )),
    }
}
