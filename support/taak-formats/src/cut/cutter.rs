//! Parses a block, cuts its lists and formats the answers: all the work that threads share.

use serde::Serialize;
use taak_rag::{Cut, Reason, Spec, Truncator};

use super::kept;
use crate::error::{Error, Result, describe_refusal, quote};
use crate::text::Block;
use crate::{Layout, List, Unit};

#[derive(Debug)]
pub struct Cutter {
    pub layout: Layout,
    pub truncator: Truncator<Spec>,
    pub summary: bool,
    pub budgeted: bool,
}

#[derive(Debug)]
pub struct Answers {
    pub block: Block,
    /// What to write, which stops short if `outcome` is an error.
    pub text: Vec<u8>,
    pub queries: Vec<Answered>,
    pub outcome: Result<()>,
}

#[derive(Debug)]
pub struct Answered {
    pub name: String,
    /// Where the query begins in the block, and its answer in the text.
    pub start: usize,
    pub answer_start: usize,
}

#[derive(Serialize)]
struct Summary<'a> {
    query: &'a str,
    n: usize,
    k: usize,
    threshold: Option<f64>,
    reason: Reason,
    #[serde(skip_serializing_if = "Option::is_none")]
    missing: Option<usize>,
}

impl Cutter {
    pub fn answer(&self, block: Block) -> Answers {
        let (mut text, mut queries) = (Vec::new(), Vec::new());
        let outcome = self.layout.read(&block, |unit| {
            let answer_start = text.len();
            let outcome = self.answer_unit(&unit, &block, &mut text);
            let answered = |list: List| Answered {
                name: list.query,
                start: list.start,
                answer_start,
            };
            queries.extend(unit.lists.into_iter().map(answered));
            outcome
        });
        Answers {
            block,
            text,
            queries,
            outcome,
        }
    }

    fn answer_unit(&self, unit: &Unit, block: &Block, text: &mut Vec<u8>) -> Result<()> {
        let cuts = unit.lists.iter().map(|list| self.cut(list, block));
        let cuts = cuts.collect::<Result<Vec<_>>>()?;
        let mut lists = unit.lists.iter().zip(&cuts);
        if self.summary {
            return lists.try_for_each(|(list, cut)| summarise(list, cut, text));
        }
        match self.layout {
            Layout::Rows(_) => {
                lists.for_each(|(list, cut)| kept::rows(&block.text, list, cut, text))
            }
            Layout::NumberLines(_) => {
                lists.for_each(|(list, cut)| kept::numbers(&block.text, list, cut, text))
            }
            Layout::JsonLists(_) => kept::json(&block.text, unit.span.clone(), lists, text),
        }
        Ok(())
    }

    fn cut(&self, list: &List, block: &Block) -> Result<Cut> {
        let cut = if self.budgeted {
            self.truncator.cut_with_costs(&list.scores, &list.costs)
        } else {
            self.truncator.cut(&list.scores)
        };
        cut.map_err(|error| {
            let culprit = error
                .position()
                .and_then(|position| list.spans.get(position));
            let message = format!("query {}: {}", quote(&list.query), describe_refusal(&error));
            block.error(culprit.map_or(list.start, |span| span.start), message)
        })
    }
}

fn summarise(list: &List, cut: &Cut, text: &mut Vec<u8>) -> Result<()> {
    let summary = Summary {
        query: &list.query,
        n: cut.n(),
        k: cut.k(),
        threshold: cut.threshold(),
        reason: cut.reason(),
        missing: (cut.missing() > 0).then(|| cut.missing()),
    };
    serde_json::to_writer(&mut *text, &summary).map_err(Error::data)?;
    text.push(b'\n');
    Ok(())
}
