//! How good a policy's cuts are, on queries whose relevant results are known.
//!
//! ```
//! use taak_rag::Truncator;
//! use taak_rag::metrics::{Evaluation, LabelledQuery, RecallBase};
//! use taak_rag::policy::Relative;
//!
//! let queries = [
//!     LabelledQuery::new(&[0.9, 0.8, 0.7, 0.2], &[true, true, true, false])?,
//!     LabelledQuery::new(&[0.9, 0.3, 0.2, 0.1], &[true, false, false, false])?,
//! ];
//! let evaluation = Evaluation::new(&queries, &Truncator::default(), RecallBase::Pool)?;
//! assert_eq!(evaluation.measure(Relative::default())?.f1(), 1.0);
//! assert_eq!(evaluation.fixed(evaluation.best_fixed_k()).f1(), 0.75);
//! # Ok::<(), taak_rag::Error>(())
//! ```
//!
//! With the `rand` feature, `Evaluation::compare` measures several policies and gives each an
//! interval for its gain over the best fixed k. With `answers`, `Answers` labels passages by the
//! gold answers that they hold.

#[cfg(feature = "answers")]
mod answers;
#[cfg(feature = "rand")]
mod comparison;
mod evaluation;
mod ndcg;
mod outcome;
mod partial;
mod pool;
mod quality;
mod query;
mod width;

#[cfg(feature = "answers")]
pub use answers::{Answers, Words};
#[cfg(feature = "rand")]
pub use comparison::{Comparison, Role, Row};
pub use evaluation::{Evaluation, RecallBase};
pub use outcome::Outcome;
pub(crate) use pool::{FixedF1s, Pool};
pub use quality::Quality;
pub use query::{LabelledQuery, Unjudged};
