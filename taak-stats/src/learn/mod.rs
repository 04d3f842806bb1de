//! Small models learned from labelled data, and a finite-sample bound to put around any model.
//!
//! [`Ridge`] fits a [`Logistic`] regression. [`RiskControl`] turns a model's scores on held-out
//! examples into a threshold with a guarantee.

mod conformal;
mod logistic;
mod loss;
mod quantile;
mod ridge;

pub use conformal::RiskControl;
pub use logistic::Logistic;
pub use quantile::weighted_quantile;
pub use ridge::Ridge;
