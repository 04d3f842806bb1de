//! Results that come a row each in columns: TREC, CSV, TSV, or one number to a line.

use std::borrow::Cow;

use super::delimiter::Delimiter;
use super::list::Row;
use super::number::{self, DecimalMark};
use super::text::{is_comment, is_prose};
use super::words::Words;

#[derive(Debug, Clone)]
pub struct Table {
    pub delimiter: Delimiter,
    /// The header as it was written.
    pub header: Option<String>,
    /// The rule below it, after a line end, in a table that is drawn with lines.
    pub rule: String,
    /// How many fields a row has, and how many of them the header names.
    pub width: usize,
    pub named_width: usize,
    pub query: Option<usize>,
    pub id: Option<usize>,
    pub score: usize,
    pub cost: Option<usize>,
    pub mark: DecimalMark,
    /// Whether the last field is the tag of a TREC run.
    pub tagged: bool,
}

impl Table {
    /// A table with no header, of which only the scores are read.
    pub fn new(delimiter: Delimiter, width: usize, score: usize) -> Self {
        Self {
            delimiter,
            header: None,
            rule: String::new(),
            width,
            named_width: width,
            query: None,
            id: None,
            score,
            cost: None,
            mark: DecimalMark::Point,
            tagged: false,
        }
    }

    /// A table of which only the scores are read. Empty names at the end of the header are padding.
    pub fn with_header(header: &str, delimiter: Delimiter, score: usize) -> Self {
        let names = delimiter.split(header);
        Self {
            header: Some(header.to_owned()),
            named_width: names
                .iter()
                .rposition(|name| !name.is_empty())
                .map_or(0, |last| last + 1),
            ..Self::new(delimiter, names.len(), score)
        }
    }

    /// What each column is called in the header, or else its number.
    pub fn names(&self) -> Vec<String> {
        let header = self
            .delimiter
            .split(self.header.as_deref().unwrap_or_default());
        let is_run = self.header.is_none() && (self.id, self.score) == (Some(2), 4);
        let name = |index: usize| match header.get(index) {
            Some(name) if !name.is_empty() => name.to_string(),
            _ if is_run && index == 3 => "rank".into(),
            _ => (index + 1).to_string(),
        };
        (0..self.width).map(name).collect()
    }

    /// Reads a record. Comments, rules, a count of the rows, empty rows and a repeated header give
    /// nothing.
    #[inline]
    pub fn row<'a>(&self, record: &'a str) -> Result<Option<Row<'a>>, String> {
        match self.ordinary_row(record) {
            Some(row) => Ok(Some(row)),
            None => self.any_row(record),
        }
    }

    /// A shortcut for the rows of a clean TREC run. It declines whatever needs a second look.
    #[inline]
    fn ordinary_row<'a>(&self, record: &'a str) -> Option<Row<'a>> {
        if self.delimiter != Delimiter::Whitespace
            || self.mark != DecimalMark::Point
            || self.cost.is_some()
            || may_be_comment(record)
        {
            return None;
        }
        let words = Words::of(record).filter(|words| words.count() == self.width)?;
        let score = words.get(self.score).parse().ok()?;
        let field = |index| Cow::from(words.get(index));
        Some(Row {
            query: self.query.map(field),
            id: self.id.map(field),
            score,
            cost: None,
        })
    }

    fn any_row<'a>(&self, record: &'a str) -> Result<Option<Row<'a>>, String> {
        if may_be_comment(record) && self.is_wordy_comment(record) {
            return Ok(None);
        }
        let is_scored = |row: &Row<'_>| !row.score.is_nan() || !is_row_count(record);
        self.data_row(record)
            .map(|row| row.filter(is_scored))
            .or_else(|message| {
                // An id can begin with `#`, so a line with all its fields is a row, and here a bad one.
                let is_row = self.width > 1 && self.delimiter.split(record).len() == self.width;
                let is_remark = is_prose(record)
                    || is_rule(record)
                    || is_row_count(record)
                    || (is_comment(record) && !is_row);
                if is_remark || self.header.as_deref() == Some(record) {
                    Ok(None)
                } else {
                    Err(message)
                }
            })
    }

    /// A comment may have as many fields as a row, and a number in the place of the score. In a
    /// table with commas, it gives itself away by a space after each.
    fn is_wordy_comment(&self, record: &str) -> bool {
        let mut words = record.split_ascii_whitespace();
        let is_spaced = |line: &str| line.split(',').skip(1).all(|field| field.starts_with(' '));
        match self.delimiter {
            Delimiter::COMMA => {
                is_prose(record)
                    && is_spaced(record)
                    && !self.header.as_deref().is_none_or(is_spaced)
            }
            Delimiter::Whitespace if words.nth(1).is_none_or(|word| !is_iteration(word)) => {
                let has_rank = words.nth(1).is_some_and(number::is_number);
                is_prose(record) || (is_comment(record) && self.tagged && !has_rank)
            }
            _ => false,
        }
    }

    fn data_row<'a>(&self, record: &'a str) -> Result<Option<Row<'a>>, String> {
        let mut row = Row::default();
        let (mut score, mut cost) = (Cow::default(), None);
        let (mut count, mut filled) = (0, 0);
        self.delimiter.for_each_field(record, |index, field| {
            count = index + 1;
            if !field.is_empty() {
                filled = count;
            }
            let is = |column| Some(index) == column;
            if is(self.cost) {
                cost = Some(field.clone());
            }
            if is(self.query) {
                row.query = Some(field.clone());
            }
            if is(self.id) && !field.is_empty() {
                row.id = Some(field.clone());
            }
            if index == self.score {
                score = field;
            }
        });
        if filled == 0 && self.delimiter != Delimiter::None {
            return Ok(None);
        }
        if count < self.named_width || filled > self.width {
            return Err(self.wrong_width(count));
        }
        if row.query.as_deref() == Some("") {
            return Err("the query is empty; name it on every row".into());
        }
        row.score = number::parse(&score, self.mark)?;
        row.cost = cost
            .map(|cost| number::parse(&cost, self.mark))
            .transpose()?;
        Ok(Some(row))
    }

    fn wrong_width(&self, count: usize) -> String {
        let model = if self.header.is_some() {
            "the header"
        } else {
            "the first row"
        };
        let cause = match self.delimiter {
            _ if count < self.width => "is the file cut off?",
            Delimiter::Byte(_) => "put quotes around a field that holds the delimiter",
            _ => "a field cannot hold a space",
        };
        let fields = if count == 1 { "field" } else { "fields" };
        format!("{count} {fields} where {model} has {}; {cause}", self.width)
    }

    /// The query of a record, without reading the rest where that can be helped.
    #[inline]
    pub fn query_of<'a>(&self, record: &'a str) -> Option<Cow<'a, str>> {
        let is_plain = self.delimiter == Delimiter::Whitespace
            && self.header.is_none()
            && !may_be_comment(record);
        if is_plain {
            record
                .split_ascii_whitespace()
                .nth(self.query?)
                .map(Cow::from)
        } else {
            self.query?;
            self.row(record).ok()??.query
        }
    }

    /// Whether a last row with no line end has only the start of the tag that its query had before.
    pub fn is_cut_in_tag(&self, before: &str, last: &str) -> bool {
        match (
            &self.delimiter.split(before)[..],
            &self.delimiter.split(last)[..],
        ) {
            ([query, _, _, _, _, tag], [same_query, _, _, _, _, stump]) if self.tagged => {
                query == same_query && tag != stump && tag.starts_with(&**stump)
            }
            _ => false,
        }
    }
}

