//! Block maxima: the generalized extreme-value distribution, fitted to the largest value of each
//! year, or of any other block.
//!
//! ```
//! use taak_stats::{Gev, maxima};
//!
//! // Sixty annual floods; here, evenly spaced quantiles stand in for them.
//! let river = Gev::new(90.0, 40.0, 0.2)?;
//! let floods: Vec<f64> = (0..60)
//!     .map(|year| river.quantile((f64::from(year) + 0.5) / 60.0))
//!     .collect::<Result<_, _>>()?;
//!
//! let fit = maxima::fit(&floods)?;
//! let century = fit.profile_intervals(0.95)?.return_level(100.0)?;
//! assert!(century.contains(river.return_level(100.0)?));
//! # Ok::<(), taak_stats::Error>(())
//! ```

mod estimator;
mod fit;
mod intervals;
mod mle;
mod moments;

pub use estimator::{FitOptions, GevEstimator, fit};
pub use fit::{GevCovariance, GevFit};
pub use intervals::GevIntervals;
