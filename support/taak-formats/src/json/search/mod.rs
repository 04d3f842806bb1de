//! Finds the lists of results in a JSON value, such as the response of a search engine.

mod barren;
mod inside;
mod parallel;
mod path;
mod place;
mod results;
mod tuples;

pub use self::place::leads_to_results;
use self::place::{Expect, Place};
use super::tree::{Kind, Member, Node, Object, Tree};
use crate::check::Doubt;
use crate::error::quote;
use crate::fields::{self, Fields};
use crate::limits::MAX_JSON_ITEMS;
use crate::list::{Form, List};
use crate::text::Fault;

/// How many objects and arrays deep to look. Each level reads its text again.
const SEARCH_DEPTH: usize = 8;

/// The lists in a value, of which there is at least one. A list whose query has no name in the
/// value is called `name`, and several such are `name.1`, `name.2` and so on.
pub fn lists_in(tree: &Tree<'_>, fields: &Fields, name: &str) -> Result<Vec<List>, Fault> {
    let (search, place, root) = (Search { tree, fields }, Place::root(name), tree.root());
    let found = match &fields.list {
        Some(path) => {
            let steps = path
                .split(['.', '/', '[', ']'])
                .filter(|step| !step.is_empty());
            search.follow(root, &steps.collect::<Vec<_>>(), place)
        }
        None => match search.value(root, place) {
            Err(fault) if !search.has_error(root) => return Err(fault),
            found => found,
        },
    };
    // Any object of numbers passes for a map of scores, also in a report of an error.
    let has_list = found.as_ref().is_ok_and(|lists| !lists.is_empty());
    let is_answered = |list: &List| list.form != Form::Map && !list.scores.is_empty();
    if found
        .as_ref()
        .is_ok_and(|lists| lists.iter().any(is_answered))
    {
        return found;
    }
    match (search.failure(root, has_list), found) {
        (Some(message), Ok(mut lists)) if has_list && !has_results(&lists) => {
            lists[0].findings.clear();
            lists[0].doubt(Doubt::Failed, root.start, message);
            Ok(lists)
        }
        (Some(message), _) => Err(Fault::new(root.start, message)),
        (None, found) if has_list => found,
        _ if search.found_nothing(root) => Ok(vec![List::new(name, root.start)]),
        (None, found) => found.and_then(|_| Err(search.nothing_in(root))),
    }
}

struct Search<'t> {
    tree: &'t Tree<'t>,
    fields: &'t Fields,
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
        let is_expected = place.expect >= Expect::Results;
        let lists = match items.first().map(|&first| self.tree.kind(first)) {
            None if is_expected => vec![self.start(place, array.start, Form::Bare)],
            Some(Kind::Object) => self.objects(array, &items, place)?,
            Some(Kind::Array) if is_expected => Vec::from_iter(self.tuples(array, &items, place)?),
            Some(Kind::Array) => Vec::new(),
            Some(_) if place.expect == Expect::Scores => vec![self.numbers(array, &items, place)?],
            _ => return Ok(Vec::new()),
        };
        if !lists.is_empty() {
            return Ok(lists);
        }
        let search = |item, place: Place<'_>| self.value(item, place);
        let lists = self.each(numbered(&items, place.name), place.numbered(), search)?;
        self.regroup(array, &items, lists, place)
    }

    /// Searches values that stand for a query each. If one holds a list, all must, or say why not.
    fn each(
        &self,
        items: impl Iterator<Item = (String, Node)>,
        place: Place<'_>,
        search: impl Fn(Node, Place<'_>) -> Result<Vec<List>, Fault>,
    ) -> Result<Vec<List>, Fault> {
        let (mut lists, mut size, mut barren, mut has_list) = (Vec::new(), 0, None, false);
        for (name, item) in items {
            let place = Place {
                name: &name,
                ..place.inner(place.expect)
            };
            let mut found = search(item, place)?;
            has_list |= !found.is_empty();
            if found.is_empty() && barren.is_none() {
                found.extend(self.no_results(item, place));
                barren = found.is_empty().then_some(item);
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
            None if has_list => Ok(lists),
            _ => Ok(Vec::new()),
        }
    }

    fn object(&self, object: &Object<'_>, outer: Place<'_>) -> Result<Vec<List>, Fault> {
        let name = self.query_of(object)?;
        let place = outer.renamed(name.as_deref(), self.fields);
        // The usual names come first, so that the hits of an aggregation are no rival to `hits`.
        let lists = self.only_member(object, place, |expect| expect > Expect::Anything)?;
        if !lists.is_empty() {
            return Ok(lists);
        }
        let elsewhere = || self.only_member(object, place, |expect| expect == Expect::Anything);
        if self.is_keyed_by_query(object, outer) {
            let search = |item, place: Place<'_>| {
                self.list(
                    item,
                    Place {
                        field: place.name,
                        ..place
                    },
                )
            };
            let mut keyed = self.each(keyed(object), place.keyed(), search);
            let is_objects = self.tree.kind(object.members[0].value) == Kind::Object;
            // Solr's `responseHeader` is no query, though it is an object like its `response`.
            let is_map = |list: &List| list.form == Form::Map;
            let is_uniform = |lists: &Vec<List>| {
                lists
                    .first()
                    .is_some_and(|first| lists.iter().all(|list| is_map(list) == is_map(first)))
            };
            if !keyed.as_ref().is_ok_and(is_uniform)
                && is_objects
                && let Ok(lists) = elsewhere()
                && !lists.iter().all(is_map)
            {
                return Ok(lists);
            }
            match &mut keyed {
                Ok(lists) => parallel::doubt_columns(lists),
                Err(fault) if !is_objects => {
                    fault.message += "; if these arrays are not a query each, name the scores with --score-field";
                }
                Err(_) => {}
            }
            return keyed;
        }
        let mut lists = elsewhere()?;
        self.doubt_inside(object, &mut lists);
        if lists.is_empty() && self.is_query_without_results(object) {
            lists.push(self.start(place, object.start, Form::Bare));
        }
        Ok(lists)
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
            && self
                .fields
                .score
                .as_ref()
                .is_none_or(|name| name.parse::<usize>().is_ok())
    }

    fn member(
        &self,
        holder: &Object<'_>,
        member: &Member<'_>,
        place: Place<'_>,
    ) -> Result<Vec<List>, Fault> {
        let place = Place {
            field: &member.name,
            ..place
        };
        let mut lists = match place.expect {
            Expect::Scores => self.list(member.value, place)?,
            _ => self.value(member.value, place)?,
        };
        if place.expect == Expect::Scores && !lists.is_empty() {
            let checked = self.fields.check_direction(&member.name);
            checked.map_err(|message| Fault::new(member.start, message))?;
        }
        self.add_companions(&mut lists, member, holder)?;
        Ok(lists)
    }

    /// A value that should be a list, so that an object of numbers is one too.
    fn list(&self, node: Node, place: Place<'_>) -> Result<Vec<List>, Fault> {
        if self.tree.kind(node) == Kind::Object
            && let Some(list) = self.score_map(&self.tree.object(node)?, place)?
        {
            return Ok(vec![list]);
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
