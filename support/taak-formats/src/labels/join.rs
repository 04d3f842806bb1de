//! Marks each result of a run, from qrels or from gold answers.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use taak_rag::metrics::{Answers, LabelledQuery, Unjudged, Words};

use super::LabelledRun;
use crate::error::{Error, Result, quote};
use crate::list::Id;
use crate::{Qrels, Query, Run, output, read_corpus};

pub(super) fn with_qrels(
    run: &Run,
    qrels: &Qrels,
    min_grade: i64,
    unjudged: Unjudged,
) -> Result<LabelledRun> {
    let mut labelled = LabelledRun::default();
    let mut judged = 0;
    for (position, query) in run.queries.iter().enumerate() {
        let Some(grades) = qrels.grades(&query.id) else {
            labelled.left_out.not_labelled += 1;
            continue;
        };
        judged += 1;
        let is_relevant = |grade: &i64| *grade >= min_grade;
        let total = grades.values().filter(|grade| is_relevant(grade)).count();
        // A sample that shows nothing relevant does not show that there is nothing.
        if total == 0 && unjudged == Unjudged::Irrelevant {
            labelled.left_out.nothing_relevant += 1;
            continue;
        }
        let found: Vec<_> = query.ids.iter().map(|id| grades.get(id.as_str())).collect();
        let marks: Vec<_> = found.iter().map(|grade| grade.map(is_relevant)).collect();
        let gains: Vec<_> = found.iter().map(|grade| *grade.unwrap_or(&0)).collect();
        let all: Vec<_> = grades.values().copied().collect();
        let mut marked = mark(query, &marks)
            .and_then(|marked| marked.with_grades(&gains, &all))
            .and_then(|marked| marked.unjudged(unjudged).judged_relevant(total));
        if qrels.is_sampled() {
            // A label that was added to a sample stands only for itself.
            let chance = |id: &Id| qrels.chance(&query.id, id).unwrap_or(1.0);
            let chances: Vec<f64> = query.ids.iter().map(chance).collect();
            marked = marked.and_then(|marked| marked.with_chances(&chances));
        }
        labelled.push(position, marked.map_err(|error| run.error(query, error))?);
    }
    labelled.left_out.not_in_run = qrels.query_count() - judged;
    Ok(labelled)
}

pub(super) fn with_answers(
    run: &Run,
    answers: &HashMap<String, Answers>,
    corpus: &Path,
) -> Result<LabelledRun> {
    let mut labelled = LabelledRun::default();
    let mut answered = Vec::new();
    for (position, query) in run.queries.iter().enumerate() {
        match answers.get(&query.id) {
            None => labelled.left_out.not_labelled += 1,
            Some(gold) if gold.is_empty() => labelled.left_out.no_answer += 1,
            Some(gold) if gold.is_yes_no() => labelled.left_out.yes_no += 1,
            Some(gold) => answered.push((position, query, gold)),
        }
    }
    let shared = run.queries.len() - labelled.left_out.not_labelled;
    labelled.left_out.not_in_run = answers.len() - shared;

    let ids = answered.iter().flat_map(|(_, query, _)| &query.ids);
    let passages = read_corpus(corpus, &ids.map(Id::as_str).collect::<HashSet<_>>())?;
    let progress = output::progress(passages.len() as u64, "reading passages");
    let passages: HashMap<_, _> = progress
        .wrap_iter(passages.into_iter())
        .map(|(id, passage)| {
            (
                id,
                [&passage.title, &passage.text].map(|part| Words::new(part)),
            )
        })
        .collect();
    for (position, query, gold) in answered {
        let holds_answer = |id: &Id| match passages.get(id.as_str()) {
            Some(parts) => Ok(Some(parts.iter().any(|part| gold.found_among(part)))),
            None => Err(Error::data(format_args!(
                "{} has no passage {}, which {} lists for query {}; \
                 give the corpus that the run was made from",
                corpus.display(),
                quote(id),
                run.name,
                quote(&query.id)
            ))),
        };
        let marks: Vec<_> = query.ids.iter().map(holds_answer).collect::<Result<_>>()?;
        let marked = mark(query, &marks).map_err(|error| run.error(query, error))?;
        labelled.push(position, marked);
    }
    Ok(labelled)
}

/// The query as the library takes it, with a label or none for each result.
pub fn mark(query: &Query, marks: &[Option<bool>]) -> Result<LabelledQuery, taak_rag::Error> {
    let marked = match &query.joined {
        Some(joined) => LabelledQuery::joined(joined.clone(), marks)?,
        None => LabelledQuery::partial(&query.scores, marks)?,
    };
    if query.costs.is_empty() {
        return Ok(marked);
    }
    marked.with_costs(&query.costs)
}
