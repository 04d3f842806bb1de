//! One query's scores, its cut, and the policy's grounds for it.

mod explanation;
mod listing;
pub mod picture;
mod plot;
mod subject;
pub mod terminal;

pub use self::explanation::Explanation;
pub use self::picture::score_chart;
pub use self::subject::single_out;
