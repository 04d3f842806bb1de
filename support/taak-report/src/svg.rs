//! Draws charts as SVG.

use maud::{PreEscaped, html};
use plotters::coord::Shift;
use plotters::coord::ranged1d::{Ranged, ValueFormatter};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Scale;
use super::chart::{Mark, Shape};
use super::text::shortened;
use super::{Chart, Colour, printable};

/// Drawing units to a CSS pixel. plotters rounds to whole units, which would make curves jagged.
const PX: i32 = 4;
const TEXT: i32 = 12 * PX;
const TITLE: i32 = 14 * PX;
const LINE_HEIGHT: i32 = 19 * PX;
const PADDING: i32 = 12 * PX;
const SWATCH: i32 = 18 * PX;
/// A generous mean width of a character of `TEXT`; the viewer's font is not known here.
const CHARACTER: i32 = 27;
const LONGEST_LABEL: usize = 60;
const Y_TICKS: usize = 7;

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;
type Pixel = (i32, i32);

/// One SVG document that holds `charts` in rows of `columns`, each at its own size.
pub fn figure(charts: &[Chart], columns: usize) -> String {
    let mut corners = Vec::new();
    let (mut width, mut height) = (0, 0);
    for row in charts.chunks(columns) {
        let mut left = 0;
        for chart in row {
            corners.push((left, height));
            left += chart.size.0;
        }
        width = width.max(left);
        height += row.iter().map(|chart| chart.size.1).max().unwrap_or(0);
    }

    let units = |(x, y): (u32, u32)| (x * PX as u32, y * PX as u32);
    let (view_width, view_height) = units((width, height));
    let mut drawing = String::new();
    {
        let canvas =
            SVGBackend::with_string(&mut drawing, (view_width, view_height)).into_drawing_area();
        // One width for all, so that the axes of stacked charts line up.
        let gutter = charts.iter().map(gutter).max().unwrap_or(0);
        for (chart, corner) in charts.iter().zip(corners) {
            let cell = canvas.clone().shrink(units(corner), units(chart.size));
            draw_chart(chart, &cell, gutter).expect("drawing to a string cannot fail");
        }
    }

    // plotters' own root element has no room for a title or a style.
    let shapes = drawing.split_once('\n').map_or("", |(_, rest)| rest);
    let shapes = shapes.trim_end().trim_end_matches("</svg>");
    let titles: Vec<_> = charts.iter().map(|chart| chart.title.as_str()).collect();
    let svg = html! {
        svg xmlns="http://www.w3.org/2000/svg" role="img" width=(width) height=(height)
            viewBox={ "0 0 " (view_width) " " (view_height) } stroke-linejoin="round"
        {
            title { (printable(&titles.join("; "))) }
            style { (PreEscaped(Colour::style())) }
            rect width="100%" height="100%" rx=(6 * PX) fill="#FFFFFF" {}
            "\n" (PreEscaped(shapes))
        }
    };
    svg.into_string() + "\n"
}

/// The room that the y axis needs for its ticks and its label.
fn gutter(chart: &Chart) -> i32 {
    widest_tick(&chart.scales().1, Y_TICKS) + 30 * PX
}

fn widest_tick(scale: &Scale, ticks: usize) -> i32 {
    let width = |tick| text_width(&scale.format_ext(&tick));
    scale
        .key_points(ticks)
        .into_iter()
        .map(width)
        .max()
        .unwrap_or(0)
}

