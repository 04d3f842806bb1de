//! Finds the lists of results in a JSON value, such as the response of a search engine.

mod path;
mod place;

use self::place::{Expect, Place};
use super::lists::Shapes;
use super::result::ResultFields;
use super::tree::{Kind, Member, Node, Object, Tree};
use crate::error::quote;
use crate::fields::{self, Fields};
use crate::limits::MAX_JSON_ITEMS;
use crate::list::List;
use crate::text::Fault;

/// How many objects and arrays deep to look. Each level reads its text again.
const SEARCH_DEPTH: usize = 8;

/// The lists in a value, of which there is at least one. A list whose query has no name in the
/// value is called `name`, and several such are `name.1`, `name.2` and so on.
pub fn lists_in(tree: &Tree<'_>, fields: &Fields, name: &str) -> Result<Vec<List>, Fault> {
    let search = Search {
        tree,
        fields,
        shapes: Shapes { tree, fields },
    };
    let place = Place::root(name);
    let root = tree.root();
    let lists = match &fields.list {
        Some(path) => {
            let steps = path
                .split(['.', '/', '[', ']'])
                .filter(|step| !step.is_empty());
            search.follow(root, &steps.collect::<Vec<_>>(), place)?
        }
        None => search.value(root, place)?,
    };
    if lists.is_empty() {
        return Err(search.nothing_in(root));
    }
    Ok(lists)
}

struct Search<'t> {
    tree: &'t Tree<'t>,
    fields: &'t Fields,
    shapes: Shapes<'t>,
}

