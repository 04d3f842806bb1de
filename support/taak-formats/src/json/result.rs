//! One result as a JSON object.

use taak_rag::Direction;

use super::tree::{Node, Object, Tree};
use crate::error::quote;
use crate::fields::Fields;
use crate::list::Row;
use crate::text::Fault;

/// The fields to read, settled on one result so that all the others are read alike.
#[derive(Debug, Clone)]
pub struct ResultFields {
    pub score: String,
    pub query: Option<String>,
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
                let is_scalar = |&value: &Node| tree.kind(value).is_scalar();
                let values = tree.reach(object, path)?;
                values.first().is_some_and(is_scalar).then(|| path.clone())
            }
            None => name(fields.find_score(&names).map_err(fault)?),
        };
        let Some(score) = score else { return Ok(None) };
        fields.check_direction(&score).map_err(fault)?;

        let query = fields
            .query
            .clone()
            .or_else(|| name(fields.find_query_of_result(&names, is_nested)));
        Ok(Some(Self {
            score,
            query: query.filter(|query| !query.is_empty()),
            id: fields.id.clone().or_else(|| name(fields.find_id(&names))),
            fields: fields.clone(),
            is_nested,
        }))
    }

    /// For results that are all one query's, whatever their fields say.
    pub fn forget_query(&mut self) {
        (self.query, self.fields.query) = (None, Some(String::new()));
    }

    pub fn row<'a>(&self, tree: &Tree<'a>, object: &Object<'_>) -> Result<Row<'a>, Fault> {
        let value = |path: &Option<String>| match path {
            Some(path) => tree.lookup(object, path),
            None => Ok(None),
        };
        let query = value(&self.query)?.map_or(Ok(None), |value| tree.label(value))?;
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
        let cost = match (&self.fields.cost, value(&self.fields.cost)?) {
            (Some(name), None) => {
                return Err(object.lacks(format_args!("cost in {}", quote(name)), ""));
            }
            (_, cost) => cost.map(|cost| tree.number(cost)).transpose()?,
        };
        Ok(Row {
            query,
            id: value(&self.id)?.map_or(Ok(None), |id| tree.id(id, self.fields.keep_ids))?,
            score: self.score(tree, object)?,
            cost,
        })
    }

    /// A result with several scores, such as a group of hits, goes by the best.
    fn score(&self, tree: &Tree<'_>, object: &Object<'_>) -> Result<f64, Fault> {
        if let Some(value) = object.get(&self.score) {
            return tree.number(value);
        }
        let better = match self.fields.direction.unwrap_or_default() {
            Direction::Similarity => f64::max,
            Direction::Distance => f64::min,
        };
        let mut values = tree.reach(object, &self.score)?.into_iter();
        values.try_fold(f64::NAN, |best, value| {
            Ok(better(best, tree.number(value)?))
        })
    }
}
