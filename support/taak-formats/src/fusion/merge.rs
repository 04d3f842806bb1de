//! Walks through several runs together.

use taak_rag::fusion::Fusion;

use super::checks::Checks;
use super::feed::Feed;
use super::{for_each_list, join, price};
use crate::error::Result;
use crate::{Costs, Layout, Query};

/// Each query of any run once, fused, in the order of the first run that has it.
///
/// Runs that have their queries in one order take the memory of a few queries, whichever queries
/// each of them lacks. Otherwise the queries that are passed in one run wait for their turn.
#[derive(Debug)]
pub struct Merge {
    feeds: Vec<Feed>,
    /// How many of the first feeds are fields of one file.
    fields: usize,
    fusion: Fusion,
    costs: Option<Costs>,
    /// Taken when the last query has been given.
    checks: Option<Checks>,
}

impl Merge {
    pub(super) fn new(
        feeds: Vec<Feed>,
        fields: usize,
        fusion: Fusion,
        costs: Option<Costs>,
    ) -> Self {
        let names = feeds.iter().map(|feed| feed.name.clone());
        Self {
            checks: Some(Checks::new(names)),
            feeds,
            fields,
            fusion,
            costs,
        }
    }

    /// The runs, as messages name them together.
    pub fn name(&self) -> String {
        let names = self.feeds.iter().map(|feed| feed.name.as_str());
        names.collect::<Vec<_>>().join(" + ")
    }

    pub fn layouts(&self) -> Vec<Layout> {
        self.feeds.iter().map(|feed| feed.layout.clone()).collect()
    }

    fn next_id(&mut self) -> Result<Option<String>> {
        let mut remaining = self.feeds.iter_mut().map(Feed::remaining);
        let Some(mut wanted) = remaining.find_map(Result::transpose).transpose()? else {
            return Ok(None);
        };
        for list in 1..self.feeds.len() {
            let (earlier, later) = self.feeds.split_at_mut(list);
            while let Some(other) = later[0].in_the_way_of(&wanted)? {
                // No earlier run will ever ask for this one, so it goes now and need not be held.
                if !earlier.iter().any(|feed| feed.has(other)) {
                    wanted = other.to_owned();
                    break;
                }
                later[0].pass()?;
            }
        }
        Ok(Some(wanted))
    }

    fn next_query(&mut self) -> Result<Option<Query>> {
        let Some(id) = self.next_id()? else {
            self.checks.take().into_iter().for_each(Checks::report);
            return Ok(None);
        };
        let lists = self.feeds.iter_mut().map(|feed| feed.take(&id));
        let mut lists = lists.collect::<Result<Vec<_>>>()?;
        let name_of = |list: usize| self.feeds[list].name.as_str();
        let joined = join::join(&self.fusion, &mut lists, self.fields, name_of)?;
        if let Some(checks) = &mut self.checks {
            checks.add(&id, &lists, &joined.joined);
        }
        let first = lists.iter().position(Option::is_some).unwrap_or_default();
        let mut query = joined.into_query(id, lists);
        price(&mut query, self.costs.as_ref(), name_of(first))?;
        Ok(Some(query))
    }
}

impl Iterator for Merge {
    type Item = Result<Query>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_query().map_err(for_each_list).transpose()
    }
}
