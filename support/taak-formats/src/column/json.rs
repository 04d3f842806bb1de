//! A column from JSON: an array of numbers, or one field of some objects.

use super::Values;
use crate::error::{quote, quote_all};
use crate::json::{Kind, Node, Object, Tree};

use crate::text::{Fault, is_comment};

pub fn read(record: &str, start: usize, values: &mut Values<'_>) -> Result<(), Fault> {
    if is_comment(record) {
        return Ok(());
    }
    let tree = Tree::new(record, start);
    for item in tree.items(tree.root())? {
        if tree.kind(item) != Kind::Object {
            values.push(tree.number(item)?, item.start)?;
        } else if let Some(field) = field(&tree, &tree.object(item)?, values)? {
            for value in tree.items(field)? {
                values.push(tree.number(value)?, value.start)?;
            }
        } else {
            values.push(f64::NAN, item.start)?;
        }
    }
    Ok(())
}

/// The column's field in an object. The first object settles which that is.
fn field(
    tree: &Tree<'_>,
    object: &Object<'_>,
    values: &mut Values<'_>,
) -> Result<Option<Node>, Fault> {
    let name = match &mut values.column.name {
        Some(name) => name,
        unsettled => unsettled.insert(only_numeric(tree, object)?),
    };
    let value = tree.lookup(object, name)?;
    if value.is_none() && values.column.values.is_empty() && !values.choice.drop_missing {
        return Err(object.lacks(quote(name), "; check --column"));
    }
    Ok(value)
}

fn only_numeric(tree: &Tree<'_>, object: &Object<'_>) -> Result<String, Fault> {
    let mut numeric = Vec::new();
    for member in &object.members {
        let first = tree
            .items(member.value)?
            .first()
            .map(|&item| tree.kind(item));
        if matches!(first, Some(Kind::Number | Kind::Null)) {
            numeric.push(&*member.name);
        }
    }
    match numeric[..] {
        [only] => Ok(only.to_owned()),
        [] => Err(object.lacks("number", "; name its field with --column")),
        _ => {
            let message = format!(
                "choose one of the fields {} with --column",
                quote_all(numeric)
            );
            Err(Fault::new(object.start, message))
        }
    }
}
