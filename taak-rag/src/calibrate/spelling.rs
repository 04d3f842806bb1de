//! A calibrated policy's one-line spelling, which holds all that its file does.

use std::fmt;
use std::str::FromStr;

use super::abstention::{Abstention, Scale};
use super::features::Feature;
use super::model::Model;
use super::rule::Rule;
use super::stored::{Term, VERSION, check_version};
use super::{Calibrated, Target};
use crate::policy::spelling::{Choices, Options, Spelled, Writer, same_word};
use crate::{Direction, Error};

const DIRECTIONS: Choices<Direction> = &[
    ("similarity", Direction::Similarity),
    ("distance", Direction::Distance),
];

impl Spelled for Calibrated {
    const NAME: &'static str = "calibrated";

    fn read(options: &mut Options<'_>) -> Result<Self, Error> {
        let incomplete = options.error(
            "a calibrated policy is learned from labelled queries: \
             calibrate one, then give its file or its whole spelling",
        );
        let incomplete = || incomplete.clone();
        let version = options.count("version")?.ok_or_else(incomplete)?;
        check_version(version)?;
        let (terms, directions, abstention);
        if version == 1 {
            let term = |feature: Feature| {
                let found = options.parsed(feature.kind(), "low/high/weight", term)?;
                Ok((feature, found.ok_or_else(incomplete)?))
            };
            let all: Result<_, Error> = Feature::of_one_list().into_iter().map(term).collect();
            terms = Some(all?);
            directions = options
                .choice("direction", DIRECTIONS)?
                .map(|own| vec![own]);
            abstention = None;
        } else {
            terms = options.parsed("features", "name/low/high/weight;…", named_terms)?;
            let all = |text: &str| text.split('/').map(direction).collect();
            directions = options.parsed("directions", "such as similarity/distance", all)?;
            abstention = options.parsed(
                "abstain",
                "alpha/queries/below/unit/empty…",
                self::abstention,
            )?;
        }
        let expected = "f1, recall:LEVEL, match:K or spend:N";
        let target = options.parsed("target", expected, |text| text.parse().ok())?;
        let target = target.ok_or_else(incomplete)?;
        let mut learned = None;
        if let Some(terms) = terms {
            let intercept = options.number("intercept")?.ok_or_else(incomplete)?;
            let rule = match target {
                Target::F1 => options.number("relevant-weight")?.map(Rule::RelevantWeight),
                _ => options.number("min-share")?.map(Rule::MinShare),
            };
            let model = Model::of_terms(intercept, terms)?;
            learned = Some((model, rule.ok_or_else(incomplete)?));
        }
        let policy = Self {
            target,
            depth: options.count("depth")?.ok_or_else(incomplete)?,
            directions: directions.ok_or_else(incomplete)?,
            queries: options.count("queries")?.ok_or_else(incomplete)?,
            learned,
            abstention,
        };
        policy.checked()
    }

    fn write(&self, out: &mut Writer<'_, '_>) -> fmt::Result {
        let is_first = self.fits_version_1();
        let (version, plural) = if is_first { (1, "") } else { (VERSION, "s") };
        let directions = separated(self.directions.iter().map(Direction::to_string), "/");
        out.main(format_args!(
            "version={version},target={},depth={},direction{plural}={directions},queries={}",
            self.target, self.depth, self.queries,
        ))?;
        if let Some((model, rule)) = &self.learned {
            out.main(format_args!("intercept={:?}", model.logistic.intercept()))?;
            let terms = model.terms().map(|(feature, Term { low, high, weight })| {
                let numbers = format!("{low:?}/{high:?}/{weight:?}");
                if is_first {
                    format!("{}={numbers}", feature.kind())
                } else {
                    format!("{feature}/{numbers}")
                }
            });
            let (key, separator) = if is_first {
                ("", ",")
            } else {
                ("features=", ";")
            };
            out.main(format_args!("{key}{}", separated(terms, separator)))?;
            match rule {
                Rule::RelevantWeight(own) => out.main(format_args!("relevant-weight={own:?}"))?,
                Rule::MinShare(own) => out.main(format_args!("min-share={own:?}"))?,
            }
        }
        let Some(own) = &self.abstention else {
            return Ok(());
        };
        let scale = |Scale { unit, empty }: &Scale| format!("{unit:?}/{empty:?}");
        let (alpha, queries, below) = (own.alpha, own.queries, own.below);
        let scales = separated(own.lists.iter().map(scale), "/");
        out.main(format_args!(
            "abstain={alpha:?}/{queries}/{below:?}/{scales}"
        ))
    }
}

fn separated(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}

fn numbers(text: &str) -> Option<Vec<f64>> {
    text.split('/').map(|number| number.parse().ok()).collect()
}

fn term(text: &str) -> Option<Term> {
    let [low, high, weight] = numbers(text)?.try_into().ok()?;
    Some(Term { low, high, weight })
}

fn named_terms(text: &str) -> Option<Vec<(Feature, Term)>> {
    let named = |text: &str| {
        let (name, rest) = text.split_once('/')?;
        Some((Feature::parse(name)?, term(rest)?))
    };
    text.split(';').map(named).collect()
}

fn direction(text: &str) -> Option<Direction> {
    let mut choices = DIRECTIONS.iter();
    Some(choices.find(|choice| same_word(choice.0, text))?.1)
}

fn abstention(text: &str) -> Option<Abstention> {
    let [alpha, queries, below, scales] = text.splitn(4, '/').collect::<Vec<_>>()[..] else {
        return None;
    };
    let scale = |pair: &[f64]| {
        Some(Scale {
            unit: pair[0],
            empty: *pair.get(1)?,
        })
    };
    Some(Abstention {
        alpha: alpha.parse().ok()?,
        queries: queries.parse().ok()?,
        below: below.parse().ok()?,
        lists: numbers(scales)?
            .chunks(2)
            .map(scale)
            .collect::<Option<_>>()?,
    })
}

impl FromStr for Calibrated {
    type Err = Error;

    fn from_str(spec: &str) -> Result<Self, Error> {
        Options::new(spec).into_policy()
    }
}

impl fmt::Display for Calibrated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Writer::policy(self, f)
    }
}
