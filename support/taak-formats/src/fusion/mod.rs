//! Reads the runs of a hybrid search side by side, and fuses them query by query.

mod checks;
mod commands;
mod feed;
mod join;
mod merge;
mod write;

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;
use taak_rag::fusion::Fusion;

pub use self::checks::RankFusionNote;
pub use self::commands::{cut, fuse, learned};
use self::feed::Feed;
use self::merge::Merge;
use crate::error::{Error, Result, quote};
use crate::limits::Held;
use crate::text::{Source, read_all};
use crate::{Costs, Fields, Format, Query, Run};

/// What a command reads: a run, what is to be fused with it, and the costs.
#[derive(Debug, Clone, Default)]
pub struct Inputs {
    /// No path, or `-`, is standard input.
    pub first: Option<PathBuf>,
    /// More score fields of the first run. As lists, they come before the other runs.
    pub more_fields: Vec<String>,
    pub more_runs: Vec<PathBuf>,
    pub costs: Option<PathBuf>,
    pub format: Option<Format>,
    pub encoding: Option<&'static Encoding>,
    pub fields: Fields,
    pub fusion: Fusion,
}

impl Inputs {
    pub fn lists(&self) -> usize {
        1 + self.more_fields.len() + self.more_runs.len()
    }

    /// Each list's file or field, as a report names it.
    pub fn names(&self) -> Vec<String> {
        let name = |path: Option<&Path>| match path.filter(|&path| path != Path::new("-")) {
            Some(path) => path.display().to_string(),
            None => "standard input".to_owned(),
        };
        let first = name(self.first.as_deref());
        let fields = self.more_fields.iter();
        let fields = fields.map(|field| format!("{first} (field {})", quote(field)));
        let runs = self.more_runs.iter().map(|path| name(Some(path)));
        [first.clone()]
            .into_iter()
            .chain(fields)
            .chain(runs)
            .collect()
    }

    /// Reads each list only as deep as a policy will, if it says.
    #[must_use]
    pub fn at_depth(mut self, depth: Option<usize>) -> Self {
        if let Some(depth) = depth {
            self.fusion = self.fusion.depth(depth);
        }
        self
    }

    /// The whole run. With one list it is as the file has it; with more, each query has every
    /// result once, in the order of its [`joined`](Query::joined).
    pub fn read(&self) -> Result<Run> {
        self.check()?;
        if self.lists() == 1 {
            let source = Source::open(self.first.as_deref(), self.encoding)?;
            let mut run = Run::read(source, self.format, &self.fields)?;
            let (note, costs) = (RankFusionNote::default(), self.read_costs()?);
            for query in &mut run.queries {
                note.check(&run.name, &query.scores);
                price(query, costs.as_ref(), &run.name)?;
            }
            return Ok(run);
        }
        let (merge, mut held) = (self.merge(false)?, Held::default());
        let name = merge.name();
        let mut hold = |query: Query| {
            let added = held.add(query.size());
            added
                .map(|()| query)
                .map_err(|message| Error::file(&name, message))
        };
        let queries = merge.map(|query| query.and_then(&mut hold));
        let queries: Vec<Query> = queries.collect::<Result<_>>()?;
        if queries.is_empty() {
            return Err(Error::data(format_args!("{name}: every run is empty")));
        }
        Ok(Run { name, queries })
    }

    /// The fused queries one by one, with the text of each result if `keep_records`.
    fn merge(&self, keep_records: bool) -> Result<Merge> {
        self.check()?;
        let costs = self.read_costs()?;
        let mut sources = self.first_sources()?;
        for path in &self.more_runs {
            sources.push(Source::open(Some(path), self.encoding)?);
        }
        let open = |(list, (source, name)): (usize, _)| {
            let field = list
                .checked_sub(1)
                .and_then(|nth| self.more_fields.get(nth));
            let fields = Fields {
                score: field.or(self.fields.score.as_ref()).cloned(),
                direction: self.fusion.direction_of(list),
                // Rows cannot be in the order of all their fields.
                any_order: self.fields.any_order
                    || (1..=self.more_fields.len()).contains(&list.max(1)),
                ..self.fields.clone()
            };
            Feed::open(source, self.format, &fields, name, keep_records)
        };
        let feeds = sources.into_iter().zip(self.names()).enumerate().map(open);
        let feeds = feeds.collect::<Result<_>>().map_err(for_each_list)?;
        let fields = 1 + self.more_fields.len();
        Ok(Merge::new(feeds, fields, self.fusion.clone(), costs))
    }

    pub fn read_costs(&self) -> Result<Option<Costs>> {
        self.costs.as_deref().map(Costs::open).transpose()
    }

    /// Refuses options that do not fit the number of lists.
    pub fn check(&self) -> Result<()> {
        let stdin = Path::new("-");
        let others = self.more_runs.iter().chain(&self.costs);
        let paths = others.map(PathBuf::as_path);
        let paths = paths.chain([self.first.as_deref().unwrap_or(stdin)]);
        if paths.filter(|&path| path == stdin).count() > 1 {
            return Err(Error::usage(
                "only one input can be standard input; name the others' files",
            ));
        }
        self.fusion
            .validate(self.lists())
            .map_err(|error| match error {
                taak_rag::Error::SettingCount {
                    name, lists, given, ..
                } => {
                    let option = if name == "weights" {
                        "--weights"
                    } else {
                        "--scores"
                    };
                    let lists = match lists {
                        1 => "is 1 list".to_owned(),
                        _ => format!("are {lists} lists"),
                    };
                    Error::usage(format_args!(
                        "there {lists} and {option} has {given}; give one for each"
                    ))
                }
                other => Error::usage(other),
            })
    }

    /// The first run, once for each of its fields. A pipe has to be held to be read again.
    fn first_sources(&self) -> Result<Vec<Source>> {
        let open = || Source::open(self.first.as_deref(), self.encoding);
        let is_file = self.first.as_deref().is_some_and(Path::is_file);
        let fields = 0..=self.more_fields.len();
        if is_file || self.more_fields.is_empty() {
            return fields.map(|_| open()).collect();
        }
        let source = open()?;
        let name = source.name().clone();
        let text: Arc<[u8]> = read_all(source)?.into_bytes().into();
        fields
            .map(|_| Source::new(&name, Cursor::new(text.clone()), None))
            .collect()
    }
}

/// Gives the results of a query of the run `name` their costs, if there is a file of them.
fn price(query: &mut Query, costs: Option<&Costs>, name: &str) -> Result<()> {
    if let Some(costs) = costs {
        let found = costs.of(&query.ids, query.scores.len());
        query.costs = found.map_err(|message| query.error(name, &message))?;
    }
    Ok(())
}

/// A remedy that names one direction would turn every list around.
fn for_each_list(error: Error) -> Error {
    match error {
        Error::Data(message) if message.contains("--scores ") => Error::data(format_args!(
            "{message}; for lists that differ give one each, as in --scores similarity,distance"
        )),
        other => other,
    }
}
