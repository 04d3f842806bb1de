//! Values with their times and further columns, as the command would have read them.

use pyo3::prelude::*;
use pyo3::types::PyList;
use taak_formats::Column;
use taak_formats::time::{self, TimeFormat};
use taak_report::tail::Origin;
use taak_stats::Observations;

use crate::arguments::value_error;
use crate::numbers::Numbers;

/// `lines` are the values' positions in the input.
#[pyclass(frozen, module = "taak._native")]
#[derive(Debug)]
pub struct Series(pub Column);

#[pymethods]
impl Series {
    /// `times` are seconds since 1970, or texts. The `beside` are named for messages only.
    #[new]
    fn new(
        values: &Bound<'_, PyAny>,
        name: Option<String>,
        times: Option<&Bound<'_, PyAny>>,
        beside: Vec<(String, Bound<'_, PyAny>)>,
        drop_missing: bool,
        codes: Vec<f64>,
    ) -> PyResult<Self> {
        let values = decimals("values", values)?;
        let count = values.len();
        let checked = |name: &str, column: Vec<f64>| {
            if column.len() != count {
                let found = column.len();
                return Err(value_error(format_args!(
                    "`{name}` has {found} entries for {count} values"
                )));
            }
            match column
                .iter()
                .position(|x| x.is_infinite() || (x.is_nan() && !drop_missing))
            {
                Some(at) if column[at].is_nan() => Err(value_error(format_args!(
                    "{name}[{at}] is missing or NaN; pass missing=\"drop\" to leave such values out"
                ))),
                Some(at) => Err(value_error(format_args!("{name}[{at}] is not finite"))),
                None => Ok(column),
            }
        };
        let uncoded = |value| {
            if codes.contains(&value) {
                f64::NAN
            } else {
                value
            }
        };
        let beside = beside
            .iter()
            .map(|(name, column)| checked(name, decimals(name, column)?));
        let mut column = Column {
            source: "data".into(),
            name,
            values: checked("values", values)?
                .into_iter()
                .map(uncoded)
                .collect(),
            lines: (0..count as u64).collect(),
            times: times
                .map(|times| checked("times", seconds(times)?))
                .transpose()?,
            beside: beside.collect::<PyResult<_>>()?,
            ..Column::default()
        };
        column.tidy();
        Ok(Self(column))
    }

    /// The arguments that make it again: each row at its position, and the rest missing.
    #[allow(clippy::type_complexity)]
    fn __getnewargs__(
        &self,
    ) -> (
        Vec<f64>,
        Option<&str>,
        Option<Vec<f64>>,
        Vec<(&str, Vec<f64>)>,
        bool,
        Vec<f64>,
    ) {
        let column = &self.0;
        let restored = |values: &[f64]| {
            let mut all = vec![f64::NAN; values.len() + column.dropped];
            std::iter::zip(&column.lines, values)
                .for_each(|(&at, &value)| all[at as usize] = value);
            all
        };
        let beside = column
            .beside
            .iter()
            .map(|values| ("", restored(values)))
            .collect();
        let times = column.times.as_deref().map(restored);
        (
            restored(&column.values),
            column.name.as_deref(),
            times,
            beside,
            true,
            Vec::new(),
        )
    }
}

impl Series {
    pub fn observations(&self) -> Observations<f64> {
        let observations = Observations::new(self.0.values.as_slice());
        match &self.0.times {
            Some(times) => observations.times(times.as_slice(), time::YEAR),
            None => observations,
        }
    }

    pub fn origin(&self) -> Origin {
        Origin {
            source: self.0.source.clone(),
            column: self.0.name.clone(),
            missing: self.0.dropped,
            lines: self.0.lines.clone(),
        }
    }
}

/// A `float32` 0.1 becomes 0.1, so that it equals a threshold, a code or a multiple of a step.
fn decimals(name: &str, numbers: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
    let decimal = |value: f32| value.to_string().parse().unwrap_or(f64::NAN);
    Ok(match Numbers::read(name, numbers)? {
        Numbers::Single(values) => values.into_iter().map(decimal).collect(),
        Numbers::Double(values) => values,
    })
}

fn seconds(times: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
    let texts = times
        .cast::<PyList>()
        .ok()
        .and_then(|list| list.extract::<Vec<String>>().ok());
    let Some(texts) = texts else {
        return decimals("times", times);
    };
    let texts: Vec<_> = texts.iter().map(String::as_str).collect();
    match time::read(&texts, &TimeFormat::Detect) {
        Ok(times) if !times.guessed_century => Ok(times.seconds),
        Ok(_) => Err(value_error(
            "`times` has years of two digits; pass them as datetimes",
        )),
        Err((at, problem)) => {
            let problem = problem
                .rsplit_once("; ")
                .map_or(&*problem, |(problem, _)| problem);
            Err(value_error(format_args!(
                "times[{at}]: {problem}; pass them as datetimes"
            )))
        }
    }
}
