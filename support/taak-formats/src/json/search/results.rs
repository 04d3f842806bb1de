//! Reads each shape that a list of results takes in JSON.

use indexmap::IndexMap;

use super::{Place, Search};
use crate::check::{Doubt, doubt_query};
use crate::fields;
use crate::json::{Kind, Member, Node, Object, ResultFields};
use crate::list::{Form, List, Row};
use crate::text::Fault;

impl Search<'_> {
    /// `[{"id": "a", "score": 0.9}, …]`: one list, or one for each query that the results name.
    /// Nothing if no item has a score.
    pub(super) fn objects(
        &self,
        array: Node,
        items: &[Node],
        place: Place<'_>,
    ) -> Result<Vec<List>, Fault> {
        let is_nested = array.start != self.tree.root().start;
        let fields_of = |&item: &Node| {
            ResultFields::of(self.tree, &self.tree.object(item)?, self.fields, is_nested)
        };
        let is_object = |item: &&Node| self.tree.kind(**item) == Kind::Object;
        // The first items may be missing their scores.
        let mut leading = items.iter().take_while(is_object).map(fields_of);
        let Some(mut of) = leading.find_map(Result::transpose).transpose()? else {
            return Ok(Vec::new());
        };
        if place.is_chosen {
            of.forget_query();
        }
        let row = |&item: &Node| of.row(self.tree, &self.tree.object(item).ok()?).ok();
        let doubt = (of.query.as_ref())
            .and_then(|name| doubt_query(name, self.fields, items.iter().map_while(row)));
        if let Some((true, _)) = doubt {
            of.forget_query();
        }

        // Vespa puts its groupings among its hits. They hold a list of the same name; a hit does not.
        let is_branch = |object: &Object<'_>| {
            let mut members = object.members.iter();
            members.any(|own| own.name == place.field && self.tree.kind(own.value) == Kind::Array)
        };
        let (mut lists, mut ends_in_a_hit) = (IndexMap::new(), None);
        for &item in items {
            let object = self.tree.object(item)?;
            let last_is_a_hit = || {
                let last = self.tree.object(items[items.len() - 1]);
                last.is_ok_and(|last| !is_branch(&last))
            };
            if is_branch(&object) && *ends_in_a_hit.get_or_insert_with(last_is_a_hit) {
                continue;
            }
            let mut row = of.row(self.tree, &object)?;
            let list = lists.entry(row.query.take()).or_insert_with_key(|query| {
                let place = place.renamed(query.as_deref(), self.fields);
                let place = Place {
                    field: &of.score,
                    ..place
                };
                self.start(place, item.start, Form::Reply)
            });
            list.push(row, item.span())
                .map_err(|message| Fault::new(item.start, message))?;
        }
        let mut lists: Vec<List> = lists.into_values().collect();
        if let (Some((_, message)), Some(first)) = (doubt, lists.first_mut()) {
            first.doubt(Doubt::QueryField, array.start, message);
        }
        Ok(lists)
    }

    /// `[0.9, 0.8, …]`
    pub(super) fn numbers(
        &self,
        array: Node,
        items: &[Node],
        place: Place<'_>,
    ) -> Result<List, Fault> {
        let mut list = self.start(place, array.start, Form::Bare);
        items
            .iter()
            .try_for_each(|&item| self.push(&mut list, None, item, item))?;
        self.doubt_pair(items, &mut list);
        Ok(list)
    }

    /// `{"a": 0.9, …}`. Nothing if the object holds more than numbers, or is one result's scores.
    pub(super) fn score_map(
        &self,
        object: &Object<'_>,
        place: Place<'_>,
    ) -> Result<Option<List>, Fault> {
        let is_number = |value| matches!(self.tree.kind(value), Kind::Number | Kind::Null);
        let is_null = |member: &Member<'_>| self.tree.kind(member.value) == Kind::Null;
        if !object.members.iter().all(|member| is_number(member.value))
            || matches!(&object.members[..], [only] if is_null(only))
            || (object.members.len() <= 8 && fields::are_of_one_result(&object.names()))
        {
            return Ok(None);
        }
        let mut list = self.start(place, object.start, Form::Map);
        for member in &object.members {
            let id = Some(member.name.clone());
            let row = Row {
                id,
                score: self.tree.number(member.value)?,
                ..Row::default()
            };
            list.push(row, member.whole().span())
                .map_err(|message| Fault::new(member.start, message))?;
        }
        Ok(Some(list))
    }

    pub(super) fn start(&self, place: Place<'_>, start: usize, form: Form) -> List {
        List {
            is_named: place.is_named,
            form,
            field: place.field.to_owned(),
            keeps_ids: self.fields.keep_ids,
            ..List::new(place.name, start)
        }
    }

    pub(super) fn push(
        &self,
        list: &mut List,
        id: Option<Node>,
        score: Node,
        item: Node,
    ) -> Result<(), Fault> {
        let row = Row {
            id: id.map_or(Ok(None), |id| self.tree.id(id, list.keeps_ids))?,
            score: self.tree.number(score)?,
            ..Row::default()
        };
        list.push(row, item.span())
            .map_err(|message| Fault::new(item.start, message))
    }
}
