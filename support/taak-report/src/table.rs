//! A table, for the terminal and for HTML.

use std::fmt;

use comfy_table::{CellAlignment, LineStyle, TableStyle};
use maud::{Markup, Render, html};

use super::text::shortened;

/// One enormous id would otherwise pad every row to its width.
const LONGEST_CELL: usize = 200;

/// Columns of text on the left, columns of numbers on the right. `Display` gives the terminal form.
#[derive(Debug, Clone)]
pub struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    text_columns: usize,
}

impl Table {
    /// An empty table whose first column is text.
    pub fn new(header: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self {
            header: cells(header),
            rows: Vec::new(),
            text_columns: 1,
        }
    }

    /// Aligns the first `count` columns to the left.
    pub fn text_columns(mut self, count: usize) -> Self {
        self.text_columns = count;
        self
    }

    /// Adds a row at the bottom.
    pub fn row(&mut self, row: impl IntoIterator<Item: AsRef<str>>) -> &mut Self {
        self.rows.push(cells(row));
        self
    }
}

fn cells(row: impl IntoIterator<Item: AsRef<str>>) -> Vec<String> {
    row.into_iter()
        .map(|cell| shortened(cell.as_ref(), LONGEST_CELL))
        .collect()
}

/// Every line ends with a newline.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = comfy_table::Table::new();
        table
            .load_style(TableStyle::new().header_separator(LineStyle::none().fill('─')))
            .set_header(&self.header)
            .add_rows(&self.rows);
        for (index, column) in table.column_iter_mut().enumerate() {
            column.set_padding((if index == 0 { 0 } else { 2 }, 0));
            if index >= self.text_columns {
                column.set_cell_alignment(CellAlignment::Right);
            }
        }
        writeln!(f, "{}", table.trim_fmt())
    }
}

impl Render for Table {
    fn render(&self) -> Markup {
        let is_number = |column| column >= self.text_columns;
        html! {
            div.scroll {
                table {
                    thead { tr {
                        @for (column, cell) in self.header.iter().enumerate() {
                            th.number[is_number(column)] scope="col" { (cell) }
                        }
                    } }
                    tbody {
                        @for row in &self.rows {
                            tr {
                                @for (column, cell) in row.iter().enumerate() {
                                    td.number[is_number(column)] { (cell) }
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_goes_left_and_numbers_right() {
        let mut table = Table::new(["policy", "F1"]);
        table.row(["all", "8.1"]).row(["top:5", "28.7"]);
        let expected = "policy    F1\n────────────\nall      8.1\ntop:5   28.7\n";
        assert_eq!(table.to_string(), expected);
    }
}
