//! Reads each shape that a list of results takes in JSON.

use indexmap::IndexMap;

use super::result::ResultFields;
use super::tree::{Kind, Node, Object, Tree};
use crate::error::quote;
use crate::fields::{self, Fields};
use crate::list::{List, Row};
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
/// could be anything, such as the gold answers, and is left whole.
const PER_RESULT: &[&str] = &[
    "chunks",
    "contents",
    "contexts",
    "costs",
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
    "urls",
];

/// What an array beside the scores holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Ids,
    Costs,
    Other,
}

#[derive(Debug, Clone, Copy)]
pub struct Shapes<'t> {
    pub tree: &'t Tree<'t>,
    pub fields: &'t Fields,
}

impl Shapes<'_> {
    /// `[{"id": "a", "score": 0.9}, …]`: one list, or one for each query that the results name.
    pub fn results(
        self,
        items: &[Node],
        of: &ResultFields,
        name: &str,
    ) -> Result<Vec<List>, Fault> {
        let mut lists = IndexMap::new();
        for &item in items {
            let mut row = of.row(self.tree, &self.tree.object(item)?)?;
            let query = row.query.take().unwrap_or(name.into());
            let list = lists
                .entry(query)
                .or_insert_with_key(|query| List::new(&**query, item.start));
            list.push(row, item.span())
                .map_err(|message| Fault::new(item.start, message))?;
        }
        Ok(lists.into_values().collect())
    }

    /// `[0.9, 0.8, …]`
    pub fn numbers(self, array: Node, items: &[Node], name: &str) -> Result<List, Fault> {
        let mut list = List::new(name, array.start);
        for &item in items {
            self.push(&mut list, None, item, item)?;
        }
        Ok(list)
    }

    /// Whether an element is a document with its score, as in `[["a", 0.9], …]`.
    pub fn is_pair(self, item: Node) -> Result<bool, Fault> {
        let kinds: Vec<_> = self
            .tree
            .elements(item)?
            .iter()
            .map(|&part| self.tree.kind(part))
            .collect();
        Ok(matches!(
            kinds[..],
            [Kind::String | Kind::Object, Kind::Number | Kind::Null]
        ))
    }

    /// `[["a", 0.9], …]`
    pub fn pairs(self, array: Node, items: &[Node], name: &str) -> Result<List, Fault> {
        let mut list = List::new(name, array.start);
        for &item in items {
            let [document, score] = self.tree.elements(item)?[..] else {
                return Err(Fault::new(item.start, "expected a document and its score"));
            };
            self.push(
                &mut list,
                self.tree.label(document)?.as_deref(),
                score,
                item,
            )?;
        }
        Ok(list)
    }

    /// Whether an object holds nothing but numbers.
    pub fn is_score_map(self, object: &Object<'_>) -> bool {
        let is_score = |value| matches!(self.tree.kind(value), Kind::Number | Kind::Null);
        object.members.iter().all(|member| is_score(member.value))
    }

    /// `{"a": 0.9, …}`
    pub fn score_map(self, object: &Object<'_>, name: &str) -> Result<List, Fault> {
        let mut list = List::new(name, object.start);
        for member in &object.members {
            let whole = Node {
                start: member.start,
                end: member.value.end,
            };
            self.push(&mut list, Some(&member.name), member.value, whole)?;
        }
        Ok(list)
    }

    /// Joins the lists in the array `scores` to the arrays beside it: `{"ids": […], "scores": […]}`,
    /// or the same with an inner array for each query.
    pub fn add_companions(
        self,
        lists: &mut [List],
        scores: Node,
        holder: &Object<'_>,
    ) -> Result<(), Fault> {
        let is_array = |node| self.tree.kind(node) == Kind::Array;
        if !is_array(scores) {
            return Ok(());
        }
        let names = holder.names();
        let ids = match &self.fields.id {
            Some(chosen) => fields::position(chosen, &names),
            None => IDS.iter().find_map(|usual| fields::position(usual, &names)),
        };
        let costs = self
            .fields
            .cost
            .as_ref()
            .and_then(|chosen| fields::position(chosen, &names));
        let is_flat = matches!(lists, [only] if only.start == scores.start);

        for (index, member) in holder.members.iter().enumerate() {
            let role = match Some(index) {
                _ if !is_array(member.value) || member.value.start == scores.start => continue,
                index if index == costs => Role::Costs,
                index if index == ids => Role::Ids,
                _ if [IDS, PER_RESULT]
                    .iter()
                    .any(|usual| fields::is_among(&member.name, usual)) =>
                {
                    Role::Other
                }
                _ => continue,
            };
            let arrays = if is_flat {
                vec![member.value]
            } else {
                self.tree.elements(member.value)?
            };
            if arrays.len() == lists.len() && arrays.iter().copied().all(is_array) {
                for (list, array) in lists.iter_mut().zip(arrays) {
                    self.add_companion(list, array, &member.name, role)?;
                }
            }
        }
        Ok(())
    }

    fn add_companion(
        self,
        list: &mut List,
        array: Node,
        name: &str,
        role: Role,
    ) -> Result<(), Fault> {
        let items = self.tree.elements(array)?;
        if items.len() != list.scores.len() {
            if role == Role::Other || items.is_empty() {
                return Ok(());
            }
            let (name, scores) = (quote(name), list.scores.len());
            let message = format!("{name} has {} items for {scores} scores", items.len());
            return Err(Fault::new(array.start, message));
        }
        match role {
            Role::Ids if self.fields.keep_ids && list.ids.is_empty() => {
                for &item in &items {
                    list.ids.extend(self.tree.label(item)?.map(String::from));
                }
            }
            Role::Costs => {
                list.costs = items
                    .iter()
                    .map(|&item| self.tree.number(item))
                    .collect::<Result<_, _>>()?;
            }
            _ => {}
        }
        list.companions
            .push(items.into_iter().map(Node::span).collect());
        Ok(())
    }

    fn push(self, list: &mut List, id: Option<&str>, score: Node, item: Node) -> Result<(), Fault> {
        let id = id.filter(|_| self.fields.keep_ids).map(Into::into);
        let row = Row {
            id,
            score: self.tree.number(score)?,
            ..Row::default()
        };
        list.push(row, item.span())
            .map_err(|message| Fault::new(item.start, message))
    }
}
