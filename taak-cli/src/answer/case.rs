//! Joins the run, the questions, the corpus and the labels. Every fault in them shows here,
//! before a call is paid for.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use serde::Serialize;
use taak_formats::error::{Error, Result, quote};
use taak_formats::{Passage, Question, Run, read_corpus, read_qrels, read_queries};
use taak_rag::Scored;
use taak_rag::metrics::{Answers, Evaluation, LabelledQuery, Quality, RecallBase};

use super::Args;
use super::method::Plan;

/// One question, with all that is needed to ask and to measure it.
#[derive(Debug)]
pub struct Case {
    pub question: Question,
    /// Best first.
    pub pool: Vec<Hit>,
    /// The best cut of the pool, unless nothing in it is known to be relevant.
    pub oracle: Option<Quality>,
}

#[derive(Debug)]
pub struct Hit {
    pub passage: Arc<Passage>,
    pub is_relevant: bool,
    score: f64,
}

impl Scored for Hit {
    type Score = f64;

    fn score(&self) -> Option<f64> {
        Some(self.score)
    }
}

/// How many of the run's queries cannot be asked, by reason.
#[derive(Debug, Default, Clone, Copy, Serialize)]
pub struct LeftOut {
    pub no_question: usize,
    pub no_answer: usize,
}

pub fn load(args: &Args, plan: &Plan) -> Result<(Vec<Case>, LeftOut)> {
    let mut run = args.input.read_run(args.run.as_deref())?;
    run.require_ids()?;
    let (mut questions, left_out) = keep_askable(&mut run, args)?;
    if let Some(limit) = args.limit {
        run.queries.truncate(limit.get());
        questions.truncate(limit.get());
    }
    reduce_to_pools(&mut run, plan)?;
    let mut cases = assemble(&run, questions, args)?;
    find_oracles(&mut cases, plan).map_err(Error::data)?;
    Ok((cases, left_out))
}

/// Drops the queries without a question and a gold answer, and gives the others' questions.
fn keep_askable(run: &mut Run, args: &Args) -> Result<(Vec<Question>, LeftOut)> {
    let mut by_id = HashMap::new();
    for question in read_queries(&args.queries)? {
        if let Some(twin) = by_id.insert(question.id.clone(), question) {
            let problem = format!("the id {} appears twice; remove one", quote(&twin.id));
            return Err(Error::file(&args.queries, problem));
        }
    }
    let run_example = run.queries.first().map(|query| quote(&query.id));

    let (mut questions, mut left_out) = (Vec::new(), LeftOut::default());
    run.queries.retain(|query| {
        let before = questions.len();
        match by_id.remove(&query.id) {
            None => left_out.no_question += 1,
            Some(question) if Answers::new(&question.answers).is_empty() => left_out.no_answer += 1,
            Some(question) => questions.push(question),
        }
        questions.len() > before
    });
    if !questions.is_empty() {
        return Ok((questions, left_out));
    }
    let problem = match (run_example, by_id.keys().min()) {
        (Some(theirs), Some(own)) if left_out.no_answer == 0 => format!(
            "no query in common with {}: the ids are like {} here and like {theirs} there",
            run.name,
            quote(own)
        ),
        _ => "no question of the run has a gold answer; add an `answers` list to each".to_owned(),
    };
    Err(Error::file(&args.queries, problem))
}

/// Leaves each query with its pool, best first, and checks that every method can cut it.
fn reduce_to_pools(run: &mut Run, plan: &Plan) -> Result<()> {
    let direction = plan
        .reading
        .rank::<f64>(&[])
        .map_err(Error::usage)?
        .direction();
    run.drop_repeats(direction);
    for index in 0..run.queries.len() {
        let query = &run.queries[index];
        let refusal = |error| run.error(query, error);
        let ranked = plan.reading.rank(&query.scores).map_err(refusal)?;
        let (ids, scores): (Vec<_>, Vec<_>) = ranked
            .positions()
            .map(|position| (query.ids[position].clone(), query.scores[position]))
            .unzip();
        for method in &plan.methods {
            method.truncator.cut(&scores).map_err(refusal)?;
        }
        let query = &mut run.queries[index];
        (query.ids, query.scores) = (ids, scores);
    }
    Ok(())
}

/// Looks up each result's passage and label. `questions` are those of the run's queries.
fn assemble(run: &Run, questions: Vec<Question>, args: &Args) -> Result<Vec<Case>> {
    let qrels = args.qrels.as_deref().map(read_qrels).transpose()?;
    if let Some(qrels) = &qrels {
        qrels.check_overlap(run)?;
    }
    let ids = run.queries.iter().flat_map(|query| &query.ids);
    let wanted: HashSet<_> = ids.map(String::as_str).collect();
    let corpus: HashMap<_, _> = read_corpus(&args.corpus, &wanted)?
        .into_iter()
        .map(|(id, passage)| (id, Arc::new(passage)))
        .collect();

    let cases = run.queries.iter().zip(questions).map(|(query, question)| {
        let gold = Answers::new(&question.answers);
        let is_relevant = |id: &String, passage: &Passage| match &qrels {
            Some(qrels) => {
                let grade = qrels.grades(&query.id).and_then(|grades| grades.get(id));
                grade.is_some_and(|&grade| grade >= args.min_grade)
            }
            None if gold.is_yes_no() => false,
            None => gold.found_in(&passage.title) || gold.found_in(&passage.text),
        };
        let hits = query.ids.iter().zip(&query.scores).map(|(id, &score)| {
            let passage = corpus
                .get(id)
                .ok_or_else(|| no_passage(id, &query.id, args))?;
            Ok(Hit {
                is_relevant: is_relevant(id, passage),
                passage: Arc::clone(passage),
                score,
            })
        });
        Ok(Case {
            pool: hits.collect::<Result<_>>()?,
            question,
            oracle: None,
        })
    });
    cases.collect()
}

fn no_passage(id: &str, query: &str, args: &Args) -> Error {
    let (id, query) = (quote(id), quote(query));
    let advice = "give the corpus that the run was made from";
    Error::file(
        &args.corpus,
        format!("no passage {id} for query {query}; {advice}"),
    )
}

fn find_oracles(cases: &mut [Case], plan: &Plan) -> Result<(), taak_rag::Error> {
    let queries = cases.iter().map(|case| {
        let pairs = case.pool.iter().map(|hit| (hit.score, hit.is_relevant));
        let (scores, labels): (Vec<_>, Vec<_>) = pairs.unzip();
        LabelledQuery::new(&scores, &labels)
    });
    let queries: Vec<_> = queries.collect::<Result<_, _>>()?;
    let evaluation = match Evaluation::new(&queries, &plan.reading, RecallBase::Pool) {
        // Accuracy needs no labels.
        Err(taak_rag::Error::NothingRelevant { .. }) => return Ok(()),
        evaluation => evaluation?,
    };
    for (index, &oracle) in evaluation.positions().zip(evaluation.oracle().queries()) {
        cases[index].oracle = Some(oracle);
    }
    Ok(())
}
