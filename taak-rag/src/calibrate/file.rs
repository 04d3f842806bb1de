//! The policy file: a calibrated policy as versioned JSON.

use std::fmt;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::abstention::Abstention;
use super::features::Feature;
use super::model::Model;
use super::rule::Rule;
use super::stored::{Term, VERSION, check_version};
use super::{Calibrated, Target};
use crate::{Direction, Error};

const FORMAT: &str = "taak-policy";

/// What every version of the file has. It is read first, so that a newer file is named as such.
#[derive(Deserialize)]
#[serde(expecting = "a JSON object")]
struct Header {
    format: String,
    version: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "File")]
struct Version1 {
    format: String,
    version: usize,
    target: Target,
    depth: usize,
    direction: Direction,
    queries: usize,
    intercept: f64,
    features: Features,
    rule: Rule,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Features {
    score: Term,
    log_rank: Term,
    drop: Term,
    background: Term,
    crowd: Term,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "File")]
struct Version2 {
    format: String,
    version: usize,
    target: Target,
    depth: usize,
    /// One for each list.
    directions: Vec<Direction>,
    queries: usize,
    model: Option<Learned>,
    abstain: Option<Abstention>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Learned {
    intercept: f64,
    features: Vec<NamedTerm>,
    rule: Rule,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct NamedTerm {
    name: String,
    low: f64,
    high: f64,
    weight: f64,
}

impl Version1 {
    fn into_policy(self) -> Result<Calibrated, Error> {
        let all = self.features;
        let terms = [all.score, all.log_rank, all.drop, all.background, all.crowd];
        let terms = Feature::of_one_list().into_iter().zip(terms);
        let policy = Calibrated {
            target: self.target,
            depth: self.depth,
            directions: vec![self.direction],
            queries: self.queries,
            learned: Some((Model::of_terms(self.intercept, terms)?, self.rule)),
            abstention: None,
        };
        policy.checked()
    }
}

impl Version2 {
    fn into_policy(self) -> Result<Calibrated, Error> {
        let term = |NamedTerm {
                        name,
                        low,
                        high,
                        weight,
                    }| match Feature::parse(&name) {
            Some(feature) => Ok((feature, Term { low, high, weight })),
            None => Err(Error::custom(format_args!("unknown feature `{name}`"))),
        };
        let learned = self.model.map(|own| {
            let terms: Result<Vec<_>, _> = own.features.into_iter().map(term).collect();
            Ok::<_, Error>((Model::of_terms(own.intercept, terms?)?, own.rule))
        });
        let policy = Calibrated {
            target: self.target,
            depth: self.depth,
            directions: self.directions,
            queries: self.queries,
            learned: learned.transpose()?,
            abstention: self.abstain,
        };
        policy.checked()
    }
}

impl Serialize for Calibrated {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some((model, rule)) = self.learned.as_ref().filter(|_| self.fits_version_1()) {
            let terms: Vec<Term> = model.terms().map(|(_, term)| term).collect();
            let file = Version1 {
                format: FORMAT.to_owned(),
                version: 1,
                target: self.target,
                depth: self.depth,
                direction: self.directions[0],
                queries: self.queries,
                intercept: model.logistic.intercept(),
                features: Features {
                    score: terms[0],
                    log_rank: terms[1],
                    drop: terms[2],
                    background: terms[3],
                    crowd: terms[4],
                },
                rule: *rule,
            };
            return file.serialize(serializer);
        }
        let named = |(feature, Term { low, high, weight }): (Feature, _)| NamedTerm {
            name: feature.to_string(),
            low,
            high,
            weight,
        };
        let file = Version2 {
            format: FORMAT.to_owned(),
            version: VERSION,
            target: self.target,
            depth: self.depth,
            directions: self.directions.clone(),
            queries: self.queries,
            model: self.learned.as_ref().map(|(model, rule)| Learned {
                intercept: model.logistic.intercept(),
                features: model.terms().map(named).collect(),
                rule: *rule,
            }),
            abstain: self.abstention.clone(),
        };
        file.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Calibrated {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // A format with no field names reads no more than this many, which are version 1's.
        const FIELDS: &[&str] = &[
            "format",
            "version",
            "target",
            "depth",
            "direction",
            "queries",
            "intercept",
            "features",
            "rule",
        ];
        deserializer.deserialize_struct("File", FIELDS, AnyVersion)
    }
}

/// The fields of any version. Those that hold an enum are read by their type, because YAML and RON
/// spell enums in ways that a JSON value cannot take.
#[derive(Serialize, Deserialize)]
struct Gathered {
    #[serde(default, deserialize_with = "present")]
    #[serde(skip_serializing_if = "Option::is_none")]
    direction: Option<Direction>,
    #[serde(default, deserialize_with = "present")]
    #[serde(skip_serializing_if = "Option::is_none")]
    directions: Option<Vec<Direction>>,
    #[serde(default, deserialize_with = "present")]
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<Rule>,
    #[serde(default, deserialize_with = "present")]
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<Option<Learned>>,
    #[serde(flatten)]
    others: serde_json::Map<String, serde_json::Value>,
}

/// Reads a field that may be absent, but is not written as an `Option`.
fn present<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    field: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(field).map(Some)
}

struct AnyVersion;

impl<'de> Visitor<'de> for AnyVersion {
    type Value = Calibrated;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a calibrated policy")
    }

