//! The lines that people and spreadsheets put above the data.

use crate::error::{Result, quote};
use crate::output;
use crate::table::is_iteration;
use crate::text::{Reader, is_comment, is_prose};
use crate::{number, numbers};

/// How many lines may stand above the data, after any comments at the very top.
pub const MAX_TITLES: usize = 20;

/// A broken first row must be reported, not skipped, so a title looks nothing like a row.
pub fn could_be_title(line: &str) -> bool {
    let mut words = line
        .split([' ', '\t', ',', ';'])
        .filter(|word| !word.is_empty());
    let is_numeric = |word: &str| {
        number::is_number(word.trim_matches('"'))
            || word
                .trim_start_matches(['"', '-', '.'])
                .starts_with(|c: char| c.is_ascii_digit())
    };
    is_comment(line)
        || match (words.next(), words.next()) {
            (None, _) => true,
            (Some(only), None) => !is_numeric(only),
            (Some(first), Some(second)) => {
                !number::is_number(first.trim_matches('"')) && !is_iteration(second)
            }
        }
}

/// Whether a line of words could be the header of a line of numbers, and so no title.
pub fn could_head(title: &str, line: &str) -> bool {
    let count = numbers::first_words(line).len();
    let divides_both = |mark: char| line.contains(mark) && title.contains(mark);
    !is_comment(title)
        && ([',', ';', '\t'].into_iter().any(divides_both)
            || (count > 1 && title.split_whitespace().count() == count))
}

/// Drops the comments at the top, however many. The last stays, since NumPy writes its header so.
pub fn skip_comments(reader: &mut Reader) -> Result<()> {
    let could_be_row = |line: &str| line.split_whitespace().nth(1).is_some_and(is_iteration);
    reader.skip_to_last(|line| is_prose(line) || (is_comment(line) && !could_be_row(line)))
}

/// Drops the first `count` lines, and says so of any that is not marked as something to drop.
pub fn skip(reader: &mut Reader, count: usize) -> Result<()> {
    for index in 0..count {
        let line = reader.peek(index)?.unwrap_or_default();
        let is_marked = is_comment(line) || line.trim_start_matches('"').starts_with("sep=");
        if !is_marked && line.contains(char::is_alphanumeric) {
            let message = format!("skipped {} as a title", quote(line));
            output::warn(reader.error(index, message));
        }
    }
    reader.skip(count);
    Ok(())
}
