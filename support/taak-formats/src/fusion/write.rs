//! Writes fused results: as a TREC run if every input is one, and otherwise as JSON Lines.

use std::io::{self, Write};

use serde::Serializer;

use crate::{Layout, Query, Rows};

#[derive(Debug)]
pub struct Writer {
    layouts: Vec<Layout>,
    is_trec: bool,
    text: Vec<u8>,
}

/// One line of the output.
#[derive(Debug, Clone, Copy)]
pub struct Line {
    /// The result's number in its query.
    pub result: usize,
    /// From 1.
    pub rank: usize,
    pub score: f64,
}

impl Writer {
    pub fn new(layouts: Vec<Layout>) -> Self {
        // An empty file has the layout of bare numbers, which name no document to write.
        let suits = |layout: &Layout| layout.is_trec() || matches!(layout, Layout::NumberLines(_));
        Self {
            is_trec: layouts.iter().all(suits),
            layouts,
            text: Vec::new(),
        }
    }

    pub fn write(
        &mut self,
        query: &Query,
        lines: impl Iterator<Item = Line>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        self.text.clear();
        if self.is_trec {
            lines.for_each(|line| self.trec(query, line));
        } else {
            let sources = query.joined.iter().flat_map(|joined| joined.sources());
            let lists: Vec<usize> = sources.map(|(list, _)| list).collect();
            for line in lines {
                self.json(query, line, lists[line.result])?;
            }
        }
        out.write_all(&self.text)
    }

    fn trec(&mut self, query: &Query, line: Line) {
        let (mut rank, mut score) = (itoa::Buffer::new(), zmij::Buffer::new());
        let (rank, score) = (rank.format(line.rank), score.format(line.score));
        let id = &query.ids[line.result];
        for piece in [&query.id, " Q0 ", id, " ", rank, " ", score, " taak\n"] {
            self.text.extend_from_slice(piece.as_bytes());
        }
    }

    /// The result as its list had it goes along whole, if it is a JSON object or a named row.
    fn json(&mut self, query: &Query, line: Line, list: usize) -> io::Result<()> {
        let text = &mut self.text;
        text.extend_from_slice(b"{\"query\":");
        serde_json::to_writer(&mut *text, &query.id)?;
        text.extend_from_slice(b",\"id\":");
        serde_json::to_writer(&mut *text, &query.ids[line.result])?;
        write!(text, ",\"rank\":{},\"score\":", line.rank)?;
        serde_json::to_writer(&mut *text, &line.score)?;
        let record = query.records.get(line.result).map_or("", |own| own.trim());
        match &self.layouts[list] {
            Layout::Rows(Rows::Table(table)) => {
                if let Some(header) = &table.header {
                    let [names, cells] = [header, record].map(|row| table.delimiter.split(row));
                    text.extend_from_slice(b",\"result\":");
                    serde_json::Serializer::new(&mut *text).collect_map(names.iter().zip(cells))?;
                }
            }
            _ if record.starts_with('{') => {
                text.extend_from_slice(b",\"result\":");
                // In valid JSON a line can end only between tokens.
                let lines = record.split(['\n', '\r']).map(str::trim_ascii);
                lines.for_each(|line| text.extend_from_slice(line.as_bytes()));
            }
            _ => {}
        }
        text.extend_from_slice(b"}\n");
        Ok(())
    }
}
