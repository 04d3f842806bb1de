//! Times that are written out. Each usual pattern is tried on the whole column.

use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::strtime::BrokenDownTime;

use super::{DAY, TimeFormat, Times, Unreadable, seconds};
use crate::error::quote;

/// A `-` stands for each of [`SEPARATORS`].
const DATES: [&str; 19] = [
    "%Y-%m-%d",
    "%d-%m-%Y",
    "%m-%d-%Y",
    "%Y-%b-%d",
    "%d-%b-%Y",
    "%d-%B-%Y",
    "%b-%d-%Y",
    "%B-%d-%Y",
    "%b %d, %Y",
    "%B %d, %Y",
    "%d%b%Y",
    "%Y%m%d",
    "%d-%b-%y",
    "%d-%m-%y",
    "%m-%d-%y",
    "%y-%m-%d",
    "%Y-%m",
    "%m-%Y",
    "%b-%Y",
];
const SEPARATORS: [&str; 4] = ["-", "/", ".", " "];

/// With spaces, they come from columns of their own.
const CLOCKS: [&str; 9] = [
    "%H:%M:%S%.f",
    "%H:%M",
    "%I:%M:%S%.f %p",
    "%I:%M %p",
    "%H %M %S%.f",
    "%H %M",
    "%H%M%S",
    "%H%M",
    "%H",
];
const OFFSETS: [&str; 3] = ["%:z", "%z", "%:::z"];

/// Dates of nothing but digits, with their lengths.
const DIGITS: [(usize, &str); 5] = [
    (6, "%Y%m"),
    (8, "%Y%m%d"),
    (10, "%Y%m%d%H"),
    (12, "%Y%m%d%H%M"),
    (14, "%Y%m%d%H%M%S"),
];

/// A time on its own clock, and how many seconds that is ahead of UTC.
type Stamp = (f64, Option<i32>);

pub fn read(texts: &[&str], format: &TimeFormat) -> Result<Times, Unreadable> {
    if let TimeFormat::Pattern(pattern) = format {
        return column(texts, pattern, whole).map_err(|at| {
            let message = format!(
                "the time {} does not fit --time-format {pattern}",
                quote(texts[at])
            );
            (at, message)
        });
    }
    let is_allowed = |pattern: &&&str| match format {
        TimeFormat::DayFirst => !pattern.starts_with("%m-%d") && !pattern.starts_with("%y"),
        TimeFormat::MonthFirst => !pattern.starts_with("%d-%m") && !pattern.starts_with("%y"),
        _ => true,
    };
    let mut farthest = 0;
    let mut found: Option<(&str, Times)> = None;
    for &pattern in DATES.iter().filter(is_allowed) {
        // A month alone is no rival to a whole date, whose day it would take for an hour.
        if !pattern.contains("%d") && (found.is_some() || farthest > 0) {
            break;
        }
        for separator in SEPARATORS {
            match (
                column(texts, &pattern.replace('-', separator), usual),
                &found,
            ) {
                (Err(at), _) => farthest = farthest.max(at),
                (Ok(times), None) => found = Some((pattern, times)),
                (Ok(times), Some((first, others))) if times.seconds != others.seconds => {
                    let at =
                        std::iter::zip(&times.seconds, &others.seconds).position(|(a, b)| a != b);
                    let at = at.unwrap_or_default();
                    return Err((at, ambiguous(texts[at], first, pattern)));
                }
                _ => {}
            }
        }
    }
    found.map(|(_, times)| times).ok_or_else(|| {
        let like = if farthest > 0 {
            " like those above it"
        } else {
            ""
        };
        let message = format!(
            "{} is not a date{like}; check --time, or give the pattern, as in \
             --time-format '%d/%m/%Y %H:%M'",
            quote(texts[farthest])
        );
        (farthest, message)
    })
}

fn ambiguous(text: &str, first: &str, second: &str) -> String {
    let (doubt, other) = if [first, second].contains(&"%y-%m-%d") {
        ("day, month and year", ", or a pattern such as %y-%m-%d")
    } else {
        ("day and month", "")
    };
    format!(
        "the {doubt} of {} could be swapped; pass --time-format day-first or \
         --time-format month-first{other}",
        quote(text)
    )
}

/// Dates such as 19140102, if all are. A few seconds of Unix time could pass for the hours of a day.
pub fn read_digits(texts: &[&str]) -> Option<Times> {
    let &(length, pattern) = DIGITS
        .iter()
        .find(|(length, _)| *length == texts[0].len())?;
    let is_plausible = |text: &&str| text.len() == length && ("1600".."2400").contains(text);
    let is_one_day = length > 8 && texts.iter().all(|text| text.get(..8) == texts[0].get(..8));
    if !texts.iter().all(is_plausible) || (is_one_day && length == 10) {
        return None;
    }
    column(texts, pattern, whole).ok()
}

