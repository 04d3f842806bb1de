//! One self-contained HTML page: no script, and nothing fetched.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::{Chart, Table, figure, printable};

/// A page, filled from top to bottom.
#[derive(Debug)]
pub struct Page {
    title: String,
    blocks: Vec<Markup>,
}

impl Page {
    /// A page with nothing but its title.
    pub fn new(title: impl AsRef<str>) -> Self {
        Self {
            title: printable(title.as_ref()),
            blocks: Vec::new(),
        }
    }

    /// Starts a section.
    pub fn heading(&mut self, text: impl AsRef<str>) -> &mut Self {
        self.push(html! { h2 { (printable(text.as_ref())) } })
    }

    /// Starts a part of a section.
    pub fn subheading(&mut self, text: impl AsRef<str>) -> &mut Self {
        self.push(html! { h3 { (printable(text.as_ref())) } })
    }

    /// Adds plain text.
    pub fn paragraph(&mut self, text: impl AsRef<str>) -> &mut Self {
        self.push(html! { p { (printable(text.as_ref())) } })
    }

    /// Adds a table.
    pub fn table(&mut self, table: &Table) -> &mut Self {
        self.push(html! { (table) })
    }

    /// Adds charts, side by side where the window is wide enough.
    pub fn charts(&mut self, charts: impl IntoIterator<Item = Chart>) -> &mut Self {
        self.push(html! {
            div.charts {
                @for chart in charts { (PreEscaped(figure(&[chart], 1))) }
            }
        })
    }

    /// The whole document.
    pub fn render(&self) -> String {
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) }
                    style { (PreEscaped(include_str!("page.css"))) }
                }
                body {
                    main {
                        h1 { (self.title) }
                        @for block in &self.blocks { (block) "\n" }
                    }
                    footer { "Made by taak " (env!("CARGO_PKG_VERSION")) }
                }
            }
        };
        page.into_string() + "\n"
    }

    fn push(&mut self, block: Markup) -> &mut Self {
        self.blocks.push(block);
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Axis, Colour};

    #[test]
    fn markup_in_any_text_stays_text() {
        let id = "</text><script>";
        let mut table = Table::new([id]);
        table.row([id]);
        let chart = Chart::new(id, Axis::linear(id), Axis::linear(id))
            .line(id, Colour::Blue, [(0.0, 0.0), (1.0, 1.0)])
            .marker(id, Colour::Red, (0.5, 0.5));
        let mut page = Page::new(id);
        page.heading(id).subheading(id).paragraph(id);
        let html = page.table(&table).charts([chart]).render();
        assert!(!html.contains("<script"));
        assert!(html.contains("<h1>&lt;/text&gt;&lt;script&gt;</h1>"));
    }
}
