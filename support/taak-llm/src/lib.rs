//! Asks a language model: the chat client, its cache, prompts and grading.
//!
//! This crate is internal to taak: its API may change in any release.

#![allow(missing_docs)]

pub mod chat;
