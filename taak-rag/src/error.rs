//! What can go wrong in a cut.

use std::fmt;

use crate::Direction;

/// Why no cut could be made. Positions count from 0, in the caller's order.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A score is absent or NaN, and [`Missing::Error`](crate::Missing::Error) is in force.
    #[non_exhaustive]
    MissingScore {
        /// Where the score should be.
        position: usize,
    },
    /// A score is infinite.
    #[non_exhaustive]
    InfiniteScore {
        /// Where the score is.
        position: usize,
        /// The score.
        value: f64,
    },
    /// The scores only rise, as distances do, and no [`Direction`] was stated.
    #[non_exhaustive]
    LooksLikeDistances {
        /// The first score.
        first: f64,
        /// The last score.
        last: f64,
    },
    /// A search that returns its best result first gave scores that say the opposite.
    #[non_exhaustive]
    WorstFirst {
        /// The direction that the scores were read in.
        direction: Direction,
    },
    /// There is a budget, and an item has no cost.
    #[non_exhaustive]
    MissingCost {
        /// Where the item is.
        position: usize,
    },
    /// A cost is negative, infinite or NaN.
    #[non_exhaustive]
    InvalidCost {
        /// Where the item is.
        position: usize,
        /// Its cost.
        value: f64,
    },
    /// The costs are not as many as the scores.
    #[non_exhaustive]
    CostCount {
        /// How many scores there are.
        scores: usize,
        /// How many costs there are.
        costs: usize,
    },
    /// A limit, or an option of a policy, is out of range.
    #[non_exhaustive]
    InvalidSetting {
        /// The setting.
        name: &'static str,
        /// The value it was given.
        value: f64,
        /// The values it takes.
        expected: &'static str,
    },
    /// The text does not spell a policy.
    #[non_exhaustive]
    InvalidSpec {
        /// The text.
        spec: String,
        /// What is wrong with it, and what would be right.
        problem: String,
    },
    /// The policy was learned on scores of the other direction.
    #[non_exhaustive]
    DirectionMismatch {
        /// The direction that the policy was learned with.
        learned: Direction,
    },
    /// The policy was learned at another depth.
    #[non_exhaustive]
    DepthMismatch {
        /// The depth that the policy was learned at.
        learned: usize,
        /// The depth asked for.
        requested: usize,
    },
    /// The policy would take unreasonably long on this many scores.
    #[non_exhaustive]
    TooManyScores {
        /// The policy's name.
        policy: &'static str,
        /// How many scores there are.
        count: usize,
        /// About how many the policy takes with its present options.
        limit: usize,
    },
    /// The labels are not as many as the scores.
    #[non_exhaustive]
    LabelCount {
        /// How many scores there are.
        scores: usize,
        /// How many labels there are.
        labels: usize,
    },
    /// No query has a relevant result, so there is nothing to measure.
    #[non_exhaustive]
    NothingRelevant {
        /// How many queries there are.
        queries: usize,
    },
    /// One of several queries is at fault.
    #[non_exhaustive]
    InQuery {
        /// Where the query is.
        query: usize,
        /// What is wrong with it.
        source: Box<Error>,
    },
    /// The text does not spell a calibration [`Target`](crate::calibrate::Target).
    #[non_exhaustive]
    UnknownTarget {
        /// The text.
        text: String,
    },
    /// Too few queries have a relevant result to calibrate on.
    #[non_exhaustive]
    TooFewQueries {
        /// How many have one.
        found: usize,
        /// How many the target needs.
        needed: usize,
    },
    /// A policy file is damaged, or is some other file.
    #[non_exhaustive]
    InvalidPolicyFile {
        /// What is wrong with it.
        problem: String,
    },
    /// A later release wrote this calibrated policy.
    #[non_exhaustive]
    NewerPolicy {
        /// The policy's version.
        found: usize,
        /// The newest version that this release reads.
        supported: usize,
    },
    /// One of several lists is at fault.
    #[non_exhaustive]
    InList {
        /// Where the list is.
        list: usize,
        /// What is wrong with it.
        source: Box<Error>,
    },
    /// A setting that takes a value for each list has too few or too many.
    #[non_exhaustive]
    SettingCount {
        /// The setting.
        name: &'static str,
        /// How many lists there are.
        lists: usize,
        /// How many values there are.
        given: usize,
    },
    /// A score field is not as long as the first.
    #[non_exhaustive]
    FieldLength {
        /// How many scores the first field has.
        results: usize,
        /// How many this one has.
        scores: usize,
    },
    /// The text does not spell a fusion [`Method`](crate::fusion::Method).
    #[non_exhaustive]
    UnknownMethod {
        /// The text.
        text: String,
    },
    /// The policy was learned on another number of lists.
    #[non_exhaustive]
    ListsMismatch {
        /// How many it was learned on.
        learned: usize,
        /// How many it was given.
        given: usize,
    },
    /// The policy weighs costs, and an item has none.
    #[non_exhaustive]
    PolicyNeedsCost {
        /// Where the item is.
        position: usize,
    },
    /// The policy was learned with no labels, so it has no probabilities.
    NoProbabilities,
    /// Some labels are unknown, and what was asked for cannot do without them.
    #[non_exhaustive]
    PartialLabels {
        /// What cannot be done, and why.
        refused: &'static str,
    },
    /// Too few queries were given to bound the share that is refused.
    #[non_exhaustive]
    TooFewToAbstain {
        /// How many have a result.
        found: usize,
        /// How many the bound needs.
        needed: usize,
    },
    /// The target's mean cost would not pay for one result a query.
    #[non_exhaustive]
    SpendTooLow {
        /// The mean cost asked for.
        spend: f64,
        /// The mean cost of each query's most probable result.
        least: f64,
    },
    /// A statistical routine refused the scores.
    Statistics(taak_stats::Error),
    /// A policy from outside this crate failed; see [`Error::custom`].
    #[non_exhaustive]
    Custom {
        /// What the policy had to say.
        message: String,
    },
}

