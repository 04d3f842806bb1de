//! Asks a language model: the chat client, its cache, prompts and grading.
//!
//! This crate is internal to taak: its API may change in any release.

#![allow(missing_docs)]

#[cfg(feature = "client")]
pub mod answer;
#[cfg(feature = "client")]
mod calls;
#[cfg(feature = "client")]
pub mod chat;
pub mod judge;
#[cfg(feature = "client")]
pub mod label;
#[cfg(feature = "client")]
mod texts;

#[cfg(feature = "client")]
pub use {calls::Calls, texts::Texts};

/// A reply's text after any reasoning, which would mention right and wrong answers alike.
fn after_reasoning(reply: &str) -> &str {
    let parts = reply.rsplit_once("</think>");
    parts.map_or(reply, |(_, answer)| answer).trim()
}
