//! The checks that an adapter makes on each search, with each kind of warning given once.

use std::mem::{Discriminant, discriminant};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};
use taak_rag::fusion::Overlap;
use taak_rag::{Direction, Truncator, Warning};

use crate::arguments::{choice, value_error, warn};
use crate::numbers::Numbers;
use crate::policy::{Policy, check_rank_fusion};
use crate::scores::Joined;

/// Rank fusion takes far longer to recognise than a cut does, and shows in the first searches.
const SEARCHES_TO_EXAMINE: usize = 16;

#[pyclass(module = "taak._native", frozen)]
#[derive(Debug, Default)]
pub struct Watch(Mutex<Memory>);

#[derive(Debug, Default)]
struct Memory {
    said: Vec<Discriminant<Warning>>,
    searches: usize,
    overlap: Overlap,
}

#[pymethods]
impl Watch {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// Checks one list, as a search gave it.
    fn check(
        &self,
        policy: &Policy,
        scores: &Bound<'_, PyAny>,
        direction: Option<&str>,
        best_first: bool,
    ) -> PyResult<()> {
        let py = scores.py();
        let scores = Numbers::read("scores", scores)?.into_doubles();
        if best_first {
            let direction = direction.map(|own| choice::<Direction>("direction", own));
            let direction = direction.transpose()?.unwrap_or_default();
            let doubt = direction.check_best_first(&scores).map_err(|error| {
                let way_out = "or `best_first` to False if an earlier step reordered them";
                value_error(format_args!("{error}, {way_out}"))
            })?;
            self.say(py, doubt)?;
        }
        self.say(py, Truncator::new(&*policy.0).check_pool_size(scores.len()))?;
        self.memory().searches += 1;
        if self.memory().searches <= SEARCHES_TO_EXAMINE {
            self.say(py, check_rank_fusion(&policy.0, &scores))?;
        }
        Ok(())
    }

    /// Checks that the lists have shared an id, in this search or an earlier one.
    fn check_overlap(&self, py: Python<'_>, joined: &Joined) -> PyResult<()> {
        self.memory().overlap.add(&joined.lists);
        let warning = self.memory().overlap.warning();
        self.say(py, warning)
    }

    /// What has been said is no part of an adapter's value.
    fn __eq__(&self, _other: &Self) -> bool {
        true
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, Bound<'py, PyTuple>) {
        (py.get_type::<Self>(), PyTuple::empty(py))
    }
}

impl Watch {
    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The lock is not held while Python warns, since that may run any code.
    fn say(&self, py: Python<'_>, warning: Option<Warning>) -> PyResult<()> {
        let is_new = |warning: &Warning| !self.memory().said.contains(&discriminant(warning));
        let Some(warning) = warning.filter(is_new) else {
            return Ok(());
        };
        self.memory().said.push(discriminant(&warning));
        warn(py, warning)
    }
}
