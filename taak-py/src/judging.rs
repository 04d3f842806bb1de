//! Choosing the results to put to a judge, and taking its grades back.

use pyo3::prelude::*;
use taak_llm::judge::{self, Prompt};
use taak_rag::sample::{self, Grades, Sampler};

use crate::arguments::{count, value_error, warn};
use crate::calibration::Calibrator;
use crate::queries::Queries;
use crate::reading::{Reading, with_reading};

#[pyclass(module = "taak._native", frozen)]
#[derive(Debug)]
pub struct Sample {
    queries: Py<Queries>,
    sample: sample::Sample,
    prompt: Prompt,
}

#[derive(IntoPyObject)]
struct GradedFields {
    queries: Queries,
    grades: Vec<Option<u8>>,
    spread: [usize; 4],
    failed: usize,
}

#[pymethods]
impl Sample {
    #[new]
    fn new(
        queries: Py<Queries>,
        calls: i64,
        seed: u64,
        prompt: Option<&str>,
        depth: Option<i64>,
        direction: Option<&str>,
        missing: &str,
    ) -> PyResult<Self> {
        let prompt = prompt.map(Prompt::new).transpose().map_err(value_error)?;
        let reading = Reading::new(depth, direction, missing)?;
        let sampler = with_reading!(Sampler::new(count("calls", calls)?).seed(seed), reading);
        Ok(Self {
            sample: sampler.draw(&queries.get().0).map_err(value_error)?,
            queries,
            prompt: prompt.unwrap_or_default(),
        })
    }

    /// Each pair's query, result and chance.
    fn pairs(&self) -> Vec<(usize, usize, f64)> {
        let fields = |pair: &sample::Pair| (pair.query, pair.result, pair.chance);
        self.sample.pairs().iter().map(fields).collect()
    }

    /// Calibrates on made-up labels, so that what no judge could mend fails before one is paid.
    fn rehearse(&self, py: Python<'_>, calibrator: &Calibrator) -> PyResult<()> {
        let pairs = 0..self.sample.pairs().len();
        let labels: Vec<_> = pairs.map(|pair| Some(pair % 2 == 0)).collect();
        let queries = self.sample.label(&self.queries.get().0, &labels);
        let report = py.detach(|| calibrator.calibrator.cross_validate(&queries?));
        report.map(drop).map_err(value_error)
    }

    fn prompt(&self, question: &str, passage: &str) -> String {
        self.prompt.fill(question, passage)
    }

    /// Reads a reply for each pair.
    fn grade(&self, py: Python<'_>, replies: Vec<String>, min_grade: u8) -> PyResult<GradedFields> {
        let each: Vec<_> = replies.iter().map(|reply| judge::grade(reply)).collect();
        let grades = Grades::new(each.clone()).map_err(value_error)?;
        let grades = grades.min_grade(min_grade);
        for warning in grades.warnings() {
            warn(py, warning)?;
        }
        let queries = self.sample.label(&self.queries.get().0, &grades.labels());
        Ok(GradedFields {
            queries: Queries(queries.map_err(value_error)?),
            grades: each,
            spread: grades.counts(),
            failed: grades.failed(),
        })
    }
}
