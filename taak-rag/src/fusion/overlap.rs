//! Whether lists name their documents alike.

use super::Joined;
use crate::Warning;

/// Finds, over many queries, the lists that never have a result in common with another. Their ids
/// are probably spelled differently, so that fusion only interleaves them.
///
/// ```
/// use taak_rag::fusion::{Fusion, Overlap};
///
/// let lists = [[("doc-7", 9.5), ("doc-2", 4.0)], [("7", 0.8), ("2", 0.3)]];
/// let mut overlap = Overlap::default();
/// overlap.add(&Fusion::default().join(&lists, |hit| hit.0)?);
/// assert_eq!(overlap.isolated().collect::<Vec<_>>(), [0, 1]);
/// # Ok::<(), taak_rag::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Overlap(Vec<Standing>);

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Standing {
    #[default]
    Untried,
    Isolated,
    Shares,
}

impl Overlap {
    /// Takes in one more query. Only one with results in two lists or more says anything.
    pub fn add(&mut self, joined: &Joined) {
        let lists = joined.lists();
        let width = self.0.len().max(lists.len());
        self.0.resize(width, Standing::Untried);
        if lists.iter().filter(|list| !list.is_empty()).count() < 2 {
            return;
        }
        for (index, (list, standing)) in lists.iter().zip(&mut self.0).enumerate() {
            if *standing == Standing::Shares || list.is_empty() {
                continue;
            }
            let mut own = (0..joined.len()).filter(|&result| joined.rank(result, index).is_some());
            let shares = own.any(|result| joined.shares(result).count() > 1);
            *standing = if shares {
                Standing::Shares
            } else {
                Standing::Isolated
            };
        }
    }

    /// The lists, from 0, that have had the chance to share a result and never have.
    pub fn isolated(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.0.len()).filter(|&list| self.0[list] == Standing::Isolated)
    }

    /// A warning of the first such list.
    pub fn warning(&self) -> Option<Warning> {
        let list = self.isolated().next()?;
        Some(Warning::NoSharedIds { list })
    }
}
