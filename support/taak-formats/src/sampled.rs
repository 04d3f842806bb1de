//! Labels for a sample of a run's pairs: TREC qrels that say so, and a sheet for a person.
//!
//! Each row carries a [`Mark`], so that no flag is needed to read it rightly, and it may be sorted,
//! filtered or joined with another. In qrels it stands in the second field, which trec_eval ignores.

use std::fmt::{self, Write};

use crate::error::quote;
use crate::fields;
use crate::layout::{Layout, Rows};

/// A sheet's column of marks, by which it is known.
const MARK_COLUMN: &str = "sampled";
/// Before a sheet's ids, or a spreadsheet would turn `007` and `1e5` into numbers.
const ID_GUARD: &str = "id:";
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

/// An id as it was before it went into a sheet.
pub(crate) fn unguarded(id: String) -> String {
    id.strip_prefix(ID_GUARD).map(str::to_owned).unwrap_or(id)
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
    /// An id that a line of TREC qrels cannot hold, if there is one.
    pub fn unfit_id(&self) -> Option<&str> {
        let is_unfit = |id: &&String| id.is_empty() || id.contains(char::is_whitespace);
        let ids = [&self.query, &self.document];
        ids.into_iter().find(is_unfit).map(String::as_str)
    }
}

/// TREC qrels. A pair with no grade has no line, and so stays unknown.
pub fn qrels(judgments: &[Judgment]) -> String {
    let line = |pair: &Judgment| {
        let (query, mark, document) = (&pair.query, pair.mark, &pair.document);
        Some(format!("{query} {mark} {document} {}\n", pair.grade?))
    };
    judgments.iter().filter_map(line).collect()
}

/// CSV, with the byte-order mark by which Excel knows UTF-8.
pub fn sheet(judgments: &[Judgment]) -> String {
    let mut text = format!("\u{feff}query-id,corpus-id,question,passage,grade,{MARK_COLUMN}\r\n");
    for pair in judgments {
        let ids = [&pair.query, &pair.document].map(|id| format!("{ID_GUARD}{id}"));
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
            document in "(id:|chance=)?[a-z0-9é=:.,;\"#-]{1,4}",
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
