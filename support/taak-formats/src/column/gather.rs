//! Gathers a whole column, with its times and the columns beside it.

use super::cell::{Cell, Cells};
use super::code::Code;
use super::{Column, ColumnChoice, scan};
use crate::delimiter::Delimiter;
use crate::error::{Error, Result, quote};
use crate::limits::Held;
use crate::output;
use crate::text::Source;
use crate::time::{self, TimeFormat, Unreadable};

const FLAGS: [(&str, &str); 4] = [("false", "true"), ("no", "yes"), ("f", "t"), ("n", "y")];

impl Column {
    pub fn read(source: Source, choice: &ColumnChoice) -> Result<Self> {
        let name = source.name().clone();
        let (mut values, mut lines, mut held) = (Vec::new(), Vec::new(), Held::default());
        let (mut times, mut beside) = (
            Texts::default(),
            vec![Texts::default(); choice.beside.len()],
        );
        let column = scan(source, choice, |entry| {
            let (time, others) = entry.others.split_at(choice.time.len());
            let cells: usize = entry
                .others
                .iter()
                .map(|cell| cell.len() + Held::PER_STRING)
                .sum();
            held.add(size_of::<(f64, u64)>() + cells)
                .map_err(|message| Error::at(&name, entry.line, message))?;
            values.push(entry.value);
            lines.push(entry.line);
            match time {
                [] => {}
                [whole] => times.push(whole),
                parts => times.push(&parts.join(" ")),
            }
            std::iter::zip(&mut beside, others).for_each(|(texts, cell)| texts.push(cell));
            Ok(())
        })?;

        let locate = |(at, message): Unreadable| Error::at(&name, lines[at], message);
        let times = time::read(&times.all(), &choice.time_format).map_err(locate)?;
        if times.guessed_century {
            let message =
                "years of two digits are taken to be from 1969 to 2068; write others in full";
            output::warn(Error::file(&*name, message));
        }
        let beside = std::iter::zip(&beside, &choice.beside)
            .map(|(texts, name)| numbers(&texts.all(), name, choice).map_err(locate));
        let mut column = Self {
            beside: beside.collect::<Result<_>>()?,
            times: Some(times.seconds).filter(|times| !times.is_empty()),
            values,
            lines,
            ..column
        };
        column.tidy();
        Ok(column)
    }

    /// Leaves out the rows with a NaN in them, and sorts the rest by time.
    pub fn tidy(&mut self) {
        let columns = || self.beside.iter().chain(&self.times).chain([&self.values]);
        if self.times.is_none() && columns().flatten().all(|value| !value.is_nan()) {
            return;
        }
        let is_whole = |&row: &usize| columns().all(|column| !column[row].is_nan());
        let mut rows: Vec<_> = (0..self.values.len()).filter(is_whole).collect();
        if let Some(times) = &self.times {
            rows.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
        }
        self.dropped += self.values.len() - rows.len();
        self.lines = rows.iter().map(|&row| self.lines[row]).collect();
        for column in self
            .beside
            .iter_mut()
            .chain(&mut self.times)
            .chain([&mut self.values])
        {
            *column = rows.iter().map(|&row| column[row]).collect();
        }
    }
}

/// A column beside the values: numbers, flags or dates. A missing code gives NaN.
fn numbers(texts: &[&str], name: &str, choice: &ColumnChoice) -> Result<Vec<f64>, Unreadable> {
    // The values' code may be 0, and must not leave out every row whose flag is.
    let is_flag = texts.iter().all(|text| matches!(*text, "0" | "1"));
    let codes: &[Code] = if is_flag { &[] } else { &choice.codes };
    let mut cells = Cells::new(&texts[..texts.len().min(100)], Delimiter::None, codes);
    let read = |(at, text): (usize, &&str)| {
        let flag = FLAGS.iter().find_map(|&(no, yes)| {
            [no, yes]
                .iter()
                .position(|flag| text.eq_ignore_ascii_case(flag))
        });
        let refuse = |message| (at, format!("in column {}, {message}", quote(name)));
        match flag.map_or_else(|| cells.read(text), |flag| Ok(Cell::Number(flag as f64))) {
            Ok(Cell::Number(number)) if number.is_finite() => Ok(number),
            Ok(Cell::Number(number)) => Err(refuse(format!("{number} is not finite"))),
            Ok(Cell::Coded | Cell::Empty) => Ok(f64::NAN),
            Err(message) => Err(refuse(message)),
        }
    };
    let numbers: Result<_, Unreadable> = texts.iter().enumerate().map(read).collect();
    numbers.or_else(|refusal| {
        let is_time = choice.time.iter().any(|time| time == name);
        let format = if is_time {
            &choice.time_format
        } else {
            &TimeFormat::Detect
        };
        let times = time::read(texts, format).map_err(|_| refusal)?;
        Ok(times.seconds.into_iter().map(time::decimal_year).collect())
    })
}

/// Many short texts in one allocation.
#[derive(Debug, Clone, Default)]
struct Texts {
    joined: String,
    ends: Vec<usize>,
}

impl Texts {
    fn push(&mut self, text: &str) {
        self.joined.push_str(text.trim());
        self.ends.push(self.joined.len());
    }

    fn all(&self) -> Vec<&str> {
        let starts = [0].iter().chain(&self.ends);
        starts
            .zip(&self.ends)
            .map(|(&start, &end)| &self.joined[start..end])
            .collect()
    }
}
