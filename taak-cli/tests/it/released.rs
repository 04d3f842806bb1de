//! What the last release printed.
