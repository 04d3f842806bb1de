//! Recognises the header of a table, and the rows of tables that have none.

use std::borrow::Cow;

use super::Format;
use crate::check::RANKS_ARE_NO_SCORES;
use crate::delimiter::Delimiter;
use crate::error::{Error, Result, quote, quote_all};
use crate::fields::{self, Fields};

use crate::number::{self, DecimalMark};
use crate::table::{Table, is_iteration, is_rule};
use crate::text::{Reader, is_comment, is_prose};

/// TREC files that have been through a spreadsheet come back with its delimiter.
const TREC_DELIMITERS: [Delimiter; 4] = [
    Delimiter::Whitespace,
    Delimiter::TAB,
    Delimiter::SEMICOLON,
    Delimiter::COMMA,
];

/// How many rows may be read to learn the decimal mark.
const SAMPLE_ROWS: usize = 100;

/// A line that names a score column.
pub enum Header {
    Sure(Table),
    /// The line below does not fit, so this may be a title such as "BM25 score, by query".
    Doubtful(Table),
}

/// The table whose header is the line at `index`.
pub fn header(
    reader: &mut Reader,
    index: usize,
    format: Option<Format>,
    fields: &Fields,
) -> Result<Option<Header>> {
    let line = reader.glimpse(index)?.unwrap_or_default();
    let mut doubtful = None;
    for &delimiter in Format::delimiters(format).iter().chain(&[Delimiter::None]) {
        let names = delimiter.split(&line);
        let names = as_strs(&names);
        let is_divided = names.len() > 1 || delimiter == Delimiter::None;
        if !is_divided
            || names
                .iter()
                .any(|name| name.contains('.') && number::is_present(name))
        {
            continue;
        }
        // Rival score columns still make a header. `find_columns` asks the user to choose.
        let score = match fields.find_score(&names) {
            Ok(Some(score)) if !number::is_present(names[score]) => Some(score),
            Ok(_) => continue,
            Err(_) => None,
        };
        let table = Table::with_header(&line, delimiter, score.unwrap_or_default());
        let is_plain = matches!(delimiter, Delimiter::Byte(_)) && !is_comment(&line);
        let names_more = fields
            .find_query(&names)
            .or(fields.find_id(&names))
            .is_some();
        let fits = |row: &str| {
            let row = delimiter.split(row);
            row.len() == names.len()
                && row.iter().any(|field| !field.is_empty())
                && score.is_none_or(|score| number::is_number(&row[score]))
        };
        let mut row_fits = || {
            let below = index + 1 + usize::from(reader.peek(index + 1)?.is_some_and(is_rule));
            Ok::<_, Error>(reader.peek(below)?.is_some_and(fits))
        };
        if (is_plain && names_more) || row_fits()? {
            return Ok(Some(Header::Sure(table)));
        }
        if (is_plain && table.named_width > 1) || line.trim().eq_ignore_ascii_case("score") {
            doubtful.get_or_insert(table);
        }
    }
    Ok(doubtful.map(Header::Doubtful))
}

/// The table whose first row is the line at `index`: TREC, or columns that the user has numbered.
pub fn headerless(
    reader: &mut Reader,
    index: usize,
    format: Option<Format>,
    fields: &Fields,
) -> Result<Option<Table>> {
    let line = reader.glimpse(index)?.unwrap_or_default();
    if is_prose(&line) {
        return Ok(None);
    }
    if fields.judgments {
        return Ok(judgments(&line));
    }
    if let Some(table) = trec_run(&line).filter(|_| matches!(format, None | Some(Format::Trec))) {
        // Six numbers are a query's scores, unless the next line is just as much like a run.
        let row = table.delimiter.split(&line);
        let words = row.iter().filter(|field| !number::is_number(field)).count();
        let is_clear = format.is_some()
            || words > usize::from(row[1].parse::<u64>().is_ok_and(|iteration| iteration > 0))
            || reader.peek(index + 1)?.and_then(trec_run).is_some();
        if is_clear {
            return Ok(Some(table));
        }
    }
    let Some(chosen) = &fields.score else {
        return Ok(None);
    };
    Ok(Format::delimiters(format).iter().find_map(|&delimiter| {
        let row = delimiter.split(&line);
        let score = fields::column(chosen, &[], row.len()).filter(|_| row.len() > 1)?;
        number::is_number(&row[score]).then(|| Table::new(delimiter, row.len(), score))
    }))
}

/// The layout of a run of which `line` is a row: query, iteration, document, rank, score, tag.
pub fn trec_run(line: &str) -> Option<Table> {
    let table = |delimiter, width| Table {
        query: Some(0),
        id: Some(2),
        tagged: width == 6,
        ..Table::new(delimiter, width, 4)
    };
    let is_rank = |field: &str| field.parse::<f64>().is_ok_and(|rank| rank.fract() == 0.0);
    let is_whole = |delimiter: &Delimiter| match &as_strs(&delimiter.split(line))[..] {
        row @ [query, iteration, _, rank, score, _] => {
            let is_numeric = row.iter().all(|field| number::is_number(field));
            let is_marked = is_iteration(iteration) && !(is_numeric && query.contains(['.', ',']));
            let has_words =
                !is_numeric && (!number::is_number(iteration) || iteration.parse::<u64>().is_ok());
            is_rank(rank) && (is_marked || (has_words && number::is_present(score)))
        }
        _ => false,
    };
    if let Some(delimiter) = TREC_DELIMITERS.into_iter().find(is_whole) {
        return Some(table(delimiter, 6));
    }
    // With no tag, or with fields after it.
    let row = Delimiter::Whitespace.split(line);
    (row.len() >= 5 && row[1].eq_ignore_ascii_case("Q0") && is_rank(&row[3]))
        .then(|| table(Delimiter::Whitespace, row.len()))
}

