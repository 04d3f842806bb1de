//! One query's scores, its cut, and the policy's grounds for it.

mod explanation;
pub mod picture;
mod plot;
pub mod terminal;

pub use self::explanation::Explanation;
pub use self::picture::score_chart;
