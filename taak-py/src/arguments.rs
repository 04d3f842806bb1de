//! Plain arguments in, and errors and warnings out.

use std::ffi::CString;
use std::fmt::Display;

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyUserWarning, PyValueError};
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde::de::value::{Error, StrDeserializer};

pyo3::create_exception!(
    taak,
    TaakWarning,
    PyUserWarning,
    "Something may be wrong with a result that could still be given."
);

/// Raises a `TaakWarning` at the caller of the package's function.
pub fn warn(py: Python<'_>, warning: impl Display) -> PyResult<()> {
    let message = CString::new(warning.to_string())?;
    PyErr::warn(py, &py.get_type::<TaakWarning>(), &message, 2)
}

/// A `ValueError` with a Rust error's own message.
pub fn value_error(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// A complaint about a value, saying where the value is. Other exceptions pass unchanged.
pub fn within(py: Python<'_>, place: impl Display, error: PyErr) -> PyErr {
    let message = format!("{place}: {}", error.value(py));
    if error.is_instance_of::<PyTypeError>(py) {
        PyTypeError::new_err(message)
    } else if error.is_instance_of::<PyValueError>(py)
        || error.is_instance_of::<PyOverflowError>(py)
    {
        value_error(message)
    } else {
        error
    }
}

/// The variant of a Rust enum that `text` names, in the spelling of its files.
pub fn choice<T: DeserializeOwned>(name: &str, text: &str) -> PyResult<T> {
    T::deserialize(StrDeserializer::<Error>::new(text))
        .map_err(|error| value_error(format_args!("`{name}`: {error}")))
}

/// A count. Left to PyO3, a negative one would be an `OverflowError`.
pub fn count(name: &str, value: i64) -> PyResult<usize> {
    usize::try_from(value)
        .map_err(|_| value_error(format_args!("`{name}` is {value}; it must not be negative")))
}

/// Refuses an argument that should have one entry for each row of `scores`, and has not.
pub fn check_rows(name: &str, rows: usize, expected: usize) -> PyResult<()> {
    if rows == expected {
        return Ok(());
    }
    Err(value_error(format_args!(
        "`scores` has {expected} rows and `{name}` has {rows}; give one for each"
    )))
}
