//! Tables, charts and pages for people to read. Text from the user's files is escaped here, so
//! callers pass it as it is.
//!
//! This crate is internal to taak: its API may change in any release.

#![allow(missing_docs)]

mod axis;
pub mod calibrate;
mod chart;
mod colour;
pub mod eval;
pub mod explain;
pub mod extremes;
pub mod maxima;
mod page;
mod save;
mod svg;
mod table;
pub mod tail;
mod text;

pub use axis::Axis;
pub use chart::Chart;
pub use colour::Colour;
pub use page::Page;
pub use save::{save, save_policy};
pub use svg::figure;
pub use table::Table;
pub use text::{percent, points, printable, significant};
