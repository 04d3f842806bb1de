//! How the records of an input make up lists of results.

use std::borrow::Cow;

use super::delimiter::Delimiter;
use super::fields::Fields;
use super::json::{self, ResultFields, Tree};
use super::list::{List, ONLY_QUERY, Row, Unit};
use super::number::DecimalMark;
use super::numbers;
use super::table::Table;
use super::text::{Block, Fault, Reader, is_comment};
use crate::error::Result;

#[derive(Debug, Clone)]
pub enum Layout {
    /// A record is one result.
    Rows(Rows),
    /// A line is the scores of one query.
    NumberLines(DecimalMark),
    /// A record is a JSON value with the lists of one or more queries in it.
    JsonLists(Fields),
}

#[derive(Debug, Clone)]
pub enum Rows {
    Table(Table),
    Json(ResultFields),
}

impl Layout {
    pub fn header(&self) -> Option<&str> {
        match self {
            Self::Rows(Rows::Table(table)) => table.header.as_deref(),
            _ => None,
        }
    }

    pub fn is_trec(&self) -> bool {
        matches!(self, Self::Rows(Rows::Table(table)) if table.tagged)
    }

    /// Whether the records are results that name no query, and so all belong to one.
    pub fn is_one_query(&self) -> bool {
        match self {
            Self::Rows(Rows::Table(table)) => table.query.is_none(),
            Self::Rows(Rows::Json(fields)) => !fields.has_query(),
            Self::NumberLines(_) | Self::JsonLists(_) => false,
        }
    }

    /// The next block in which no query's adjacent results are divided.
    pub fn next_block(&self, reader: &mut Reader) -> Result<Option<Block>> {
        match self {
            Self::Rows(rows) => reader.next_queries(|record| rows.query_of(record)),
            Self::NumberLines(_) | Self::JsonLists(_) => reader.next_records(),
        }
    }

    /// Calls `visit` with each unit of a block in turn, up to the first error.
    pub fn read(&self, block: &Block, visit: impl FnMut(Unit) -> Result<()>) -> Result<()> {
        match self {
            Self::Rows(rows) => rows.read(block, visit),
            Self::NumberLines(mark) => read_records(block, visit, |record, start, name| {
                Ok(vec![numbers::list(record, start, name, *mark)?])
            }),
            Self::JsonLists(fields) => read_records(block, visit, |record, start, name| {
                json::lists_in(&Tree::new(record, start), fields, &name)
            }),
        }
    }
}

/// Reads records that are a unit each. A query with no name of its own takes its record's number.
fn read_records(
    block: &Block,
    mut visit: impl FnMut(Unit) -> Result<()>,
    lists_in: impl Fn(&str, usize, String) -> Result<Vec<List>, Fault>,
) -> Result<()> {
    for (number, (start, record)) in (block.records_before + 1..).zip(block.iter()) {
        if !is_comment(record) {
            let lists =
                lists_in(record, start, number.to_string()).map_err(|fault| block.locate(fault))?;
            visit(Unit {
                span: start..start + record.len(),
                lists,
            })?;
        }
    }
    Ok(())
}

impl Rows {
    /// The result in a record of a block, unless the record is a comment or the like.
    #[inline]
    pub fn row<'a>(&self, record: &'a str, start: usize) -> Result<Option<Row<'a>>, Fault> {
        match self {
            Self::Table(table) => table
                .row(record)
                .map_err(|message| Fault::new(start, message)),
            Self::Json(_) if is_comment(record) => Ok(None),
            Self::Json(fields) => {
                let tree = Tree::new(record, start);
                fields.row(&tree, &tree.object(tree.root())?).map(Some)
            }
        }
    }

    /// The query of a record, if it has one that can be read.
    #[inline]
    pub fn query_of<'a>(&self, record: &'a str) -> Option<Cow<'a, str>> {
        match self {
            Self::Table(table) => table.query_of(record),
            Self::Json(fields) if fields.has_query() => self.row(record, 0).ok()??.query,
            Self::Json(_) => None,
        }
    }

    fn read(&self, block: &Block, mut visit: impl FnMut(Unit) -> Result<()>) -> Result<()> {
        let mut finish = |list: List| match list.spans.last() {
            Some(last) => visit(Unit {
                span: list.start..last.end,
                lists: vec![list],
            }),
            None => Ok(()),
        };
        let mut list = List::default();
        for (start, record) in block.iter() {
            let Some(row) = self
                .row(record, start)
                .map_err(|fault| block.locate(fault))?
            else {
                continue;
            };
            let query = row.query.as_deref().unwrap_or(ONLY_QUERY);
            if list.spans.is_empty() || list.query != query {
                // Queries tend to have as many results as each other.
                let mut next = List::new(query, start);
                next.scores.reserve(list.scores.len());
                next.spans.reserve(list.spans.len());
                finish(std::mem::replace(&mut list, next))?;
            }
            list.push(row, start..start + record.len())
                .map_err(|message| block.error(start, message))?;
        }
        self.check_end(block)?;
        finish(list)
    }

    /// The query of each stretch of rows in a block, without reading the rest of them.
    pub fn queries_in(&self, block: &Block) -> Vec<String> {
        let mut queries = Vec::<String>::new();
        let mut lead = None;
        for (_, record) in block.iter() {
            if lead.is_some_and(|lead: &str| record.starts_with(lead)) {
                continue;
            }
            let Some(query) = self.query_of(record) else {
                continue;
            };
            lead = self.lead(record, &query);
            if queries.last().is_none_or(|last| *last != query) {
                queries.push(query.into_owned());
            }
        }
        queries
    }

    /// The start of a record up to the delimiter after its query, if the query comes first. Another
    /// record that starts so has the same query, which spares splitting it.
    fn lead<'a>(&self, record: &'a str, query: &str) -> Option<&'a str> {
        let Self::Table(table) = self else {
            return None;
        };
        let ends_field = match (table.delimiter, record.strip_prefix(query)?.bytes().next()?) {
            (Delimiter::Byte(delimiter), next) => next == delimiter,
            (_, next) => next.is_ascii_whitespace(),
        };
        (table.query == Some(0) && ends_field).then(|| &record[..=query.len()])
    }

    /// A TREC run that is cut off in its last field still has all its fields.
    pub fn check_end(&self, block: &Block) -> Result<()> {
        if let (Self::Table(table), [.., before, last]) = (self, &block.records[..])
            && block.ends_abruptly
            && table.is_cut_in_tag(&block.text[before.clone()], &block.text[last.clone()])
        {
            return Err(block.error(
                last.start,
                "the line stops inside its tag; is the file cut off?",
            ));
        }
        Ok(())
    }
}
