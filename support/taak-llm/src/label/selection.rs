//! The pairs to judge, with their texts. Every fault in the files shows here, before a call is
//! paid for.

use taak_formats::error::{Error, Result, quote};
use taak_formats::sampled::{self, Judgment, Mark};
use taak_formats::{Query, Run, labels};
use taak_rag::Direction;
use taak_rag::sample::Sampler;

use crate::texts::{NO_QUESTION, Texts, titled, warn_of_left_out};

#[derive(Debug)]
pub struct Selection {
    /// Query by query.
    pub pairs: Vec<Judgment>,
    pub(super) min_grade: u8,
}

impl Selection {
    pub fn draw(
        mut run: Run,
        direction: Direction,
        sampler: &Sampler,
        texts: &Texts,
        min_grade: u8,
    ) -> Result<Self> {
        run.require_ids()?;
        run.drop_repeats(direction);
        let queries = run.queries.len();
        let questions = texts.questions(&mut run)?;
        warn_of_left_out(queries - questions.len(), NO_QUESTION);

        let unlabelled = |query: &Query| labels::mark(query, &vec![None; query.scores.len()]);
        let lists = run
            .queries
            .iter()
            .map(unlabelled)
            .collect::<Result<Vec<_>, _>>();
        let sample = lists.and_then(|lists| sampler.draw(&lists));
        let sample = sample.map_err(|error| match error {
            taak_rag::Error::InQuery { query, source, .. } => {
                run.error(&run.queries[query], *source)
            }
            other => Error::usage(other),
        })?;
        let ids = sample.pairs().iter().map(|pair| {
            let query = &run.queries[pair.query];
            (&*query.id, &*query.ids[pair.result])
        });
        let ids = Vec::from_iter(ids);
        if ids.is_empty() {
            return Err(Error::file(&run.name, "no query has a result to judge"));
        }
        if let Some(id) = ids
            .iter()
            .flat_map(|&(query, id)| [query, id])
            .find(|id| !sampled::can_hold(id))
        {
            let problem = format!("qrels cannot hold the id {}; rename it", quote(id));
            return Err(Error::file(&run.name, problem));
        }
        let passages = texts.passages(&ids)?;
        let pairs = sample.pairs().iter().zip(ids).zip(passages);
        let pairs = pairs.map(|((pair, (query, document)), passage)| Judgment {
            query: query.to_owned(),
            document: document.to_owned(),
            question: questions[pair.query].text.clone(),
            passage: titled(&passage),
            mark: Mark {
                chance: pair.chance,
                min_grade,
            },
            grade: None,
        });
        Ok(Self {
            pairs: pairs.collect(),
            min_grade,
        })
    }

    pub fn queries(&self) -> usize {
        self.pairs.chunk_by(|a, b| a.query == b.query).count()
    }
}
