//! A JSON value that is opened only where it is looked at, and knows where each part lies.
//!
//! Nothing is converted on the way, so an id of any size comes out as it went in.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::fmt;
use std::ops::Range;

use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{quote, quote_all};
use crate::fields;
use crate::limits::MAX_JSON_ITEMS;
use crate::number::{self, DecimalMark};
use crate::text::Fault;

#[derive(Debug)]
pub struct Tree<'a> {
    text: &'a str,
    /// What serde_json reads: `text`, byte for byte in the same places, but valid.
    strict: Cow<'a, str>,
    /// The offset of `text` in its block. All offsets given out are the block's.
    offset: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct Node {
    pub start: usize,
    pub end: usize,
}

impl Node {
    pub fn of(span: &Range<usize>) -> Self {
        Self {
            start: span.start,
            end: span.end,
        }
    }

    pub fn span(self) -> Range<usize> {
        self.start..self.end
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Object,
    Array,
    String,
    Number,
    Boolean,
    Null,
}

impl Kind {
    pub fn is_scalar(self) -> bool {
        !matches!(self, Self::Object | Self::Array)
    }
}

#[derive(Debug)]
pub struct Member<'t> {
    pub name: Cow<'t, str>,
    /// Where the name's opening quote is.
    pub start: usize,
    pub value: Node,
}

impl Member<'_> {
    /// The name with its value.
    pub fn whole(&self) -> Node {
        Node::of(&(self.start..self.value.end))
    }
}

#[derive(Debug)]
pub struct Object<'t> {
    pub start: usize,
    pub members: Vec<Member<'t>>,
}

impl Object<'_> {
    pub fn names(&self) -> Vec<&str> {
        self.members.iter().map(|member| &*member.name).collect()
    }

    pub fn get(&self, name: &str) -> Option<Node> {
        let exact = self.members.iter().rfind(|member| member.name == name);
        let loose = || {
            self.members
                .iter()
                .rfind(|member| fields::same(&member.name, name))
        };
        exact.or_else(loose).map(|member| member.value)
    }

    /// A complaint that this object lacks something, which shows what it has.
    pub fn lacks(&self, what: impl fmt::Display, advice: &str) -> Fault {
        let fields = quote_all(self.names());
        Fault::new(
            self.start,
            format_args!("found no {what} among the fields [{fields}]{advice}"),
        )
    }
}

impl<'a> Tree<'a> {
    pub fn new(text: &'a str, offset: usize) -> Self {
        Self {
            text,
            strict: without_non_finite(text),
            offset,
        }
    }

    pub fn root(&self) -> Node {
        let end = self.offset + self.text.len();
        Node {
            start: end - self.text.trim_ascii_start().len(),
            end,
        }
    }

    pub fn kind(&self, node: Node) -> Kind {
        match self.raw(node).bytes().next() {
            Some(b'{') => Kind::Object,
            Some(b'[') => Kind::Array,
            Some(b'"') => Kind::String,
            Some(b't' | b'f') => Kind::Boolean,
            Some(b'n') => Kind::Null,
            _ => Kind::Number,
        }
    }

    pub fn elements(&self, array: Node) -> Result<Vec<Node>, Fault> {
        self.open(array, Kind::Array)
    }

    /// The elements of an array, or any other value by itself.
    pub fn items(&self, node: Node) -> Result<Vec<Node>, Fault> {
        match self.kind(node) {
            Kind::Array => self.elements(node),
            _ => Ok(vec![node]),
        }
    }

