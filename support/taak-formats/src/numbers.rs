//! Bare numbers, several to a line.

use std::ops::Range;

use super::list::{List, Row};
use super::number::{self, DecimalMark};
use super::text::Fault;

/// Where the numbers of a line lie. Spaces, semicolons or commas divide them; a comma counts only
/// at the end of a word, or on a line with nothing else to divide it, since `0,9 0,8` is two.
pub fn spans(line: &str) -> Box<dyn Iterator<Item = Range<usize>> + '_> {
    let span = move |word: &str| {
        let start = word.as_ptr().addr() - line.as_ptr().addr();
        start..start + word.len()
    };
    let divided_by = move |mark: char| {
        let line = line.trim_end();
        let line = line.strip_suffix(mark).unwrap_or(line);
        Box::new(line.split(mark).map(str::trim).map(span))
    };
    let is_one_word = !line.trim().contains(char::is_whitespace);
    if line.contains(';') {
        divided_by(';')
    } else if line.contains(", ") || (is_one_word && line.contains(',') && !is_one_number(line)) {
        divided_by(',')
    } else {
        Box::new(line.split_whitespace().map(span))
    }
}

/// `0,9` is one number, but `100,200,300` is three.
fn is_one_number(word: &str) -> bool {
    word.matches(',').count() == 1 && !word.contains('.') && number::is_number(word)
}

/// The list on a line that begins at `offset`.
pub fn list(line: &str, offset: usize, query: String, mark: DecimalMark) -> Result<List, Fault> {
    let mut list = List::new(query, offset);
    for span in spans(line) {
        number::parse(&line[span.clone()], mark)
            .map(|score| Row {
                score,
                ..Row::default()
            })
            .and_then(|row| list.push(row, offset + span.start..offset + span.end))
            .map_err(|message| Fault::new(offset, message))?;
    }
    Ok(list)
}

/// The first words of a line, which are enough to tell what kind of line it is.
pub fn first_words(line: &str) -> Vec<&str> {
    spans(line).take(100).map(|span| &line[span]).collect()
}
