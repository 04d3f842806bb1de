//! The questions and passages that a run's ids stand for.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use taak_formats::error::{Error, Result, quote};
use taak_formats::{Passage, Question, Run, output, read_corpus, read_queries};

/// The files of a collection, in BEIR's layout.
#[derive(Debug, Clone)]
pub struct Texts {
    pub queries: PathBuf,
    pub corpus: PathBuf,
}

impl Texts {
    /// Drops the run's queries that have no question, and gives the others' questions.
    pub(crate) fn questions(&self, run: &mut Run) -> Result<Vec<Question>> {
        let mut by_id = HashMap::new();
        for question in read_queries(&self.queries)? {
            if let Some(twin) = by_id.insert(question.id.clone(), question) {
                let problem = format!("the id {} appears twice; remove one", quote(&twin.id));
                return Err(Error::file(&self.queries, problem));
            }
        }
        if !run
            .queries
            .iter()
            .any(|query| by_id.contains_key(&query.id))
        {
            let problem = match (by_id.keys().min(), run.queries.first()) {
                (Some(own), Some(theirs)) => format!(
                    "no query in common with {}: the ids are like {} here and like {} there",
                    run.name,
                    quote(own),
                    quote(&theirs.id)
                ),
                _ => "there is no question in it".to_owned(),
            };
            return Err(Error::file(&self.queries, problem));
        }
        let questions = run.queries.iter().map(|query| by_id.remove(&query.id));
        let questions = Vec::from_iter(questions);
        let mut found = questions.iter().map(Option::is_some);
        run.queries.retain(|_| found.next() == Some(true));
        Ok(questions.into_iter().flatten().collect())
    }

    /// The passage of each query and document. Only these take memory.
    pub(crate) fn passages(&self, pairs: &[(&str, &str)]) -> Result<Vec<Arc<Passage>>> {
        let wanted: HashSet<_> = pairs.iter().map(|&(_, document)| document).collect();
        let found = read_corpus(&self.corpus, &wanted)?.into_iter();
        let found: HashMap<_, _> = found.map(|(id, text)| (id, Arc::new(text))).collect();
        let passage = |&(query, document): &(&str, &str)| {
            found.get(document).cloned().ok_or_else(|| {
                let (document, query) = (quote(document), quote(query));
                let advice = "give the corpus that the run was made from";
                Error::file(
                    &self.corpus,
                    format!("no passage {document} for query {query}; {advice}"),
                )
            })
        };
        pairs.iter().map(passage).collect()
    }
}

/// A passage as a model is shown it.
pub(crate) fn titled(passage: &Passage) -> String {
    match passage.title.trim() {
        "" => passage.text.clone(),
        title => format!("{title}: {}", passage.text),
    }
}

pub(crate) fn warn_of_left_out(count: usize, why: &str) {
    if count > 0 {
        output::warn(format_args!("queries left out because {why}: {count}"));
    }
}

pub(crate) const NO_QUESTION: &str = "they are not in --queries";
