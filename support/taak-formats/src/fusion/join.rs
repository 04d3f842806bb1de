//! Makes one query of the lists that the runs have for it.

use std::mem::take;

use taak_rag::Scored;
use taak_rag::fusion::{Fusion, Joined};

use crate::Query;
use crate::error::{Error, Result};

struct Hit<'a> {
    id: &'a str,
    score: f64,
    row: usize,
}

impl Scored for Hit<'_> {
    type Score = f64;

    fn score(&self) -> Option<f64> {
        Some(self.score)
    }
}

pub struct Join {
    pub joined: Joined,
    /// The list and the row in it that each result is taken from.
    rows: Vec<(usize, usize)>,
}

/// The first `fields` lists are score fields of the same rows. A row needs a score in only one of
/// them, and if they are all the lists, it needs no id.
pub fn join<'a>(
    fusion: &Fusion,
    lists: &mut [Option<Query>],
    fields: usize,
    name_of: impl Fn(usize) -> &'a str,
) -> Result<Join> {
    let is_one_file = fields == lists.len();
    for (list, query) in lists.iter_mut().enumerate() {
        let Some(query) = query else { continue };
        if is_one_file && query.ids.is_empty() {
            query.ids = (1..=query.scores.len())
                .map(|row| row.to_string().into())
                .collect();
        }
        query.require_ids(name_of(list))?;
    }
    let is_scored = |row: usize| {
        let mut own = lists[..fields].iter().flatten();
        own.any(|query| query.scores.get(row).is_some_and(|score| !score.is_nan()))
    };
    let hits = lists.iter().enumerate().map(|(list, query)| {
        let Some(query) = query else {
            return Vec::new();
        };
        let rows = query.ids.iter().zip(&query.scores).enumerate();
        let mut hits = Vec::from_iter(rows.map(|(row, (id, &score))| Hit { id, score, row }));
        if list < fields {
            hits.retain(|hit| !hit.score.is_nan() || (list == 0 && !is_scored(hit.row)));
        }
        hits
    });
    let hits: Vec<Vec<Hit>> = hits.collect();
    let joined = fusion
        .join(&hits, |hit| hit.id)
        .map_err(|error| match error {
            taak_rag::Error::InList { list, source, .. } if let Some(query) = &lists[list] => {
                query.refusal(name_of(list), &source)
            }
            other => Error::data(other),
        })?;
    let rows = joined
        .sources()
        .map(|(list, at)| (list, hits[list][at].row));
    Ok(Join {
        rows: rows.collect(),
        joined,
    })
}

impl Join {
    pub fn into_query(self, id: String, lists: Vec<Option<Query>>) -> Query {
        let mut query = Query::default();
        query.id = id;
        query.line = lists.iter().flatten().next().map_or(0, |first| first.line);
        query.scores = self.joined.scores().to_vec();
        query.joined = Some(self.joined);
        query.ids.reserve(self.rows.len());
        let mut lists: Vec<Query> = lists.into_iter().map(Option::unwrap_or_default).collect();
        let has_records = lists.iter().any(|list| !list.records.is_empty());
        for (list, row) in self.rows {
            let list = &mut lists[list];
            query.ids.push(take(&mut list.ids[row]));
            query.costs.extend(list.costs.get(row));
            if has_records {
                query
                    .records
                    .push(list.records.get_mut(row).map(take).unwrap_or_default());
            }
        }
        query
    }
}
