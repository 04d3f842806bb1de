//! What the way to a JSON value says about it.

use crate::fields::{self, Fields};

/// Names under which even bare numbers, or nothing at all, are a list of scores.
const SCORES: &[&str] = &["scores", "score", "distances", "similarities"];

/// Names that lead to the results: Qdrant's `result.points`, Elasticsearch's `hits.hits` and
/// `responses`, a reranker's `results`, and what people call their own.
const RESULTS: &[&str] = &[
    "candidates",
    "ctxs",
    "data",
    "docs",
    "documents",
    "hits",
    "items",
    "matches",
    "points",
    "queries",
    "responses",
    "result",
    "results",
];

/// Whether a path begins with a name that results are usually under.
pub fn leads_to_results(path: &str) -> bool {
    fields::is_among(path.split(['.', '[']).next().unwrap_or(path), RESULTS)
}

/// What is known of a value from the way to it.
#[derive(Debug, Clone, Copy)]
pub struct Place<'n> {
    pub name: &'n str,
    /// Whether `name` is from the value; and from the field that the user named as the query.
    pub is_named: bool,
    pub is_chosen: bool,
    /// The name of the nearest member.
    pub field: &'n str,
    pub depth: usize,
    pub expect: Expect,
}

/// How little a value needs to show to count as a list.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expect {
    /// Only objects with a score count.
    Anything,
    /// So do an empty array, and pairs of a document and a number.
    Results,
    /// So do bare numbers.
    Scores,
}

impl<'n> Place<'n> {
    pub fn root(name: &'n str) -> Self {
        Self {
            name,
            is_named: false,
            is_chosen: false,
            field: "",
            depth: 0,
            expect: Expect::Scores,
        }
    }

    pub fn inner(self, expect: Expect) -> Self {
        Self {
            depth: self.depth + 1,
            expect,
            ..self
        }
    }

    /// The place of an array's items, which are queries with numbers.
    pub fn numbered(self) -> Self {
        Self {
            is_named: false,
            ..self
        }
    }

    /// The place of an object's members, which are queries with names.
    pub fn keyed(self) -> Self {
        Self {
            is_named: true,
            expect: Expect::Scores,
            ..self
        }
    }

    pub fn is_under_scores(self) -> bool {
        fields::is_among(self.field, SCORES)
    }

    /// The same place in an object that may name its query.
    pub fn renamed(self, name: Option<&'n str>, fields: &Fields) -> Self {
        name.map_or(self, |name| Self {
            name,
            is_named: true,
            is_chosen: fields.query.is_some(),
            ..self
        })
    }
}

impl Expect {
    /// What to expect of the member with this name.
    pub fn under(name: &str, fields: &Fields) -> Self {
        let is_scores = match &fields.score {
            Some(chosen) => fields::same(name, chosen),
            None => fields::is_among(name, SCORES),
        };
        if is_scores {
            Self::Scores
        } else if fields::is_among(name, RESULTS) {
            Self::Results
        } else {
            Self::Anything
        }
    }
}
