//! The rows of a table.

use std::borrow::Cow;

use super::Row;
use crate::delimiter::Delimiter;
use crate::table::{is_row_count, is_rule};
use crate::text::{Block, Fault, is_comment, is_prose};

#[derive(Debug)]
pub struct Table {
    pub delimiter: Delimiter,
    pub width: usize,
    /// None without a header.
    pub names: Vec<String>,
    /// The lines of the header and its units, which come again where files were joined.
    pub heading: Vec<String>,
    pub value: usize,
    pub others: Vec<usize>,
}

impl Table {
    /// Comments, rules, empty rows and a repeated header are no rows.
    pub fn rows(
        &self,
        block: &Block,
        mut visit: impl FnMut(Row<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let names: Vec<_> = self.names.iter().map(String::as_str).collect();
        // Empty names at the end of the header are padding.
        let last_name = names.iter().rposition(|name| !name.is_empty());
        let least = last_name.map_or(self.width, |last| last + 1);
        let (mut fields, mut others) = (Vec::new(), Vec::<Cow<'_, str>>::new());
        for (at, text) in block.iter() {
            let (mut count, mut filled) = (0, 0);
            fields.clear();
            self.delimiter.for_each_field(text, |index, field| {
                count = index + 1;
                filled = if field.is_empty() { filled } else { count };
                fields.extend((index < self.width).then_some(field));
            });
            // A label can begin with `#`, so a line with all its fields is a row.
            let is_row = self.width > 1 && count == self.width;
            if (is_comment(text) && (!is_row || is_prose(text)))
                || (filled == 0 && self.delimiter != Delimiter::None)
                || (self.width > 1 && (is_rule(text) || (!is_row && is_row_count(text))))
                || self.heading.iter().any(|line| line == text)
            {
                continue;
            }
            if count < least || filled > self.width {
                return Err(Fault::new(at, self.wrong_width(text)));
            }
            fields.resize(self.width, Cow::default());
            others.clear();
            others.extend(self.others.iter().map(|&column| fields[column].clone()));
            visit(Row {
                at,
                text,
                value: &fields[self.value],
                others: &others,
                labels: (&names, &fields),
                complaint: None,
            })?;
        }
        Ok(())
    }

    /// The complaint that a table of results would make.
    fn wrong_width(&self, row: &str) -> String {
        let mut table = crate::table::Table::new(self.delimiter, self.width, self.value);
        table.header = (!self.names.is_empty()).then(String::new);
        table.row(row).err().unwrap_or_default()
    }
}