    pub fn object(&self, object: Node) -> Result<Object<'a>, Fault> {
        let parts = self.open(object, Kind::Object)?;
        let members = parts.as_chunks().0.iter().map(|&[name, value]| {
            Ok(Member {
                name: self.string(name)?,
                start: name.start,
                value,
            })
        });
        Ok(Object {
            start: object.start,
            members: members.collect::<Result<_, _>>()?,
        })
    }

    /// The value at a name, or at a path of names such as `payload.tokens`.
    pub fn lookup(&self, object: &Object<'_>, path: &str) -> Result<Option<Node>, Fault> {
        if let Some(value) = object.get(path) {
            return Ok(Some(value));
        }
        match path
            .split_once('.')
            .and_then(|(name, rest)| Some((object.get(name)?, rest)))
        {
            Some((inner, rest)) if self.kind(inner) == Kind::Object => {
                self.lookup(&self.object(inner)?, rest)
            }
            _ => Ok(None),
        }
    }

    /// The values at a path that may enter arrays: `hits.score` at every element, and `hits.0.score`
    /// or `hits[0].score` at one.
    pub fn reach(&self, object: &Object<'_>, path: &str) -> Result<Vec<Node>, Fault> {
        if let Some(value) = self.lookup(object, path)? {
            return Ok(vec![value]);
        }
        let mut steps = path
            .split(['.', '[', ']'])
            .filter(|step| !["", "*"].contains(step));
        let mut found = Vec::from_iter(steps.next().and_then(|name| object.get(name)));
        for step in steps {
            for node in std::mem::take(&mut found) {
                let items = self.items(node)?;
                if let (Kind::Array, Ok(index)) = (self.kind(node), step.parse::<usize>()) {
                    found.extend(items.get(index));
                    continue;
                }
                for item in items
                    .into_iter()
                    .filter(|&item| self.kind(item) == Kind::Object)
                {
                    found.extend(self.object(item)?.get(step));
                }
            }
        }
        Ok(found)
    }

    /// The first element of an array that has one.
    pub fn first(&self, node: Node) -> Option<Node> {
        let is_array = self.kind(node) == Kind::Array;
        is_array.then(|| self.elements(node).ok()?.first().copied())?
    }

    /// A sample of all that a value holds: the path to each scalar and each array. Of an array, the
    /// first element stands for all, if it is an object.
    pub fn leaves(&self, node: Node) -> Vec<(String, Node)> {
        const MOST: usize = 1000;
        const LONGEST_PATH: usize = 100;
        let (mut leaves, mut queue) = (Vec::new(), VecDeque::from([(String::new(), node)]));
        while let Some((path, node)) = queue.pop_front().filter(|_| leaves.len() < MOST) {
            if self.kind(node) != Kind::Object {
                let first = self
                    .first(node)
                    .filter(|&first| self.kind(first) == Kind::Object);
                queue.extend(first.map(|first| (path.clone(), first)));
                leaves.push((path, node));
            } else if let (Ok(object), ..LONGEST_PATH) = (self.object(node), path.len()) {
                let dot = if path.is_empty() { "" } else { "." };
                let inner =
                    |member: Member<'_>| (format!("{path}{dot}{}", member.name), member.value);
                queue.extend(object.members.into_iter().take(MOST).map(inner));
            }
        }
        leaves
    }

    /// The members that hold one value each, as their names and their values.
    pub fn scalars<'o>(&self, object: &'o Object<'_>) -> (Vec<&'o str>, Vec<Node>) {
        let scalars = object
            .members
            .iter()
            .filter(|member| self.kind(member.value).is_scalar());
        scalars.map(|member| (&*member.name, member.value)).unzip()
    }

    /// The text of a string, or a number as it is spelled.
    pub fn label(&self, node: Node) -> Result<Option<Cow<'a, str>>, Fault> {
        Ok(match self.kind(node) {
            Kind::String => Some(self.string(node)?),
            Kind::Number | Kind::Boolean => Some(self.raw(node).into()),
            Kind::Null | Kind::Object | Kind::Array => None,
        })
    }

    /// A document's id. Unless it must be `exact`, its escapes are left as they are, which is quicker
    /// and cannot fail.
    pub fn id(&self, node: Node, exact: bool) -> Result<Option<Cow<'a, str>>, Fault> {
        match self.kind(node) {
            Kind::String if !exact => Ok(Some(self.raw(node).trim_matches('"').into())),
            _ => self.label(node),
        }
    }

    /// A number, with or without quotes. Null is NaN.
    pub fn number(&self, node: Node) -> Result<f64, Fault> {
        let text = self.label(node)?.unwrap_or(self.raw(node).into());
        number::parse(&text, DecimalMark::Point).map_err(|message| Fault::new(node.start, message))
    }

    pub fn raw(&self, node: Node) -> &'a str {
        &self.text[node.start - self.offset..node.end - self.offset]
    }

    fn string(&self, node: Node) -> Result<Cow<'a, str>, Fault> {
        let raw = self.raw(node);
        match raw
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
        {
            Some(plain) if !plain.contains('\\') => Ok(plain.into()),
            _ => serde_json::from_str(raw)
                .map(Cow::Owned)
                .map_err(|error| self.fault(node, &error)),
        }
    }

    /// The elements of an array, or the names and values of an object in turn.
    fn open(&self, node: Node, kind: Kind) -> Result<Vec<Node>, Fault> {
        if self.kind(node) != kind {
            let expected = if kind == Kind::Array {
                "array"
            } else {
                "object"
            };
            let message = format!(
                "expected a JSON {expected}, found {}",
                quote(self.raw(node))
            );
            return Err(Fault::new(node.start, message));
        }
        let strict = &self.strict[node.start - self.offset..node.end - self.offset];
        let mut parser = serde_json::Deserializer::from_str(strict);
        let parts = parser.deserialize_any(Parts {
            tree: self,
            nodes: Vec::new(),
        });
        let parts = parts.and_then(|parts| parser.end().map(|()| parts));
        parts.map_err(|error| self.fault(node, &error))
    }

    fn fault(&self, node: Node, error: &serde_json::Error) -> Fault {
        let lines_before = self
            .raw(node)
            .split_inclusive('\n')
            .take(error.line().saturating_sub(1));
        let at = node.start + lines_before.map(str::len).sum::<usize>();
        // serde_json counts lines from the start of the node, which would mislead.
        let cause = error.to_string();
        let cause = cause
            .rsplit_once(" at line ")
            .map_or(&*cause, |(cause, _)| cause);
        match error.classify() {
            serde_json::error::Category::Data => Fault::new(at, cause),
            serde_json::error::Category::Eof => Fault::new(
                at,
                "the JSON ends before it is complete; is the file cut off?",
            ),
            _ => Fault::new(
                at,
                format_args!("invalid JSON: {cause} at column {}", error.column()),
            ),
        }
    }
}

