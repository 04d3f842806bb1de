//! Results in JSON: one to a value, or lists of them anywhere inside a value.

mod result;
mod search;
mod tree;

pub use result::ResultFields;
pub use search::{leads_to_results, lists_in};
pub use tree::{Kind, Member, Node, Object, Tree};

/// Whether a text begins as an object or an array does.
pub fn starts(text: &str) -> bool {
    text.trim_start().starts_with(['{', '['])
}
