//! Thresholds and clusters, one step at a time.

use pyo3::prelude::*;
use pythonize::pythonize;
use taak_formats::time::parse_duration;
use taak_stats::threshold::{self, Search};
use taak_stats::{Hill, Threshold, cluster, suspect};

use super::Series;
use crate::arguments::{choice, count, value_error};

/// One tail of a series.
#[pyclass(frozen, module = "taak._native")]
#[derive(Debug)]
pub struct Peaks {
    series: Py<Series>,
    is_lower: bool,
}

#[pymethods]
impl Peaks {
    #[new]
    fn new(series: Py<Series>, is_lower: bool) -> Self {
        Self { series, is_lower }
    }

    fn choose_threshold(&self, py: Python<'_>, rule: &str) -> PyResult<Option<f64>> {
        let search = if self.is_lower {
            Search::lower()
        } else {
            Search::upper()
        };
        let search = search.rule(choice("rule", rule)?);
        let selection = py
            .detach(|| search.run(self.values()))
            .map_err(value_error)?;
        Ok(selection.chosen().map(|chosen| chosen.threshold.value()))
    }

    fn mean_excess<'py>(
        &self,
        py: Python<'py>,
        levels: Vec<f64>,
        confidence: f64,
    ) -> PyResult<Bound<'py, PyAny>> {
        let thresholds = levels.into_iter().map(|level| self.beyond(level));
        let rows = py.detach(|| threshold::mean_excess(self.values(), thresholds, confidence));
        Ok(pythonize(py, &rows.map_err(value_error)?)?)
    }

    fn stability<'py>(
        &self,
        py: Python<'py>,
        levels: Vec<f64>,
        confidence: f64,
    ) -> PyResult<Bound<'py, PyAny>> {
        let thresholds = levels.into_iter().map(|level| self.beyond(level));
        let rows = py.detach(|| threshold::stability(self.values(), thresholds, confidence));
        Ok(pythonize(py, &rows.map_err(value_error)?)?)
    }

    /// Each cluster's fields in order, with the input's positions.
    #[allow(clippy::type_complexity)]
    fn clusters(
        &self,
        level: f64,
        run: i64,
        duration: Option<&str>,
    ) -> PyResult<Vec<(u64, u64, usize, f64, u64)>> {
        let (column, threshold) = (&self.series.get().0, self.beyond(level));
        let clusters = match (duration, &column.times) {
            (None, _) => cluster::runs(&column.values, threshold, count("separation", run)?),
            (Some(duration), Some(times)) => {
                let duration = parse_duration(duration).map_err(value_error)?;
                cluster::within(&column.values, times, threshold, duration)
            }
            (Some(_), None) => return Err(value_error("a duration needs `times`")),
        };
        let at = |position: usize| column.lines[position];
        let clusters = clusters.map_err(value_error)?.into_iter();
        Ok(clusters
            .map(|it| {
                (
                    at(it.first),
                    at(it.last),
                    it.exceedances,
                    it.peak,
                    at(it.peak_position),
                )
            })
            .collect())
    }

    fn extremal_index(&self, level: f64) -> PyResult<f64> {
        cluster::extremal_index(self.values(), self.beyond(level)).map_err(value_error)
    }

    fn hill(&self, k: i64) -> PyResult<(f64, f64, f64)> {
        let hill = Hill::new(self.values(), count("k", k)?).map_err(value_error)?;
        Ok((hill.shape(), hill.shape_se(), hill.threshold()))
    }

    fn suspects(&self) -> Vec<(u64, f64, String)> {
        let (lines, suspects) = (&self.series.get().0.lines, suspect::find(self.values()));
        suspects
            .iter()
            .map(|it| (lines[it.position], it.value, it.to_string()))
            .collect()
    }
}

impl Peaks {
    fn values(&self) -> &[f64] {
        &self.series.get().0.values
    }

    fn beyond(&self, level: f64) -> Threshold<f64> {
        if self.is_lower {
            Threshold::Below(level)
        } else {
            Threshold::Above(level)
        }
    }
}
