//! What may be wrong with a result that could still be given.

use std::fmt;

use crate::Direction;

/// Something that the user should hear of. The library returns these and prints nothing.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// A calibrated policy got a much shorter list than those that it learned from.
    #[non_exhaustive]
    ShortPool {
        /// The depth that the policy was learned at.
        learned: usize,
        /// How many results it got.
        found: usize,
    },
    /// A search's results are not sorted by score, and the first of them has the worst.
    #[non_exhaustive]
    WorstLeads {
        /// The direction that the scores were read in.
        direction: Direction,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ShortPool { learned, found } => write!(
                f,
                "the policy was learned on lists of {learned} results and got one of {found}; if \
                 that is usual, fetch {learned}, or calibrate again on as many as you can fetch"
            ),
            Self::WorstLeads { direction } => write!(
                f,
                "read as {direction} scores, the search's first result is its worst; \
                 check `direction`"
            ),
        }
    }
}
