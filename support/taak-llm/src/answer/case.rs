//! Joins the run, the questions, the corpus and the labels. Every fault in them shows here,
//! before a call is paid for.

use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;
use taak_formats::error::{Error, Result};
use taak_formats::{Passage, Qrels, Query, Question, Run, read_qrels};
use taak_rag::fusion::Joined;
use taak_rag::metrics::{Answers, Evaluation, LabelledQuery, Quality, RecallBase};
use taak_rag::{Scored, Truncator};

use super::Plan;
use crate::texts::{NO_QUESTION, Texts, warn_of_left_out};

/// What there is to read beside the run.
#[derive(Debug, Clone)]
pub struct Sources {
    pub texts: Texts,
    pub qrels: Option<PathBuf>,
    pub min_grade: i64,
    /// The most questions to ask.
    pub limit: Option<usize>,
}

#[derive(Debug)]
pub struct Cases {
    pub(super) cases: Vec<Case>,
    pub(super) left_out: LeftOut,
}

/// One question, with all that is needed to ask and to measure it.
#[derive(Debug)]
pub(crate) struct Case {
    pub question: Question,
    /// Best first.
    pub pool: Vec<Hit>,
    /// The best cut of the pool, unless nothing in it is known to be relevant.
    pub oracle: Option<Quality>,
}

#[derive(Debug)]
pub(crate) struct Hit {
    pub passage: Arc<Passage>,
    pub is_relevant: bool,
    score: f64,
    cost: Option<f64>,
    /// The lists that it was fused from, and its number in them.
    joined: Option<(Joined, usize)>,
}

impl Scored for Hit {
    type Score = f64;

    fn score(&self) -> Option<f64> {
        Some(self.score)
    }

    fn cost(&self) -> Option<f64> {
        self.cost
    }

    fn joined(&self) -> Option<(&Joined, usize)> {
        let (joined, result) = self.joined.as_ref()?;
        Some((joined, *result))
    }
}

/// How many of the run's queries cannot be asked, by reason.
#[derive(Debug, Default, Clone, Copy, Serialize)]
pub(super) struct LeftOut {
    pub no_question: usize,
    pub no_answer: usize,
}

impl Cases {
    pub fn load(mut run: Run, sources: &Sources, plan: &Plan) -> Result<Self> {
        run.require_ids()?;
        let (mut questions, left_out) = keep_askable(&mut run, &sources.texts)?;
        if let Some(limit) = sources.limit {
            run.queries.truncate(limit);
            questions.truncate(limit);
        }
        run.drop_repeats(plan.reading.get_direction());
        let mut cases = assemble(&run, questions, sources, plan)?;
        for (case, query) in cases.iter().zip(&run.queries) {
            for method in &plan.methods {
                let cut = method.truncator.cut_items(&case.pool);
                cut.map_err(|error| run.error(query, error))?;
            }
        }
        find_oracles(&mut cases).map_err(Error::data)?;
        warn_of_left_out(left_out.no_question, NO_QUESTION);
        warn_of_left_out(left_out.no_answer, "they have no gold answer");
        Ok(Self { cases, left_out })
    }
}

/// Drops the queries without a question and a gold answer, and gives the others' questions.
fn keep_askable(run: &mut Run, texts: &Texts) -> Result<(Vec<Question>, LeftOut)> {
    let queries = run.queries.len();
    let questions = texts.questions(run)?;
    let with_question = questions.len();
    let pairs = questions.into_iter().zip(std::mem::take(&mut run.queries));
    let askable = pairs.filter(|(question, _)| !Answers::new(&question.answers).is_empty());
    let questions: Vec<_>;
    (questions, run.queries) = askable.unzip();
    if questions.is_empty() {
        let problem = "no question of the run has a gold answer; add an `answers` list to each";
        return Err(Error::file(&texts.queries, problem));
    }
    let left_out = LeftOut {
        no_question: queries - with_question,
        no_answer: with_question - questions.len(),
    };
    Ok((questions, left_out))
}

/// Looks up the passage and the label of each result in the pools. `questions` are the run's.
fn assemble(
    run: &Run,
    questions: Vec<Question>,
    sources: &Sources,
    plan: &Plan,
) -> Result<Vec<Case>> {
    let pool = |query: &Query| {
        let ranked = match &query.joined {
            Some(joined) => plan.reading.rank_joined(joined),
            None => plan.reading.rank(&query.scores),
        };
        let ranked = ranked.map_err(|error| run.error(query, error))?;
        Ok(Vec::from_iter(ranked.positions()))
    };
    let pools = run.queries.iter().map(pool).collect::<Result<Vec<_>>>()?;
    let pools = || run.queries.iter().zip(&pools);
    let qrels = read_labels(run, sources)?;
    let pairs =
        pools().flat_map(|(query, pool)| pool.iter().map(|&at| (&*query.id, &*query.ids[at])));
    let mut passages = sources.texts.passages(&Vec::from_iter(pairs))?.into_iter();

    let cases = pools().zip(questions).map(|((query, pool), question)| {
        let gold = Answers::new(&question.answers);
        let is_relevant = |id: &str, passage: &Passage| match &qrels {
            Some(qrels) => {
                let grade = qrels.grades(&query.id).and_then(|grades| grades.get(id));
                grade.is_some_and(|&grade| grade >= sources.min_grade)
            }
            None if gold.is_yes_no() => false,
            None => gold.found_in(&passage.title) || gold.found_in(&passage.text),
        };
        let hits = pool.iter().zip(&mut passages).map(|(&at, passage)| Hit {
            is_relevant: is_relevant(&query.ids[at], &passage),
            passage,
            score: query.scores[at],
            cost: query.costs.get(at).copied(),
            joined: query.joined.clone().map(|joined| (joined, at)),
        });
        Case {
            pool: hits.collect(),
            question,
            oracle: None,
        }
    });
    Ok(cases.collect())
}

fn read_labels(run: &Run, sources: &Sources) -> Result<Option<Qrels>> {
    let Some(path) = &sources.qrels else {
        return Ok(None);
    };
    let qrels = read_qrels(path)?;
    qrels.check_overlap(run)?;
    if qrels.is_sampled() {
        let problem = "these labels are a sample, which gives no question's F1; leave --qrels out";
        return Err(Error::file(path, problem));
    }
    Ok(Some(qrels))
}

fn find_oracles(cases: &mut [Case]) -> Result<(), taak_rag::Error> {
    let queries = cases.iter().map(|case| {
        // The best cut depends on the order alone.
        let ranks = (0..case.pool.len()).map(|rank| -(rank as f64));
        let labels = case.pool.iter().map(|hit| hit.is_relevant);
        LabelledQuery::new(&Vec::from_iter(ranks), &Vec::from_iter(labels))
    });
    let queries: Vec<_> = queries.collect::<Result<_, _>>()?;
    let evaluation = match Evaluation::new(&queries, &Truncator::default(), RecallBase::Pool) {
        // Accuracy needs no labels.
        Err(taak_rag::Error::NothingRelevant { .. }) => return Ok(()),
        evaluation => evaluation?,
    };
    for (index, &oracle) in evaluation.positions().zip(evaluation.oracle().queries()) {
        cases[index].oracle = Some(oracle);
    }
    Ok(())
}
