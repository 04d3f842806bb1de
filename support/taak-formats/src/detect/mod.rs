//! Tells the format of an input from its first lines, reading no further than it must.

mod json;
mod tables;
pub mod titles;

pub use json::enter_json;
pub use tables::{enter_table, trec_run};

use self::tables::Header;
use super::check::{RANKS_ARE_NO_SCORES, doubt_query};
use super::delimiter::Delimiter;
use super::fields::Fields;
use super::layout::{Layout, Rows};
use super::list::Row;
use super::number::{self, DecimalMark};
use super::numbers;
use super::table::Table;
use super::text::{Framing, Reader, is_comment};
use crate::error::{Error, Result, quote};
use crate::output;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// A TREC run: query Q0 document rank score tag
    Trec,
    /// JSON Lines: a result, or a query's results, on each line
    Jsonl,
    /// JSON, such as the response of a search engine or a reranker
    Json,
    /// A table with a header, divided by commas, semicolons or bars
    Csv,
    /// A table with a header, divided by tabs
    Tsv,
    /// Bare scores: one to a line, or a query's to a line
    Numbers,
}

impl Format {
    /// The delimiters that a table may have under `format`.
    pub fn delimiters(format: Option<Self>) -> &'static [Delimiter] {
        match format {
            None => &Delimiter::ALL,
            Some(Self::Csv) => &Delimiter::ALL[..4],
            Some(Self::Tsv) => &[Delimiter::TAB],
            Some(Self::Trec) => &[Delimiter::Whitespace],
            Some(Self::Json | Self::Jsonl | Self::Numbers) => &[],
        }
    }
}

/// Finds the layout, and leaves `reader` at the first record of data.
pub fn detect(reader: &mut Reader, format: Option<Format>, fields: &Fields) -> Result<Layout> {
    let mut layout = guess(reader, format, fields)?;
    if let Layout::Rows(rows) = &mut layout
        && let Some(name) = rows.query_name()
    {
        // A fault is reported when the rows before it have been answered.
        let row = |index| {
            Some(
                rows.row(reader.peek(index).ok()??, 0)
                    .ok()?
                    .map(Row::into_owned),
            )
        };
        let doubt = doubt_query(&name, fields, (0..).map_while(row).flatten());
        if let Some((is_sure, message)) = doubt {
            output::warn(reader.error(0, message));
            if is_sure {
                rows.forget_query();
            }
        }
    }
    Ok(layout)
}

/// The layout in which each line stands alone, so that a bad one, even the first, spoils no other.
pub fn requests(reader: &mut Reader, format: Option<Format>, fields: &Fields) -> Result<Layout> {
    match format {
        Some(Format::Trec | Format::Csv | Format::Tsv) => Err(Error::usage(
            "--keep-going takes a JSON value or a query's scores on each line, and no table",
        )),
        Some(Format::Json) => {
            reader.reframe(Framing::Json);
            Ok(Layout::JsonLists(fields.clone()))
        }
        _ => Ok(Layout::Requests(fields.clone())),
    }
}

fn guess(reader: &mut Reader, format: Option<Format>, fields: &Fields) -> Result<Layout> {
    titles::skip_comments(reader)?;
    let mut detector = Detector {
        reader,
        format,
        fields,
    };
    let (mut index, mut title, mut doubtful) = (0, String::new(), None);
    while let Some(line) = detector.reader.glimpse(index)? {
        if json::starts(&line, format) {
            titles::skip(detector.reader, index)?;
            return json::layout(detector.reader, format, fields);
        }
        match tables::header(detector.reader, index, format, fields)? {
            Some(Header::Sure(table)) => return detector.start_table(index, table),
            Some(Header::Doubtful(table)) => doubtful = doubtful.or(Some((index, table))),
            None => {}
        }
        if let Some(table) = tables::headerless(detector.reader, index, format, fields)? {
            return detector.start_table(index, table);
        }
        let is_numbers =
            !is_comment(&line) && holds_numbers(&line) && !titles::could_head(&title, &line);
        if is_numbers && doubtful.is_none() && detector.admits_numbers() {
            return detector.start_numbers(index, &line);
        }
        if !titles::could_be_title(&line) {
            doubtful = doubtful.or(detector.header_below(index));
            break;
        }
        if index == titles::MAX_TITLES {
            break;
        }
        (index, title) = (index + 1, line);
    }
    match doubtful {
        Some((index, table)) => detector.start_table(index, table),
        None => detector.give_up(),
    }
}

struct Detector<'a> {
    reader: &'a mut Reader,
    format: Option<Format>,
    fields: &'a Fields,
}

