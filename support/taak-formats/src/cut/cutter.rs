//! Parses a block, cuts its lists and formats the answers: all the work that threads share.

use std::ops::Range;

use taak_rag::{Cut, Spec, Truncator};

use super::kept;
use crate::check::Checker;
use crate::error::{Result, describe_refusal, quote};
use crate::fusion::RankFusionNote;
use crate::summary::summarise;
use crate::text::Block;
use crate::{Costs, Layout, List, Unit};

#[derive(Debug)]
pub struct Cutter {
    pub checker: Checker,
    pub truncator: Truncator<Spec>,
    pub costs: Option<Costs>,
    pub summary: bool,
    pub note: RankFusionNote,
}

#[derive(Debug)]
pub struct Answers {
    pub block: Block,
    /// The answers to all the units, one after another.
    pub text: Vec<u8>,
    /// The lists of each unit, and where its answer lies in the text.
    pub units: Vec<(Vec<List>, Result<Range<usize>>)>,
}

impl Cutter {
    pub fn answer(&self, block: Block) -> Answers {
        let (mut text, mut units) = (Vec::new(), Vec::new());
        let outcome = self.checker.read(&block, |unit| {
            let start = text.len();
            units.push(match unit {
                Ok(unit) => {
                    let outcome = self.answer_unit(&unit, &block, &mut text);
                    (unit.lists, outcome.map(|()| start..text.len()))
                }
                Err(error) => (Vec::new(), Err(error)),
            });
            Ok(())
        });
        units.extend(outcome.err().map(|error| (Vec::new(), Err(error))));
        Answers { block, text, units }
    }

    fn answer_unit(&self, unit: &Unit, block: &Block, text: &mut Vec<u8>) -> Result<()> {
        let cuts = unit.lists.iter().map(|list| self.cut(list, block));
        let cuts = cuts.collect::<Result<Vec<_>>>()?;
        let mut lists = unit.lists.iter().zip(&cuts);
        if self.summary {
            return Ok(lists.try_for_each(|(list, cut)| summarise(&list.query, cut, text))?);
        }
        if let Layout::Rows(_) = self.checker.layout {
            lists.for_each(|(list, cut)| kept::rows(&block.text, list, cut, text));
        } else if crate::json::starts(&block.text[unit.span.clone()]) {
            kept::json(&block.text, unit.span.clone(), lists, text);
        } else {
            lists.for_each(|(list, cut)| kept::numbers(&block.text, list, cut, text));
        }
        Ok(())
    }

    fn cut(&self, list: &List, block: &Block) -> Result<Cut> {
        let fail =
            |at, message| block.error(at, format_args!("query {}: {message}", quote(&list.query)));
        self.note.check(&block.name, &list.scores);
        let cut = match &self.costs {
            _ if !self.truncator.needs_costs() => self.truncator.cut(&list.scores),
            None => self.truncator.cut_with_costs(&list.scores, &list.costs),
            Some(costs) => {
                let costs = costs.of(&list.ids, list.scores.len());
                let costs = costs.map_err(|message| fail(list.start, message))?;
                self.truncator.cut_with_costs(&list.scores, &costs)
            }
        };
        cut.map_err(|error| {
            let culprit = error.position().and_then(|at| list.spans.get(at));
            fail(
                culprit.map_or(list.start, |span| span.start),
                describe_refusal(&error),
            )
        })
    }
}
