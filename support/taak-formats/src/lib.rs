//! Bytes in, records out, and back: runs, search replies, qrels and columns.
//!
//! [`text`] turns a file into blocks of records, [`detect()`] finds their [`Layout`], and the
//! layout reads a block into lists of scores that remember where in the text each result lies.
//! `check` then holds every guess and option against the order and the shape of those lists.
//!
//! This crate is internal to taak: its API may change in any release.

#![allow(missing_docs)]

mod beir;
mod blocks;
mod check;
pub mod column;
mod costs;
pub mod cut;
mod delimiter;
mod detect;
pub mod error;
mod fields;
pub mod fusion;
mod json;
pub mod labels;
mod layout;
pub mod limits;
mod list;
mod number;
mod numbers;
pub mod output;
mod pipeline;
mod qrels;
mod run;
pub mod sampled;
mod summary;
mod table;
pub mod text;
pub mod time;
mod words;

pub use beir::{Passage, Question, read_corpus, read_queries};
pub use column::{Column, ColumnChoice};
pub use costs::Costs;
pub use detect::{Format, detect};
pub use fields::Fields;
pub use layout::{Layout, Rows};
pub use list::{Id, List, Unit};
pub use qrels::{Qrels, read_qrels};
pub use run::{Query, Run};
pub use text::read_text;
