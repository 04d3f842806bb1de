//! Arrays that run alongside the scores: `{"ids": […], "scores": […]}`, or the same with an inner
//! array for each query.

use super::Search;
use crate::check::Doubt;
use crate::error::{quote, quote_all, typed};
use crate::fields;
use crate::json::{Kind, Member, Node, Object};
use crate::list::{Form, List};
use crate::text::Fault;

const IDS: &[&str] = &[
    "docids",
    "documentids",
    "corpusids",
    "passageids",
    "pids",
    "chunkids",
    "ids",
    "indices",
    "docs",
    "documents",
];

/// Other arrays that hold something for each score. An array of the same length under another name
/// could be anything, such as the gold answers.
const PER_RESULT: &[&str] = &[
    "chunks",
    "contents",
    "contexts",
    "costs",
    "data",
    "distances",
    "embeddings",
    "labels",
    "metadata",
    "metadatas",
    "passages",
    "payloads",
    "ranks",
    "scores",
    "similarities",
    "sources",
    "texts",
    "titles",
    "tokens",
    "uris",
    "urls",
];

/// What an array beside the scores holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Ids,
    Costs,
    Other,
    Unknown,
}

impl Search<'_> {
    /// Joins the lists in the member `scores` of `holder` to the arrays beside them.
    pub(super) fn add_companions(
        &self,
        lists: &mut [List],
        scores: &Member<'_>,
        holder: &Object<'_>,
    ) -> Result<(), Fault> {
        let (Some(first), kind) = (lists.first(), self.tree.kind(scores.value)) else {
            return Ok(());
        };
        // Results that are objects carry their own fields, so a few may match an array by chance.
        let is_bare = kind == Kind::Array && first.form == Form::Bare;
        let fewest = if is_bare { 2 } else { 5 };
        let is_flat = lists.len() == 1
            && (first.start == scores.value.start
                || (kind == Kind::Array && first.form == Form::Reply));
        if !is_flat && !is_bare {
            return Ok(());
        }
        let mut beside = Vec::new();
        for member in holder
            .members
            .iter()
            .filter(|member| member.start != scores.start)
        {
            match self.tree.kind(member.value) {
                own if own == kind => beside.push((member.name.to_string(), member.value)),
                Kind::Object if is_bare => {
                    let leaves = self.tree.leaves(member.value).into_iter();
                    let arrays = leaves.filter(|&(_, leaf)| self.tree.kind(leaf) == Kind::Array);
                    beside.extend(
                        arrays.map(|(path, leaf)| (format!("{}.{path}", member.name), leaf)),
                    );
                }
                _ => {}
            }
        }
        let names: Vec<&str> = beside.iter().map(|(name, _)| name.as_str()).collect();
        let position = |name: &String| fields::position(name, &names);
        let usual_ids = || IDS.iter().find_map(|usual| fields::position(usual, &names));
        let ids = self.fields.id.as_ref().map_or_else(usual_ids, position);
        let costs = self.fields.cost.as_ref().and_then(position);
        let asked = self.fields.also_cut.as_deref();
        let mut unknown = Vec::new();
        for (index, (name, value)) in beside.iter().enumerate() {
            let is_usual = fields::is_among(name, IDS) || fields::is_among(name, PER_RESULT);
            let role = match Some(index) {
                index if is_bare && index == costs => Role::Costs,
                index if is_bare && index == ids => Role::Ids,
                _ if is_bare && is_usual => Role::Other,
                index
                    if asked
                        .unwrap_or_default()
                        .iter()
                        .any(|own| position(own) == index) =>
                {
                    Role::Other
                }
                _ => Role::Unknown,
            };
            let arrays = if is_flat {
                vec![*value]
            } else {
                self.tree.elements(*value)?
            };
            if arrays.len() != lists.len()
                || arrays.iter().any(|&array| self.tree.kind(array) != kind)
            {
                continue;
            }
            let mut is_as_long = lists.iter().any(|list| list.scores.len() >= fewest);
            for (list, array) in lists.iter_mut().zip(arrays) {
                is_as_long &= self.add_companion(list, array, name, role)?;
            }
            unknown.extend((is_as_long && role == Role::Unknown).then_some(name.as_str()));
        }
        if asked.is_none() && !unknown.is_empty() {
            let message = format!(
                "{} has an item for each result but is not cut with them, and falls out of step; \
                 pass --also-cut {} to cut it too, or --also-cut '' to leave it whole",
                quote_all(unknown.iter().copied()),
                typed(&unknown.join(","))
            );
            lists[0].doubt(Doubt::OutOfStep, scores.start, message);
        }
        Ok(())
    }

    /// Returns whether `array` has an item for each result.
    fn add_companion(
        &self,
        list: &mut List,
        array: Node,
        name: &str,
        role: Role,
    ) -> Result<bool, Fault> {
        let items = match self.tree.kind(array) {
            Kind::Object => self
                .tree
                .object(array)?
                .members
                .iter()
                .map(Member::whole)
                .collect(),
            _ => self.tree.elements(array)?,
        };
        let is_as_long = items.len() == list.scores.len();
        match role {
            Role::Ids | Role::Costs if !is_as_long && !items.is_empty() => {
                let (name, scores) = (quote(name), list.scores.len());
                let message = format!("{name} has {} items for {scores} scores", items.len());
                return Err(Fault::new(array.start, message));
            }
            _ if !is_as_long || role == Role::Unknown => return Ok(is_as_long),
            Role::Ids => {
                list.form = Form::Rows;
                for (position, &item) in items.iter().enumerate() {
                    if let Some(id) = self.tree.id(item, list.keeps_ids)? {
                        list.name_result(position, id);
                    }
                }
            }
            Role::Costs => {
                let costs = items.iter().map(|&item| self.tree.number(item));
                list.costs = costs.collect::<Result<_, _>>()?;
            }
            _ => {}
        }
        list.companions
            .push(items.into_iter().map(Node::span).collect());
        Ok(true)
    }
}

/// Notes that arrays which were taken for a query each are ids and their scores, as in FAISS's
/// `{"D": […], "I": […]}`.
pub fn doubt_columns(lists: &mut [List]) {
    let is_whole = |list: &&List| list.scores.iter().all(|score| score.fract() == 0.0);
    let is_ids = |list: &&List| is_whole(list) && !list.scores.iter().rev().is_sorted();
    let Some(ids) = lists.iter().find(is_ids) else {
        return;
    };
    let is_scores = |list: &&List| !is_whole(list) && list.scores.len() == ids.scores.len();
    if let Some(scores) = lists.iter().find(is_scores)
        && ids.form == Form::Bare
    {
        let [ids, scores] =
            [ids, scores].map(|list| typed(list.query.split('.').next().unwrap_or_default()));
        let message = format!(
            "{ids} is read as a query's scores, but looks like the ids of {scores}; \
             pass --score-field {scores} --id-field {ids}"
        );
        lists[0].doubt(Doubt::OutOfStep, lists[0].start, message);
    }
}
