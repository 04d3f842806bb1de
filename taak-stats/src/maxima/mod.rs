//! Block maxima: the generalized extreme-value distribution, fitted to the largest value of each
//! year, or of any other block.
//!
//! [`MaximaAnalysis`] does everything in one call: the blocks, the fit, its tests, return levels with
//! intervals, and what to be wary of. [`fit()`] is the fit alone, and [`trend`](crate::trend) lets it
//! change with time.
//!
//! ```
//! use taak_stats::Gev;
//! use taak_stats::maxima::{Blocks, MaximaAnalysis, Options};
//!
//! // Sixty annual floods; here, shuffled quantiles stand in for them.
//! let river = Gev::new(90.0, 40.0, 0.2)?;
//! let floods: Vec<f64> = (0..60)
//!     .map(|year| river.quantile((f64::from(year * 37 % 60) + 0.5) / 60.0))
//!     .collect::<Result<_, _>>()?;
//!
//! let analysis = MaximaAnalysis::new(&floods)?;
//! assert!(analysis.return_level(100.0)?.level.contains(river.return_level(100.0)?));
//!
//! // The same from monthly flows.
//! let flows: Vec<f64> = floods.iter().flat_map(|flood| (1..=12).map(move |month| flood / f64::from(month))).collect();
//! let by_year = Options::default().blocks(Blocks::Size(12)).run(flows)?;
//! assert_eq!(by_year.shape, analysis.shape);
//! # Ok::<(), taak_stats::Error>(())
//! ```

mod analysis;
mod blocks;
mod estimator;
mod fit;
mod intervals;
mod mle;
mod moments;
mod options;
mod resemblance;
mod review;

pub use analysis::MaximaAnalysis;
pub use blocks::{Block, Blocks};
pub use estimator::{FitOptions, GevEstimator, fit};
pub use fit::{GevCovariance, GevFit};
pub use intervals::GevIntervals;
pub use options::Options;
pub(crate) use resemblance::resembles_maxima;
