//! Why a command stopped, and the exit code that says so.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug)]
pub enum Error {
    /// The input is wrong, or a file cannot be read or written.
    Data(String),
    /// The command line is wrong.
    Usage(String),
    /// Whoever was reading the output has stopped, as `head` does.
    ClosedPipe,
}

impl Error {
    pub fn data(message: impl Display) -> Self {
        Self::Data(message.to_string())
    }

    pub fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    /// A file that could not be opened, read or written.
    pub fn file(path: impl AsRef<Path>, cause: impl Display) -> Self {
        Self::Data(format!("{}: {cause}", path.as_ref().display()))
    }

    /// Bad data on a line of the named input.
    pub fn at(name: &str, line: u64, message: impl Display) -> Self {
        Self::Data(format!("{name}, line {line}: {message}"))
    }

    pub fn exit_code(&self) -> u8 {
        match self {
            Self::ClosedPipe => 0,
            Self::Data(_) => 1,
            Self::Usage(_) => 2,
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Data(message) | Self::Usage(message) => f.write_str(message),
            Self::ClosedPipe => f.write_str("the output was closed"),
        }
    }
}

impl std::error::Error for Error {}

/// Readers name their file themselves, so a bare I/O error comes from writing the output.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Data(format!("cannot write the output: {error}")),
        }
    }
}

/// A piece of the input as a message shows it: quoted, short, and with control characters escaped.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 80;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The first few of some names, for a message that says what there was to choose from.
pub fn quote_all<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST: usize = 12;
    let mut names = names.into_iter();
    let mut shown: Vec<_> = names.by_ref().take(MOST).map(quote).collect();
    if names.next().is_some() {
        shown.push("…".into());
    }
    shown.join(", ")
}

/// A name as it is typed after an option.
pub fn typed(name: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_.,-@".contains(c);
    match name.chars().all(is_plain) && !name.is_empty() {
        true => name.to_owned(),
        false => format!(
            "'{}'",
            name.replace('\'', r"'\''").replace(char::is_control, " ")
        ),
    }
}

pub fn describe_rise(first: f64, last: f64) -> String {
    // Padding would run to hundreds of digits.
    let [first, last] = [first, last].map(|score| match score.abs() {
        1e16.. => format!("{score:e}"),
        _ => score.to_string(),
    });
    format!(
        "the scores rise from {first} to {last}, as distances do; pass --scores distance if lower \
         is better, or --scores similarity --any-order if higher is"
    )
}

/// Why the library refused some scores, with the options of the command line as the remedy.
pub fn describe_refusal(error: &taak_rag::Error) -> String {
    use taak_rag::Error as Refusal;
    let result = error.position().map_or(0, |position| position + 1);
    match error {
        Refusal::MissingScore { .. } => format!(
            "the score at position {result} is missing or NaN; pass --missing drop or --missing keep"
        ),
        Refusal::InfiniteScore { value, .. } => {
            format!(
                "the score at position {result} is {value}; give it a finite score, or pass --sentinel inf if it pins the result"
            )
        }
        Refusal::MissingCost { .. } => format!("the result at position {result} has no cost"),
        Refusal::InvalidCost { value, .. } => {
            format!(
                "the cost at position {result} is {value}; a cost must be finite and at least 0"
            )
        }
        Refusal::CostCount { scores, costs, .. } => {
            format!("{scores} scores have {costs} costs; check --cost-field")
        }
        Refusal::LooksLikeDistances { first, last, .. } => describe_rise(*first, *last),
        Refusal::TooManyScores {
            policy,
            count,
            limit,
            ..
        } => format!(
            "{count} scores are too many for `{policy}` with these options; pass --depth {limit} or less"
        ),
        other => other.to_string(),
    }
}
