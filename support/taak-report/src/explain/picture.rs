//! An explanation as a picture: the score curve, and below it the statistic of each candidate cut.

use super::Explanation;
use super::explanation::Item;
use crate::{Axis, Chart, Colour, figure, significant};

const WIDTH: u32 = 760;

pub fn svg(explanation: &Explanation) -> String {
    let title = format!("{}: query {}", explanation.headline(), explanation.query);
    let scores = score_chart(explanation, title, rank_axis(explanation, "rank"));
    let mut charts = vec![with_evidence(scores, explanation).size(WIDTH, 420)];
    if !explanation.lists.is_empty() {
        charts.push(share_chart(explanation).size(WIDTH, 260));
    }
    if !explanation.evidence.curve.is_empty() {
        charts.push(statistic_chart(explanation).size(WIDTH, 260));
    }
    figure(&charts, 1)
}

fn rank_axis(explanation: &Explanation, label: &str) -> Axis {
    let last = explanation.results.len() as f64;
    Axis::whole(label).including(0.5).including(last + 0.5)
}

/// The scores by rank, kept and dropped, with the cut and any relevant results.
pub fn score_chart(explanation: &Explanation, title: String, ranks: Axis) -> Chart {
    let results = explanation.results.iter().zip(1_u32..);
    let points = results.map(|(item, rank)| (item, (f64::from(rank), item.score)));
    let those = |test: fn(&Item) -> bool| {
        let passing = points.clone().filter(move |(item, _)| test(item));
        passing.map(|(_, point)| point)
    };
    let chart = Chart::new(title, ranks, Axis::linear("score"))
        .hairline("", Colour::Grey, those(|_| true))
        .points("kept", Colour::Blue, those(|item| item.is_kept))
        .points("dropped", Colour::Grey, those(|item| !item.is_kept))
        .rings("relevant", Colour::Green, those(|item| item.is_relevant));
    if !explanation.keeps_the_best() {
        return chart;
    }
    chart.vertical("cut", Colour::Red, explanation.kept as f64 + 0.5)
}

/// The fused scores as stacks of each list's part.
fn share_chart(explanation: &Explanation) -> Chart {
    let ranks = rank_axis(explanation, "rank");
    let mut chart = Chart::new("What each list gave", ranks, Axis::linear("score"));
    for (number, list) in explanation.lists.iter().enumerate() {
        let steps = explanation
            .results
            .iter()
            .zip(1_u32..)
            .flat_map(|(item, rank)| {
                let before = |end| {
                    let shares = item.shares.iter().filter(|share| share.list < end);
                    shares.map(|share| share.part).sum()
                };
                [-0.5, 0.5].map(|side| (f64::from(rank) + side, before(number), before(number + 1)))
            });
        chart = chart.band(&list.name, Colour::nth(number), steps);
    }
    chart
}

fn with_evidence(mut chart: Chart, explanation: &Explanation) -> Chart {
    let evidence = &explanation.evidence;
    let named = |name: &str, value: f64| format!("{name} {}", significant(value, 4));
    if let Some(window) = &evidence.window {
        let (first, last) = (*window.start() as f64, *window.end() as f64);
        chart = chart.span("window", Colour::Orange, first - 0.5, last + 0.5);
    }
    if let Some(knee) = evidence.knee {
        let score = explanation.results[knee - 1].score;
        chart = chart.marker("knee", Colour::Purple, (knee as f64, score));
    }
    if let Some(edge) = evidence.edge {
        chart = chart.horizontal(named("band's edge", edge), Colour::Orange, edge);
    }
    if explanation.early_stop().is_some() {
        let first_dropped = explanation.results[explanation.kept].score;
        let point = ((explanation.kept + 1) as f64, first_dropped);
        let why = "stops here: another such step would cross the edge";
        chart = chart.marker(why, Colour::Grey, point);
    }
    if let Some(background) = evidence.background {
        chart = chart.horizontal(named("background", background), Colour::Purple, background);
    }
    if let (Some(scale), [best, .., worst]) = (evidence.noise_scale, &explanation.results[..]) {
        // One noise scale, laid on the worst score to set it beside the curve's drops.
        let other_side = worst.score + scale.copysign(best.score - worst.score);
        let ends = [0.5, explanation.results.len() as f64 + 0.5];
        let strip = ends.map(|rank| (rank, worst.score, other_side));
        chart = chart.band(named("noise scale", scale), Colour::Teal, strip);
    }
    match explanation.cut.threshold() {
        Some(worst) if explanation.keeps_the_best() => {
            let level = [(0.5, worst), (explanation.kept as f64 + 0.5, worst)];
            chart.line(named("threshold", worst), Colour::Red, level)
        }
        _ => chart,
    }
}

fn statistic_chart(explanation: &Explanation) -> Chart {
    let (evidence, name) = (&explanation.evidence, explanation.statistic());
    let curve = evidence
        .curve
        .iter()
        .map(|fit| (fit.k as f64, fit.statistic));
    let title = format!("How well the tail below each cut fits (lower {name} is better)");
    let chart = Chart::new(title, rank_axis(explanation, "k"), Axis::log(name))
        .line("", Colour::Orange, curve.clone())
        .points("", Colour::Orange, curve);
    match evidence.fit {
        Some(fit) => {
            let label = format!("k = {}, {name} = {}", fit.k, significant(fit.statistic, 3));
            chart.marker(label, Colour::Red, (fit.k as f64, fit.statistic))
        }
        None => chart,
    }
}
