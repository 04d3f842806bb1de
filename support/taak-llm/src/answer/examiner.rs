//! Puts one question to the model under every method, and grades the replies.

use std::cell::RefCell;
use std::collections::HashMap;

use serde::Serialize;
use taak_formats::Question;
use taak_formats::error::quote;
use taak_rag::metrics::{Answers, Quality};
use taak_rag::self_route::{Request, RouteError, SelfRoute};

use super::case::{Case, Hit};
use super::grade::{self, Grading};
use super::method::Method;
use super::prompt;
use crate::calls::{Calls, Done};
use crate::chat::{Chat, Failure, Reply};

/// One question under one method.
#[derive(Debug)]
pub(crate) struct Trial {
    /// The prompt tokens of each call for an answer, cached or not, where the server gave them.
    pub calls: Vec<Option<u64>>,
    pub result: Result<Graded, Failure>,
}

/// A reply with its grade, and the context that it came from.
#[derive(Debug, Serialize)]
pub(crate) struct Graded {
    pub reply: String,
    #[serde(rename = "correct")]
    pub is_correct: bool,
    pub k: usize,
    pub words: usize,
    pub f1: Option<f64>,
    pub diff_k: Option<usize>,
}

#[derive(Debug)]
pub struct Examiner {
    pub reader: Chat,
    /// There is one if the grading is by a model.
    pub judge: Option<Chat>,
    pub grading: Grading,
    pub calls: Calls,
}

impl Examiner {
    /// One trial for each method, or the reason why the whole run must stop.
    pub(super) fn examine(
        &self,
        case: &Case,
        methods: &[Method],
    ) -> Result<Done<Vec<Trial>>, String> {
        let sitting = Sitting {
            examiner: self,
            case,
            reader: Once::new(&self.reader),
            judge: self.judge.as_ref().map(Once::new),
            calls: RefCell::default(),
        };
        let trials = methods
            .iter()
            .map(|method| match sitting.answer_and_grade(method) {
                Err(Failure::Fatal(why)) => Err(why),
                result => Ok(Trial {
                    calls: sitting.calls.take(),
                    result,
                }),
            });
        let trials = trials.collect::<Result<Vec<_>, _>>()?;
        let reasons = trials
            .iter()
            .map(|trial| trial.result.as_ref().err()?.reason());
        let if_all_failed: Option<Vec<_>> = reasons.collect();
        Ok(Done {
            setback: if_all_failed
                .and_then(|mut all| all.pop())
                .map(str::to_owned),
            outcome: trials,
        })
    }
}

/// Asks each prompt once. Methods that choose the same context then share one outcome, even
/// when it is a failure or there is no cache.
struct Once<'a> {
    chat: &'a Chat,
    outcomes: RefCell<HashMap<String, Result<Reply, Failure>>>,
}

impl<'a> Once<'a> {
    fn new(chat: &'a Chat) -> Self {
        Self {
            chat,
            outcomes: RefCell::default(),
        }
    }

    fn ask(&self, prompt: String) -> Result<Reply, Failure> {
        let mut outcomes = self.outcomes.borrow_mut();
        let outcome = outcomes
            .entry(prompt)
            .or_insert_with_key(|prompt| self.chat.ask(prompt));
        outcome.clone()
    }
}

/// The work on one question.
struct Sitting<'a> {
    examiner: &'a Examiner,
    case: &'a Case,
    reader: Once<'a>,
    judge: Option<Once<'a>>,
    /// Those of the present method.
    calls: RefCell<Vec<Option<u64>>>,
}

impl<'a> Sitting<'a> {
    fn answer_and_grade(&self, method: &Method) -> Result<Graded, Failure> {
        let (reply, context) = self.answer(method)?;
        let hits = context.iter().filter(|hit| hit.is_relevant).count();
        let (k, oracle) = (context.len(), self.case.oracle);
        Ok(Graded {
            is_correct: self.grade(&self.case.question, &reply)?,
            reply,
            k,
            words: count_words(&context),
            f1: oracle.map(|oracle| Quality::new(hits, k, oracle.relevant()).f1()),
            diff_k: oracle.map(|oracle| k.abs_diff(oracle.k())),
        })
    }

    /// The final reply, and its context.
    fn answer(&self, method: &Method) -> Result<(String, Vec<&'a Hit>), Failure> {
        let Case { question, pool, .. } = self.case;
        if !method.self_route {
            let cut = method.truncator.cut_items(pool);
            let context = cut
                .map_err(|error| Failure::Fatal(error.to_string()))?
                .apply(pool);
            return Ok((self.read(&context, false)?, context));
        }
        let reader = |request: &Request<Hit>| self.read(request.passages(), request.may_decline());
        match SelfRoute::new(method.truncator.clone()).answer(&reader, &question.text, pool) {
            Ok(answer) => Ok((answer.text().to_owned(), answer.passages().to_vec())),
            Err(RouteError::Reader(failure)) => Err(failure),
            Err(error) => Err(Failure::Fatal(error.to_string())),
        }
    }

    fn read(&self, context: &[&Hit], may_decline: bool) -> Result<String, Failure> {
        if self.examiner.calls.is_overlong(count_words(context)) {
            return Err(Failure::Overlong);
        }
        let passages = context.iter().map(|hit| &*hit.passage);
        let reply = self.reader.ask(prompt::answer(
            &self.case.question.text,
            passages,
            may_decline,
        ));
        let tokens = reply.as_ref().ok().and_then(|reply| reply.prompt_tokens);
        self.calls.borrow_mut().push(tokens);
        Ok(reply?.answer().to_owned())
    }

    fn grade(&self, question: &Question, reply: &str) -> Result<bool, Failure> {
        let Some(judge) = &self.judge else {
            let answers = Answers::new(&question.answers);
            return Ok(match self.examiner.grading {
                Grading::Exact => answers.equals(reply),
                _ => grade::holds_answer(&answers, reply),
            });
        };
        let said = judge
            .ask(prompt::judge(question, reply))
            .map_err(|failure| match failure {
                Failure::Fatal(_) => failure,
                _ => Failure::Failed(format!("the judge failed: {failure}")),
            })?;
        grade::verdict(said.answer()).ok_or_else(|| {
            let said = quote(said.answer());
            Failure::Failed(format!("the judge said neither PASS nor FAIL, but {said}"))
        })
    }
}

fn count_words(context: &[&Hit]) -> usize {
    let texts = context
        .iter()
        .flat_map(|hit| [&hit.passage.title, &hit.passage.text]);
    texts.flat_map(|text| text.split_whitespace()).count()
}
