//! How the records of an input make up lists of results.

use std::borrow::Cow;

use super::delimiter::Delimiter;
use super::fields::Fields;
use super::json::{self, ResultFields, Tree};
use super::list::{Form, List, ONLY_QUERY, Row, Unit};
use super::number::DecimalMark;
use super::numbers;
use super::table::Table;
use super::text::{Block, Fault, Reader, check_depth, is_comment};
use crate::error::Result;

#[derive(Debug, Clone)]
pub enum Layout {
    /// A record is one result.
    Rows(Rows),
    /// A line is the scores of one query.
    NumberLines(DecimalMark),
    /// A record is a JSON value with the lists of one or more queries in it.
    JsonLists(Fields),
    /// A line is such a value, or the scores of one query.
    Requests(Fields),
}

#[derive(Debug, Clone)]
pub enum Rows {
    Table(Table),
    Json(ResultFields),
}

impl Layout {
    /// What stands above the rows.
    pub fn header(&self) -> Option<String> {
        match self {
            Self::Rows(Rows::Table(table)) => Some(table.header.clone()? + &table.rule),
            _ => None,
        }
    }

    /// Whether a spreadsheet may have written this, with a total.
    pub fn is_sheet(&self) -> bool {
        matches!(self, Self::Rows(Rows::Table(table)) if table.header.is_some() || table.query.is_none())
    }

    pub fn is_trec(&self) -> bool {
        matches!(self, Self::Rows(Rows::Table(table)) if table.tagged)
    }

    /// Whether the records are results that name no query, and so all belong to one.
    pub fn is_one_query(&self) -> bool {
        match self {
            Self::Rows(Rows::Table(table)) => table.query.is_none(),
            Self::Rows(Rows::Json(fields)) => fields.query.is_none(),
            _ => false,
        }
    }

    /// The next block in which no query's adjacent results are divided.
    pub fn next_block(&self, reader: &mut Reader) -> Result<Option<Block>> {
        match self {
            Self::Rows(rows) => reader.next_queries(|record| rows.query_of(record)),
            _ => reader.next_records(),
        }
    }

    /// Calls `visit` with each unit of a block in turn, up to the first error.
    pub fn read(&self, block: &Block, mut visit: impl FnMut(Unit) -> Result<()>) -> Result<()> {
        self.read_each(block, true, |unit| visit(unit?))
    }

    /// The same, but a record that is a unit by itself fails alone. Rows give their ids only if
    /// `keep_ids`. A query with no name of its own takes its record's number.
    pub fn read_each(
        &self,
        block: &Block,
        keep_ids: bool,
        mut visit: impl FnMut(Result<Unit>) -> Result<()>,
    ) -> Result<()> {
        let lists_in = |record: &str, start, name: String| match self {
            Self::JsonLists(fields) => json::lists_in(&Tree::new(record, start), fields, &name),
            Self::Requests(fields) if json::starts(record) => {
                check_depth(record).map_err(|message| Fault::new(start, message))?;
                json::lists_in(&Tree::new(record, start), fields, &name)
            }
            Self::NumberLines(mark) => Ok(vec![numbers::list(record, start, name, *mark)?]),
            _ => Ok(vec![numbers::list(
                record,
                start,
                name,
                DecimalMark::Point,
            )?]),
        };
        if let Self::Rows(rows) = self {
            return rows.read(block, keep_ids, |unit| visit(Ok(unit)));
        }
        for (number, (start, record)) in (block.records_before + 1..).zip(block.iter()) {
            if !is_comment(record) {
                let lists = lists_in(record, start, number.to_string());
                let span = start..start + record.len();
                visit(
                    lists
                        .map(|lists| Unit { span, lists })
                        .map_err(|fault| block.locate(fault)),
                )?;
            }
        }
        Ok(())
    }

    /// The name and the text of every field of one result.
    pub fn cells(&self, result: &str) -> Vec<(String, String)> {
        if let Self::Rows(Rows::Table(table)) = self {
            let texts = table.delimiter.split(result).into_iter().map(String::from);
            return table.names().into_iter().zip(texts).collect();
        }
        let tree = Tree::new(result, 0);
        let text = |(path, value)| Some((path, tree.id(value, false).ok()??.into_owned()));
        tree.leaves(tree.root())
            .into_iter()
            .filter_map(text)
            .collect()
    }
}

impl Rows {
    /// The name of the query's field, if it has one.
    pub fn query_name(&self) -> Option<String> {
        match self {
            Self::Table(table) if table.header.is_none() => None,
            Self::Table(table) => table.names().into_iter().nth(table.query?),
            Self::Json(fields) => fields.query.clone(),
        }
    }

    pub fn forget_query(&mut self) {
        match self {
            Self::Table(table) => table.query = None,
            Self::Json(fields) => fields.forget_query(),
        }
    }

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
            Self::Json(fields) if fields.query.is_some() => self.row(record, 0).ok()??.query,
            Self::Json(_) => None,
        }
    }

    fn read(
        &self,
        block: &Block,
        keeps_ids: bool,
        mut visit: impl FnMut(Unit) -> Result<()>,
    ) -> Result<()> {
        let (form, field) = match self {
            Self::Table(table) if table.width == 1 => (Form::Bare, String::new()),
            Self::Table(table) => (Form::Rows, table.names().swap_remove(table.score)),
            Self::Json(fields) => (Form::Rows, fields.score.clone()),
        };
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
                let next = List {
                    is_named: row.query.is_some(),
                    form,
                    field: field.clone(),
                    keeps_ids,
                    scores: Vec::with_capacity(list.scores.len()),
                    spans: Vec::with_capacity(list.spans.len()),
                    ..List::new(query, start)
                };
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
