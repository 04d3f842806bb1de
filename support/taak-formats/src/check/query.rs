//! Shape is evidence: a field that only has the name of a query may be the document's.

use std::collections::{HashMap, HashSet};

use taak_rag::Direction;

use crate::error::{quote, typed};
use crate::fields::{self, Fields};
use crate::list::Row;

const SAMPLE_ROWS: usize = 200;

/// So many queries follow each other in order by chance once in 20,000 inputs.
const SURE_STRETCHES: usize = 8;

/// What to say of the field that was guessed to be the query, and whether it is surely none.
///
/// Reads no further than the first row that bears the guess out, which is usually the first of the
/// second query, so that a pipe is answered as soon as ever.
pub fn doubt_query<'a>(
    name: &str,
    fields: &Fields,
    rows: impl Iterator<Item = Row<'a>>,
) -> Option<(bool, String)> {
    if fields.query.is_some() || fields.judgments {
        return None;
    }
    // A whole run that is sorted by score interleaves its queries too. Its field is trusted if it
    // is called `qid`, and doubted but kept if `query`; a `topic` may as well be the document's.
    let is_plain = fields::is_plainly_query(name);
    let is_trusted = is_plain && fields::mentions(name, &["id"]);
    let (mut queries, mut documents, mut scores) = (HashSet::new(), HashMap::new(), Vec::new());
    let (mut last, mut stretches, mut is_sorted) = (None, 0, true);
    for row in rows.take(SAMPLE_ROWS) {
        let query = row.query?;
        scores.extend(Some(row.score).filter(|score| !score.is_nan()));
        let is_in_order = scores.is_sorted() || scores.iter().rev().is_sorted();
        if is_sorted && !is_in_order && stretches >= SURE_STRETCHES {
            // The sorted list has ended, and another may follow.
            scores.pop();
            break;
        }
        // Only different queries find the same document.
        let is_shared = |id| *documents.entry(id).or_insert(query.clone()) != query;
        is_sorted &= is_in_order && !row.id.is_some_and(is_shared);
        stretches += usize::from(last.replace(query.clone()).as_ref() != Some(&query));
        queries.insert(query);
        if queries.len() < scores.len() && (is_trusted || !is_sorted) {
            return None;
        }
    }
    let is_sorted = is_sorted && Direction::of_order(scores.iter().copied()).is_some();
    let is_one_each = queries.len() >= scores.len().max(2);
    let (shown, option) = (quote(name), typed(name));
    let evidence = match stretches {
        3.. if is_sorted && !is_plain => {
            let message = format!(
                "the results are one sorted list, so {shown} is not taken for their query; \
                 if it is, pass --query-field {option}"
            );
            return Some((true, message));
        }
        _ if is_one_each && (!is_plain || (is_sorted && stretches >= 3)) => {
            "each query has one result"
        }
        3.. if is_sorted && stretches > queries.len() => "the queries make one sorted list",
        2 if is_sorted && !is_plain && (10..SAMPLE_ROWS).contains(&scores.len()) => {
            "the queries make one sorted list"
        }
        _ => return None,
    };
    let message = format!(
        "{shown} is taken for the query, but then {evidence}; pass --query-field '' if the \
         results are one query's, or --query-field {option} if not"
    );
    Some((false, message))
}
