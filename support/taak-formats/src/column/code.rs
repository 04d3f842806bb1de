//! What the user says that a word or a number stands for.

use std::str::FromStr;

/// A code for a missing value, or with `CODE=VALUE` for a value.
#[derive(Debug, Clone, PartialEq)]
pub struct Code {
    text: String,
    /// So that `-9999` also stands for `-9999.0`.
    number: Option<f64>,
    /// NaN for a missing value.
    meaning: f64,
}

impl Code {
    /// The codes of a list such as `M,T=0,-999`. A comma between digits is part of its code.
    pub fn list(text: &str) -> impl Iterator<Item = &str> {
        let is_divider = |&(at, _): &(usize, &str)| {
            let is_digit = |c: char| c.is_ascii_digit();
            !(text[..at].ends_with(is_digit) && text[at + 1..].starts_with(is_digit))
        };
        let ends: Vec<_> = text
            .match_indices(',')
            .filter(is_divider)
            .map(|(at, _)| at)
            .collect();
        let mut start = 0;
        let ends = ends.into_iter().chain([text.len()]);
        ends.map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
    }

    /// What a cell stands for, given its text and the number that it is, if it is one.
    pub(super) fn meaning_of(codes: &[Self], text: &str, number: Option<f64>) -> Option<f64> {
        let matches = |code: &&Self| {
            // A file of 32-bit floats may show a code with other digits than its documentation.
            let is_near =
                |(a, b): (f64, f64)| a == b || (a.abs() > 1e19 && (a / b - 1.0).abs() < 1e-5);
            code.text == text || code.number.zip(number).is_some_and(is_near)
        };
        codes.iter().find(matches).map(|code| code.meaning)
    }

    /// The remedy for a cell that is no number.
    pub(super) fn advice(text: &str) -> String {
        let is_plain = text
            .chars()
            .all(|c| c.is_alphanumeric() || "-._+/".contains(c));
        let typed = |tail: &str| match is_plain {
            true => format!("{text}{tail}"),
            false => format!("'{}{tail}'", text.replace('\'', r"'\''")),
        };
        if text.len() > 24 || text.contains(char::is_control) {
            return String::new();
        }
        format!(
            "; if it is a code, pass --missing-code {} to leave it out, or --missing-code {} to \
             read it as 0",
            typed(""),
            typed("=0")
        )
    }
}

impl FromStr for Code {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let finite = |text: &str| text.trim().parse().ok().filter(|x: &f64| x.is_finite());
        let (code, meaning) = match text.rsplit_once('=') {
            // `<=0.01` is a code as it stands.
            Some((code, value)) if !code.ends_with(['<', '>']) => {
                (code, finite(value).ok_or("expected CODE, or CODE=NUMBER")?)
            }
            _ => (text, f64::NAN),
        };
        Ok(Self {
            text: code.trim().into(),
            number: finite(code),
            meaning,
        })
    }
}
