//! Values that hold no list: a server's error, a search that found nothing, or a shape not known.

use super::{Place, Search};
use crate::check::Doubt;
use crate::error::quote_all;
use crate::fields;
use crate::json::{Kind, Node, Object};
use crate::list::{Form, List};
use crate::text::Fault;

const ERRORS: &[&str] = &["error", "errors", "exception"];
const MESSAGES: &[&str] = &["message", "msg", "reason", "detail", "description"];
const COUNTS: &[&str] = &["total", "count", "found", "nbhits"];

impl Search<'_> {
    pub(super) fn has_error(&self, node: Node) -> bool {
        let has = |object: Object<'_>| ERRORS.iter().any(|name| object.get(name).is_some());
        self.tree.object(node).is_ok_and(has)
    }

    /// The server's own words, if a value is its report of an error.
    pub(super) fn failure(&self, node: Node, has_list: bool) -> Option<String> {
        let object = self.tree.object(node).ok()?;
        let leaves = self.tree.leaves(node);
        // A message that stands alone says why there is nothing else.
        let is_result = object.members.len() > 2 && self.fields.find_id(&object.names()).is_some();
        let is_bad = |code| !["0", "200"].contains(&self.tree.raw(code).trim_matches('"'));
        let is_alone = !is_result
            && !self.has_items(&leaves)
            && (!has_list || object.get("code").is_some_and(is_bad));
        let mut said = Vec::new();
        for (path, value) in &leaves {
            let value = self.tree.first(*value).unwrap_or(*value);
            let last = path.rsplit('.').next().unwrap_or_default();
            let is_in_error = path.split('.').any(|name| fields::is_among(name, ERRORS));
            let is_message = fields::mentions(last, MESSAGES)
                && (is_in_error || is_alone || path.starts_with("detail"));
            if (is_message || fields::is_among(last, ERRORS))
                && self.tree.kind(value) == Kind::String
            {
                let text = self.tree.label(value).ok()?;
                said.extend(text.filter(|text| !text.is_empty() && !said.contains(text)));
            }
        }
        let shown = said
            .iter()
            .take(3)
            .map(|text| format!("{:?}", &text[..text.floor_char_boundary(400)]));
        let shown = shown.collect::<Vec<_>>().join(", ");
        (!said.is_empty()).then(|| format!("the server sent no results, but says {shown}"))
    }

    /// The empty list of one query in a batch that found nothing, or failed.
    pub(super) fn no_results(&self, node: Node, place: Place<'_>) -> Option<List> {
        let mut list = self.start(place, node.start, Form::Bare);
        match self.failure(node, false) {
            Some(message) => list.doubt(Doubt::Failed, node.start, message),
            None if self.found_nothing(node) => {}
            None => return None,
        }
        Some(list)
    }

    /// Whether a value is no result itself, and has nothing but empty arrays or a count of none.
    /// Vespa leaves its array out, and counts the matches that it was not asked to return.
    pub(super) fn found_nothing(&self, node: Node) -> bool {
        let Ok(object) = self.tree.object(node) else {
            return false;
        };
        let (names, values) = self.tree.scalars(&object);
        let is_fraction = |&value: &Node| {
            self.tree
                .number(value)
                .is_ok_and(|value| value.fract() > 0.0)
        };
        let leaves = self.tree.leaves(node);
        let says_so = |(path, value): &(String, Node)| {
            let is_zero = fields::mentions(path, COUNTS) && self.tree.raw(*value) == "0";
            is_zero || path.ends_with("fields.totalCount")
        };
        let has_array = leaves
            .iter()
            .any(|leaf| self.tree.kind(leaf.1) == Kind::Array);
        self.fields.find_id(&names).is_none()
            && !self.has_items(&leaves)
            && (leaves.is_empty()
                || leaves.iter().any(says_so)
                || (has_array && !values.iter().any(is_fraction)))
    }

    /// Whether an object is `{"query": "q", "retrieved": []}`. Under a name that says nothing, an
    /// empty array is the list only if there is no other, and the object is no result itself.
    pub(super) fn is_query_without_results(&self, object: &Object<'_>) -> bool {
        let (names, _) = self.tree.scalars(object);
        let values = object.members.iter().map(|member| member.value);
        let mut arrays = values
            .filter(|&value| self.tree.kind(value) == Kind::Array)
            .peekable();
        arrays.peek().is_some()
            && self.fields.find_query_of_result(&names, true).is_some()
            && self.fields.find_id(&names).is_none()
            && arrays.all(|array| self.tree.first(array).is_none())
    }

    fn has_items(&self, leaves: &[(String, Node)]) -> bool {
        leaves.iter().any(|leaf| self.tree.first(leaf.1).is_some())
    }

    /// Says what a value holds in place of results.
    pub(super) fn nothing_in(&self, node: Node) -> Fault {
        let leaves = self.tree.leaves(node);
        // Paths to a score begin at a result, which is inside the outermost array.
        let arrays = leaves
            .iter()
            .filter(|leaf| self.tree.kind(leaf.1) == Kind::Array);
        let arrays = Vec::from_iter(arrays.map(|(path, _)| format!("{path}.")));
        let paths = leaves.iter().filter(|(path, leaf)| {
            self.tree.kind(*leaf).is_scalar() && fields::mentions(path, fields::RANKS_BY)
        });
        let parents = paths.clone().filter_map(|(path, _)| path.rsplit_once('.'));
        let is_keyed_by_id =
            arrays.is_empty() && self.tree.kind(node) == Kind::Object && parents.count() > 1;
        let paths = paths.filter_map(|(path, _)| match self.tree.kind(node) {
            Kind::Array => Some(path.as_str()),
            _ => arrays.iter().find_map(|array| path.strip_prefix(array)),
        });
        let advice = match quote_all(paths).as_str() {
            _ if self.fields.judgments => {
                "; qrels give each query's documents a grade, and questions with answers go to --queries".into()
            }
            "" if is_keyed_by_id => {
                r#"; write results that are keyed by id as {"d1": 0.9}, or as an array of objects"#.into()
            }
            "" => "; point to the results with --list and to their score with --score-field".into(),
            paths => format!("; name the score with --score-field (the results have {paths})"),
        };
        let first = self.tree.first(node);
        match self.tree.object(first.unwrap_or(node)) {
            Ok(object) => object.lacks("score or list of scored results", &advice),
            Err(fault) if first.is_none() => fault,
            Err(_) => Fault::new(
                node.start,
                format_args!("found no scores in this array{advice}"),
            ),
        }
    }
}
