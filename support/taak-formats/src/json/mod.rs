//! Results in JSON: one to a value, or lists of them anywhere inside a value.

mod lists;
mod result;
mod search;
mod tree;

pub use result::ResultFields;
pub use search::lists_in;
pub use tree::{Kind, Node, Object, Tree};
