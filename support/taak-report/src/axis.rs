//! A chart's axis: its range and ticks, for values anywhere in `f64`.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use super::text::{shortened, significant};

/// Room beyond the outermost values, as a share of the range.
const MARGIN: f64 = 0.03;
/// Values closer than this, relative to their size, are drawn as one.
const RESOLUTION: f64 = 1e-9;
const LONGEST_NAME: usize = 30;

/// An axis that fits itself to the chart's marks.
#[derive(Debug, Clone)]
pub struct Axis {
    pub(super) label: String,
    spacing: Spacing,
    included: Vec<f64>,
    names: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Spacing {
    Linear,
    Whole,
    Log,
}

impl Axis {
    /// An evenly spaced axis.
    pub fn linear(label: impl Into<String>) -> Self {
        Self::new(label, Spacing::Linear)
    }

    /// An evenly spaced axis with ticks on whole numbers only, for ranks and counts.
    pub fn whole(label: impl Into<String>) -> Self {
        Self::new(label, Spacing::Whole)
    }

    /// A logarithmic axis. Points at or below zero are not drawn.
    pub fn log(label: impl Into<String>) -> Self {
        Self::new(label, Spacing::Log)
    }

    /// An axis with a name at each of 0, 1, 2, …
    pub fn named(names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let shorten = |name: &str| shortened(name, LONGEST_NAME);
        let names: Vec<_> = names
            .into_iter()
            .map(|name| shorten(name.as_ref()))
            .collect();
        Self {
            included: vec![-0.5, names.len() as f64 - 0.5],
            names,
            ..Self::whole("")
        }
    }

    /// Stretches the axis to reach `value`.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    fn new(label: impl Into<String>, spacing: Spacing) -> Self {
        Self {
            label: label.into(),
            spacing,
            included: Vec::new(),
            names: Vec::new(),
        }
    }

    /// Whether `value` has a place on this axis.
    pub(super) fn admits(&self, value: f64) -> bool {
        value.is_finite() && (self.spacing != Spacing::Log || value > 0.0)
    }

    pub(super) fn fit(&self, values: impl Iterator<Item = f64>) -> Scale {
        let (least, most) = values
            .chain(self.included.iter().copied())
            .filter(|&value| self.admits(value))
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((1.0, 1.0));
        let size = least.abs().max(most.abs());
        let exponent = if size > 0.0 { size.log10() } else { 0.0 };
        let mut scale = Scale {
            spacing: self.spacing,
            unit: 10f64.powf(exponent.floor().max(f64::from(f64::MIN_10_EXP))),
            span: 0.0..1.0,
            names: self.names.clone(),
        };
        let (start, end) = (scale.coordinate(least), scale.coordinate(most));
        let margin = if end - start > RESOLUTION {
            MARGIN * (end - start)
        } else {
            0.5
        };
        scale.span = start - margin..end + margin;
        scale
    }
}

/// An axis fitted to its values. It works in multiples of a power of ten near them (or in their
/// logarithms), because plotters' own axes overflow near `f64::MAX` and collapse below 1e-16.
#[derive(Debug, Clone)]
pub(super) struct Scale {
    spacing: Spacing,
    unit: f64,
    span: Range<f64>,
    names: Vec<String>,
}

impl Scale {
    fn coordinate(&self, value: f64) -> f64 {
        match self.spacing {
            Spacing::Log => value.max(0.0).log10(),
            Spacing::Linear | Spacing::Whole => value / self.unit,
        }
    }

    fn value(&self, coordinate: f64) -> f64 {
        match self.spacing {
            Spacing::Log => 10f64.powf(coordinate),
            Spacing::Linear | Spacing::Whole => coordinate * self.unit,
        }
    }

    /// 1, 2, 5, 10, … where they fit, else powers of ten; evenly spaced within a single decade.
    fn log_ticks(&self, most: usize) -> Vec<f64> {
        let Range { start, end } = self.span;
        if end - start < 1.0 {
            let values = [self.value(start), self.value(end)];
            return Axis::linear("").fit(values.into_iter()).key_points(most);
        }
        let roomy = 3.0 * (end - start) <= most as f64 + 1.0;
        let multiples: &[f64] = if roomy { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let stride = ((end - start) / most.max(1) as f64).ceil() as usize;
        (start.floor() as i32..=end.ceil() as i32)
            .step_by(stride)
            .flat_map(|power| multiples.iter().map(move |m| m * 10f64.powi(power)))
            .collect()
    }

    fn even_ticks(&self, most: usize) -> Vec<f64> {
        let ticks = RangedCoordf64::from(self.span.clone()).key_points(most);
        // Rounding leaves a trace where zero should be.
        let snapped = |tick: f64| if tick.abs() < 1e-13 { 0.0 } else { tick };
        let is_whole = |value: &f64| (value - value.round()).abs() < 1e-6;
        ticks
            .into_iter()
            .map(|tick| self.value(snapped(tick)))
            .filter(|value| self.spacing != Spacing::Whole || is_whole(value))
            .collect()
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let Range { start, end } = self.span;
        let share = ((self.coordinate(*value) - start) / (end - start)).clamp(0.0, 1.0);
        from + (share * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let mut ticks = match self.spacing {
            _ if !self.names.is_empty() => (0..self.names.len()).map(|i| i as f64).collect(),
            Spacing::Log => self.log_ticks(hint.bold_points()),
            Spacing::Linear | Spacing::Whole => self.even_ticks(hint.bold_points()),
        };
        ticks.retain(|&tick| self.span.contains(&self.coordinate(tick)));
        ticks
    }

    fn range(&self) -> Range<f64> {
        self.value(self.span.start)..self.value(self.span.end)
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, value: &f64) -> String {
        let name = self.names.get(*value as usize).cloned();
        name.unwrap_or_else(|| significant(*value, 12))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: [f64; 2], most: usize) -> Vec<String> {
        let scale = axis.fit(values.into_iter());
        let ticks = scale.key_points(most);
        ticks.iter().map(|tick| scale.format_ext(tick)).collect()
    }

    #[test]
    fn ticks_are_round_at_any_size() {
        let linear = |values| labels(Axis::linear(""), values, 4);
        assert_eq!(linear([0.0, 0.3]), ["0", "0.1", "0.2", "0.3"]);
        assert_eq!(linear([1e-300, 3e-300]), ["1e-300", "2e-300", "3e-300"]);
        assert_eq!(linear([-1.7e308, 1.7e308]), ["-1e308", "0", "1e308"]);
    }

    #[test]
    fn ranks_get_whole_ticks() {
        assert_eq!(labels(Axis::whole(""), [1.0, 3.0], 8), ["1", "2", "3"]);
    }

    #[test]
    fn log_ticks_thin_out_over_many_decades() {
        let log = |values| labels(Axis::log(""), values, 6);
        assert_eq!(log([1.0, 20.0]), ["1", "2", "5", "10", "20"]);
        assert_eq!(log([1.0, 1000.0]), ["1", "10", "100", "1000"]);
    }
}
