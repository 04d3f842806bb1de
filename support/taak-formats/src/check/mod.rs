//! Checks what was guessed or stated about an input against the input itself, in every format.
//!
//! A [`Checker`] examines each list alone, on any thread, and notes what it finds. The [`Judge`]
//! sees the lists in their order and decides what to say, since what is evidence in a ranked input
//! is chance in a shuffled one.

mod judge;
mod order;
mod query;
mod values;

pub use judge::Judge;
pub use query::doubt_query;
pub use values::{RANKS_ARE_NO_SCORES, is_count};

use crate::error::Result;
use crate::text::Block;
use crate::{Fields, Layout, Unit};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    /// An engine's reply rises, and no direction is stated. This one is refused.
    Distances,
    /// The order contradicts the direction.
    Backwards,
    /// The order is that of another field.
    OtherField,
    /// The order starts again, as at another query.
    Restart,
    /// What was taken for a query's list may be the inside of one result, or of a group of them.
    Inside,
    QueryField,
    Ranks,
    Outsized,
    Total,
    /// An array as long as the scores is not cut with them.
    OutOfStep,
    /// One query of a batch has an error for an answer.
    Failed,
}

#[derive(Debug, Clone)]
pub struct Finding {
    pub doubt: Doubt,
    /// An offset in the list's block.
    pub at: usize,
    pub message: String,
}

/// Reads blocks in which each query's results are together, and examines their lists.
#[derive(Debug, Clone)]
pub struct Checker {
    pub layout: Layout,
    pub fields: Fields,
}

impl Checker {
    /// As [`Layout::read_each`]. A result that is to be left out becomes padding.
    pub fn read(
        &self,
        block: &Block,
        mut visit: impl FnMut(Result<Unit>) -> Result<()>,
    ) -> Result<()> {
        let mut is_first = block.records_before == 0;
        let mut examine = |mut unit: Unit| {
            if self.fields.batched {
                let lists = unit.lists.into_iter();
                unit.lists = lists
                    .flat_map(|list| order::split(list, &self.fields))
                    .collect();
            }
            for list in &mut unit.lists {
                values::examine(list, &self.fields, self.layout.is_sheet());
                order::examine(list, &self.fields, std::mem::take(&mut is_first), &|span| {
                    self.layout.cells(&block.text[span])
                });
            }
            unit
        };
        self.layout.read_each(block, self.fields.keep_ids, |unit| {
            visit(unit.map(&mut examine))
        })
    }
}
