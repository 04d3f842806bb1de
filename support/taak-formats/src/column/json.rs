//! The rows of JSON: an array of numbers, or one field of some objects.
//!
//! A path passes through every item of the arrays on its way. The paths of the other columns go
//! along with it: through the same array, through one beside it, or from the item that it reached.

use std::borrow::Cow;

use super::{ColumnChoice, Row};
use crate::error::{quote, quote_all};
use crate::json::{Kind, Node, Object, Tree};
use crate::text::{Fault, is_comment};

/// How far a path has been followed: to a value, or to where the rest of it does not lead on.
#[derive(Debug, Clone, Copy)]
struct Place<'p> {
    node: Node,
    rest: &'p str,
}

/// `name` is the column's path. If there is none, the first object settles it.
pub fn rows(
    (start, record): (usize, &str),
    choice: &ColumnChoice,
    name: &mut Option<String>,
    visit: &mut dyn FnMut(Row<'_>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    if is_comment(record) {
        return Ok(());
    }
    let tree = Tree::new(record, start);
    let node = tree.root();
    if name.is_none()
        && let Some(object) = tree
            .items(node)?
            .into_iter()
            .find(|&item| tree.kind(item) == Kind::Object)
    {
        *name = Some(only_numeric(&tree, &tree.object(object)?, choice)?);
    }
    let path = name.as_deref().unwrap_or_default();
    let others: Vec<_> = choice
        .others()
        .map(|(rest, _)| Place { node, rest })
        .collect();
    let mut walk = Walk {
        tree: &tree,
        record: (start, record),
        path,
        visit,
    };
    walk.rows(Place { node, rest: path }, &others)
}

struct Walk<'a> {
    tree: &'a Tree<'a>,
    record: (usize, &'a str),
    path: &'a str,
    visit: &'a mut dyn FnMut(Row<'_>) -> Result<(), Fault>,
}

impl<'a> Walk<'a> {
    fn rows(&mut self, from: Place<'_>, others: &[Place<'_>]) -> Result<(), Fault> {
        let (tree, item) = (self.tree, from.node);
        let object = (tree.kind(item) == Kind::Object)
            .then(|| tree.object(item))
            .transpose()?;
        let follow = |place| self.follow(place, object.as_ref());
        let value = follow(from)?;
        let mut others = others
            .iter()
            .copied()
            .map(follow)
            .collect::<Result<Vec<_>, _>>()?;
        if tree.kind(value.node) != Kind::Array {
            return self.row(item, object.as_ref(), value, &others);
        }

        let items = tree.elements(value.node)?;
        let mut beside = Vec::new();
        for other in &others {
            beside.push(match tree.kind(other.node) {
                Kind::Array if other.node.start != value.node.start => {
                    Some(tree.elements(other.node)?)
                }
                Kind::Array | Kind::Object => None,
                _ => Some(Vec::new()),
            });
            if let Some(Some(array)) = beside.last()
                && tree.kind(other.node) == Kind::Array
                && array.len() != items.len()
            {
                let message = format!(
                    "this array has {} items for {} values",
                    array.len(),
                    items.len()
                );
                return Err(Fault::new(other.node.start, message));
            }
        }
        for (index, &node) in items.iter().enumerate() {
            for (other, array) in others.iter_mut().zip(&beside) {
                other.node = array
                    .as_ref()
                    .map_or(node, |array| *array.get(index).unwrap_or(&other.node));
            }
            self.rows(Place { node, ..value }, &others)?;
        }
        Ok(())
    }

    /// Follows a path through objects, and by a number from 1 into an array of plain values.
    fn follow<'p>(
        &self,
        place: Place<'p>,
        opened: Option<&Object<'_>>,
    ) -> Result<Place<'p>, Fault> {
        let (tree, Place { node, rest }) = (self.tree, place);
        let next = match tree.kind(node) {
            _ if rest.is_empty() => None,
            Kind::Object => {
                let member = |object: &Object<'_>| {
                    let whole = object.get(rest).map(|node| (node, ""));
                    whole.or_else(|| {
                        rest.split_once('.')
                            .and_then(|(name, rest)| Some((object.get(name)?, rest)))
                    })
                };
                match opened.filter(|object| object.start == node.start) {
                    Some(object) => member(object),
                    None => member(&tree.object(node)?),
                }
            }
            Kind::Array
                if node.start != tree.root().start
                    && let Ok(number @ 1..) = rest.parse::<usize>() =>
            {
                let item = tree.elements(node)?.get(number - 1).copied();
                item.filter(|&item| tree.kind(item).is_scalar())
                    .map(|item| (item, ""))
            }
            _ => None,
        };
        next.map_or(Ok(place), |(node, rest)| {
            self.follow(Place { node, rest }, None)
        })
    }

    fn row(
        &mut self,
        item: Node,
        object: Option<&Object<'_>>,
        value: Place<'_>,
        others: &[Place<'_>],
    ) -> Result<(), Fault> {
        let tree = self.tree;
        // A bare number has no field to choose.
        let is_bare = tree.kind(item).is_scalar() && value.rest == self.path;
        let complaint = match tree.kind(value.node) {
            Kind::Object => {
                let what = quote(if value.rest.is_empty() {
                    self.path
                } else {
                    value.rest
                });
                let what = if value.rest.is_empty() {
                    format!("number at {what}, but an object,")
                } else {
                    what
                };
                let advice = "; check --column, which can be a path such as data.value";
                let fault = tree.object(value.node)?.lacks(what, advice);
                if value.rest.is_empty() {
                    return Err(fault);
                }
                Some(fault.message)
            }
            _ => None,
        };
        let text = self.cell(Place {
            rest: if is_bare { "" } else { value.rest },
            ..value
        })?;
        let others = others
            .iter()
            .map(|&other| self.cell(other))
            .collect::<Result<Vec<_>, _>>()?;
        let (names, nodes) = object
            .map(|object| tree.scalars(object))
            .unwrap_or_default();
        let labels = nodes
            .into_iter()
            .map(|node| self.cell(Place { node, rest: "" }));
        let labels = labels.collect::<Result<Vec<_>, _>>()?;
        let (start, record) = self.record;
        (self.visit)(Row {
            at: value.node.start,
            text: &record[item.start - start..item.end - start],
            value: &text,
            others: &others,
            labels: (&names, &labels),
            complaint: complaint.as_deref(),
        })
    }

    /// Empty for a null, or a path that has not been followed to its end.
    fn cell(&self, place: Place<'_>) -> Result<Cow<'a, str>, Fault> {
        let label = self
            .tree
            .label(place.node)?
            .filter(|_| place.rest.is_empty());
        Ok(label.unwrap_or_default())
    }
}

fn only_numeric(
    tree: &Tree<'_>,
    object: &Object<'_>,
    choice: &ColumnChoice,
) -> Result<String, Fault> {
    let mut numeric = Vec::new();
    for member in &object.members {
        let first = tree
            .items(member.value)?
            .first()
            .map(|&item| tree.kind(item));
        let is_free = choice
            .others()
            .all(|(other, _)| !crate::fields::same(other, &member.name));
        if is_free && matches!(first, Some(Kind::Number | Kind::Null)) {
            numeric.push(&*member.name);
        }
    }
    match numeric[..] {
        [only] => Ok(only.to_owned()),
        [] => Err(object.lacks(
            "number",
            "; name its field with --column, or a path such as data.value",
        )),
        _ => {
            let message = format!(
                "choose one of the fields {} with --column",
                quote_all(numeric)
            );
            Err(Fault::new(object.start, message))
        }
    }
}
