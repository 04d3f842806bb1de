//! How sure a measured result is: intervals for a proportion and for a paired difference.

mod bootstrap;
mod wilson;

pub use bootstrap::PairedBootstrap;
pub use wilson::wilson;