fn draw_chart(chart: &Chart, cell: &Canvas, gutter: i32) -> Drawn {
    let width = cell.dim_in_pixel().0 as i32;
    let room = ((width - 2 * PADDING) * TEXT / TITLE / CHARACTER) as usize;
    let title_style = font(TITLE, FontStyle::Bold, Colour::Ink);
    let title_middle = PADDING + LINE_HEIGHT / 2;
    cell.draw_text(
        &shortened(&chart.title, room),
        &title_style.pos(Pos::new(HPos::Left, VPos::Center)),
        (PADDING, title_middle),
    )?;
    let legend_middle = draw_legend(chart, cell, title_middle)?;

    let (x, y) = chart.scales();
    let x_ticks = (width - gutter) / (widest_tick(&x, 10) + 24 * PX);
    let mut axes = ChartBuilder::on(cell)
        .margin(PADDING)
        .margin_top(legend_middle + LINE_HEIGHT * 3 / 4)
        .margin_right(PADDING * 3 / 2)
        .x_label_area_size(38 * PX)
        .y_label_area_size(gutter)
        .build_cartesian_2d(x, y)?;
    axes.configure_mesh()
        .x_labels(x_ticks.clamp(3, 11) as usize)
        .y_labels(Y_TICKS)
        .x_desc(shortened(&chart.x.label, LONGEST_LABEL))
        .y_desc(shortened(&chart.y.label, LONGEST_LABEL))
        .light_line_style(TRANSPARENT)
        .bold_line_style(stroke(Colour::Faint, PX))
        .axis_style(TRANSPARENT)
        .set_all_tick_mark_size(3 * PX)
        .label_style(font(TEXT, FontStyle::Normal, Colour::Grey))
        .axis_desc_style(font(TEXT, FontStyle::Normal, Colour::Ink))
        .draw()?;

    let origin = cell.get_base_pixel();
    let mut markers = Vec::new();
    let mut marks: Vec<_> = chart.marks.iter().collect();
    marks.sort_by_key(|mark| mark.shape != Shape::Area);
    for mark in marks {
        let pixels = mark.points.iter().map(|point| axes.backend_coord(point));
        let mut pixels: Vec<_> = pixels.map(|(x, y)| (x - origin.0, y - origin.1)).collect();
        if mark.shape != Shape::Bars {
            // A million points make no larger a file than the pixels that they cover.
            pixels.dedup_by_key(|&mut (x, y)| (2 * x / PX, 2 * y / PX));
        }
        draw_shape(cell, mark, &pixels)?;
        if mark.shape == Shape::Marker && !mark.label.is_empty() {
            markers.push((mark, pixels[0]));
        }
    }
    draw_marker_labels(cell, &markers)
}

/// Draws the legend in rows below the line at height `above`, and returns the last row's height.
fn draw_legend(chart: &Chart, cell: &Canvas, above: i32) -> Drawn<i32> {
    let right = cell.dim_in_pixel().0 as i32 - PADDING;
    let (mut x, mut y) = (right, above);
    let entries = chart.marks.iter();
    for mark in entries.filter(|mark| !mark.label.is_empty() && mark.shape != Shape::Marker) {
        let label = shortened(&mark.label, LONGEST_LABEL);
        let width = SWATCH + 5 * PX + text_width(&label);
        if x + width > right {
            (x, y) = (PADDING, y + LINE_HEIGHT);
        }
        let (end, top, bottom) = (x + SWATCH, y - 5 * PX, y + 5 * PX);
        let swatch = match mark.shape {
            Shape::Line | Shape::Hairline | Shape::Dashed => vec![(x, y), (end, y)],
            Shape::Dots | Shape::Rings | Shape::Marker => vec![(x + SWATCH * 2 / 3, y)],
            Shape::Area => vec![(x, top), (end, top), (end, bottom), (x, bottom)],
            Shape::Bars => vec![(x, top), (end, bottom)],
        };
        draw_shape(cell, mark, &swatch)?;
        draw_label(cell, &label, Colour::Ink, (end + 5 * PX, y))?;
        x += width + 14 * PX;
    }
    Ok(y)
}

fn draw_shape(cell: &Canvas, mark: &Mark, pixels: &[Pixel]) -> Drawn {
    let colour = mark.colour.rgb();
    let pen = stroke(mark.colour, 7);
    let circles = |radius: i32, style: ShapeStyle| {
        let mut centres = pixels.iter();
        centres.try_for_each(|&centre| cell.draw(&Circle::new(centre, radius, style)))
    };
    match mark.shape {
        Shape::Line => cell.draw(&PathElement::new(pixels, pen)),
        Shape::Hairline => cell.draw(&PathElement::new(pixels, colour.mix(0.35).stroke_width(3))),
        Shape::Dashed => {
            let path = pixels.iter().copied();
            cell.draw(&DashedPathElement::new(path, 7 * PX, 4 * PX, pen))
        }
        Shape::Dots => circles(10, colour.filled()),
        Shape::Rings => circles(22, pen),
        Shape::Marker => circles(20, colour.filled()),
        Shape::Area => cell.draw(&Polygon::new(pixels, colour.mix(0.16))),
        Shape::Bars => pixels.chunks_exact(2).try_for_each(|corners| {
            let corners = [corners[0], (corners[1].0 - PX / 2, corners[1].1)];
            cell.draw(&Rectangle::new(corners, colour.mix(0.6).filled()))
        }),
    }
}

