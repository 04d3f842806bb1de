//! The caller's item with its fused score.

use std::fmt;
use std::ops::{Deref, DerefMut};

use super::{Joined, Share};
use crate::Scored;

/// One result of a fusion. It dereferences to the item, which comes from the first list that has
/// it, and its [`Scored::score`] is the fused score.
///
/// It remembers the lists, so a [`Truncator`](crate::Truncator) can show them to a learned policy,
/// even after some results have been filtered out.
#[derive(Clone)]
pub struct Fused<D> {
    pub(super) item: D,
    pub(super) joined: Joined,
    pub(super) result: usize,
}

impl<D> Fused<D> {
    /// The item.
    pub fn into_item(self) -> D {
        self.item
    }

    /// What each list that has the result gave it.
    pub fn shares(&self) -> impl Iterator<Item = Share> + '_ {
        self.joined.shares(self.result)
    }
}

impl<D: Scored> Scored for Fused<D> {
    type Score = f64;

    fn score(&self) -> Option<f64> {
        Some(self.joined.scores()[self.result]).filter(|score| !score.is_nan())
    }

    fn cost(&self) -> Option<f64> {
        self.item.cost()
    }

    fn joined(&self) -> Option<(&Joined, usize)> {
        Some((&self.joined, self.result))
    }
}

impl<D> Deref for Fused<D> {
    type Target = D;

    fn deref(&self) -> &D {
        &self.item
    }
}

impl<D> DerefMut for Fused<D> {
    fn deref_mut(&mut self) -> &mut D {
        &mut self.item
    }
}

impl<D: fmt::Debug> fmt::Debug for Fused<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fused")
            .field("item", &self.item)
            .field("score", &self.joined.scores()[self.result])
            .finish_non_exhaustive()
    }
}

/// The lists behind `items`, with the results numbered as the items stand; `None` unless they all
/// come from one fusion.
pub(crate) fn joined_of<D: Scored>(items: &[D]) -> Option<Joined> {
    let (joined, _) = items.first()?.joined()?;
    let results = items.iter().map(|item| {
        let (own, result) = item.joined()?;
        (own.is(joined) && result < joined.len()).then_some(result)
    });
    if results.clone().eq((0..joined.len()).map(Some)) {
        return Some(joined.clone());
    }
    Some(joined.picking(&results.collect::<Option<Vec<_>>>()?))
}
