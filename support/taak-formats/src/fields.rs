//! Which column or JSON field holds the query, the document, the score and the cost.
//!
//! Names are compared by their letters and digits alone and in any case, so `queryid` stands for
//! `query_id`, `Query ID` and `query-id`. Earlier names in a list win.

use taak_rag::Direction;

use crate::error::{quote, quote_all};

/// The query of a result inside a response, where a `question` or a `topic` is the document's.
const QUERY_OF_NESTED: &[&str] = &["queryid", "qid", "query", "querytext"];
const QUERY: &[&str] = &[
    "queryid",
    "qid",
    "topicid",
    "questionid",
    "query",
    "querytext",
    "topic",
    "question",
    "q",
];
const ID: &[&str] = &[
    "docid",
    "documentid",
    "docno",
    "corpusid",
    "passageid",
    "pid",
    "chunkid",
    "id",
    "doc",
    "document",
    "index",
];
const SCORE: &[&str] = &[
    "score",
    "relevancescore",
    "similarity",
    "sim",
    "relevance",
    "distance",
    "dist",
];
const OF_A_WHOLE_LIST: &[&str] = &["maxscore", "minscore", "topscore", "meanscore", "avgscore"];
const DISTANCE: &[&str] = &["distance", "distances", "dist"];
const STAGES: &[&str] = &[
    "bm25", "dense", "sparse", "lexical", "semantic", "rerank", "rank",
];

/// Parts of the names that engines give to what they rank by.
pub const RANKS_BY: &[&str] = &[
    "score", "dist", "simil", "relevan", "certain", "match", "confiden",
];
const GRADE: &[&str] = &[
    "score",
    "relevance",
    "rel",
    "grade",
    "label",
    "judgment",
    "judgement",
];

/// What a reader is to take from its input. A name that is not given is looked for.
#[derive(Debug, Clone, Default)]
pub struct Fields {
    /// The path to the list of results in a JSON value.
    pub list: Option<String>,
    /// The empty name says that all results belong to one query.
    pub query: Option<String>,
    pub id: Option<String>,
    pub score: Option<String>,
    pub cost: Option<String>,
    /// Whether to collect the documents' ids, which cutting has no use for.
    pub keep_ids: bool,
    /// Which way the scores point, if the user has said.
    pub direction: Option<Direction>,
    /// Whether the rows are relevance judgments, with a grade for a score.
    pub judgments: bool,
    /// Whether the order of the results says nothing.
    pub any_order: bool,
    /// Whether a score that is better than the one before it begins another query.
    pub batched: bool,
    /// Whether to leave out the results that have their query's id.
    pub drop_self: bool,
    /// The size from which a value is padding or a pin.
    pub sentinel: Option<f64>,
    /// The JSON arrays to cut with the scores besides the usual ones, if the user has said.
    pub also_cut: Option<Vec<String>>,
}

impl Fields {
    pub fn find_query(&self, names: &[&str]) -> Option<usize> {
        find(self.query.as_deref(), QUERY, names)
    }

    pub fn find_query_of_result(&self, names: &[&str], is_nested: bool) -> Option<usize> {
        find(
            self.query.as_deref(),
            if is_nested { QUERY_OF_NESTED } else { QUERY },
            names,
        )
    }

    pub fn find_id(&self, names: &[&str]) -> Option<usize> {
        find(self.id.as_deref(), ID, names)
    }

    /// Finds the score, and refuses to choose between two that are as likely as each other.
    pub fn find_score(&self, names: &[&str]) -> Result<Option<usize>, String> {
        if let Some(chosen) = &self.score {
            return Ok(position(chosen, names));
        }
        let usual = if self.judgments { GRADE } else { SCORE };
        let matching = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..names.len())
                .filter(|&index| test(names[index]))
                .collect()
        };
        let wants_distance = self.direction == Some(Direction::Distance);
        let mut found = matching(&|name| wants_distance && is_among(name, DISTANCE));
        if found.is_empty() {
            found = matching(&|name| same(name, "score"));
        }
        if found.is_empty() {
            found = matching(&|name| {
                let ends_in_score = letters(name).collect::<String>().ends_with("score");
                is_among(name, usual) || (ends_in_score && !is_among(name, OF_A_WHOLE_LIST))
            });
        }
        match found[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            _ => Err(format!(
                "the score could be any of {}; choose with --score-field",
                quote_all(found.iter().map(|&index| names[index]))
            )),
        }
    }

    /// Some stores call a similarity a distance, so the name alone settles nothing; but to take
    /// it for a similarity without asking could keep the worst results.
    pub fn check_direction(&self, score: &str) -> Result<(), String> {
        if is_among(score, DISTANCE) && self.direction.is_none() {
            return Err(format!(
                "the scores are called {}: pass --scores distance if lower is better, \
                 or --scores similarity if higher is",
                quote(score)
            ));
        }
        Ok(())
    }
}

/// Whether a name means the query wherever it stands, as `topic` and `question` do not.
pub fn is_plainly_query(name: &str) -> bool {
    is_among(name, QUERY_OF_NESTED)
}

/// Whether these name the scores of one result, as in `{"bm25": 3, "dense": 0.9}`, and no documents.
pub fn are_of_one_result(names: &[&str]) -> bool {
    names
        .iter()
        .any(|name| is_among(name, SCORE) || is_among(name, STAGES))
}

/// Whether a name holds any of these words, which are in lower case.
pub fn mentions(name: &str, words: &[&str]) -> bool {
    let name = name.to_ascii_lowercase();
    words.iter().any(|word| name.contains(word))
}

fn find(chosen: Option<&str>, usual: &[&str], names: &[&str]) -> Option<usize> {
    match chosen {
        Some(chosen) => position(chosen, names),
        None => usual.iter().find_map(|usual| position(usual, names)),
    }
}

/// Where `wanted` is among `names`, spelled exactly if it is there, or else loosely.
pub fn position(wanted: &str, names: &[&str]) -> Option<usize> {
    let exact = names
        .iter()
        .position(|&name| !name.is_empty() && name == wanted);
    exact.or_else(|| names.iter().position(|name| same(name, wanted)))
}

/// The column that the user has named, or has numbered from 1.
pub fn column(wanted: &str, names: &[&str], width: usize) -> Option<usize> {
    let numbered = || {
        wanted
            .parse::<usize>()
            .ok()?
            .checked_sub(1)
            .filter(|&index| index < width)
    };
    position(wanted, names).or_else(numbered)
}

pub fn is_among(name: &str, usual: &[&str]) -> bool {
    usual.iter().any(|usual| same(name, usual))
}

pub fn same(a: &str, b: &str) -> bool {
    letters(a).eq(letters(b)) && letters(a).next().is_some()
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
}
