//! Learning a policy from labelled queries.
//!
//! A rule that reads only the scores cannot know whether your queries have one relevant result or
//! thirty. A few labelled queries tell it. A [`Calibrator`] fits each result's probability of being
//! relevant, and gives a [`Calibrated`] policy that aims at a [`Target`]: the best F1, a
//! guaranteed mean recall, today's recall at the least cost, or the most recall for a given cost.
//! Its [`Report`] says whether that beats a fixed k and the default. A query may have
//! [several lists](crate::metrics::LabelledQuery::joined), and only
//! [some labels](crate::metrics::LabelledQuery::partial). With no labels at all, a calibrator can
//! still learn when to [keep nothing](Calibrator::abstain).
//!
//! ```
//! use taak_rag::Truncator;
//! use taak_rag::calibrate::{Calibrator, Target, Winner};
//! use taak_rag::metrics::LabelledQuery;
//!
//! // For this retriever, a score above 0.5 means relevant.
//! let mut queries = Vec::new();
//! for query in 0..20 {
//!     let best = 0.55 + 0.02 * f64::from(query);
//!     let scores: Vec<f64> = (0..10).map(|rank| best - 0.1 * f64::from(rank)).collect();
//!     let relevant: Vec<bool> = scores.iter().map(|&score| score > 0.5).collect();
//!     queries.push(LabelledQuery::new(&scores, &relevant)?);
//! }
//!
//! let calibrator = Calibrator::new(Target::F1);
//! assert_eq!(calibrator.cross_validate(&queries)?.winner(), Winner::Calibrated);
//!
//! let truncator = Truncator::new(calibrator.learn(&queries)?);
//! let scores = [0.75, 0.65, 0.55, 0.45, 0.35, 0.25, 0.15, 0.05, -0.05, -0.15];
//! assert_eq!(truncator.cut(&scores)?.k(), 3);
//! # Ok::<(), taak_rag::Error>(())
//! ```

mod abstention;
mod calibrated;
mod calibrator;
mod features;
#[cfg(feature = "serde")]
mod file;
mod folds;
mod lessons;
mod model;
mod report;
mod rule;
#[cfg(feature = "rand")]
mod saving;
mod spelling;
mod stored;
mod target;
mod validation;

pub use calibrated::Calibrated;
pub use calibrator::Calibrator;
pub(crate) use model::Model;
pub use report::{Reliability, Report, Winner};
#[cfg(feature = "rand")]
pub use saving::Saving;
pub use target::Target;
