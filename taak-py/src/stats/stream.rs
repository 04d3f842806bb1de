//! The threshold on a stream.

use pyo3::prelude::*;
use taak_stats::stream::{self, Options, Verdict};

use crate::arguments::{count, value_error};
use crate::numbers::Numbers;

#[pyclass(module = "taak._native")]
#[derive(Debug)]
pub struct Spot(stream::Spot<f64>);

#[pymethods]
impl Spot {
    #[new]
    fn new(
        risk: f64,
        lower: bool,
        drift: i64,
        warm_up: i64,
        tail_share: Option<f64>,
        memory: i64,
    ) -> PyResult<Self> {
        let options = Options::new(risk)
            .drift(count("drift", drift)?)
            .warm_up(count("warm_up", warm_up)?)
            .memory(count("memory", memory)?);
        let options = if lower { options.lower() } else { options };
        let options = tail_share.map_or(options, |share| options.tail_share(share));
        options.start().map(Self).map_err(value_error)
    }

    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        serde_json::from_str(text).map(Self).map_err(value_error)
    }

    fn to_json(&self) -> PyResult<String> {
        serde_json::to_string(&self.0).map_err(value_error)
    }

    fn push(&mut self, value: f64) -> PyResult<bool> {
        Ok(self.0.push(value).map_err(value_error)? == Verdict::Alarm)
    }

    /// Pushes all the values or none. Reading them runs Python, so it comes before the borrow.
    fn push_all(this: &Bound<'_, Self>, values: &Bound<'_, PyAny>) -> PyResult<Vec<bool>> {
        let values = Numbers::read("values", values)?.into_doubles();
        if let Some(at) = values.iter().position(|value| !value.is_finite()) {
            return Err(value_error(format_args!(
                "values[{at}] is missing or not finite"
            )));
        }
        let mut spot = this.try_borrow_mut()?;
        values.into_iter().map(|value| spot.push(value)).collect()
    }

    fn limit(&self) -> Option<f64> {
        self.0.limit()
    }

    fn count(&self) -> u64 {
        self.0.count()
    }
}
