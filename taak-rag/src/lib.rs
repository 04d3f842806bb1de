//! Adaptive k for retrieval: read a query's scores, and decide where the relevant results end.
//!
//! A fixed top k is too many passages for one query and too few for the next. This crate makes
//! the choice per query, from the scores alone, in about a microsecond.
//!
//! # Cut a list of scores
//!
//! ```
//! let scores = [0.90, 0.89, 0.88, 0.87, 0.40, 0.39, 0.38, 0.37, 0.36, 0.35];
//! assert_eq!(taak_rag::cut(&scores)?.k(), 4);
//! # Ok::<(), taak_rag::Error>(())
//! ```
//!
//! # Choose a policy and limits, and select your own documents
//!
//! ```
//! use taak_rag::{Spec, Truncator};
//!
//! let truncator = Truncator::new("gap:buffer=0".parse::<Spec>()?).min_k(1).max_k(20);
//! let hits = vec![("intro.md", 12.1), ("setup.md", 11.8), ("faq.md", 4.0), ("news.md", 3.7)];
//! assert_eq!(truncator.select(hits)?, [("intro.md", 12.1), ("setup.md", 11.8)]);
//! # Ok::<(), taak_rag::Error>(())
//! ```
//!
//! The rules are in [`policy`], and [`Policy`] lets you write another.
//!
//! # Fuse several lists
//!
//! [`fuse`] joins the results of keyword and vector search, or of any lists, into one that a
//! truncator can cut. See [`fusion`].
//!
//! # Wrap a retriever
//!
//! [`Truncator::wrap`] turns any [`Retriever`] or [`AsyncRetriever`], a closure included, into
//! one that fetches a pool and returns what the cut keeps. See [`Adaptive`].
//!
//! # Features
//!
//! All are off by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `serde` | Serialisation of policies, documents and cuts; policy files |
//! | `rand` | Bootstrap intervals in evaluation |
//! | `answers` | Labels from gold answer strings |
//! | `rayon` | `Truncator::cut_batch` |
//! | `tantivy`, `rig` | Adapters for those libraries |

#[cfg(any(feature = "rig", feature = "tantivy"))]
pub mod adapters;
pub mod calibrate;
mod cut;
mod document;
mod error;
mod evidence;
pub mod fusion;
mod limits;
pub mod metrics;
pub mod policy;
mod pool;
mod ranked;
mod retriever;
pub mod sample;
mod scores;
pub mod self_route;
mod sentinel;
mod truncator;
mod warning;

pub use cut::{Cut, Reason};
pub use document::{Document, Scored};
pub use error::Error;
pub use evidence::{Candidate, Evidence};
pub use fusion::fuse;
pub use policy::{Decision, Policy, Spec};
pub use ranked::Ranked;
pub use retriever::{Adaptive, AsyncRetriever, RetrieveError, Retriever};
pub use scores::{Direction, Missing};
pub use taak_stats::Real;
pub use truncator::Truncator;
pub use warning::Warning;

/// Cuts a list of similarity scores, in any order, with the default policy.
///
/// # Errors
///
/// A score is infinite or NaN, or the scores look like distances. A [`Truncator`] has settings
/// for the last two.
pub fn cut<T: Real>(scores: &[T]) -> Result<Cut, Error> {
    Truncator::default().cut(scores)
}