impl Detector<'_> {
    fn admits_numbers(&self) -> bool {
        matches!(self.format, None | Some(Format::Numbers))
            && !self.fields.judgments
            && self.fields.score.is_none()
    }

    fn start_table(&mut self, index: usize, mut table: Table) -> Result<Layout> {
        titles::skip(self.reader, index)?;
        tables::find_columns(&mut table, self.fields)
            .map_err(|message| self.reader.error(0, message))?;
        enter_table(self.reader, &mut table)?;
        Ok(Layout::Rows(Rows::Table(table)))
    }

    /// A line such as "2024 results" could be a broken row, unless a header follows it.
    fn header_below(&mut self, index: usize) -> Option<(usize, Table)> {
        (index + 1..=titles::MAX_TITLES).find_map(|index| {
            match tables::header(self.reader, index, self.format, self.fields) {
                Ok(Some(Header::Sure(table))) => Some((index, table)),
                _ => None,
            }
        })
    }

    /// Refuses the first line that is not a comment. With none, the input is empty.
    fn give_up(&mut self) -> Result<Layout> {
        let index = usize::from(self.reader.peek(0)?.is_some_and(is_comment));
        let Some(line) = self.reader.glimpse(index)? else {
            return Ok(Layout::NumberLines(DecimalMark::Point));
        };
        let may_advise = self.admits_numbers() && self.format.is_none();
        let next = self
            .reader
            .glimpse(index + 1)
            .ok()
            .flatten()
            .filter(|_| may_advise);
        let advice = next.and_then(|next| tables::advise(&line, &next));
        let cause = (mix_up(&line, self.fields).map(String::from))
            .or(advice.map(|advice| format!("found no header; {advice}")))
            .unwrap_or_else(|| expected(self.format, self.fields));
        let mut message = format!("cannot read {}: {cause}", quote(&line));
        if may_advise
            && line
                .split(|c: char| !c.is_alphabetic())
                .any(|name| name.eq_ignore_ascii_case("rank"))
        {
            message += &format!(" (if there is none: {RANKS_ARE_NO_SCORES})");
        }
        Err(self.reader.error(index, message))
    }

    fn start_numbers(&mut self, index: usize, line: &str) -> Result<Layout> {
        let words = numbers::first_words(line);
        if words.len() == 1 {
            return self.start_table(index, Table::new(Delimiter::None, 1, 0));
        }
        // Ids are often whole numbers, and cutting a row of ids and one score would be nonsense.
        let is_row = |words: &[&str]| words.len() <= 6 && words[0].parse::<u64>().is_ok();
        if self.format.is_none()
            && is_row(&words)
            && let Some(next) = self.reader.peek(index + 1)?
            && let next_words = numbers::first_words(next)
            && next_words.len() == words.len()
            && is_row(&next_words)
        {
            let advice = tables::advise(line, next);
            let message = mix_up(line, self.fields)
                .map(String::from)
                .unwrap_or(format!(
                    "this could be a table with no header or a list of scores on each line; {}; \
                 for lists pass --format numbers",
                    advice.as_deref().unwrap_or("for a table add a header")
                ));
            return Err(self.reader.error(index, message));
        }
        if self.fields.cost.is_some() {
            return Err(Error::file(
                &**self.reader.name(),
                "bare numbers have no costs for a budget",
            ));
        }
        titles::skip(self.reader, index)?;
        let delimiter = if line.contains(';') {
            Delimiter::SEMICOLON
        } else {
            Delimiter::Whitespace
        };
        Ok(Layout::NumberLines(DecimalMark::of(&words, delimiter)))
    }
}

/// Whether most of a line is numbers.
fn holds_numbers(line: &str) -> bool {
    let words = numbers::first_words(line);
    let numeric = words.iter().filter(|word| number::is_number(word)).count();
    2 * numeric > words.len() && words.iter().any(|word| !word.is_empty())
}

/// What to say of a line if the run and the qrels seem to have been swapped.
fn mix_up(line: &str, fields: &Fields) -> Option<&'static str> {
    if fields.judgments {
        return trec_run(line).map(|_| "this looks like a run; --qrels takes the judgments");
    }
    let words: Vec<_> = line.split_whitespace().take(5).collect();
    matches!(words[..], [_, "0", _, grade] if grade.parse::<i64>().is_ok()).then_some(
        "this looks like qrels, and a run is needed; for lists of scores pass --format numbers",
    )
}

fn expected(format: Option<Format>, fields: &Fields) -> String {
    if fields.judgments {
        return "expected TREC qrels (query 0 document grade), or a table with the header \
                query-id, corpus-id, score"
            .into();
    }
    match (format, &fields.score) {
        (Some(Format::Trec), _) => "expected a TREC run (query Q0 document rank score tag)".into(),
        (Some(Format::Numbers), _) => "expected numbers".into(),
        (_, Some(score)) => format!("found no column {}; check --score-field", quote(score)),
        (Some(_), None) => {
            "found no header with a `score` column; name it with --score-field".into()
        }
        (None, None) => {
            "expected a TREC run (query Q0 document rank score tag), JSON, numbers, or a \
             header with a `score` column; name or number any other column with --score-field"
                .into()
        }
    }
}