/// Whether this is what stands in the second field of TREC files.
pub fn is_iteration(field: &str) -> bool {
    field == "0" || field.eq_ignore_ascii_case("Q0")
}

/// A line that is drawn across a table, as by psql, MySQL, SQLite, DuckDB or Markdown.
pub fn is_rule(line: &str) -> bool {
    let is_dash = |c: char| matches!(c, '-' | '=' | '─' | '━' | '═' | '╌');
    let is_joint = |c: char| matches!(c, '+' | '|' | ':' | ' ' | '\t' | '\u{2500}'..='\u{257f}');
    line.chars().all(|c| is_dash(c) || is_joint(c)) && line.matches(is_dash).count() >= 3
}

/// What a database prints below a table: `(20 rows)` in any language, `20 rows in set`, its timing.
pub fn is_row_count(line: &str) -> bool {
    let text =
        line.trim_matches(|c: char| c.is_whitespace() || ('\u{2500}'..='\u{257f}').contains(&c));
    let words = Vec::from_iter(
        text.split([' ', '(', ')', '['])
            .filter(|word| !word.is_empty())
            .take(6),
    );
    let is_count = |[count, noun]: &[&str; 2]| {
        let is_bracketed =
            text.starts_with('(') && words.len() == 2 && noun.chars().all(char::is_alphabetic);
        count.parse::<u64>().is_ok() && (is_bracketed || ["row", "rows"].contains(noun))
    };
    !text.contains([',', ';', '\t', '|', '│'])
        && (words.array_windows().any(is_count) || text.starts_with("Time: "))
}

#[inline]
fn may_be_comment(record: &str) -> bool {
    matches!(
        record.trim_ascii_start().as_bytes(),
        [b'#' | b'/' | b'`', ..]
    )
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(5),
            failure_persistence: None,
            ..ProptestConfig::with_cases(2000)
        })]

        #[test]
        fn the_shortcut_reads_a_row_as_the_long_way_does(record in "( ?[#q0-9]{1,2}[ \t]){4}-?[0-9][.,]?[0-9]{0,3}( [a-z]{1,9}){0,2}") {
            let table = Table { query: Some(0), id: Some(2), ..Table::new(Delimiter::Whitespace, 6, 4) };

            prop_assert_eq!(table.row( &record), table.any_row( &record));
        }
    }
}
