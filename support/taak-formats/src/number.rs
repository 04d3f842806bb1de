//! Numbers as people and spreadsheets write them.

use super::delimiter::Delimiter;
use crate::error::quote;

/// What stands for "no value".
const MISSING: [&str; 11] = [
    "", "nan", "-nan", "+nan", "null", "none", "na", "n/a", "#n/a", "<na>", "\\n",
];

/// Longer text is not worth copying to see whether it is a number with separators.
const LONGEST_NUMBER: usize = 100;

/// What French and Swiss spreadsheets put between thousands.
const THOUSANDS_SPACES: [char; 3] = ['\u{a0}', '\u{202f}', '\u{2019}'];

/// The decimal mark of a file. It settles only `1,234` and `1.234`: the rest can be read one way.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum DecimalMark {
    #[default]
    Point,
    Comma,
}

impl DecimalMark {
    /// The mark that some of a column's values show, or else the one that goes with the delimiter.
    pub fn of<T: AsRef<str>>(values: &[T], delimiter: Delimiter) -> Self {
        let numbers_with = |mark: char| {
            let values = values.iter().map(AsRef::as_ref);
            values.filter(move |value| value.contains(mark) && is_number(value))
        };
        let is_decimal_comma =
            |value: &str| value.rfind(',') > value.rfind('.') && !is_grouped(value, ',');
        if numbers_with(',').any(is_decimal_comma)
            || (delimiter == Delimiter::SEMICOLON && numbers_with('.').next().is_none())
        {
            Self::Comma
        } else {
            Self::Point
        }
    }
}

/// Whether `text` is a number or a missing value, with either decimal mark.
pub fn is_number(text: &str) -> bool {
    parse(text, DecimalMark::Point).is_ok() || parse(text, DecimalMark::Comma).is_ok()
}

/// Whether `text` is a number and not a missing value.
pub fn is_present(text: &str) -> bool {
    is_number(text) && !is_missing(text)
}

/// Whether `text` stands for "no value".
pub fn is_missing(text: &str) -> bool {
    let text = text.trim();
    MISSING.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Reads a number. A missing value is NaN.
#[inline]
pub fn parse(text: &str, mark: DecimalMark) -> Result<f64, String> {
    match text.parse() {
        Ok(value) if mark == DecimalMark::Point => Ok(value),
        _ => parse_local(text.trim(), mark),
    }
}

fn parse_local(text: &str, mark: DecimalMark) -> Result<f64, String> {
    if is_missing(text) {
        return Ok(f64::NAN);
    }
    let not_a_number = || format!("{} is not a number", quote(text));
    if text.len() > LONGEST_NUMBER {
        return Err(not_a_number());
    }
    let signed = text.replace('\u{2212}', "-").replace(THOUSANDS_SPACES, "");
    let (decimal, thousands) = match (signed.rfind(','), signed.rfind('.')) {
        (Some(comma), Some(point)) if comma > point => (',', '.'),
        (Some(_), Some(_)) | (None, None) => ('.', ','),
        (Some(_), None) if signed.matches(',').count() > 1 => ('.', ','),
        (Some(_), None) if mark == DecimalMark::Point && is_grouped(&signed, ',') => {
            return Err(ambiguous(text, ','));
        }
        (Some(_), None) => (',', '.'),
        (None, Some(_)) if mark == DecimalMark::Comma && is_grouped(&signed, '.') => {
            return Err(ambiguous(text, '.'));
        }
        (None, Some(_)) => ('.', ','),
    };
    let (whole, fraction) = signed.split_once(decimal).unwrap_or((&signed, ""));
    if fraction.contains(thousands) || (whole.contains(thousands) && !is_grouped(whole, thousands))
    {
        return Err(not_a_number());
    }
    let plain = signed.replace(thousands, "").replace(decimal, ".");
    plain.parse().map_err(|_| not_a_number())
}

/// Whether `text` could be a whole number with `separator` between its thousands.
fn is_grouped(text: &str, separator: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['-', '+'])
        .split_once(separator)
        .is_some_and(|(first, rest)| {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && is_digits(first)
                && rest
                    .split(separator)
                    .all(|group| group.len() == 3 && is_digits(group))
        })
}

fn ambiguous(text: &str, mark: char) -> String {
    format!(
        "{} is ambiguous, since {mark:?} could mark its decimals or its thousands; \
         save the numbers with a decimal point and no thousands separator",
        quote(text)
    )
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{Comma, Point};
    use super::*;

    #[test]
    fn a_number_with_one_reading_is_read_under_either_mark() {
        for (text, value) in [
            ("0.512", 0.512),
            ("0,512", 0.512),
            ("12,5", 12.5),
            (" .5\u{a0}", 0.5),
            ("\u{2212}1,5E-03", -0.0015),
            ("1,234.5", 1234.5),
            ("1\u{a0}234,5", 1234.5),
            ("1.234,5", 1234.5),
            ("1,234,567", 1_234_567.0),
        ] {
            assert_eq!(parse(text, Point), Ok(value), "{text}");
            assert_eq!(parse(text, Comma), Ok(value), "{text}");
        }
    }

    #[test]
    fn three_digits_after_the_other_mark_are_refused() {
        assert_eq!(parse("1.234", Point), Ok(1.234));
        assert_eq!(parse("1,234", Comma), Ok(1.234));
        assert!(parse("1,234", Point).unwrap_err().contains("ambiguous"));
        assert!(parse("1.234", Comma).unwrap_err().contains("ambiguous"));
    }

    #[test]
    fn other_text_is_not_a_number() {
        for text in [
            "1,2,3", "0.9,0.8", "1.2.3", "12%", "(3)", "3-", "0x10", "1 2", ",", "-",
        ] {
            assert!(!is_number(text), "{text}");
        }
    }

    #[test]
    fn missing_values_are_nan() {
        for text in ["", " ", "NaN", "null", "None", "NA", "#N/A"] {
            assert!(parse(text, Point).unwrap().is_nan(), "{text}");
        }
    }
}
