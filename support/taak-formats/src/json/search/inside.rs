//! Tells a query's list from the inside of a result, or of a group of results, which no cut alters.

use taak_rag::Direction;

use super::{Place, Search};
use crate::check::Doubt;
use crate::error::typed;
use crate::fields::{self, Fields};
use crate::json::{Kind, Node, Object};
use crate::list::{Form, List};
use crate::text::Fault;

/// Parts of the names that people give to a query's results.
const RETRIEVED: &[&str] = &[
    "retriev", "result", "passage", "context", "found", "doc", "neighb",
];

impl Search<'_> {
    /// Each of `items` was found to hold one of `lists`. They may be queries, or groups of one
    /// query's results, or results with their score in an array.
    pub(super) fn regroup(
        &self,
        array: Node,
        items: &[Node],
        mut lists: Vec<List>,
        place: Place<'_>,
    ) -> Result<Vec<List>, Fault> {
        let nth = lists.iter().position(|list| !list.scores.is_empty());
        let Some(nth) = nth.filter(|&nth| {
            lists.len() == items.len() && self.tree.kind(items[nth]) == Kind::Object
        }) else {
            return Ok(lists);
        };
        let (item, inner) = (self.tree.object(items[nth])?, &lists[nth]);
        let is_one_each = lists.iter().all(|list| list.scores.len() == 1);
        let shown =
            Direction::of_order(lists.iter().filter_map(|list| list.scores.first().copied()));
        let holds_one_score = is_one_each && !self.has_ids(inner) && shown.is_some();
        let is_sure = inner.form == Form::Reply
            && self.fields.find_query(&item.names()).is_none()
            && (holds_one_score || fields::mentions(place.field, &["group"]));
        let is_in_order = shown == Some(self.fields.direction.unwrap_or_default())
            && items.len() >= if is_one_each { 3 } else { 5 }
            && !fields::is_among(place.field, &["result", "responses", "queries"])
            && !self.fields.any_order;
        let path = (is_sure || is_in_order).then(|| self.path_to_score(&item, inner));
        let Some(path) = path.flatten() else {
            return Ok(lists);
        };
        if is_sure {
            let fields = &Fields {
                score: Some(path),
                ..self.fields.clone()
            };
            return Search { fields, ..*self }.objects(array, items, place);
        }
        let message = format!(
            "the lists come in the order of their best scores, as groups of one query's results \
             do; pass --score-field {} to cut the groups, or --any-order if each is a query",
            typed(&path)
        );
        lists[0].doubt(Doubt::Inside, array.start, message);
        Ok(lists)
    }

    /// An object with an id, whose list has an unusual name and no ids, looks like a document with
    /// its highlights or its chunks.
    pub(super) fn doubt_inside(&self, object: &Object<'_>, lists: &mut [List]) {
        if let [list] = lists
            && list.form == Form::Reply
            && let Some(id) = self.fields.find_id(&self.tree.scalars(object).0)
            && !self.has_ids(list)
            && let Some(path) = self.path_to_score(object, list)
            && !fields::mentions(path.split('.').next().unwrap_or_default(), RETRIEVED)
        {
            let message = format!(
                "this looks like one result and not a query, but it is cut inside; pass \
                 --score-field {} or its own score's field, or --query-field {} if it is a query",
                typed(&path),
                typed(self.tree.scalars(object).0[id])
            );
            list.doubt(Doubt::Inside, object.start, message);
        }
    }

    /// A line such as `[12, 0.91]`, which may be one result.
    pub(super) fn doubt_pair(&self, items: &[Node], list: &mut List) {
        if let [id, score] | [id, _, score] = items
            && list.start == self.tree.root().start
            && self.tree.raw(*id).parse::<u64>().is_ok_and(|id| id > 1)
            && self.tree.raw(*score).contains('.')
            && !self.fields.any_order
        {
            let message = "a whole number beside a fraction looks like one result's id and score; \
                           put such results in one array (jq -s), or pass --any-order if all are scores";
            list.doubt(Doubt::Inside, list.start, message.into());
        }
    }

    fn has_ids(&self, list: &List) -> bool {
        let first = self.tree.object(Node::of(&list.spans[0]));
        first.is_ok_and(|first| self.fields.find_id(&first.names()).is_some())
    }

    /// The way from an object to the first score of its list, unless it says that it is a query.
    fn path_to_score(&self, holder: &Object<'_>, list: &List) -> Option<String> {
        // A document has a `topic` or a `question` as often as a query with a single result does.
        let names = holder.names();
        let is_query = |at: usize| {
            self.fields.query.is_some()
                || fields::is_plainly_query(names[at])
                || list.scores.len() > 1
        };
        if self.fields.judgments || self.fields.find_query(&names).is_some_and(is_query) {
            return None;
        }
        let first = &list.spans[0];
        let member = holder
            .members
            .iter()
            .find(|member| member.value.span().contains(&first.start))?;
        let leads_there = |(path, leaf): (String, Node)| match list.form {
            Form::Reply => {
                (first.contains(&leaf.start) && path.ends_with(&list.field)).then_some(path)
            }
            _ => (leaf.start == list.start).then(|| path + ".0"),
        };
        let path = self
            .tree
            .leaves(member.value)
            .into_iter()
            .find_map(leads_there)?;
        Some(format!("{}.{}", member.name, path.trim_start_matches('.')))
    }
}
