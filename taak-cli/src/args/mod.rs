//! Options that several commands share.

mod column;
mod format;
mod input;
mod labels;
mod limits;
mod lists;
mod model;
pub mod number;
mod policy;
pub mod report;
mod trend;

use encoding_rs::Encoding;

pub use column::ColumnArgs;
pub use input::InputArgs;
pub use labels::LabelArgs;
pub use limits::LimitArgs;
pub use lists::{CostArgs, FusionArgs, ListArgs};
pub use model::{CallArgs, ModelArgs};
pub use policy::PolicyArg;
pub use report::ReportArgs;
pub use trend::TrendArgs;

/// Parses a count that cannot be 0.
pub fn positive(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|&count| count > 0)
        .ok_or("it must be a whole number, at least 1")
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected a name such as utf-8, utf-16le, windows-1251, shift_jis or gbk")
}
