//! The corpus and the queries of a collection in BEIR's layout: a JSON object on each line.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::detect::enter_json;
use super::json::{Kind, Node, Object, Tree};

use super::limits::Held;
use super::text::{Fault, Reader, Source, is_comment};
use crate::error::Result;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Passage {
    pub title: String,
    pub text: String,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Question {
    pub id: String,
    pub text: String,
    /// The gold answers, if the collection has any.
    pub answers: Vec<String>,
}

/// The passages with the `wanted` ids. The others take no memory.
pub fn read_corpus(path: &Path, wanted: &HashSet<&str>) -> Result<HashMap<String, Passage>> {
    Passage::read_all(Source::open(Some(path), None)?, wanted)
}

pub fn read_queries(path: &Path) -> Result<Vec<Question>> {
    Question::read_all(Source::open(Some(path), None)?)
}

impl Passage {
    pub fn read_all(source: Source, wanted: &HashSet<&str>) -> Result<HashMap<String, Self>> {
        let (mut passages, mut held) = (HashMap::new(), Held::default());
        for_each_entry(source, |entry| {
            let id = entry.required(&["_id", "id", "doc_id"])?;
            if wanted.contains(id.as_str()) {
                let title = entry.text(&["title"])?.unwrap_or_default();
                let text = entry.required(&["text", "contents"])?;
                entry.hold(&mut held, [&id, &title, &text])?;
                passages.insert(id, Self { title, text });
            }
            Ok(())
        })?;
        Ok(passages)
    }
}

impl Question {
    pub fn read_all(source: Source) -> Result<Vec<Self>> {
        let (mut questions, mut held) = (Vec::new(), Held::default());
        for_each_entry(source, |entry| {
            let id = entry.required(&["_id", "id", "query_id"])?;
            let text = entry.required(&["text", "query", "question"])?;
            let answers = entry.answers()?;
            entry.hold(&mut held, answers.iter().chain([&id, &text]))?;
            questions.push(Self { id, text, answers });
            Ok(())
        })?;
        Ok(questions)
    }
}

struct Entry<'a> {
    tree: &'a Tree<'a>,
    object: Object<'a>,
}

impl Entry<'_> {
    fn find(&self, paths: &[&str]) -> Result<Option<Node>, Fault> {
        paths
            .iter()
            .find_map(|path| self.tree.lookup(&self.object, path).transpose())
            .transpose()
    }

    fn text(&self, paths: &[&str]) -> Result<Option<String>, Fault> {
        let label = self
            .find(paths)?
            .map(|value| self.tree.label(value))
            .transpose()?;
        Ok(label.flatten().map(String::from))
    }

    fn required(&self, paths: &[&str]) -> Result<String, Fault> {
        self.text(paths)?.ok_or_else(|| {
            self.object
                .lacks(format_args!("text in `{}`", paths[0]), "")
        })
    }

    /// One answer or an array of them. Some BEIR collections keep them under `metadata`.
    fn answers(&self) -> Result<Vec<String>, Fault> {
        let values =
            match self.find(&["answers", "answer", "metadata.answers", "metadata.answer"])? {
                Some(value) => self.tree.items(value)?,
                None => Vec::new(),
            };
        let answers = values
            .into_iter()
            .filter(|&value| self.tree.kind(value) != Kind::Null)
            .map(|value| {
                let answer = self.tree.label(value)?.map(String::from);
                answer.ok_or_else(|| Fault::new(value.start, "an answer must be a string"))
            });
        answers.collect()
    }

    fn hold<'t>(
        &self,
        held: &mut Held,
        texts: impl IntoIterator<Item = &'t String>,
    ) -> Result<(), Fault> {
        let size = texts
            .into_iter()
            .map(|text| text.len() + Held::PER_STRING)
            .sum();
        held.add(size)
            .map_err(|message| Fault::new(self.object.start, message))
    }
}

fn for_each_entry(
    source: Source,
    mut visit: impl FnMut(&Entry<'_>) -> Result<(), Fault>,
) -> Result<()> {
    let mut reader = Reader::new(source);
    enter_json(&mut reader, None)?;
    while let Some(block) = reader.next_records()? {
        for (start, record) in block.iter().filter(|(_, record)| !is_comment(record)) {
            let tree = &Tree::new(record, start);
            let visited = tree.items(tree.root()).and_then(|items| {
                items.into_iter().try_for_each(|item| {
                    visit(&Entry {
                        tree,
                        object: tree.object(item)?,
                    })
                })
            });
            visited.map_err(|fault| block.locate(fault))?;
        }
    }
    Ok(())
}
