//! Goodness of fit: the Cramér–von Mises and Anderson–Darling statistics, and their tests.
//!
//! A distribution fitted to a sample lies closer to it than the true one does, so the textbook
//! p-values would almost never reject it. Hence two tests:
//!
//! - [`FittedTest`] takes a [`Fit`](crate::Fit) or a [`GevFit`](crate::maxima::GevFit), and allows
//!   for the estimation.
//! - [`SpecifiedTest`] takes a sample and any distribution chosen without looking at it.
//!
//! Neither accepts the other's input:
//!
//! ```compile_fail,E0277
//! use taak_stats::gof::{SpecifiedTest, Statistic};
//!
//! let excesses = [0.1, 0.2, 0.5, 1.0, 3.0];
//! let fit = taak_stats::fit(&excesses).unwrap();
//! SpecifiedTest::new(Statistic::AndersonDarling, &excesses, &fit);
//! ```

mod finite_sample;
mod fitted;
mod limit;
mod specified;
mod statistic;
pub(crate) mod table;

pub use fitted::FittedTest;
pub use specified::SpecifiedTest;
pub use statistic::{Cdf, Statistic};
