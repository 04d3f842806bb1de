//! How sure a fit is: standard errors and confidence intervals.

mod bootstrap;
mod covariance;
mod intervals;
mod profile;

pub use bootstrap::Bootstrap;
pub(crate) use bootstrap::sample;
pub use covariance::Covariance;
pub use intervals::Intervals;
