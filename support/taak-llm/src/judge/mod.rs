//! A model as the judge of relevance: what it is asked, and how its reply is read.

mod prompt;
mod reply;

pub use prompt::{MissingPlaceholder, Prompt, SCALE};
pub use reply::grade;