/// Puts each label in the nearest free place beside its marker, with a thread to it when far.
fn draw_marker_labels(cell: &Canvas, markers: &[(&Mark, Pixel)]) -> Drawn {
    const GAP: i32 = 8 * PX;
    const ROW: i32 = 14 * PX;
    let right = cell.dim_in_pixel().0 as i32;
    // Each obstacle is a left edge, a right edge and a middle height.
    let dots = markers.iter().map(|&(_, (x, y))| (x - GAP, x + GAP, y));
    let mut taken: Vec<_> = dots.collect();
    for &(mark, (x, y)) in markers {
        let label = shortened(&mark.label, LONGEST_LABEL);
        let width = text_width(&label);
        let places = [0, 1, -1, 2, -2, 3, -3, 4, -4]
            .into_iter()
            .flat_map(|row| [(x + GAP, y + row * ROW), (x - GAP - width, y + row * ROW)]);
        let mut places = places.filter(|&(left, _)| left >= 0 && left + width <= right);
        let is_free = |&(left, middle): &Pixel| {
            let mut obstacles = taken.iter();
            obstacles.all(|&(a, b, c)| left >= b || left + width <= a || (middle - c).abs() >= ROW)
        };
        let (left, middle) = places.find(is_free).unwrap_or((x + GAP, y));
        taken.push((left, left + width, middle));

        let (anchor, side) = if left > x {
            (left, HPos::Left)
        } else {
            (left + width, HPos::Right)
        };
        if middle != y {
            let thread = [(x, y), ((x + 3 * anchor) / 4, middle)];
            cell.draw(&PathElement::new(thread, stroke(mark.colour, 3)))?;
        }
        let style = font(TEXT, FontStyle::Normal, mark.colour).pos(Pos::new(side, VPos::Center));
        cell.draw_text(&label, &style, (anchor, middle))?;
    }
    Ok(())
}

fn draw_label(cell: &Canvas, text: &str, colour: Colour, left_middle: Pixel) -> Drawn {
    let style = font(TEXT, FontStyle::Normal, colour).pos(Pos::new(HPos::Left, VPos::Center));
    cell.draw_text(text, &style, left_middle)
}

fn font(size: i32, style: FontStyle, colour: Colour) -> TextStyle<'static> {
    // plotters divides a font's size by 1.24 when it writes SVG.
    let family = FontFamily::Name("Helvetica,Arial,sans-serif");
    FontDesc::new(family, 1.24 * f64::from(size), style).color(&colour.rgb())
}

fn stroke(colour: Colour, width: i32) -> ShapeStyle {
    colour.rgb().stroke_width(width as u32)
}

fn text_width(text: &str) -> i32 {
    CHARACTER * text.chars().count() as i32
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::Axis;

    #[test]
    fn any_title_is_text_in_well_formed_xml() {
        let chart = Chart::new("</text><script>\0", Axis::linear("x"), Axis::linear("y"));
        let svg = figure(&[chart], 1);
        let document = roxmltree::Document::parse(&svg).unwrap();
        let mut texts = document.descendants().filter(|n| n.has_tag_name("text"));
        let title = texts.next().and_then(|node| node.text());
        assert_eq!(title.map(str::trim), Some("</text><script>\\u{0}"));
    }

    #[test]
    fn a_dense_curve_stays_small() {
        let curve = (0..200_000).map(|i| (f64::from(i), f64::from(i).sqrt()));
        let chart = Chart::new("", Axis::linear(""), Axis::linear(""));
        assert!(figure(&[chart.points("", Colour::Blue, curve)], 1).len() < 250_000);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_floats_stay_inside_the_picture(
            points in prop::collection::vec((prop::num::f64::ANY, prop::num::f64::ANY), 0..5),
        ) {
            let chart = Chart::new("", Axis::log("x"), Axis::linear("y")).size(500, 300);
            let chart = chart.points("", Colour::Blue, points.iter().copied());
            let svg = figure(&[chart], 1);
            let document = roxmltree::Document::parse(&svg).unwrap();
            let dots: Vec<_> = document.descendants().filter(|n| n.has_tag_name("circle")).collect();
            let drawable = points.iter().any(|(x, y)| x.is_finite() && *x > 0.0 && y.is_finite());
            prop_assert_eq!(!dots.is_empty(), drawable);
            for dot in dots {
                let at = |name| dot.attribute(name).unwrap().parse::<i32>().unwrap();
                prop_assert!((0..500 * PX).contains(&at("cx")) && (0..300 * PX).contains(&at("cy")));
            }
        }
    }
}
