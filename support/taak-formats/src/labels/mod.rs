//! Joins a run with its labels, and accounts for every query that cannot be measured.

mod join;
mod left_out;

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};

use taak_rag::metrics::{Answers, LabelledQuery, Unjudged};
use taak_rag::{Direction, Warning};

pub use self::join::mark;
pub use self::left_out::LeftOut;
use crate::error::{Error, Result, quote};
use crate::{Qrels, Run, output, read_qrels, read_queries};

#[derive(Debug)]
pub enum Labels {
    Qrels {
        qrels: Qrels,
        min_grade: i64,
        /// As the user stated it. Unstated, the unjudged are unknown only in a sample.
        unjudged: Option<Unjudged>,
    },
    Answers {
        name: String,
        answers: HashMap<String, Answers>,
        corpus: PathBuf,
    },
}

/// The queries of a run that have labels.
#[derive(Debug, Default)]
pub struct LabelledRun {
    pub queries: Vec<LabelledQuery>,
    /// Where each of `queries` stands in the run.
    pub positions: Vec<usize>,
    pub left_out: LeftOut,
}

impl LabelledRun {
    fn push(&mut self, position: usize, query: LabelledQuery) {
        self.positions.push(position);
        self.queries.push(query);
    }

    /// Adds the rest of the run's queries, with no labels.
    pub fn add_unlabelled(&mut self, run: &Run) -> Result<()> {
        let mut is_new = vec![true; run.queries.len()];
        self.positions.iter().for_each(|&at| is_new[at] = false);
        for (position, query) in run.queries.iter().enumerate() {
            if is_new[position] {
                let unlabelled = join::mark(query, &vec![None; query.scores.len()]);
                self.push(position, unlabelled.map_err(|own| run.error(query, own))?);
            }
        }
        Ok(())
    }

    /// Names the file, the line and the query of an error that the library met in `queries`.
    pub fn error(&self, run: &Run, error: taak_rag::Error) -> Error {
        match error {
            taak_rag::Error::InQuery { query, source, .. } => {
                run.error(&run.queries[self.positions[query]], *source)
            }
            other => Error::data(format_args!("{}: {other}", run.name)),
        }
    }
}

impl Labels {
    /// With no `min_grade`, it is the one that the qrels state, or else 1.
    pub fn from_qrels(qrels: &Path, min_grade: impl Into<Option<i64>>) -> Result<Self> {
        let qrels = read_qrels(qrels)?;
        Ok(Self::Qrels {
            min_grade: min_grade.into().or(qrels.min_grade()).unwrap_or(1),
            unjudged: None,
            qrels,
        })
    }

    /// States what a result with no label is. Gold answers label every result.
    pub fn unjudged(mut self, stated: Option<Unjudged>) -> Self {
        if let Self::Qrels { unjudged, .. } = &mut self {
            *unjudged = stated;
        }
        self
    }

    /// Passes on the library's doubts about the labels, unless they are known to be complete.
    pub fn warn(&self, warnings: &[Warning]) {
        let Self::Qrels {
            qrels, unjudged, ..
        } = self
        else {
            return;
        };
        if *unjudged == Some(Unjudged::Irrelevant) && !qrels.is_sampled() {
            return;
        }
        for warning in warnings {
            let text = warning.to_string();
            let text = text.replace("set `unjudged` to `unknown`", "use --unjudged unknown");
            output::warn(format_args!("{}: {text}", qrels.name));
        }
    }

    /// A question on several lines has the answers of them all. The corpus is read later,
    /// when it is known which passages are needed.
    pub fn from_answers(queries: &Path, corpus: &Path) -> Result<Self> {
        let mut gold = HashMap::<_, Vec<_>>::new();
        for question in read_queries(queries)? {
            gold.entry(question.id)
                .or_default()
                .extend(question.answers);
        }
        if gold.is_empty() {
            return Err(Error::data(format_args!("{} is empty", queries.display())));
        }
        Ok(Self::Answers {
            name: queries.display().to_string(),
            answers: gold
                .into_iter()
                .map(|(id, all)| (id, Answers::new(all)))
                .collect(),
            corpus: corpus.to_owned(),
        })
    }

    /// Whether the labels say anything of this query.
    pub fn mention(&self, query: &str) -> bool {
        match self {
            Self::Qrels { qrels, .. } => qrels.grades(query).is_some(),
            Self::Answers { answers, .. } => answers.contains_key(query),
        }
    }

    /// Refuses labels that mention no query of `run`, with an id from each side.
    pub fn check_overlap(&self, run: &Run) -> Result<()> {
        let (name, answers) = match self {
            Self::Qrels { qrels, .. } => return qrels.check_overlap(run),
            Self::Answers { name, answers, .. } => (name, answers),
        };
        if run.queries.iter().any(|query| self.mention(&query.id)) {
            return Ok(());
        }
        Err(Error::data(format_args!(
            "{} and {name} have no query in common: one has ids like {}, the other like {}",
            run.name,
            quote(run.queries.first().map_or("", |query| &query.id)),
            quote(answers.keys().min().map_or("", String::as_str))
        )))
    }

    /// Labels the results of `run`, after dropping, with a warning, any repeats of a document.
    pub fn join(&self, run: &mut Run, direction: Direction) -> Result<LabelledRun> {
        run.require_ids()?;
        run.drop_repeats(direction);
        self.check_overlap(run)?;
        match self {
            Self::Qrels {
                qrels,
                min_grade,
                unjudged,
            } => {
                let usual = if qrels.is_sampled() {
                    Unjudged::Unknown
                } else {
                    Unjudged::Irrelevant
                };
                join::with_qrels(run, qrels, *min_grade, unjudged.unwrap_or(usual))
            }
            Self::Answers {
                answers, corpus, ..
            } => join::with_answers(run, answers, corpus),
        }
    }

    /// Why no query of `labelled` can be measured, and what to check.
    pub fn nothing_relevant(&self, run: &Run, labelled: &LabelledRun) -> Error {
        let left_out = LeftOut {
            nothing_relevant_in_pool: labelled.queries.len(),
            ..labelled.left_out
        };
        let first = labelled.positions.first();
        let document = first.and_then(|&position| run.queries[position].ids.first());
        let advice = match (self, document) {
            (Self::Qrels { .. }, Some(id)) => format!(
                "check --min-grade and --depth, and that the qrels name documents like {}",
                quote(id)
            ),
            (Self::Qrels { .. }, None) => "check --min-grade".to_owned(),
            (Self::Answers { .. }, _) => "check the questions' `answers` and the corpus".to_owned(),
        };
        Error::data(format_args!(
            "{}: no query has a relevant result, where relevant is {self} ({left_out}); {advice}",
            run.name
        ))
    }
}

/// What the labels are, for a report.
impl fmt::Display for Labels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Qrels {
                qrels, min_grade, ..
            } => {
                write!(f, "grade {min_grade} or higher in {}", qrels.name)
            }
            Self::Answers { name, .. } => write!(f, "holding a gold answer from {name}"),
        }
    }
}
