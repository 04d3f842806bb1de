//! What may be wrong with a result that could still be given.

use std::fmt;

use crate::Direction;

/// Something that the user should hear of. The library returns these and prints nothing.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// A calibrated policy got a much shorter list than those that it learned from.
    #[non_exhaustive]
    ShortPool {
        /// The depth that the policy was learned at.
        learned: usize,
        /// How many results it got.
        found: usize,
    },
    /// A search's results are not sorted by score, and the first of them has the worst.
    #[non_exhaustive]
    WorstLeads {
        /// The direction that the scores were read in.
        direction: Direction,
    },
    /// The labels count as complete, yet relevant results end abruptly at one rank.
    #[non_exhaustive]
    LabelsStop {
        /// The last rank, from 1, at which any query has a relevant result.
        rank: usize,
    },
    /// The labels count as complete, yet they call some results irrelevant and say nothing of most.
    #[non_exhaustive]
    MostlyUnjudged {
        /// The share of the results that have no label.
        share: f64,
    },
    /// Going by their chances, sampled labels were drawn from fewer results than there are.
    #[non_exhaustive]
    SampleOfFewer {
        /// The share of the results that they stand for.
        share: f64,
    },
    /// Labels are unknown, and most ranks have none in any query.
    #[non_exhaustive]
    UnlabelledRanks {
        /// The share of the recall that the model expects at those ranks.
        share: f64,
    },
    /// One of the lists that are fused has no id in common with another.
    #[non_exhaustive]
    NoSharedIds {
        /// Which list, from 0.
        list: usize,
    },
    /// The scores come from reciprocal rank fusion.
    RankFusion,
    /// A judge calls nearly all of a sample relevant, or nearly nothing.
    #[non_exhaustive]
    OneSidedJudge {
        /// How many pairs it calls relevant.
        relevant: usize,
        /// How many it graded.
        graded: usize,
        /// The lowest relevant grade.
        min_grade: u8,
    },
    /// A judge gave no grade for much of a sample.
    #[non_exhaustive]
    Ungraded {
        /// How many pairs have no grade.
        failed: usize,
        /// How many there are in all.
        pairs: usize,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OneSidedJudge {
                relevant,
                graded,
                min_grade,
            } => {
                let (how_much, change) = match 2 * relevant > *graded {
                    true => ("all", "a higher"),
                    false => ("nothing", "a lower"),
                };
                write!(
                    f,
                    "the judge calls nearly {how_much} relevant ({relevant} of {graded} at grade \
                     {min_grade} or above), and a policy would learn that; check some grades \
                     yourself, and try a stronger model or {change} minimum grade"
                )
            }
            Self::Ungraded { failed, pairs } => write!(
                f,
                "{failed} of {pairs} pairs got no grade; they count as unknown, which biases the \
                 labels if the judge fails on one kind of passage"
            ),
            Self::NoSharedIds { list } => write!(
                f,
                "list {list} shares no id with another, so fusion only interleaves them; \
                 check that the retrievers name their documents alike"
            ),
            Self::RankFusion => f.write_str(
                "the scores come from reciprocal rank fusion (RRF), which tells only ranks and not \
                 where the relevant results end; fetch each retriever's own list and `fuse` those",
            ),
            Self::ShortPool { learned, found } => write!(
                f,
                "the policy was learned on lists of {learned} results and got one of {found}; if \
                 that is usual, fetch {learned}, or calibrate again on as many as you can fetch"
            ),
            Self::WorstLeads { direction } => write!(
                f,
                "read as {direction} scores, the search's first result is its worst; \
                 check `direction`"
            ),
            Self::LabelsStop { rank } => write!(
                f,
                "the labels look partial: no relevant result lies below rank {rank}; if the \
                 others were never judged, set `unjudged` to `unknown`, or cuts will be too short"
            ),
            Self::MostlyUnjudged { share } => write!(
                f,
                "the labels look partial: {:.0}% of the results have none, and count as not \
                 relevant; if they may be, set `unjudged` to `unknown`",
                100.0 * share
            ),
            Self::SampleOfFewer { share } => write!(
                f,
                "the sampled labels stand for only {:.0}% of the results, and the rest count as not \
                 relevant; use the runs and the depth that they were drawn from, and label them all",
                100.0 * share
            ),
            Self::UnlabelledRanks { share } => write!(
                f,
                "most ranks have no label in any query, so {:.0}% of the recall is a model's \
                 guess; label a few results from deep in the lists too",
                100.0 * share
            ),
        }
    }
}
