//! Tells results that are short arrays, `[["a", 0.9], …]`, from a list of scores for each query.

use taak_rag::Direction;

use super::{Place, Search};
use crate::check::is_count;
use crate::fields;
use crate::json::{Kind, Node};
use crate::list::{Form, List};
use crate::number;
use crate::text::Fault;

/// What stands at one place in all the arrays.
#[derive(Debug, Default)]
struct Part {
    is_text: bool,
    is_number: bool,
    /// Whole numbers; and written so, with no point.
    is_whole: bool,
    is_integer: bool,
    varies: bool,
    is_sorted: bool,
    /// 1, 2, 3 and so on.
    counts: bool,
}

impl Search<'_> {
    /// Text beside a number is an id, and so are whole numbers beside fractions.
    pub(super) fn tuples(
        &self,
        array: Node,
        items: &[Node],
        place: Place<'_>,
    ) -> Result<Option<List>, Fault> {
        let first = self.tree.elements(items[0])?;
        let (width, count) = (first.len(), items.len());
        let has = |kinds: [Kind; 2]| {
            first
                .iter()
                .any(|&part| kinds.contains(&self.tree.kind(part)))
        };
        // Some writers put quotes around every number.
        let is_quoted = first.iter().all(|&part| self.is_quoted_number(part));
        let has_text = !is_quoted && has([Kind::String, Kind::Object]);
        let widest = match () {
            _ if self.fields.judgments => 2,
            _ if has_text => 8,
            // One or two queries with a few scores each are as likely under this name.
            _ if count < 3 && place.is_under_scores() => 0,
            _ => 4,
        };
        if !(2..=widest).contains(&width) || !(is_quoted || has([Kind::Number, Kind::Null])) {
            return Ok(None);
        }
        let mut cells = Vec::new();
        for &item in items {
            match self.tree.items(item)? {
                row if row.len() == width => cells.extend(row),
                _ if has_text => {
                    return Err(Fault::new(item.start, "expected a document and its score"));
                }
                _ => return Ok(None),
            }
        }
        let parts = Vec::from_iter(
            (0..width).map(|at| self.part(at, is_quoted, cells[at..].iter().step_by(width))),
        );
        let fractions = parts.iter().filter(|part| !part.is_integer).count();
        let is_id = |part: &Part| match count {
            1 => part.is_integer && fractions == 1,
            2 => part.is_integer && fractions == 1 && part.varies,
            _ => part.is_whole && part.varies,
        };
        let ids = (0..width).filter(|&at| parts[at].is_text || is_id(&parts[at]));
        let Some(id) = ids.min_by_key(|&at| (!parts[at].is_text, parts[at].counts)) else {
            return Ok(None);
        };
        let can_score = |part: &Part| {
            let is_fraction = !part.is_whole || (parts[id].is_integer && !part.is_integer);
            let is_ranking = count >= 5 && part.is_sorted && !part.counts;
            part.is_number && (parts[id].is_text || is_fraction || is_ranking)
        };
        let likeliest = (0..width)
            .filter(|&at| at != id && can_score(&parts[at]))
            .max_by_key(|&at| {
                (
                    !parts[at].is_integer,
                    !parts[at].counts,
                    parts[at].is_sorted,
                )
            });
        let chosen = self
            .fields
            .score
            .as_ref()
            .and_then(|name| fields::column(name, &[], width));
        let Some(score) = chosen.or(likeliest) else {
            return Ok(None);
        };
        // Pairs from `enumerate` are in the caller's order.
        let form = if parts[id].counts && !parts[id].is_text {
            Form::Rows
        } else {
            Form::Reply
        };
        let mut list = self.start(place, array.start, form);
        for (row, &item) in cells.chunks(width).zip(items) {
            self.push(&mut list, Some(row[id]), row[score], item)?;
        }
        Ok(Some(list))
    }

    fn is_quoted_number(&self, part: Node) -> bool {
        self.tree.kind(part) == Kind::String
            && number::is_number(self.tree.raw(part).trim_matches('"'))
    }

    fn part<'n>(
        &self,
        at: usize,
        is_quoted: bool,
        mut cells: impl Iterator<Item = &'n Node> + Clone,
    ) -> Part {
        let number = |&cell: &Node| self.tree.number(cell).unwrap_or(f64::NAN);
        let values: Vec<f64> = cells.clone().map(number).collect();
        let first = *cells.clone().next().expect("there is a first row");
        let kind = if is_quoted {
            Kind::Number
        } else {
            self.tree.kind(first)
        };
        let is_quoted_number = at > 0 && self.is_quoted_number(first);
        Part {
            is_text: kind == Kind::Object || (kind == Kind::String && !is_quoted_number),
            is_number: matches!(kind, Kind::Number | Kind::Null),
            is_whole: values.iter().all(|value| value.fract() == 0.0),
            is_integer: cells.all(|&cell| {
                self.tree
                    .raw(cell)
                    .trim_matches('"')
                    .parse::<i128>()
                    .is_ok()
            }),
            varies: values.iter().any(|&value| value != values[0]),
            is_sorted: Direction::of_order(values.iter().copied()).is_some(),
            counts: is_count(&values),
        }
    }
}
