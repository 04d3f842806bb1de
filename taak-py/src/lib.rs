//! `taak._native`: conversions between Python's values and the Rust crates', and nothing else.
//!
//! The module is private. The classes and docstrings that users meet are in `python/taak`.

mod arguments;
mod batch;
mod labelled;
mod numbers;
mod policy;
mod stats;
mod truncator;

/// The compiled part of taak. Private: use `taak` and `taak.stats`.
#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::arguments::TaakWarning;
    #[pymodule_export]
    use crate::labelled::{Calibrator, evaluate};
    #[pymodule_export]
    use crate::policy::Policy;
    #[pymodule_export]
    use crate::stats::{fit, goodness_of_fit, knee};
    #[pymodule_export]
    use crate::truncator::Truncator;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
