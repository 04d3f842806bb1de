//! Follows the path that the user gave with `--list`.

use super::{Place, Search, keyed, numbered};
use crate::error::quote;
use crate::fields;
use crate::json::{Kind, Node};
use crate::list::List;
use crate::text::Fault;

impl Search<'_> {
    /// Walks the user's path. It passes through every element of an array, and `*` through every
    /// member of an object.
    pub(super) fn follow(
        &self,
        node: Node,
        steps: &[&str],
        place: Place<'_>,
    ) -> Result<Vec<List>, Fault> {
        let place = Place { depth: 0, ..place };
        let Some((&step, rest)) = steps.split_first() else {
            return self.list(node, place);
        };
        if self.tree.kind(node) == Kind::Array {
            let items = self.tree.elements(node)?;
            if let Some(&item) = step.parse().ok().and_then(|index: usize| items.get(index)) {
                return self.follow(item, rest, place);
            }
            let steps = if step == "*" { rest } else { steps };
            let items = numbered(&items, place.name);
            return self.each(items, place.numbered(), |item, place| {
                self.follow(item, steps, place)
            });
        }
        let object = self.tree.object(node)?;
        if step == "*" {
            return self.each(keyed(&object), place.keyed(), |item, place| {
                self.follow(item, rest, place)
            });
        }
        let name = self.query_of(&object)?;
        let place = place.renamed(name.as_deref(), self.fields);
        let Some(index) = fields::position(step, &object.names()) else {
            let nothing = self
                .no_results(node, place)
                .filter(|_| node.start != self.tree.root().start);
            let lacks = || object.lacks(quote(step), "; check --list");
            return nothing.map(|list| vec![list]).ok_or_else(lacks);
        };
        let member = &object.members[index];
        let lists = match rest {
            [] => self.member(&object, member, place)?,
            _ => self.follow(member.value, rest, place)?,
        };
        if lists.is_empty() {
            return Err(self.nothing_in(member.value));
        }
        Ok(lists)
    }
}