impl Error {
    /// An error for your own [`Policy`](crate::Policy) to return.
    pub fn custom(message: impl fmt::Display) -> Self {
        Self::Custom {
            message: message.to_string(),
        }
    }

    pub(crate) fn in_query(self, query: usize) -> Self {
        let source = Box::new(self);
        Self::InQuery { query, source }
    }

    pub(crate) fn in_list(self, list: usize) -> Self {
        let source = Box::new(self);
        Self::InList { list, source }
    }

    /// The position of the item at fault, if the fault lies with one item.
    pub fn position(&self) -> Option<usize> {
        match *self {
            Self::MissingScore { position }
            | Self::InfiniteScore { position, .. }
            | Self::MissingCost { position }
            | Self::PolicyNeedsCost { position }
            | Self::InvalidCost { position, .. } => Some(position),
            _ => None,
        }
    }
}

/// Refuses a setting unless it `holds`. Write the condition so that NaN fails it.
pub(crate) fn require(
    holds: bool,
    name: &'static str,
    value: f64,
    expected: &'static str,
) -> Result<(), Error> {
    if holds {
        return Ok(());
    }
    Err(Error::InvalidSetting {
        name,
        value,
        expected,
    })
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MissingScore { position } => write!(
                f,
                "the score at position {position} is missing or NaN; \
                 set `missing` to `drop` or `keep` to accept such items"
            ),
            Self::InfiniteScore { position, value } => write!(
                f,
                "the score at position {position} is {value}; give it a finite score, or none"
            ),
            Self::LooksLikeDistances { first, last } => write!(
                f,
                "the scores rise from {first} to {last}, as distances do; set `direction` to \
                 `distance` if lower is better, or to `similarity` if higher is"
            ),
            Self::WorstFirst { direction } => write!(
                f,
                "read as {direction} scores, the search's results come worst first; \
                 set `direction` to `{}`",
                match direction {
                    Direction::Similarity => Direction::Distance,
                    Direction::Distance => Direction::Similarity,
                }
            ),
            Self::MissingCost { position } => write!(
                f,
                "the item at position {position} has no cost; a budget needs one for every item"
            ),
            Self::InvalidCost { position, value } => write!(
                f,
                "the cost at position {position} is {value}; a cost must be finite and at least 0"
            ),
            Self::CostCount { scores, costs } => write!(
                f,
                "there are {scores} scores and {costs} costs; give one cost for each score"
            ),
            Self::InvalidSetting {
                name,
                value,
                expected,
            } => write!(f, "`{name}` is {value}; it must be {expected}"),
            Self::InvalidSpec { spec, problem } => write!(f, "policy `{spec}`: {problem}"),
            Self::DirectionMismatch { learned } => write!(
                f,
                "the policy was learned on {learned} scores; \
                 use it with those, or calibrate again on these"
            ),
            Self::DepthMismatch { learned, requested } => write!(
                f,
                "the policy was learned at depth {learned}, not {requested}; \
                 use depth {learned}, or calibrate again on lists of {requested} results"
            ),
            Self::TooManyScores {
                policy,
                count,
                limit,
            } => write!(
                f,
                "{count} scores are too many for `{policy}` with these options; \
                 set `depth` to {limit} or less"
            ),
            Self::LabelCount { scores, labels } => write!(
                f,
                "there are {scores} scores and {labels} labels; give one label for each score"
            ),
            Self::NothingRelevant { queries } => write!(
                f,
                "no query of the {queries} given has a relevant result; check the labels"
            ),
            Self::InQuery { query, source } => write!(f, "query {query}: {source}"),
            Self::UnknownTarget { text } => {
                write!(
                    f,
                    "no target `{text}`; write `f1`, or such as `recall:0.9`, `match:10` or `spend:800`"
                )
            }
            Self::TooFewQueries { found, needed } => write!(
                f,
                "this target needs at least {needed} labelled queries with a relevant result, \
                 and has {found}; label more queries"
            ),
            Self::InvalidPolicyFile { problem } => write!(
                f,
                "not a sound policy file: {problem}; restore it, or calibrate again"
            ),
            Self::NewerPolicy { found, supported } => write!(
                f,
                "the policy is of version {found}, and this release reads up to version \
                 {supported}; upgrade taak, or calibrate again"
            ),
            Self::InList { list, source } => write!(f, "list {list}: {source}"),
            Self::SettingCount { name, lists, given } => write!(
                f,
                "`{name}` has {given} values for {lists} lists; give one for each list"
            ),
            Self::FieldLength { results, scores } => write!(
                f,
                "there are {scores} scores for {results} results; \
                 give NaN where a field lacks a result"
            ),
            Self::UnknownMethod { text } => write!(
                f,
                "no fusion method `{text}`; write `heights`, `min-max`, `dbsf`, `rrf`, \
                 or such as `rrf:60`"
            ),
            Self::ListsMismatch { learned, given } => write!(
                f,
                "the policy was learned on {learned} {}, not {given}; \
                 give it the same lists, in the same order, or calibrate again",
                if *learned == 1 { "list" } else { "lists" }
            ),
            Self::PolicyNeedsCost { position } => write!(
                f,
                "the item at position {position} has no cost; the policy weighs costs, \
                 and needs one for every item, in the units that it learned them in"
            ),
            Self::NoProbabilities => f.write_str(
                "the policy only abstains, and has no probabilities; calibrate it with labels",
            ),
            Self::PartialLabels { refused } => write!(
                f,
                "some labels are unknown, and {refused}; label every result, or set `unjudged` \
                 to `irrelevant` if the labels name all that is relevant"
            ),
            Self::TooFewToAbstain { found, needed } => write!(
                f,
                "to refuse so small a share takes at least {needed} queries, and there are \
                 {found}; give more, which need no labels, or a larger share"
            ),
            Self::SpendTooLow { spend, least } => write!(
                f,
                "`spend` is {spend}, and one result a query already costs {least:.1} on average; \
                 spend more"
            ),
            Self::Statistics(error) => error.fmt(f),
            Self::Custom { message } => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}

impl From<taak_stats::Error> for Error {
    fn from(error: taak_stats::Error) -> Self {
        Self::Statistics(error)
    }
}