impl Search<'_> {
    fn value(&self, node: Node, place: Place<'_>) -> Result<Vec<List>, Fault> {
        match self.tree.kind(node) {
            _ if place.depth > SEARCH_DEPTH => Ok(Vec::new()),
            Kind::Array => self.array(node, place),
            Kind::Object => self.object(&self.tree.object(node)?, place),
            _ => Ok(Vec::new()),
        }
    }

    fn array(&self, array: Node, place: Place<'_>) -> Result<Vec<List>, Fault> {
        let items = self.tree.elements(array)?;
        let Some(&first) = items.first() else {
            let list = List::new(place.name, array.start);
            return Ok(Vec::from_iter(
                (place.expect >= Expect::Results).then_some(list),
            ));
        };
        match self.tree.kind(first) {
            Kind::Object => {
                if let Some(of) = self.result_fields(array, &items)? {
                    let of = if place.named { of.without_query() } else { of };
                    return self.shapes.results(&items, &of, place.name);
                }
            }
            Kind::Array if place.expect >= Expect::Results && self.shapes.is_pair(first)? => {
                return Ok(vec![self.shapes.pairs(array, &items, place.name)?]);
            }
            Kind::Array => {}
            _ if place.expect == Expect::Scores => {
                return Ok(vec![self.shapes.numbers(array, &items, place.name)?]);
            }
            _ => return Ok(Vec::new()),
        }
        self.each(numbered(&items, place.name), place, |item, place| {
            self.value(item, place)
        })
    }

    /// The fields of the first item that has a score: those before it may be missing theirs.
    fn result_fields(&self, array: Node, items: &[Node]) -> Result<Option<ResultFields>, Fault> {
        let is_nested = array.start != self.tree.root().start;
        for &item in items
            .iter()
            .take_while(|&&item| self.tree.kind(item) == Kind::Object)
        {
            if let Some(found) =
                ResultFields::of(self.tree, &self.tree.object(item)?, self.fields, is_nested)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Searches values that stand for a query each. If one holds a list, all must.
    fn each(
        &self,
        items: impl Iterator<Item = (String, Node)>,
        place: Place<'_>,
        search: impl Fn(Node, Place<'_>) -> Result<Vec<List>, Fault>,
    ) -> Result<Vec<List>, Fault> {
        let (mut lists, mut size, mut barren) = (Vec::new(), 0, None);
        for (name, item) in items {
            let found = search(
                item,
                Place {
                    name: &name,
                    ..place.inner(place.expect)
                },
            )?;
            if found.is_empty() {
                barren.get_or_insert(item);
            }
            // A list costs about as much memory as ten results.
            size += found
                .iter()
                .map(|list| 10 + list.scores.len())
                .sum::<usize>();
            if size > MAX_JSON_ITEMS {
                let message = format!(
                    "one JSON value holds more than the limit of {MAX_JSON_ITEMS} results, \
                     where a query counts as ten; write a query to a line"
                );
                return Err(Fault::new(item.start, message));
            }
            lists.extend(found);
        }
        match barren {
            Some(item) if has_results(&lists) => Err(self.nothing_in(item)),
            Some(_) => Ok(Vec::new()),
            None => Ok(lists),
        }
    }

    fn object(&self, object: &Object<'_>, outer: Place<'_>) -> Result<Vec<List>, Fault> {
        let name = self.query_of(object)?;
        let place = outer.renamed(name.as_deref(), self.fields);
        // The usual names come first, so that the hits of an aggregation are no rival to `hits`.
        let lists = self.only_member(object, place, |expect| expect > Expect::Anything)?;
        if !lists.is_empty() {
            Ok(lists)
        } else if self.is_keyed_by_query(object, outer) {
            let place = Place {
                expect: Expect::Scores,
                ..place
            };
            self.each(keyed(object), place, |item, place| self.list(item, place))
        } else {
            let lists = self.only_member(object, place, |expect| expect == Expect::Anything)?;
            let found_nothing = lists.is_empty() && self.is_query_without_results(object);
            Ok(if found_nothing {
                vec![List::new(place.name, object.start)]
            } else {
                lists
            })
        }
    }

    /// Whether an object is `{"query": "q", "retrieved": []}`. Under a name that says nothing, an
    /// empty array is the list only if there is no other, and the object is no result itself.
    fn is_query_without_results(&self, object: &Object<'_>) -> bool {
        let (names, _) = self.tree.scalars(object);
        let values = object.members.iter().map(|member| member.value);
        let mut arrays = values
            .filter(|&value| self.tree.kind(value) == Kind::Array)
            .peekable();
        arrays.peek().is_some()
            && self.fields.find_query_of_result(&names, true).is_some()
            && self.fields.find_id(&names).is_none()
            && arrays.all(|array| {
                self.tree
                    .elements(array)
                    .is_ok_and(|items| items.is_empty())
            })
    }

    /// The lists in the one member that has any, of those that `admits` lets in.
    fn only_member(
        &self,
        object: &Object<'_>,
        place: Place<'_>,
        admits: impl Fn(Expect) -> bool,
    ) -> Result<Vec<List>, Fault> {
        let (mut found, mut found_in) = (Vec::new(), "");
        for member in object
            .members
            .iter()
            .filter(|member| !self.tree.kind(member.value).is_scalar())
        {
            let expect = Expect::under(&member.name, self.fields);
            if !admits(expect) {
                continue;
            }
            let lists = self.member(object, member, place.inner(expect))?;
            if has_results(&found) && has_results(&lists) {
                let (one, other) = (quote(found_in), quote(&member.name));
                let message = format!("the results could be {one} or {other}; choose with --list");
                return Err(Fault::new(member.start, message));
            }
            if found.is_empty() || has_results(&lists) {
                (found, found_in) = (lists, &member.name);
            }
        }
        Ok(found)
    }

    /// Whether an object could be `{"q1": {"a": 0.9}, "q2": …}`, or the same with arrays.
    fn is_keyed_by_query(&self, object: &Object<'_>, place: Place<'_>) -> bool {
        let mut kinds = object
            .members
            .iter()
            .map(|member| self.tree.kind(member.value));
        let is_uniform = kinds
            .next()
            .is_some_and(|first| !first.is_scalar() && kinds.all(|kind| kind == first));
        is_uniform
            && place.depth <= 1
            && place.expect > Expect::Anything
            && self.fields.score.is_none()
    }

    fn member(
        &self,
        holder: &Object<'_>,
        member: &Member<'_>,
        place: Place<'_>,
    ) -> Result<Vec<List>, Fault> {
        if place.expect < Expect::Scores {
            return self.value(member.value, place);
        }
        let mut lists = self.list(member.value, place)?;
        if !lists.is_empty() {
            let checked = self.fields.check_direction(&member.name);
            checked.map_err(|message| Fault::new(member.start, message))?;
        }
        self.shapes
            .add_companions(&mut lists, member.value, holder)?;
        Ok(lists)
    }

    /// A value that should be a list, so that an object of numbers is one too.
    fn list(&self, node: Node, place: Place<'_>) -> Result<Vec<List>, Fault> {
        if self.tree.kind(node) == Kind::Object {
            let object = self.tree.object(node)?;
            if self.shapes.is_score_map(&object) {
                return Ok(vec![self.shapes.score_map(&object, place.name)?]);
            }
        }
        self.value(node, place)
    }

    /// The name that an object gives to the query whose results it holds.
    fn query_of(&self, object: &Object<'_>) -> Result<Option<String>, Fault> {
        if object
            .members
            .iter()
            .all(|member| self.tree.kind(member.value).is_scalar())
        {
            return Ok(None);
        }
        let value = match &self.fields.query {
            Some(path) => self.tree.lookup(object, path)?,
            None => {
                let (names, values) = self.tree.scalars(object);
                let found = self
                    .fields
                    .find_query(&names)
                    .or_else(|| fields::position("id", &names));
                found.map(|index| values[index])
            }
        };
        Ok(value
            .map(|value| self.tree.label(value))
            .transpose()?
            .flatten()
            .map(String::from))
    }

    /// Says what a value holds in place of results.
    fn nothing_in(&self, node: Node) -> Fault {
        let advice = if self.fields.judgments {
            "; qrels give each query's documents a grade, and questions with answers go to --queries"
        } else {
            "; point to the results with --list and to their score with --score-field"
        };
        let first = match self.tree.kind(node) {
            Kind::Array => self
                .tree
                .elements(node)
                .ok()
                .and_then(|items| items.first().copied()),
            _ => None,
        };
        match self.tree.object(first.unwrap_or(node)) {
            Ok(object) => object.lacks("score or list of scored results", advice),
            Err(fault) if first.is_none() => fault,
            Err(_) => Fault::new(
                node.start,
                format_args!("found no scores in this array{advice}"),
            ),
        }
    }
}

fn has_results(lists: &[List]) -> bool {
    lists.iter().any(|list| !list.scores.is_empty())
}

fn numbered(items: &[Node], name: &str) -> impl Iterator<Item = (String, Node)> {
    (1..)
        .zip(items)
        .map(move |(number, &item): (usize, _)| (format!("{name}.{number}"), item))
}

fn keyed(object: &Object<'_>) -> impl Iterator<Item = (String, Node)> {
    object
        .members
        .iter()
        .map(|member| (member.name.to_string(), member.value))
}
