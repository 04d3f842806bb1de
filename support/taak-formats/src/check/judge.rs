//! Decides, in the input's order, which findings the user hears of.

use taak_rag::Direction;

use super::{Checker, Doubt, values};
use crate::error::{Error, Result, quote};
use crate::text::Block;
use crate::{Layout, List, output};

/// A sheet with more scores than this has no total that is worth the memory to find.
const LONGEST_SHEET: usize = 100_000;

/// Says each kind of thing once. Of rows it speaks when it is dropped, having seen them all; of a
/// reply at once, since its caller may be waiting.
#[derive(Debug)]
pub struct Judge {
    checker: Checker,
    lists: usize,
    shuffled: usize,
    cases: Vec<Case>,
    /// How many queries have their own id for their best result, and the first of them.
    found_self: Option<(usize, String, Error)>,
    /// All the scores of a spreadsheet, and what to say if its last query is their total.
    sheet: (Vec<f64>, Option<Error>),
}

#[derive(Debug)]
struct Case {
    doubt: Doubt,
    count: usize,
    /// The first one, until it has been said.
    message: Option<Error>,
}

impl Judge {
    pub fn new(checker: &Checker) -> Self {
        Self {
            checker: checker.clone(),
            lists: 0,
            shuffled: 0,
            cases: Vec::new(),
            found_self: None,
            sheet: Default::default(),
        }
    }

    /// Takes the lists of the next unit, and fails if they cannot be cut as they were read.
    pub fn weigh(&mut self, lists: &[List], block: &Block) -> Result<()> {
        let about = |list: &List, at, message: &str| {
            block.error(at, format_args!("query {}: {message}", quote(&list.query)))
        };
        let mut refusal = None;
        for list in lists {
            self.lists += 1;
            self.shuffled += usize::from(list.is_shuffled);
            for finding in &list.findings {
                let (doubt, message) =
                    (finding.doubt, || about(list, finding.at, &finding.message));
                let is_refusal = doubt == Doubt::Distances;
                refusal = refusal.or_else(|| is_refusal.then(message));
                match self.cases.iter_mut().find(|case| case.doubt == doubt) {
                    Some(case) => case.count += 1,
                    None => self.cases.push(Case {
                        doubt,
                        count: 1,
                        message: (!is_refusal).then(message),
                    }),
                }
            }
            if self.finds_itself(list) {
                let message = "its best result has the query's own id, and would decide the cut; \
                               pass --drop-self to leave such results out, as BEIR does";
                let first = || (0, list.query.clone(), about(list, list.start, message));
                self.found_self.get_or_insert_with(first).0 += 1;
            }
            if self.checker.layout.is_sheet() && self.sheet.0.len() < LONGEST_SHEET {
                self.sheet.0.extend(&list.scores);
                let message = "its one score is the sum of all the others; delete the row if it \
                               is their total";
                let may_be_total = list.scores.len() == 1 && self.sheet.0.len() < LONGEST_SHEET;
                self.sheet.1 = may_be_total.then(|| about(list, list.start, message));
            }
        }
        if !matches!(self.checker.layout, Layout::Rows(_)) {
            self.speak();
        }
        let stands = |case: &Case| case.doubt == Doubt::Distances && !self.is_chance(case);
        match refusal {
            Some(refusal) if self.cases.iter().any(stands) => Err(refusal),
            _ => Ok(()),
        }
    }

    fn finds_itself(&self, list: &List) -> bool {
        let is_distance = self.checker.fields.direction == Some(Direction::Distance);
        let is_best = |&at: &usize| {
            let own = list.scores[at];
            let beats = |&other: &f64| {
                if is_distance {
                    other < own
                } else {
                    other > own
                }
            };
            !list.scores.iter().any(beats)
        };
        list.scores.len() > 1 && list.own.first().is_some_and(is_best)
    }

    /// Where many lists are in no order, a few fall into some order by chance.
    fn is_chance(&self, case: &Case) -> bool {
        use Doubt::{Backwards, Distances, OtherField, Restart};
        matches!(case.doubt, Distances | Backwards | OtherField | Restart)
            && self.shuffled >= case.count.max(self.lists.div_ceil(4))
    }

    fn speak(&mut self) {
        for index in 0..self.cases.len() {
            if !self.is_chance(&self.cases[index]) {
                let Case { count, message, .. } = &mut self.cases[index];
                message.take().inspect(|message| warn(message, *count));
            }
        }
    }
}

impl Drop for Judge {
    fn drop(&mut self) {
        self.speak();
        // Where queries and documents are both numbered, query 7 now and then finds document 7.
        if let Some((count, query, message)) = &self.found_self
            && (query.parse::<u64>().is_err()
                || (10 * count >= self.lists && (*count > 1 || query.len() > 2)))
        {
            warn(message, *count);
        }
        if let (scores, Some(message)) = &self.sheet
            && values::total(scores) == Some(scores.len() - 1)
        {
            warn(message, 1);
        }
    }
}

fn warn(message: &Error, count: usize) {
    match count {
        1 => output::warn(message),
        _ => output::warn(format_args!("{message} ({count} queries are like this)")),
    }
}
