//! The arguments that say how scores are read, which several builders take alike.

use pyo3::prelude::*;
use taak_rag::{Direction, Missing};

use crate::arguments::{choice, count};

#[derive(Debug, Clone, Copy)]
pub struct Reading {
    pub depth: Option<usize>,
    pub direction: Option<Direction>,
    pub missing: Missing,
}

impl Reading {
    pub fn new(depth: Option<i64>, direction: Option<&str>, missing: &str) -> PyResult<Self> {
        Ok(Self {
            depth: depth.map(|depth| count("depth", depth)).transpose()?,
            direction: direction.map(|own| choice("direction", own)).transpose()?,
            missing: choice("missing", missing)?,
        })
    }
}

/// `$builder`, set to `$reading`.
macro_rules! with_reading {
    ($builder:expr, $reading:ident) => {{
        let mut builder = $builder.missing($reading.missing);
        if let Some(depth) = $reading.depth {
            builder = builder.depth(depth);
        }
        if let Some(direction) = $reading.direction {
            builder = builder.direction(direction);
        }
        builder
    }};
}
pub(crate) use with_reading;
