//! One run, a query at a time, with a way to ask for any query.

use std::collections::{HashSet, VecDeque};
use std::hash::BuildHasher;

use foldhash::quality::RandomState;
use indexmap::IndexMap;

use crate::error::{Error, Result};
use crate::limits::Held;
use crate::run::{Parts, gather};
use crate::text::Source;
use crate::{Fields, Format, Layout, Query};

#[derive(Debug)]
pub struct Feed {
    /// The run, as messages name it.
    pub name: String,
    pub layout: Layout,
    /// The queries that the run has, at eight bytes each. If another is taken for one of them,
    /// the search for it costs memory, and the result is the same.
    known: HashSet<u64>,
    hasher: RandomState,
    unread: Option<Parts>,
    ahead: VecDeque<Query>,
    /// Queries that were passed on the way to another.
    passed: IndexMap<String, Query>,
    passed_bytes: usize,
}

impl Feed {
    /// A file in which each query is together is read as it is needed. Any other input is held.
    pub fn open(
        source: Source,
        format: Option<Format>,
        fields: &Fields,
        name: String,
        keep_records: bool,
    ) -> Result<Self> {
        let mut parts = Parts::open(source, format, fields)?;
        if keep_records && !parts.layout().is_trec() {
            parts.keep_records();
        }
        let mut feed = Self {
            name,
            layout: parts.layout().clone(),
            known: HashSet::new(),
            hasher: RandomState::default(),
            unread: None,
            ahead: VecDeque::new(),
            passed: IndexMap::new(),
            passed_bytes: 0,
        };
        let mut is_new = |query: &str| feed.known.insert(feed.hasher.hash_one(query));
        if parts.all_queries_ahead(&mut is_new)? {
            feed.unread = Some(parts);
        } else {
            let queries = gather(parts)?;
            queries.iter().for_each(|query| _ = is_new(&query.id));
            feed.ahead = queries.into();
        }
        Ok(feed)
    }

    pub fn has(&self, query: &str) -> bool {
        self.known.contains(&self.hasher.hash_one(query))
    }

    /// The id of the next query in the file.
    pub fn head(&mut self) -> Result<Option<&str>> {
        if self.ahead.is_empty() {
            let next = self.unread.as_mut().and_then(Iterator::next);
            self.ahead.extend(next.transpose()?);
        }
        Ok(self.ahead.front().map(|query| query.id.as_str()))
    }

    /// The id of some query that is yet to be taken.
    pub fn remaining(&mut self) -> Result<Option<String>> {
        match self.head()?.map(str::to_owned) {
            None => Ok(self.passed.last().map(|(id, _)| id.clone())),
            head => Ok(head),
        }
    }

    /// The next query in the file, if it stands between here and `wanted`.
    pub fn in_the_way_of(&mut self, wanted: &str) -> Result<Option<&str>> {
        if !self.has(wanted) || self.passed.contains_key(wanted) {
            return Ok(None);
        }
        Ok(self.head()?.filter(|&head| head != wanted))
    }

    /// Sets the next query in the file aside.
    pub fn pass(&mut self) -> Result<()> {
        let Some(query) = self.ahead.pop_front() else {
            return Ok(());
        };
        self.passed_bytes += query.size();
        Held::default().add(self.passed_bytes).map_err(|message| {
            Error::file(
                &self.name,
                format_args!("{message}, or sort the runs by query"),
            )
        })?;
        self.passed.insert(query.id.clone(), query);
        Ok(())
    }

    pub fn take(&mut self, wanted: &str) -> Result<Option<Query>> {
        while self.in_the_way_of(wanted)?.is_some() {
            self.pass()?;
        }
        if let Some(query) = self.passed.swap_remove(wanted) {
            self.passed_bytes -= query.size();
            return Ok(Some(query));
        }
        Ok(self.ahead.pop_front_if(|query| query.id == wanted))
    }
}
