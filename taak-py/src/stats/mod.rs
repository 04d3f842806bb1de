//! The statistics toolkit. Results leave as dictionaries, of which Python makes its classes.

mod analysis;
mod distribution;
mod fits;
mod peaks;
mod series;
mod stream;

pub use analysis::Analysis;
pub use distribution::Distribution;
pub use fits::{fit, fit_gev, goodness_of_fit, knee};
pub use peaks::Peaks;
pub use series::Series;
pub use stream::Spot;