    /// The version need not come first, so the fields are gathered before they are read.
    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Calibrated, A::Error> {
        let file = Gathered::deserialize(MapAccessDeserializer::new(fields))?;
        let text = serde_json::to_string(&file).map_err(de::Error::custom)?;
        Calibrated::from_json(&text).map_err(de::Error::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Calibrated, A::Error> {
        let (format, version): (String, _) = rest(&mut fields)?;
        check_header(&format, version).map_err(de::Error::custom)?;
        let policy = if version == 1 {
            let (target, depth, direction, queries, intercept, features, rule) = rest(fields)?;
            Version1 {
                format,
                version,
                target,
                depth,
                direction,
                queries,
                intercept,
                features,
                rule,
            }
            .into_policy()
        } else {
            let (target, depth, directions, queries, model, abstain) = rest(fields)?;
            Version2 {
                format,
                version,
                target,
                depth,
                directions,
                queries,
                model,
                abstain,
            }
            .into_policy()
        };
        policy.map_err(de::Error::custom)
    }
}

/// The next fields, as a tuple.
fn rest<'de, T: Deserialize<'de>, A: SeqAccess<'de>>(fields: A) -> Result<T, A::Error> {
    T::deserialize(SeqAccessDeserializer::new(fields))
}

impl Calibrated {
    /// The text of a policy file.
    ///
    #[doc = include_str!("format.md")]
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("JSON holds any number and string") + "\n"
    }

    /// Reads the text of a policy file.
    ///
    /// # Errors
    ///
    /// [`Error::NewerPolicy`] if a later release wrote it, or [`Error::InvalidPolicyFile`] if it is
    /// damaged or is some other file.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let text = text.trim_start_matches('\u{feff}');
        let header: Header = serde_json::from_str(text).map_err(invalid)?;
        check_header(&header.format, header.version)?;
        let policy = match header.version {
            1 => serde_json::from_str(text).map(Version1::into_policy),
            _ => serde_json::from_str(text).map(Version2::into_policy),
        };
        policy.map_err(invalid)?.map_err(invalid)
    }
}

fn check_header(format: &str, version: usize) -> Result<(), Error> {
    if format != FORMAT {
        return Err(invalid(format!("`format` is `{format}`, not `{FORMAT}`")));
    }
    check_version(version)
}

fn invalid(problem: impl fmt::Display) -> Error {
    Error::InvalidPolicyFile {
        problem: problem.to_string(),
    }
}