/// Collects the parts of an object or an array without reading into them.
struct Parts<'t> {
    tree: &'t Tree<'t>,
    nodes: Vec<Node>,
}

impl Parts<'_> {
    fn push(&mut self, part: &RawValue) {
        let start =
            self.tree.offset + part.get().as_ptr().addr() - self.tree.strict.as_ptr().addr();
        self.nodes.push(Node {
            start,
            end: start + part.get().len(),
        });
    }

    fn check_size<E: de::Error>(items: usize) -> Result<(), E> {
        if items > MAX_JSON_ITEMS {
            return Err(E::custom(format_args!(
                "one JSON value holds more than {MAX_JSON_ITEMS} items, which is the limit; \
                 write a query to a line"
            )));
        }
        Ok(())
    }
}

impl<'de> Visitor<'de> for Parts<'_> {
    type Value = Vec<Node>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut array: A) -> Result<Vec<Node>, A::Error> {
        while let Some(element) = array.next_element()? {
            self.push(element);
            Self::check_size(self.nodes.len())?;
        }
        Ok(self.nodes)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> Result<Vec<Node>, A::Error> {
        while let Some((name, value)) = object.next_entry()? {
            self.push(name);
            self.push(value);
            Self::check_size(self.nodes.len() / 2)?;
        }
        Ok(self.nodes)
    }
}

/// Python writes `NaN` and `Infinity`, which JSON lacks. Outside strings, each becomes a number
/// of the same length; values are read from the original text, so none is changed by this.
fn without_non_finite(text: &str) -> Cow<'_, str> {
    const STAND_INS: [(&str, &str); 2] = [("NaN", "0.0"), ("Infinity", "0.000000")];
    if !STAND_INS.iter().any(|(word, _)| text.contains(word)) {
        return text.into();
    }
    let mut strict = text.to_owned();
    let (mut in_string, mut escaped) = (false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'N' | b'I' if !in_string => {
                for (word, number) in STAND_INS {
                    if text[at..].starts_with(word) {
                        strict.replace_range(at..at + word.len(), number);
                    }
                }
            }
            _ => {}
        }
    }
    strict.into()
}
