//! Trends: a GEV's location and log scale, or a generalized Pareto distribution's log scale, as
//! linear functions of covariates (Coles 2001, chapter 6).
//!
//! Covariates need no centring or scaling: a year such as 1897 will do.
//!
//! ```
//! use taak_stats::trend::Covariates;
//! use taak_stats::{Gev, maxima};
//!
//! // A century of highest tides, which rise by 2 mm a year.
//! let weather = Gev::new(1.4, 0.12, -0.1)?;
//! let years: Vec<f64> = (1900..2000).map(f64::from).collect();
//! let tide = |year: f64| -> Result<f64, taak_stats::Error> {
//!     Ok(weather.quantile((year * 37.0 % 100.0 + 0.5) / 100.0)? + 0.002 * (year - 1900.0))
//! };
//! let tides: Vec<f64> = years.iter().map(|&year| tide(year)).collect::<Result<_, _>>()?;
//!
//! let trend = maxima::fit(&tides)?.trend(&Covariates::default().location("year", years))?;
//! assert!(trend.test.p_value < 0.001 && trend.aic < trend.constant_aic);
//! let level = trend.return_level(100.0, &[2050.0], 0.95)?;
//! assert!(level.contains(weather.return_level(100.0)? + 0.3));
//! # Ok::<(), taak_stats::Error>(())
//! ```

mod covariates;
mod fit;
mod ratio;
mod regression;
mod slice;

pub use covariates::{Covariates, Parameter, Setting};
pub use fit::{Coefficient, TrendFit};
pub use ratio::RatioTest;
use regression::Regression;
pub(crate) use slice::Slice;
