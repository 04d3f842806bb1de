//! One result as a JSON object.

use super::tree::{Object, Tree};
use crate::error::quote;
use crate::fields::Fields;
use crate::list::Row;
use crate::text::Fault;

/// The fields to read, settled on one result so that all the others are read alike.
#[derive(Debug, Clone)]
pub struct ResultFields {
    score: String,
    query: Option<String>,
    id: Option<String>,
    fields: Fields,
    /// Whether the results lie inside a larger value.
    is_nested: bool,
}

impl ResultFields {
    /// The fields of a result, or nothing if the object has no score and so may not be one.
    pub fn of(
        tree: &Tree<'_>,
        object: &Object<'_>,
        fields: &Fields,
        is_nested: bool,
    ) -> Result<Option<Self>, Fault> {
        let fault = |message| Fault::new(object.start, message);
        let (names, _) = tree.scalars(object);
        let name = |found: Option<usize>| found.map(|index| names[index].to_owned());
        let score = match &fields.score {
            Some(path) => {
                let value = tree.lookup(object, path)?;
                value
                    .filter(|&value| tree.kind(value).is_scalar())
                    .map(|_| path.clone())
            }
            None => name(fields.find_score(&names).map_err(fault)?),
        };
        let Some(score) = score else { return Ok(None) };
        fields.check_direction(&score).map_err(fault)?;

        let query = fields
            .query
            .clone()
            .or_else(|| name(fields.find_query_of_result(&names, is_nested)));
        let id = fields.id.clone().or_else(|| name(fields.find_id(&names)));
        Ok(Some(Self {
            score,
            query: query.filter(|query| !query.is_empty()),
            id: id.filter(|_| fields.keep_ids),
            fields: fields.clone(),
            is_nested,
        }))
    }

    pub fn has_query(&self) -> bool {
        self.query.is_some()
    }

    /// For results inside an object that names their query itself.
    pub fn without_query(mut self) -> Self {
        (self.query, self.fields.query) = (None, Some(String::new()));
        self
    }

    pub fn row<'a>(&self, tree: &Tree<'a>, object: &Object<'_>) -> Result<Row<'a>, Fault> {
        let label = |path: &Option<String>| match path {
            Some(path) => tree
                .lookup(object, path)?
                .map_or(Ok(None), |value| tree.label(value)),
            None => Ok(None),
        };
        let number = |path: &str| {
            tree.lookup(object, path)?
                .map(|value| tree.number(value))
                .transpose()
        };
        let query = label(&self.query)?;
        match &self.query {
            Some(name) if query.is_none() => {
                let what = format_args!("query in {}", quote(name));
                return Err(object.lacks(what, "; name it in every result"));
            }
            None if self
                .fields
                .find_query_of_result(&tree.scalars(object).0, self.is_nested)
                .is_some() =>
            {
                let message = "this result names its query and an earlier one does not";
                return Err(Fault::new(object.start, message));
            }
            _ => {}
        }
        let cost = self.fields.cost.as_ref().map(|name| {
            number(name)?.ok_or_else(|| object.lacks(format_args!("cost in {}", quote(name)), ""))
        });
        Ok(Row {
            query,
            id: label(&self.id)?,
            score: number(&self.score)?.unwrap_or(f64::NAN),
            cost: cost.transpose()?,
        })
    }
}
