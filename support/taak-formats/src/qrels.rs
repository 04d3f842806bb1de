//! Relevance judgments, in the form of TREC or of BEIR.

use std::collections::HashMap;
use std::path::Path;

use indexmap::IndexMap;

use super::detect::detect;
use super::fields::Fields;
use super::limits::Held;
use super::list::List;
use super::run::Run;
use super::text::{Block, Reader, Source};
use crate::error::{Error, Result, quote};
use crate::output;

#[derive(Debug, Clone, PartialEq)]
pub struct Qrels {
    /// The file, as messages name it.
    pub name: String,
    queries: IndexMap<String, HashMap<String, i64>>,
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
        let mut qrels = Self {
            name: reader.name().to_string(),
            queries: IndexMap::new(),
        };
        let (mut held, mut conflict) = (Held::default(), None);
        while let Some(block) = layout.next_block(&mut reader)? {
            layout.read(&block, |unit| {
                let mut lists = unit.lists.into_iter();
                lists.try_for_each(|list| qrels.add(list, &block, &mut held, &mut conflict))
            })?;
        }
        if qrels.queries.is_empty() {
            return Err(Error::data(format_args!("{} is empty", qrels.name)));
        }
        if let Some(conflict) = conflict {
            output::warn(conflict);
        }
        Ok(qrels)
    }

    fn add(
        &mut self,
        list: List,
        block: &Block,
        held: &mut Held,
        conflict: &mut Option<Error>,
    ) -> Result<()> {
        if list.ids.len() != list.scores.len() {
            return Err(block.error(
                list.start,
                "a judgment names no document; call its field corpus-id",
            ));
        }
        let texts = list.ids.iter().chain([&list.query]);
        let size = texts.map(|text| text.len() + 2 * Held::PER_STRING).sum();
        held.add(size)
            .map_err(|message| block.error(list.start, message))?;

        let grades = self.queries.entry(list.query).or_default();
        for ((id, value), span) in list.ids.into_iter().zip(list.scores).zip(list.spans) {
            let grade = value as i64;
            if grade as f64 != value {
                return Err(block.error(span.start, "the grade is missing or not a whole number"));
            }
            let known = grades.entry(id).or_insert(grade);
            if *known != grade {
                let message = "this document already has another grade; the higher one counts";
                conflict.get_or_insert_with(|| block.error(span.start, message));
                *known = grade.max(*known);
            }
        }
        Ok(())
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
