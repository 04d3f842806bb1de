//! `taak maxima`, and trends.
