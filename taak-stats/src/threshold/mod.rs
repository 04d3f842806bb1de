//! Where the tail begins: an automatic choice, and the series for choosing by eye.
//!
//! ```
//! use taak_stats::threshold::Search;
//!
//! // A body spread evenly from 0 to 10, and one value in ten from an exponential tail above it.
//! let body = (0..9000).map(|i| i as f64 / 900.0);
//! let tail = (0..1000).map(|i| 10.0 - 5.0 * ((i as f64 + 0.5) / 1000.0).ln());
//! let values: Vec<f64> = body.chain(tail).collect();
//!
//! let selection = Search::upper().run(&values)?;
//! let chosen = selection.chosen().expect("some threshold passes");
//! assert!((9.8..11.0).contains(&chosen.threshold.value()));
//! # Ok::<(), taak_stats::Error>(())
//! ```

mod discrepancy;
mod forward_stop;
pub(crate) mod level;
mod search;
mod series;

pub use forward_stop::forward_stop;
pub use search::{Candidate, Rule, Search, Selection};
pub use series::{MeanExcess, Stability, mean_excess, stability};
