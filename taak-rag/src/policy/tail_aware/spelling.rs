//! TAA-k's options as text.

use std::fmt;

use super::{Excess, Pick, Statistic, TailAware, Window};
use crate::Error;
use crate::policy::Knee;
use crate::policy::spelling::{Choices, Options, Spelled, Writer, same_word};

const EXCESSES: Choices<Excess> = &[
    ("reflected", Excess::Reflected),
    ("over-lowest", Excess::OverLowest),
];

const STATISTICS: Choices<Statistic> = &[
    ("cvm", Statistic::CramerVonMises),
    ("ad", Statistic::AndersonDarling),
    ("integral", Statistic::Integral),
];

const IS_STABLE: Choices<bool> = &[("argmin", false), ("stable", true)];

/// What `pick=stable` means when nothing more is said.
const STABLE_TOLERANCE: f64 = 0.5;
const STABLE_RUN: usize = 3;

fn read_window(text: &str) -> Option<Window> {
    if same_word(text, "none") {
        return Some(Window::Fixed(0));
    }
    let named = [Window::SqrtLog, Window::Sqrt, Window::Exhaustive];
    let is_named = |window: &Window| same_word(text, &window.to_string());
    let fixed = || text.parse().ok().map(Window::Fixed);
    named.into_iter().find(is_named).or_else(fixed)
}

fn read_pick(options: &mut Options<'_>) -> Result<Pick, Error> {
    let is_stable = options.choice("pick", IS_STABLE)?.unwrap_or(false);
    match (options.number("tolerance")?, options.count("run")?) {
        (tolerance, run) if is_stable => Pick::stable(
            tolerance.unwrap_or(STABLE_TOLERANCE),
            run.unwrap_or(STABLE_RUN),
        ),
        (None, None) => Ok(Pick::Argmin),
        _ => Err(options.error("`tolerance` and `run` need `pick=stable`")),
    }
}

impl Spelled for TailAware {
    const NAME: &'static str = "taak";

    fn read(options: &mut Options<'_>) -> Result<Self, Error> {
        options.alias("delta", "window").alias("n-min", "min-tail");
        let windows = "sqrt-log, sqrt, exhaustive, none or a whole number";
        let window = options.parsed("window", windows, read_window)?;
        let min_tail = options.count("min-tail")?;
        Ok(Self {
            window: window.unwrap_or_default(),
            min_tail: min_tail.unwrap_or(Self::default().min_tail),
            knee: Knee::read(options)?,
            excess: options.choice("excess", EXCESSES)?.unwrap_or_default(),
            statistic: options.choice("statistic", STATISTICS)?.unwrap_or_default(),
            pick: read_pick(options)?,
        })
    }

    fn write(&self, out: &mut Writer<'_, '_>) -> fmt::Result {
        let default = Self::default();
        out.option("window", &self.window, &default.window)?;
        out.option("min-tail", self.min_tail, default.min_tail)?;
        self.knee.write(out)?;
        out.choice("excess", self.excess, EXCESSES)?;
        out.choice("statistic", self.statistic, STATISTICS)?;
        if let Pick::Stable { tolerance, run } = self.pick {
            out.choice("pick", true, IS_STABLE)?;
            out.option("tolerance", tolerance, STABLE_TOLERANCE)?;
            out.option("run", run, STABLE_RUN)?;
        }
        Ok(())
    }
}

spelled!(TailAware);
