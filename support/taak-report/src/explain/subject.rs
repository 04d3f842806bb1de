//! Picks the query to explain out of a run, with its labels.

use taak_formats::Run;
use taak_formats::error::{Error, Result, quote, quote_all};
use taak_formats::labels::Labels;
use taak_formats::output;
use taak_rag::Direction;

/// Leaves in `run` only the query `wanted`, or else the first. Returns which of its results are
/// relevant, if there are labels that can say.
pub fn single_out(
    run: &mut Run,
    wanted: Option<&str>,
    labels: impl FnOnce() -> Result<Option<Labels>>,
    direction: Direction,
) -> Result<Option<Vec<bool>>> {
    let position = find(run, wanted)?;
    let labels = labels()?;
    if let Some(labels) = &labels {
        labels.check_overlap(run)?;
    }
    run.queries = vec![run.queries.swap_remove(position)];
    labels.map_or(Ok(None), |labels| mark(run, &labels, direction))
}

fn find(run: &Run, wanted: Option<&str>) -> Result<usize> {
    let ids = || run.queries.iter().map(|query| query.id.as_str());
    let Some(wanted) = wanted else {
        if let count @ 2.. = run.queries.len() {
            output::note(format_args!(
                "showing the first of {count} queries; choose another with --query"
            ));
        }
        return Ok(0);
    };
    ids().position(|id| id == wanted).ok_or_else(|| {
        let (name, wanted, known) = (&run.name, quote(wanted), quote_all(ids()));
        Error::data(format_args!("{name} has no query {wanted}; it has {known}"))
    })
}

fn mark(run: &mut Run, labels: &Labels, direction: Direction) -> Result<Option<Vec<bool>>> {
    let id = &run.queries[0].id;
    if !labels.mention(id) {
        output::warn(format_args!("query {} has no labels", quote(id)));
        return Ok(None);
    }
    let labelled = labels.join(run, direction)?;
    let relevant = labelled.queries.first().map(|q| q.relevant().to_vec());
    if relevant.is_none() {
        output::warn("the labels cannot mark any result of this query as relevant");
    }
    Ok(relevant)
}