/// The layout of qrels of which `line` is a row: query, perhaps an iteration, document, grade.
fn judgments(line: &str) -> Option<Table> {
    TREC_DELIMITERS.into_iter().find_map(|delimiter| {
        let row = delimiter.split(line);
        let grade = row
            .len()
            .checked_sub(1)
            .filter(|grade| (2..=3).contains(grade))?;
        // A title can end in a number too, but a year is no grade and a word is no iteration.
        let is_row = row[grade]
            .parse::<f64>()
            .is_ok_and(|grade| grade.abs() < 1000.0)
            && (grade == 2 || row[1].contains(|c: char| c.is_ascii_digit()));
        is_row.then(|| Table {
            query: Some(0),
            id: Some(grade - 1),
            ..Table::new(delimiter, row.len(), grade)
        })
    })
}

/// Settles the columns from the header's names and the user's choices.
pub fn find_columns(table: &mut Table, fields: &Fields) -> Result<(), String> {
    let header = table.header.clone();
    let names = header
        .as_deref()
        .map(|header| table.delimiter.split(header))
        .unwrap_or_default();
    let (names, width) = (as_strs(&names), table.width);
    let chosen = |choice: &Option<String>, option: &str| {
        let find = |name: &String| {
            fields::column(name, &names, width).ok_or_else(|| {
                let columns = match &names[..] {
                    [] => format!("there is no header, so number it from 1 to {width}"),
                    names => format!("the columns are {}", quote_all(names.iter().copied())),
                };
                format!("found no column {} for {option}; {columns}", quote(name))
            })
        };
        choice.as_ref().map(find).transpose()
    };
    table.query = match fields.query.as_deref() {
        Some("") => None,
        _ => chosen(&fields.query, "--query-field")?
            .or(fields.find_query(&names))
            .or(table.query),
    };
    table.id = chosen(&fields.id, "--id-field")?
        .or(fields.find_id(&names))
        .or(table.id);
    table.cost = chosen(&fields.cost, "--cost-field")?;
    table.score = chosen(&fields.score, "--score-field")?
        .or(fields.find_score(&names)?)
        .unwrap_or(table.score);
    names
        .get(table.score)
        .map_or(Ok(()), |name| fields.check_direction(name))
}

/// Moves from the table's first line to its first row, and learns its decimal mark.
pub fn enter_table(reader: &mut Reader, table: &mut Table) -> Result<()> {
    if let Some(header) = &table.header {
        if reader.peek(0)? != Some(header) {
            return Err(reader.error(0, "the header runs past 1 MiB, which is the limit"));
        }
        reader.skip(1);
        table.rule = take_rule(reader, table);
    }
    reader.reframe(table.delimiter.framing());

    let mut sample = Vec::new();
    for index in 0..SAMPLE_ROWS {
        // A fault further on is reported when the rows before it have been answered.
        let Ok(Some(row)) = reader.peek(index) else {
            break;
        };
        let value = table
            .delimiter
            .split(row)
            .into_iter()
            .nth(table.score)
            .unwrap_or_default();
        let shows_point = value.contains('.') && number::parse(&value, DecimalMark::Comma).is_ok();
        sample.push(value.into_owned());
        if shows_point {
            break;
        }
    }
    table.mark = DecimalMark::of(&sample, table.delimiter);
    Ok(())
}

/// The lines between the header and the first row, if they end in a rule. DuckDB and Polars put the
/// columns' types there.
fn take_rule(reader: &mut Reader, table: &Table) -> String {
    let (mut lines, mut count) = (Vec::new(), 0);
    while let Ok(Some(line)) = reader.peek(lines.len())
        && lines.len() < 3
        && !table
            .delimiter
            .split(line)
            .iter()
            .any(|field| number::is_present(field))
    {
        lines.push(format!("\n{line}"));
        count = if is_rule(line) { lines.len() } else { count };
    }
    reader.skip(count);
    lines[..count].concat()
}

/// How to read a table with no header, of which these are the first two rows.
pub fn advise(first: &str, second: &str) -> Option<String> {
    let rows = |delimiter: &Delimiter| [first, second].map(|row| delimiter.split(row));
    let is_table = |[a, b]: &[Vec<_>; 2]| a.len() == b.len() && (2..=6).contains(&a.len());
    let [a, b] = Delimiter::ALL.iter().map(rows).find(is_table)?;
    let counts = |&at: &usize| matches!((&*a[at], &*b[at]), ("0", "1") | ("1", "2"));
    let query = usize::from(a.len() > 2 && a[0] == b[0]);
    let is_score =
        |&at: &usize| number::is_present(&a[at]) && number::is_present(&b[at]) && !counts(&at);
    let has_fraction = |at: usize| a[at].parse::<i64>().is_err();
    let id = (query..a.len())
        .find(|at| !(counts(at) || (is_score(at) && has_fraction(*at))))
        .unwrap_or(query);
    match (id + 1..a.len()).rfind(is_score) {
        Some(score) => {
            let query = if query == 1 { "--query-field 1 " } else { "" };
            Some(format!(
                "for a table add a header or number its columns, as in {query}--id-field {} --score-field {}",
                id + 1,
                score + 1
            ))
        }
        None => {
            let ranks = (query..a.len()).rfind(counts)?;
            Some(format!(
                "column {} counts the results: {RANKS_ARE_NO_SCORES}",
                ranks + 1
            ))
        }
    }
}

fn as_strs<'a>(fields: &'a [Cow<'_, str>]) -> Vec<&'a str> {
    fields.iter().map(AsRef::as_ref).collect()
}
