//! How sure a measured result is: intervals for a proportion and for a paired difference, and
//! the agreement of two judges.

mod agreement;
mod bootstrap;
mod wilson;

pub use agreement::Agreement;
pub use bootstrap::PairedBootstrap;
pub use wilson::wilson;
