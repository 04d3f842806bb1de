//! Labels for a sample of a run's pairs: TREC qrels that say so, and a sheet for a person.
//!
//! Each row carries a [`Mark`], so that no flag is needed to read it rightly, and it may be sorted,
//! filtered or joined with another. In qrels it stands in the second field, which trec_eval ignores.

use std::fmt::{self, Write};
use std::fs;
use std::path::Path;

use crate::error::{Error, Result, quote};
use crate::layout::{Layout, Rows};
use crate::{fields, output, read_text};

/// A sheet's column of marks, by which it is known.
const MARK_COLUMN: &str = "sampled";
const SHEET_HEADER: &str = "query-id,corpus-id,question,passage,grade,sampled";
/// Before a sheet's ids, or a spreadsheet would turn `007` and `1e5` into numbers.
const ID_GUARD: &str = "id:";
/// Stands for a space in an id, which would end a field of qrels.
const SPACE: &str = "␣";
/// In UTF-16 units: Excel's cells hold 32,767.
const LONGEST_CELL: usize = 32_000;

/// How a pair came to be judged, and how to read its grade: `chance=0.25:min-grade=2`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Mark {
    pub chance: f64,
    pub min_grade: u8,
}

impl Mark {
    pub(crate) const START: &str = "chance=";

    /// The mark on a record of `layout`, if it has one.
    pub(crate) fn of(record: &str, layout: &Layout) -> Result<Option<Self>, String> {
        let Layout::Rows(Rows::Table(table)) = layout else {
            return Ok(None);
        };
        if !record.contains(Self::START) {
            return Ok(None);
        }
        let column = mark_column(layout).unwrap_or(1);
        let row = table.delimiter.split(record);
        let field = row.get(column).filter(|_| table.id != Some(column));
        let Some(values) = field.and_then(|field| field.strip_prefix(Self::START)) else {
            return Ok(None);
        };
        let mark = Self::parse(values).ok_or_else(|| {
            let example = "expected such as chance=0.25:min-grade=2";
            format!(
                "the sample's mark is damaged at {}; {example}",
                quote(values)
            )
        });
        mark.map(Some)
    }

    fn parse(values: &str) -> Option<Self> {
        let (chance, min_grade) = values.split_once(":min-grade=")?;
        let is_chance = |chance: &f64| chance.is_normal() && (0.0..=1.0).contains(chance);
        Some(Self {
            chance: chance.parse().ok().filter(is_chance)?,
            min_grade: min_grade.parse().ok()?,
        })
    }
}

impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded = format!("{:.5e}", self.chance)
            .parse()
            .unwrap_or(self.chance);
        write!(f, "{}{rounded}:min-grade={}", Self::START, self.min_grade)
    }
}

/// Where the marks are, if this is a sheet.
pub(crate) fn mark_column(layout: &Layout) -> Option<usize> {
    let Layout::Rows(Rows::Table(table)) = layout else {
        return None;
    };
    let names = table.delimiter.split(table.header.as_deref()?);
    names
        .iter()
        .position(|name| fields::same(name, MARK_COLUMN))
}

/// Whether a sample's files can hold this id.
pub fn can_hold(id: &str) -> bool {
    let is_unfit = |character: char| character.is_whitespace() && character != ' ';
    !id.is_empty() && !id.contains(is_unfit) && !id.contains(SPACE)
}

/// An id as it was before it went into a sample's file.
pub(crate) fn plain_id(id: &str, is_sheet: bool) -> String {
    let unguarded = id.strip_prefix(ID_GUARD).filter(|_| is_sheet);
    unguarded.unwrap_or(id).replace(SPACE, " ")
}

/// One pair of the sample.
#[derive(Debug, Clone, PartialEq)]
pub struct Judgment {
    pub query: String,
    pub document: String,
    pub question: String,
    pub passage: String,
    pub mark: Mark,
    pub grade: Option<u8>,
}

impl Judgment {
    fn ids(&self) -> [String; 2] {
        [&self.query, &self.document].map(|id| id.replace(' ', SPACE))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Qrels,
    Sheet,
}

impl Form {
    /// Fails now, before any work is done, if `path` could not be saved to, or only at the loss of
    /// a person's work: all that may be replaced is a model's sample, or a sheet as it was written.
    pub fn check(self, path: &Path) -> Result<()> {
        let Some(older) = fs::metadata(path).ok().filter(|_| path != "-") else {
            let folder = path
                .parent()
                .filter(|folder| *folder != "")
                .unwrap_or(Path::new("."));
            let probe = (path != "-")
                .then(|| tempfile::tempfile_in(folder))
                .transpose();
            return probe.map(drop).map_err(|error| Error::file(path, error));
        };
        let (is_own, own): (fn(&str) -> bool, _) = match self {
            Self::Qrels => (is_marked_line, "qrels from `taak label`"),
            Self::Sheet => (is_blank_row, "a blank sheet"),
        };
        let is_own = || read_text(path).is_ok_and(|text| text.lines().all(is_own));
        if older.is_dir() || (older.is_file() && !is_own()) {
            return Err(Error::usage(format_args!(
                "{} exists and is not {own}; give another name, or remove it first",
                path.display()
            )));
        }
        Ok(())
    }

