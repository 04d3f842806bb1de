//! The tail of raw data beyond a threshold.

mod frame;
mod model;
mod observations;
mod options;

pub(crate) use frame::{Frame, mean_beyond};
pub use model::TailModel;
pub use observations::Observations;
pub(crate) use observations::Recording;
pub use options::TailOptions;
