//! What a chart shows. `svg` draws it.

use super::axis::Scale;
use super::{Axis, Colour};

pub(super) type Point = (f64, f64);

/// Marks on two axes, drawn in the order added, areas first. A mark with an empty label has no legend entry, and
/// a point that is not finite is left out.
#[derive(Debug, Clone)]
pub struct Chart {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) size: (u32, u32),
    pub(super) marks: Vec<Mark>,
}

#[derive(Debug, Clone)]
pub(super) struct Mark {
    pub label: String,
    pub colour: Colour,
    pub shape: Shape,
    /// The coordinate that a rule or a span does not have is infinite: it runs to the edge.
    pub points: Vec<Point>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Line,
    Hairline,
    Dashed,
    Dots,
    Rings,
    /// A dot with its label beside it.
    Marker,
    /// A translucent polygon.
    Area,
    /// Rectangles, by pairs of opposite corners.
    Bars,
}

impl Chart {
    /// An empty chart, half a page wide.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            size: (548, 370),
            marks: Vec::new(),
        }
    }

    /// Sets the size in CSS pixels.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.size = (width, height);
        self
    }

    /// A solid line.
    pub fn line(self, label: impl Into<String>, colour: Colour, points: impl Points) -> Self {
        self.series(label, colour, Shape::Line, points)
    }

    /// A thin, pale line: one of many.
    pub fn hairline(self, label: impl Into<String>, colour: Colour, points: impl Points) -> Self {
        self.series(label, colour, Shape::Hairline, points)
    }

    /// Small dots.
    pub fn points(self, label: impl Into<String>, colour: Colour, points: impl Points) -> Self {
        self.series(label, colour, Shape::Dots, points)
    }

    /// Open circles, wide enough to go around dots.
    pub fn rings(self, label: impl Into<String>, colour: Colour, points: impl Points) -> Self {
        self.series(label, colour, Shape::Rings, points)
    }

    /// One large dot, named in place and not in the legend.
    pub fn marker(self, label: impl Into<String>, colour: Colour, point: (f64, f64)) -> Self {
        self.series(label, colour, Shape::Marker, [point])
    }

    /// The area between two curves, given as `(x, low, high)`.
    pub fn band(
        self,
        label: impl Into<String>,
        colour: Colour,
        sections: impl IntoIterator<Item = (f64, f64, f64)>,
    ) -> Self {
        let (mut outline, upper): (Vec<_>, Vec<_>) = sections
            .into_iter()
            .filter(|&(x, low, high)| self.admits((x, low)) && self.admits((x, high)))
            .map(|(x, low, high)| ((x, low), (x, high)))
            .unzip();
        outline.extend(upper.into_iter().rev());
        self.mark(label, colour, Shape::Area, outline)
    }

    /// Bars that rise from zero, given as `(left, right, height)`.
    pub fn bars(
        self,
        label: impl Into<String>,
        colour: Colour,
        bars: impl IntoIterator<Item = (f64, f64, f64)>,
    ) -> Self {
        let corners = bars
            .into_iter()
            .filter(|&(left, right, top)| self.admits((left, top)) && self.admits((right, top)))
            .flat_map(|(left, right, top)| [(left, top), (right, 0.0)])
            .collect();
        self.mark(label, colour, Shape::Bars, corners)
    }

    /// A dashed line from the bottom to the top.
    pub fn vertical(self, label: impl Into<String>, colour: Colour, x: f64) -> Self {
        let ends = self.x.admits(x).then_some([(x, -EDGE), (x, EDGE)]);
        self.mark(label, colour, Shape::Dashed, all(ends))
    }

    /// A dashed line from side to side.
    pub fn horizontal(self, label: impl Into<String>, colour: Colour, y: f64) -> Self {
        let ends = self.y.admits(y).then_some([(-EDGE, y), (EDGE, y)]);
        self.mark(label, colour, Shape::Dashed, all(ends))
    }

    /// Shades everything between two values of x.
    pub fn span(self, label: impl Into<String>, colour: Colour, left: f64, right: f64) -> Self {
        let corners = [(left, -EDGE), (left, EDGE), (right, EDGE), (right, -EDGE)];
        let corners = (self.x.admits(left) && self.x.admits(right)).then_some(corners);
        self.mark(label, colour, Shape::Area, all(corners))
    }

    pub(super) fn scales(&self) -> (Scale, Scale) {
        let points = || self.marks.iter().flat_map(|mark| &mark.points);
        (
            self.x.fit(points().map(|point| point.0)),
            self.y.fit(points().map(|point| point.1)),
        )
    }

    fn admits(&self, (x, y): Point) -> bool {
        self.x.admits(x) && self.y.admits(y)
    }

    fn series(
        self,
        label: impl Into<String>,
        colour: Colour,
        shape: Shape,
        points: impl Points,
    ) -> Self {
        let points = points.into_iter().filter(|&p| self.admits(p)).collect();
        self.mark(label, colour, shape, points)
    }

    fn mark(
        mut self,
        label: impl Into<String>,
        colour: Colour,
        shape: Shape,
        points: Vec<Point>,
    ) -> Self {
        if !points.is_empty() {
            self.marks.push(Mark {
                label: label.into(),
                colour,
                shape,
                points,
            });
        }
        self
    }
}

/// Any sequence of `(x, y)`.
pub trait Points: IntoIterator<Item = (f64, f64)> {}

impl<I: IntoIterator<Item = (f64, f64)>> Points for I {}

const EDGE: f64 = f64::INFINITY;

fn all<const N: usize>(points: Option<[Point; N]>) -> Vec<Point> {
    points.map(Vec::from).unwrap_or_default()
}