    pub fn save(self, path: &Path, judgments: &[Judgment]) -> Result<()> {
        let text = match self {
            Self::Qrels => qrels(judgments),
            Self::Sheet => sheet(judgments),
        };
        output::write_file(path, text.as_bytes())
    }
}

fn is_marked_line(line: &str) -> bool {
    matches!(Vec::from_iter(line.split(' '))[..], [_, mark, _, _] if mark.starts_with(Mark::START))
}

fn is_blank_row(row: &str) -> bool {
    let (cells, mark) = row.rsplit_once(',').unwrap_or_default();
    row == SHEET_HEADER || (cells.ends_with("\",") && mark.starts_with(Mark::START))
}

/// TREC qrels. A pair with no grade has no line, and so stays unknown.
fn qrels(judgments: &[Judgment]) -> String {
    let line = |pair: &Judgment| {
        let ([query, document], mark) = (pair.ids(), pair.mark);
        Some(format!("{query} {mark} {document} {}\n", pair.grade?))
    };
    judgments.iter().filter_map(line).collect()
}

/// CSV, with the byte-order mark by which Excel knows UTF-8.
fn sheet(judgments: &[Judgment]) -> String {
    let mut text = format!("\u{feff}{SHEET_HEADER}\r\n");
    for pair in judgments {
        let ids = pair.ids().map(|id| format!("{ID_GUARD}{id}"));
        let texts = [&pair.question, &pair.passage].map(|text| inert(text));
        for cell in ids.iter().chain(&texts) {
            let _ = write!(text, "\"{}\",", cell.replace('"', "\"\""));
        }
        let grade = pair.grade.map(|grade| grade.to_string());
        let _ = write!(text, "{},{}\r\n", grade.unwrap_or_default(), pair.mark);
    }
    text
}

/// `text` on one line, and such that no spreadsheet takes it for a formula; not even one that
/// divides the line at semicolons.
fn inert(text: &str) -> String {
    let spaced = text.replace(';', "; ").replace(char::is_control, " ");
    let line = spaced.split_whitespace().collect::<Vec<_>>().join(" ");
    let guard = line.starts_with(['=', '+', '-', '@']).then_some('\'');
    let mut length = 0;
    let fits = |character: &char| {
        length += character.len_utf16();
        length <= LONGEST_CELL
    };
    guard
        .into_iter()
        .chain(line.chars())
        .take_while(fits)
        .collect()
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::Qrels;
    use crate::text::Source;

    fn read(text: &str) -> Result<Qrels, String> {
        let source = Source::new("labels", Cursor::new(text.to_owned()), None);
        source
            .and_then(Qrels::read)
            .map_err(|error| error.to_string())
    }

    fn pair(query: &str, document: &str, text: &str, grade: Option<u8>) -> Judgment {
        Judgment {
            query: query.into(),
            document: document.into(),
            question: text.into(),
            passage: text.into(),
            mark: Mark {
                chance: 0.125,
                min_grade: 2,
            },
            grade,
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(7),
            failure_persistence: None,
            ..ProptestConfig::with_cases(300)
        })]

        #[test]
        fn both_forms_are_read_back(
            query in "[#/]{0,2}[a-z0-9é=:.-]{1,4}",
            document in "(id:|chance=)?[a-z0-9é =:.,;\"#-]{1,4}",
            text in "(chance=|[a=;,\"\n\t #])*",
            grade in 0..=3_u8,
        ) {
            let pairs = [pair(&query, &document, &text, Some(grade)), pair(&query, "blank", &text, None)];
            for written in [qrels(&pairs), sheet(&pairs)] {
                let qrels = read(&written).unwrap();
                let grades: Vec<_> = qrels.grades(&query).unwrap().iter().collect();
                prop_assert_eq!(grades, [(&document, &grade.into())]);
                prop_assert_eq!(qrels.chance(&query, &document), Some(0.125));
                prop_assert_eq!(qrels.min_grade(), Some(2));
            }
        }
    }

    #[test]
    fn no_cell_can_start_a_formula() {
        for (text, expected) in [
            ("=1+1", "'=1+1"),
            ("\t\r@SUM(A1)", "'@SUM(A1)"),
            ("a;=1\n+2", "a; =1 +2"),
        ] {
            assert_eq!(inert(text), expected);
        }
    }

    #[test]
    fn a_sheet_survives_a_spreadsheet_and_a_note() {
        let text = "Grade;Query-ID;Corpus-ID;Note;Sampled\n\
                    3,0;id:007;id:1e5;\"sure;\nquite\";chance=0.5:min-grade=2\n\
                    ;id:8;id:b;;chance=1:min-grade=2\n;;;;\n";
        let qrels = read(text).unwrap();
        assert_eq!(qrels.grades("007").unwrap()["1e5"], 3);
        assert_eq!(
            (qrels.chance("007", "1e5"), qrels.query_count()),
            (Some(0.5), 1)
        );
    }

    #[test]
    fn a_sample_that_would_be_misread_is_refused() {
        let first = "q chance=1:min-grade=2 a 3\n";
        for (second, expected) in [
            ("q 0 b 1", "sampled and other"),
            ("q chance=1:min-grade=1 b 1", "min-grade"),
            ("q chance=0:min-grade=2 b 1", "damaged"),
            ("q chance=1.5:min-grade=2 b 1", "damaged"),
            ("q chance=1:min-grade=2 b 22", "from 0 to 3"),
        ] {
            let message = read(&format!("{first}{second}\n")).unwrap_err();
            assert!(
                message.contains("line 2") && message.contains(expected),
                "{message}"
            );
        }
        let blank = read(&sheet(&[pair("q", "d", "text", None)])).unwrap_err();
        assert!(blank.contains("no grade"), "{blank}");
    }
}
