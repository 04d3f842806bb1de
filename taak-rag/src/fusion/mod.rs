//! Hybrid search: several lists of results for one query, joined by id into one.
//!
//! Rank fusion throws the scores away, and with them all that a cut could read. The default here,
//! [`Method::Heights`], keeps them: it measures each list against its own noise.
//!
//! ```
//! use taak_rag::Truncator;
//!
//! let keyword = vec![("a", 14.2), ("b", 13.1), ("c", 4.4), ("d", 4.2), ("e", 4.1), ("f", 4.0)];
//! let vector = vec![("b", 0.83), ("a", 0.80), ("g", 0.33), ("c", 0.32), ("h", 0.31), ("i", 0.30)];
//! let fused = taak_rag::fuse([keyword, vector], |hit| hit.0)?;
//! assert_eq!(fused.len(), 9);
//!
//! let kept = Truncator::default().select(fused)?;
//! assert_eq!(kept.iter().map(|hit| hit.0).collect::<Vec<_>>(), ["a", "b"]);
//! # Ok::<(), taak_rag::Error>(())
//! ```
//!
//! [`Fusion`] has the settings, and says what becomes of awkward lists. [`Hybrid`] runs the
//! searches too.

mod fused;
mod hybrid;
mod joined;
mod method;
mod overlap;
mod reciprocal;
mod settings;

use std::hash::Hash;

pub use fused::Fused;
pub(crate) use fused::joined_of;
pub use hybrid::Hybrid;
pub use joined::{Joined, Share};
pub use method::Method;
pub use overlap::Overlap;
pub use reciprocal::rank_fusion_warning;
pub use settings::Fusion;

use crate::{Error, Scored};

/// Fuses lists of similarity scores by their [heights](Method::Heights). Each result comes out
/// once, best first. [`Fusion`] has other methods, weights and distances.
///
/// # Errors
///
/// As [`Fusion::join`].
pub fn fuse<D: Scored, K: Hash + Eq>(
    lists: impl IntoIterator<Item = Vec<D>>,
    id: impl FnMut(&D) -> K,
) -> Result<Vec<Fused<D>>, Error> {
    Fusion::default().fuse(lists, id)
}
