//! How to read lists of results, and how to understand their scores.

use std::path::Path;

use encoding_rs::Encoding;
use taak_formats::error::Result;
use taak_formats::text::Source;
use taak_formats::{Fields, Format};
use taak_rag::{Direction, Missing, Policy, Truncator};

use super::format::FormatArg;

#[derive(Debug, Clone, Default, clap::Args)]
pub struct InputArgs {
    /// Consider only the N best results of each query
    #[arg(long, value_name = "N", help_heading = "Scores")]
    #[arg(value_parser = super::positive)]
    pub depth: Option<usize>,

    /// Which way the scores point [default: similarity, and a list that only rises is an error]
    ///
    /// Lists that are fused take one for all, or one each, as in similarity,distance.
    #[arg(long, value_enum, value_name = "KIND", help_heading = "Scores")]
    #[arg(value_delimiter = ',', action = clap::ArgAction::Set)]
    scores: Vec<Scores>,

    /// What to do with a result whose score is empty, null or NaN
    ///
    /// An absent field, None, NA and N/A count too. Results that are kept count in k.
    #[arg(
        long,
        value_enum,
        value_name = "WHAT",
        default_value_t,
        help_heading = "Scores"
    )]
    missing: Unscored,

    /// Take values of size X or more for padding on the worst side and pins on the best
    ///
    /// The largest floats, and infinity on the worst side, are taken so without it.
    #[arg(long, value_name = "X", value_parser = size, allow_hyphen_values = true, help_heading = "Scores")]
    sentinel: Option<f64>,

    /// The order of the results means nothing: do not check the scores against it
    #[arg(long, help_heading = "Scores")]
    any_order: bool,

    /// A list holds several queries' results, each best first: a better score begins the next
    #[arg(long, conflicts_with = "any_order", help_heading = "Scores")]
    batched: bool,

    /// Leave out a result whose id is its query's, as BEIR does
    #[arg(long, alias = "ignore-identical-ids", help_heading = "Scores")]
    drop_self: bool,

    /// The format [default: detected]
    #[arg(long, value_enum, help_heading = "Input")]
    format: Option<FormatArg>,

    /// The path to the results in a JSON value, such as hits.hits [default: detected]
    ///
    /// Names are joined by dots. An array is entered at every element, or at a number from 0, and *
    /// stands for every member of an object.
    #[arg(long, value_name = "PATH", help_heading = "Input")]
    list: Option<String>,

    /// The column or JSON field of the score, such as _additional.rerank.score [default: detected]
    ///
    /// Detected: distance under --scores distance; or else score; or else the only one of similarity,
    /// sim, relevance, distance, dist and names that end in score. A path through an array takes the
    /// best score in it. A column, or a part of a tuple, can be numbered from 1.
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    score_field: Option<String>,

    /// The column or JSON field of the query, or '' for none [default: detected]
    ///
    /// Detected: query_id, qid, query, query_text; except in the hits of a reply, also topic_id,
    /// question_id, topic, question, q; beside a JSON list, also id.
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    query_field: Option<String>,

    /// The column or JSON field of the document's id [default: detected]
    ///
    /// Detected: doc_id, document_id, docno, corpus_id, passage_id, pid, chunk_id, id, doc, document,
    /// index.
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    id_field: Option<String>,

    /// The encoding of a file with no byte-order mark [default: UTF-8, or else Windows-1252]
    #[arg(long, value_name = "NAME", value_parser = super::encoding, help_heading = "Input")]
    pub encoding: Option<&'static Encoding>,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Scores {
    /// Higher is better
    Similarity,
    /// Lower is better
    Distance,
}

#[derive(Debug, Clone, Copy, Default, clap::ValueEnum)]
enum Unscored {
    /// Stop, and say where
    #[default]
    Error,
    /// Leave it out
    Drop,
    /// Keep it, within the limits
    Keep,
}

fn size(text: &str) -> Result<f64, &'static str> {
    let size = text.parse().map(f64::abs).ok().filter(|&size| size > 0.0);
    size.ok_or("it must be a number other than 0")
}

impl InputArgs {
    pub fn open(&self, path: Option<&Path>) -> Result<Source> {
        Source::open(path, self.encoding)
    }

    pub fn format(&self) -> Option<Format> {
        self.format.map(Into::into)
    }

    pub fn fields(&self) -> Fields {
        Fields {
            list: self.list.clone(),
            query: self.query_field.clone(),
            id: self.id_field.clone(),
            score: self.score_field.clone(),
            direction: self.direction(),
            sentinel: self.sentinel,
            any_order: self.any_order,
            batched: self.batched,
            drop_self: self.drop_self,
            keep_ids: self.drop_self,
            ..Fields::default()
        }
    }

    /// The direction, if the user has stated one for all the lists.
    pub fn direction(&self) -> Option<Direction> {
        match self.directions()[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    pub fn directions(&self) -> Vec<Direction> {
        let direction = |scores: &Scores| match scores {
            Scores::Similarity => Direction::Similarity,
            Scores::Distance => Direction::Distance,
        };
        self.scores.iter().map(direction).collect()
    }

    pub fn missing(&self) -> Missing {
        match self.missing {
            Unscored::Error => Missing::Error,
            Unscored::Drop => Missing::Drop,
            Unscored::Keep => Missing::Keep,
        }
    }

    /// A truncator that reads scores as these options say.
    pub fn truncator<P: Policy>(&self, policy: P) -> Truncator<P> {
        let mut truncator = Truncator::new(policy).missing(self.missing());
        if let Some(direction) = self.direction() {
            truncator = truncator.direction(direction);
        }
        if let Some(depth) = self.depth {
            truncator = truncator.depth(depth);
        }
        truncator
    }
}
