//! `taak._native`: conversions between Python's values and the Rust crates', and nothing else.
//!
//! The module is private. The classes and docstrings that users meet are in `python/taak`.

mod arguments;
mod batch;
mod calibration;
mod evaluation;
mod judging;
mod numbers;
mod policy;
mod queries;
mod reading;
mod scores;
mod stats;
mod truncator;
mod watch;

/// The compiled part of taak. Private: use `taak` and `taak.stats`.
#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::stats::{
        Analysis, Distribution, Peaks, Series, Spot, fit, fit_gev, goodness_of_fit, knee,
    };
    #[pymodule_export]
    use crate::{
        arguments::TaakWarning, calibration::Calibrator, evaluation::evaluate, judging::Sample,
        policy::Policy, queries::Queries, scores::Joined, truncator::Truncator, watch::Watch,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
