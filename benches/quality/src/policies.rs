//! The policies side by side.

use taak_rag::calibrate::{Calibrator, Report, Target};
use taak_rag::metrics::{LabelledQuery, Outcome};
use taak_rag::policy::Band;
use taak_rag::{Spec, Truncator};
use taak_report::percent;

use crate::Result;
use crate::runs::{DEPTH, Run, SUMMARY, average, collections, summary};
use crate::table::Table;

const WITHOUT_LABELS: [&str; 11] = [
    "band",
    "relative:0.5",
    "gap:buffer=0",
    "gap",
    "surprise",
    "top:5",
    "top:10",
    "autocut",
    "knee",
    "taak",
    "all",
];

/// The default's closest rivals.
pub const RIVALS: [&str; 5] = ["band", "relative:0.5", "gap", "top:5", "taak"];

pub fn measure(run: &Run, spec: &str, depth: usize) -> Result<Outcome> {
    Ok(run.at_depth(depth)?.measure(spec.parse::<Spec>()?)?)
}

pub fn cross_validate(run: &Run, target: Target) -> Result<Report> {
    let report = Calibrator::new(target)
        .depth(DEPTH)
        .cross_validate(&run.queries);
    report.map_err(|error| format!("{}: {error}", run.name).into())
}

pub fn headline(runs: &[Run]) -> Result<Table> {
    let mut table = Table::new(SUMMARY);
    for spec in WITHOUT_LABELS {
        let cells = summary(runs, |run| measure(run, spec, DEPTH))?;
        table.row(format_args!("`{spec}`"), cells);
    }
    let calibrated = |run: &Run| Ok(cross_validate(run, Target::F1)?.calibrated().clone());
    let fixed = |run: &Run| Ok(cross_validate(run, Target::F1)?.fixed().clone());
    let hindsight = |run: &Run| run.at_depth(DEPTH).map(|all| all.fixed(all.best_fixed_k()));
    let oracle = |run: &Run| Ok(run.at_depth(DEPTH)?.oracle());
    table.row("calibrated, cross-validated", summary(runs, calibrated)?);
    table.row("fixed k per run, cross-validated", summary(runs, fixed)?);
    table.row(
        "best fixed k per run, in hindsight",
        summary(runs, hindsight)?,
    );
    table.row("oracle, per query", summary(runs, oracle)?);

    let counts = runs.iter().map(|run| Ok(run.usable(DEPTH)?.len()));
    let (lists, sets) = (counts.sum::<Result<usize>>()?, collections(runs).count());
    let runs = runs.len();
    Ok(table.with_note(format!("{lists} lists, {runs} runs, {sets} collections.")))
}

pub fn by_collection(runs: &[Run]) -> Result<Table> {
    by_group(collections(runs).map(|runs| (&runs[0].collection, runs)))
}

pub fn by_run(runs: &[Run]) -> Result<Table> {
    by_group(runs.chunks(1).map(|runs| (&runs[0].name, runs)))
}

fn by_group<'a>(groups: impl Iterator<Item = (&'a String, &'a [Run])>) -> Result<Table> {
    let header = ["F1"].into_iter().chain(RIVALS);
    let mut table = Table::new(header.chain(["fitted k", "calibrated"]));
    for (name, runs) in groups {
        let mut f1s = Vec::new();
        for spec in RIVALS {
            f1s.extend(average(runs, |run| Ok([measure(run, spec, DEPTH)?.f1()]))?);
        }
        f1s.extend(average(runs, |run| {
            let report = cross_validate(run, Target::F1)?;
            Ok([report.fixed().f1(), report.calibrated().f1()])
        })?);
        table.row(name, f1s.into_iter().map(percent));
    }
    Ok(table)
}

pub fn by_width(runs: &[Run]) -> Result<Table> {
    let mut table = Table::new(SUMMARY);
    let widths = [0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0];
    let bands = widths.map(|width| Band::new(width).map(|band| band.to_string()));
    let fixed = ["top:13", "top:24", "top:44"].map(|spec| Ok(spec.to_owned()));
    for spec in bands.into_iter().chain(fixed) {
        let spec = spec?;
        let cells = summary(runs, |run| measure(run, &spec, DEPTH))?;
        table.row(format_args!("`{spec}`"), cells);
    }
    Ok(table)
}

pub fn by_depth(runs: &[Run]) -> Result<Table> {
    let mut table = Table::new(["F1 at depth", "5", "10", "20", "50", "100"]);
    for spec in RIVALS.into_iter().chain(["all"]) {
        let mut f1s = Vec::new();
        for depth in [5, 10, 20, 50, 100] {
            f1s.extend(average(runs, |run| Ok([measure(run, spec, depth)?.f1()]))?);
        }
        table.row(format_args!("`{spec}`"), f1s.into_iter().map(percent));
    }
    Ok(table)
}

/// How much more the default keeps when ten times as much is fetched.
pub fn deep_lists(runs: &[Run]) -> Result<Table> {
    const DEEP: usize = 10 * DEPTH;
    let mut table = Table::new([
        "k at 1,000 over k at 100",
        "Median ratio",
        "Ratio of medians",
    ]);
    let is_deep = |query: &LabelledQuery| query.scores().len() >= DEEP;
    for run in runs.iter().filter(|run| run.queries.iter().any(is_deep)) {
        let ks = |depth| -> Result<Vec<f64>> {
            let truncator = Truncator::default().depth(depth);
            let cuts = run.queries.iter().map(|own| truncator.cut(own.scores()));
            cuts.map(|cut| Ok(cut?.k() as f64)).collect()
        };
        let (deep, usual) = (ks(DEEP)?, ks(DEPTH)?);
        let ratios = deep.iter().zip(&usual).map(|(deep, usual)| deep / usual);
        let cells = [median(ratios.collect()), median(deep) / median(usual)];
        table.row(&run.name, cells.map(|ratio| format!("{ratio:.2}")));
    }
    Ok(table)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2].midpoint(values[(values.len() - 1) / 2])
}
