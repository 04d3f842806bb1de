//! Extreme-value statistics for `f32` and `f64`. From the largest values that you have seen, it
//! estimates the ones that you have not: the hundred-year flood, the one-in-a-million request, the
//! worst trading day in a decade. It covers the work that otherwise needs R's evd, scipy or
//! pyextremes, with no unsafe code and nothing to install.
//!
//! - The fit is the global maximum of the likelihood, whatever the units of the data.
//! - The p-values allow for the fitted parameters, and for rounding and censoring that you
//!   [declare](Observations). Ties that you do not declare can fail a test by themselves.
//! - Bad input is an error that names the position and the value.
//! - The tests check it against evd, goftest, loo and scipy.
//!
//! # Analyse a tail in one call
//!
//! [`analysis`] chooses a threshold, fits, tests the fit, gives far levels with intervals, and says
//! what to be wary of. The sections after this one take those steps by hand.
//!
//! ```
//! use taak_stats::{Observations, analysis::TailAnalysis};
//!
//! // Response times in whole milliseconds, which stop at a timeout of 100.
//! let time = |i: u32| -20.0 * ((f64::from(i * 2789 % 5000) + 0.5) / 5000.0).ln();
//! let logged: Vec<f64> = (0..5000).map(|i| time(i).round().min(100.0)).collect();
//!
//! let analysis = TailAnalysis::new(Observations::new(logged).rounded_to(1.0).censored_at(100.0))?;
//! assert!(analysis.quantile(0.9999)?.level.contains(184.2)); // the true level
//! assert!(analysis.warnings.is_empty());
//! # Ok::<(), taak_stats::Error>(())
//! ```
//!
//! # Fit a tail
//!
//! A generalized Pareto distribution describes how far values go beyond a high threshold.
//!
//! ```
//! use taak_stats::{Gpd, TailModel, Threshold};
//!
//! // Twenty years of daily rainfall in mm; here, evenly spaced quantiles stand in for it.
//! let climate = Gpd::new(0.1, 4.0)?;
//! let rain: Vec<f64> = (0..7300)
//!     .map(|day| climate.quantile((f64::from(day) + 0.5) / 7300.0))
//!     .collect::<Result<_, _>>()?;
//!
//! let model = TailModel::new(&rain, Threshold::Above(20.0))?;
//! let century = model.profile_intervals(0.95)?.return_level(100.0 * 365.0)?;
//! println!("{:.0} mm, from {:.0} to {:.0}", century.estimate(), century.lower(), century.upper());
//! assert!(century.contains(74.4)); // the true level
//! # Ok::<(), taak_stats::Error>(())
//! ```
//!
//! [`TailModel`] also gives quantiles (value at risk), expected shortfall, exceedance probabilities and
//! return periods, for either tail. If you already have the excesses, call [`fit()`].
//!
//! # Choose a threshold
//!
//! Too low a threshold biases the fit, and too high a one wastes data. [`threshold::Search`] tests
//! thresholds in order and takes the first that the ForwardStop rule does not reject.
//!
//! ```
//! use taak_stats::{TailModel, threshold::Search};
//!
//! // Nine values in ten are spread evenly below 10; the rest have an exponential tail above it.
//! let body = (0..9000).map(|i| f64::from(i) / 900.0);
//! let tail = (0..1000).map(|i| 10.0 - 5.0 * ((f64::from(i) + 0.5) / 1000.0).ln());
//! let values: Vec<f64> = body.chain(tail).collect();
//!
//! let selection = Search::upper().run(&values)?;
//! let threshold = selection.chosen().expect("some threshold passes").threshold;
//! assert!((threshold.value() - 10.0).abs() < 1.0);
//! let model = TailModel::new(&values, threshold)?;
//! # Ok::<(), taak_stats::Error>(())
//! ```
//!
//! # Test the fit
//!
//! ```
//! use taak_stats::gof::{FittedTest, Statistic};
//!
//! // Two separate heaps are no generalized Pareto distribution.
//! let excesses: Vec<f64> = (1..=30).chain(501..=530).map(f64::from).collect();
//! let fit = taak_stats::fit(&excesses)?;
//! let test = FittedTest::new(Statistic::AndersonDarling, &fit);
//! assert!(test.p_value()? < 0.001);
//! # Ok::<(), taak_stats::Error>(())
//! ```
//!
//! # Find a knee
//!
//! ```
//! use taak_stats::knee::{self, Side};
//!
//! let eigenvalues = [9.1, 5.2, 1.1, 0.9, 0.8, 0.6, 0.5];
//! let elbow = knee::of_ranked(&eigenvalues, Side::Below)?;
//! assert_eq!(elbow.map(|knee| knee.index()), Some(2));
//! # Ok::<(), taak_stats::Error>(())
//! ```
//!
//! # Everything else
//!
//! | To | Use |
//! |---|---|
//! | Fit annual or other block maxima | [`maxima`] |
//! | Let a fit change with time or other covariates | [`trend`] |
//! | Evaluate or sample the distributions | [`Gpd`], [`Gev`] |
//! | Fit by probability-weighted moments, Zhang–Stephens or Hill | [`Estimator`], [`Hill`] |
//! | Get standard errors and confidence intervals | [`Fit::covariance`], [`Intervals`], [`Bootstrap`] |
//! | Handle extremes that come in bursts | [`cluster`], [`TailOptions::decluster`] |
//! | Fit rounded, censored or dated values | [`Observations`], [`TailOptions::fit_observations`] |
//! | Draw QQ, PP and return-level plots | [`diagnostics`] |
//! | Draw mean-excess and parameter-stability plots | [`threshold::mean_excess`], [`threshold::stability`] |
//! | Flag rare values as they arrive | [`stream`] |
//! | Find codes for "missing", totals and slips among the values | [`suspect`] |
//! | Test a sample against any fixed distribution | [`gof::SpecifiedTest`] |
//! | Fit and test many thresholds quickly | [`scan`] |
//! | Fit an exponential tail to ranked values, or split them into two groups | [`spacings`], [`otsu`] |
//! | Compare two methods on the same cases | [`compare`] |
//! | Fit a logistic model, or bound a risk | [`learn`] |
//!
//! For a whole analysis of a service's response times, run
//! `cargo run -p taak-stats --features rand --example latency`.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `rand` | Sampling from a distribution with the `rand` crate |
//! | `serde` | `Serialize` for results, and `Deserialize` too for [`Gpd`], [`Threshold`] and the option enums |
//!
//! Neither is on by default.

pub mod analysis;
mod brent;
mod check;
pub mod cluster;
pub mod compare;
pub mod diagnostics;
mod error;
mod fit;
mod gev;
pub mod gof;
mod gpd;
mod hill;
mod interval;
pub mod knee;
pub mod learn;
mod likelihood;
pub mod maxima;
mod maximise;
mod mle;
mod order;
pub mod otsu;
mod real;
pub mod scan;
mod simd;
pub mod spacings;
pub mod stream;
pub mod suspect;
mod tail;
pub mod threshold;
mod ties;
pub mod trend;
mod uncertainty;

pub use error::Error;
pub use fit::{Estimator, Fit, fit};
pub use gev::Gev;
pub use gpd::Gpd;
pub use hill::Hill;
pub use interval::Interval;
pub use real::Real;
pub use tail::{Observations, TailModel, TailOptions};
pub use threshold::level::Threshold;
pub use uncertainty::Bootstrap;
pub use uncertainty::{Covariance, Intervals};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
