//! Tells JSON values that are one result each from those that hold lists.

use super::{Format, titles};
use crate::error::{Error, Result};
use crate::fields::Fields;
use crate::json::{self, Kind, ResultFields, Tree};
use crate::layout::{Layout, Rows};
use crate::text::{Fault, Framing, Reader, is_comment};

/// How many results in a row may lack their score at the start of the input.
const MAX_UNSCORED: usize = 100;

pub fn starts(line: &str, format: Option<Format>) -> bool {
    match format {
        None => json::starts(line),
        Some(Format::Json | Format::Jsonl) => !is_comment(line),
        Some(_) => false,
    }
}

/// If the input is JSON, skips what stands above it and makes each value a record.
pub fn enter_json(reader: &mut Reader, format: Option<Format>) -> Result<bool> {
    titles::skip_comments(reader)?;
    for index in 0..=titles::MAX_TITLES {
        match reader.peek(index)? {
            Some(line) if starts(line, format) => {
                titles::skip(reader, index)?;
                return frame_values(reader, format).map(|()| true);
            }
            Some(line) if titles::could_be_title(line) => {}
            _ => break,
        }
    }
    Ok(false)
}

fn frame_values(reader: &mut Reader, format: Option<Format>) -> Result<()> {
    if format == Some(Format::Jsonl) {
        reader.reframe(Framing::JsonLines);
        return Ok(());
    }
    reader.reframe(Framing::Json);
    // Even a pretty-printer puts `[]` on one line.
    let is_one_line = |value: &str| value.len() > 2 && !value.contains('\n');
    if format.is_none() && reader.peek(0)?.is_some_and(is_one_line) {
        reader.reframe(Framing::JsonLines);
    }
    Ok(())
}

pub fn layout(reader: &mut Reader, format: Option<Format>, fields: &Fields) -> Result<Layout> {
    frame_values(reader, format)?;
    for index in 0..MAX_UNSCORED {
        let Some(record) = reader.peek(index)? else {
            break;
        };
        match classify(record, fields) {
            Ok(Value::Result(of)) => return Ok(Layout::Rows(Rows::Json(*of))),
            Ok(Value::Unscored) => {}
            Ok(Value::Other) => break,
            Err(fault) => {
                let lines_within = record[..fault.at].matches('\n').count() as u64;
                let line = reader.line_of(index) + lines_within;
                return Err(Error::at(reader.name(), line, fault.message));
            }
        }
    }
    Ok(Layout::JsonLists(fields.clone()))
}

enum Value {
    Result(Box<ResultFields>),
    /// Has an id but neither a score nor a list, so the next value must decide.
    Unscored,
    Other,
}

fn classify(record: &str, fields: &Fields) -> Result<Value, Fault> {
    let tree = Tree::new(record, 0);
    if fields.list.is_some() || tree.kind(tree.root()) != Kind::Object {
        return Ok(Value::Other);
    }
    let object = tree.object(tree.root())?;
    let has_id = fields.find_id(&tree.scalars(&object).0).is_some();
    let has_list = || {
        json::lists_in(&tree, fields, "")
            .is_ok_and(|lists| lists.iter().any(|list| !list.scores.is_empty()))
    };
    Ok(match ResultFields::of(&tree, &object, fields, false)? {
        // A path through the results of a whole reply does not make that one result.
        Some(of)
            if tree.lookup(&object, &of.score)?.is_none()
                && (!has_id || json::leads_to_results(&of.score)) =>
        {
            Value::Other
        }
        // `{"score": 3, "hits": […]}` is no result, but one with an id may hold inner hits.
        Some(of) if has_id || !has_list() => Value::Result(Box::new(of)),
        None if has_id && json::lists_in(&tree, fields, "").is_err() => Value::Unscored,
        _ => Value::Other,
    })
}
