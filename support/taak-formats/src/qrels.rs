//! Relevance judgments, in the form of TREC or of BEIR, or a [sample](crate::sampled) of them.

use std::path::Path;

use foldhash::{HashMap, HashMapExt};
use indexmap::IndexMap;

use super::detect::detect;
use super::fields::Fields;
use super::layout::Layout;
use super::limits::Held;
use super::list::{Id, List};
use super::run::Run;
use super::sampled::{self, Mark};
use super::text::{Block, Reader, Source};
use crate::error::{Error, Result, quote};
use crate::output;

#[derive(Debug, Clone, PartialEq)]
pub struct Qrels {
    /// The file, as messages name it.
    pub name: String,
    queries: IndexMap<String, HashMap<String, i64>>,
    /// By query and document; empty unless the labels are a sample.
    chances: HashMap<String, HashMap<String, f64>>,
    min_grade: Option<u8>,
}

/// The state of reading a file.
struct Reading<'a> {
    qrels: Qrels,
    layout: &'a Layout,
    is_sheet: bool,
    has_rows: bool,
    held: Held,
    conflict: Option<Error>,
}

pub fn read_qrels(path: &Path) -> Result<Qrels> {
    Qrels::read(Source::open(Some(path), None)?)
}

impl Qrels {
    /// A document with two different grades for a query gets the higher, with a warning.
    pub fn read(source: Source) -> Result<Self> {
        let mut reader = Reader::new(source);
        let fields = Fields {
            judgments: true,
            keep_ids: true,
            ..Fields::default()
        };
        let layout = detect(&mut reader, None, &fields)?;
        if layout.is_one_query() {
            return Err(Error::file(
                &**reader.name(),
                "found no query column; call it query-id",
            ));
        }
        let mut reading = Reading {
            qrels: Self {
                name: reader.name().to_string(),
                queries: IndexMap::new(),
                chances: HashMap::new(),
                min_grade: None,
            },
            layout: &layout,
            is_sheet: sampled::mark_column(&layout).is_some(),
            has_rows: false,
            held: Held::default(),
            conflict: None,
        };
        while let Some(block) = layout.next_block(&mut reader)? {
            layout.read(&block, |unit| {
                let mut lists = unit.lists.into_iter();
                lists.try_for_each(|list| reading.add(list, &block))
            })?;
        }
        reading.finish()
    }

    /// Whether the labels say that they are a sample, in which the unjudged results are unknown.
    pub fn is_sampled(&self) -> bool {
        self.min_grade.is_some()
    }

    /// The lowest relevant grade, if the labels state it.
    pub fn min_grade(&self) -> Option<i64> {
        self.min_grade.map(i64::from)
    }

    /// The chance that a pair of a sample had of being judged.
    pub fn chance(&self, query: &str, document: &str) -> Option<f64> {
        self.chances.get(query)?.get(document).copied()
    }

    /// Every grade, in no order.
    pub fn all_grades(&self) -> impl Iterator<Item = i64> {
        self.queries.values().flat_map(HashMap::values).copied()
    }

    pub fn query_count(&self) -> usize {
        self.queries.len()
    }

    /// The grade of each judged document of a query.
    pub fn grades(&self, query: &str) -> Option<&HashMap<String, i64>> {
        self.queries.get(query)
    }

    /// Fails if no query of the run is judged, and shows an id from each side.
    pub fn check_overlap(&self, run: &Run) -> Result<()> {
        if run
            .queries
            .iter()
            .any(|query| self.queries.contains_key(&query.id))
        {
            return Ok(());
        }
        Err(Error::data(format_args!(
            "{} and {} have no query in common: the run has ids such as {}, and the qrels such as {}",
            run.name,
            self.name,
            quote(run.queries.first().map_or("", |query| &query.id)),
            quote(self.queries.keys().next().map_or("", String::as_str)),
        )))
    }
}

impl Reading<'_> {
    fn add(&mut self, list: List, block: &Block) -> Result<()> {
        if list.ids.len() != list.scores.len() {
            return Err(block.error(
                list.start,
                "a judgment names no document; call its field corpus-id",
            ));
        }
        let lengths = list.ids.iter().map(Id::len).chain([list.query.len()]);
        let size = lengths.map(|length| length + 2 * Held::PER_STRING).sum();
        self.held
            .add(size)
            .map_err(|message| block.error(list.start, message))?;

        let is_listed_empty = list.ids.is_empty();
        let mut graded = Vec::new();
        for ((id, value), span) in list.ids.into_iter().zip(list.scores).zip(list.spans) {
            let at = |message| block.error(span.start, message);
            let mark = self.mark(&block.text[span.clone()]).map_err(at)?;
            let grade = value as i64;
            match mark {
                Some(_) if value.is_nan() => continue,
                _ if grade as f64 != value => {
                    return Err(at("the grade is missing or not a whole number".into()));
                }
                Some(_) if !(0..=3).contains(&grade) => {
                    return Err(at("a sample's grades run from 0 to 3, or are blank".into()));
                }
                _ => {}
            }
            let id = self.plain(id.into());
            if let Some(mark) = mark {
                let query = self.plain(list.query.clone());
                let chances = self.qrels.chances.entry(query).or_default();
                chances.insert(id.clone(), mark.chance);
            }
            graded.push((id, grade, span.start));
        }
        if graded.is_empty() && !is_listed_empty {
            return Ok(());
        }
        let query = self.plain(list.query);
        let grades = self.qrels.queries.entry(query).or_default();
        for (id, grade, start) in graded {
            let known = grades.entry(id).or_insert(grade);
            if *known != grade {
                let message = "this document already has another grade; the higher one counts";
                self.conflict
                    .get_or_insert_with(|| block.error(start, message));
                *known = grade.max(*known);
            }
        }
        Ok(())
    }

    fn plain(&self, id: String) -> String {
        match self.qrels.is_sampled() {
            true => sampled::plain_id(&id, self.is_sheet),
            false => id,
        }
    }

    /// A record's mark, which must be like those before it.
    fn mark(&mut self, record: &str) -> Result<Option<Mark>, String> {
        let mark = Mark::of(record, self.layout)?;
        let min_grade = mark.map(|mark| mark.min_grade);
        if !std::mem::replace(&mut self.has_rows, true) {
            self.qrels.min_grade = min_grade;
        }
        match (self.qrels.min_grade, min_grade) {
            (first, own) if first == own => Ok(mark),
            (Some(first), Some(own)) => Err(format!(
                "the min-grade is {own} here and {first} above; make them the same"
            )),
            _ => Err(
                "this file mixes sampled and other labels, which differ in what an \
                      unjudged result means; keep them in two files"
                    .into(),
            ),
        }
    }

    fn finish(self) -> Result<Qrels> {
        let Self { qrels, .. } = self;
        let problem = if qrels.queries.is_empty() && qrels.is_sampled() {
            "has no grade filled in"
        } else if qrels.queries.is_empty() {
            "is empty"
        } else {
            self.conflict.into_iter().for_each(output::warn);
            return Ok(qrels);
        };
        Err(Error::data(format_args!("{} {problem}", qrels.name)))
    }
}
