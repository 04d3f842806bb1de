//! Calibration with no labels to start from: which results to have judged, and the grades back.
//!
//! A [`Sampler`] spends a budget of judgments where they teach most, and records each one's chance,
//! so that a [`Calibrator`](crate::calibrate::Calibrator) can speak for the results that nobody
//! judged. The judge is yours: a model, or a person.
//!
//! ```
//! use taak_rag::Truncator;
//! use taak_rag::calibrate::{Calibrator, Target};
//! use taak_rag::metrics::LabelledQuery;
//! use taak_rag::sample::{Grades, Pair, Sampler};
//!
//! let list = |best: f64| -> Vec<f64> { (0..40).map(|rank| best * 0.9_f64.powi(rank)).collect() };
//! let lists: Vec<_> = (0..50).map(|query| list(0.55 + 0.008 * f64::from(query))).collect();
//! let unlabelled = |scores: &Vec<f64>| LabelledQuery::partial(scores, &[None; 40]);
//! let queries = lists.iter().map(unlabelled).collect::<Result<Vec<_>, _>>()?;
//!
//! let sample = Sampler::new(300).draw(&queries)?;
//! // Your judge goes here. `None` is for a call that failed.
//! let judge = |pair: &Pair| Some(if lists[pair.query][pair.result] > 0.5 { 3 } else { 0 });
//! let grades = Grades::new(sample.pairs().iter().map(judge).collect())?;
//! assert!(grades.warnings().is_empty());
//!
//! let labelled = sample.label(&queries, &grades.labels())?;
//! let policy = Calibrator::new(Target::F1).learn(&labelled)?;
//! assert_eq!(Truncator::new(policy).cut(&list(0.72))?.k(), 4);
//! # Ok::<(), taak_rag::Error>(())
//! ```

mod design;
mod grades;
mod sampler;

pub use grades::Grades;
pub use sampler::{Pair, Sample, Sampler};