/// All the times on one clock, or the index of one that cannot be read. The clock is the one that
/// is farthest ahead, so that with summer time no midnight slips into the day before.
fn column(
    texts: &[&str],
    pattern: &str,
    read: fn(&str, &str) -> Option<Stamp>,
) -> Result<Times, usize> {
    let stamps = (0..texts.len()).map(|at| read(pattern, texts[at]).ok_or(at));
    let stamps: Vec<Stamp> = stamps.collect::<Result<_, _>>()?;
    let clock = stamps
        .iter()
        .filter_map(|&(_, offset)| offset)
        .max()
        .unwrap_or(0);
    let on_clock = |(time, offset): Stamp| time + f64::from(clock - offset.unwrap_or(clock));
    Ok(Times {
        seconds: stamps.into_iter().map(on_clock).collect(),
        guessed_century: pattern.contains("%y"),
    })
}

/// A time that is all in `pattern`.
fn whole(pattern: &str, text: &str) -> Option<Stamp> {
    let parts = BrokenDownTime::parse(pattern, text).ok()?;
    if let Some(instant) = parts.timestamp() {
        return Some((instant.as_duration().as_secs_f64(), None));
    }
    let clock = parts
        .hour()
        .map_or(Ok(Time::midnight()), |_| parts.to_time());
    let time = DateTime::from_parts(day(&parts)?, clock.ok()?);
    Some((seconds(time), parts.offset().map(|offset| offset.seconds())))
}

/// As [`by_pattern`], but several times as fast on `2024-01-31` and `2024-01-31 12:00:00`.
fn usual(pattern: &str, text: &str) -> Option<Stamp> {
    if pattern == DATES[0]
        && let [b'1'..=b'9', _, _, _, b'-', _, _, b'-', _, _, clock @ ..] = text.as_bytes()
        && let [] | [_, _, _, b':', _, _, b':', _, _] = clock
        && let Ok(time) = text.parse()
    {
        return Some((seconds(time), None));
    }
    by_pattern(pattern, text)
}

/// A date in `pattern`, which may follow a weekday and be followed by a time of day.
fn by_pattern(pattern: &str, text: &str) -> Option<Stamp> {
    let text = text.trim_start_matches('[').trim_end_matches(']');
    let weekday = |pattern| Some(prefix(pattern, text)?.1);
    let text = if text.starts_with(char::is_alphabetic) {
        ["%A, ", "%a, ", "%A ", "%a "]
            .into_iter()
            .find_map(weekday)
            .unwrap_or(text)
    } else {
        text
    };
    // The USGS writes 00 for the unknown day or month of a historic flood.
    let known = (text.len() == 10 && text.ends_with("-00") && pattern == DATES[0])
        .then(|| text.replace("-00", "-01"));
    let (parts, rest) = prefix(pattern, known.as_deref().unwrap_or(text))?;
    // `%Y` takes a year of any length, and so would take a day for one.
    let day = day(&parts).filter(|day| day.year() >= 1000)?;
    let midnight = seconds(day.into());
    if rest.is_empty() {
        return Some((midnight, None));
    }
    let clock = rest.strip_prefix(['T', 't', ' ', ':', ',', '_']);
    let (since, offset) = time_of_day(clock.filter(|_| pattern.contains("%d"))?.trim_start())?;
    Some((midnight + since, offset))
}

fn day(parts: &BrokenDownTime) -> Option<Date> {
    if parts.day().is_some() || parts.day_of_year().is_some() {
        return parts.to_date().ok();
    }
    Date::new(parts.year()?, parts.month().unwrap_or(1), 1).ok()
}

fn time_of_day(text: &str) -> Option<Stamp> {
    // `130` could be 1:30 or 13:00.
    if [3, 5].contains(&text.bytes().take_while(u8::is_ascii_digit).count()) {
        return None;
    }
    // Gauges call the end of a day 24:00.
    if let Some(rest) = text.strip_prefix("24") {
        let (since, offset) = time_of_day(&format!("00{rest}"))?;
        return (since == 0.0).then_some((DAY, offset));
    }
    let text = text.replace(',', ".");
    CLOCKS.iter().find_map(|pattern| {
        let (parts, rest) = prefix(pattern, &text)?;
        let since = parts.to_time().ok()?.duration_since(Time::midnight());
        Some((since.as_secs_f64(), offset(rest.trim_start())?))
    })
}

/// `None` if `text` is no zone. One that has only a name, such as CET, is the file's own clock.
fn offset(text: &str) -> Option<Option<i32>> {
    let is_name = |text: &str| {
        (3..=4).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_uppercase())
    };
    match text {
        "Z" | "z" | "UTC" | "GMT" => Some(Some(0)),
        _ if text.is_empty() || is_name(text) => Some(None),
        _ => OFFSETS.iter().find_map(|pattern| {
            let (parts, rest) = prefix(pattern, text)?;
            let is_done = rest.is_empty() || rest.starts_with('[') || is_name(rest.trim_start());
            is_done.then(|| parts.offset().map(|offset| offset.seconds()))
        }),
    }
}

fn prefix<'a>(pattern: &str, text: &'a str) -> Option<(BrokenDownTime, &'a str)> {
    let (parts, used) = BrokenDownTime::parse_prefix(pattern, text).ok()?;
    Some((parts, text.get(used..)?))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 2000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_quick_reading_is_the_pattern_s(
            text in "[0-2][09][0-9]{2}-[01][0-9]-[0-3][0-9]([Tt _][0-2][0-9]:[0-6][09][:+][056][09]Z?)?",
        ) {
            prop_assert_eq!(usual(DATES[0], &text), by_pattern(DATES[0], &text));
        }
    }
}
