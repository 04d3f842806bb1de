//! The text form of a policy: `name`, `name:value` or `name:key=value,key=value`.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// A policy with a text form. `spelled!` derives `FromStr`, `Display` and serde from it.
pub(crate) trait Spelled: Sized {
    const NAME: &'static str;

    fn read(options: &mut Options<'_>) -> Result<Self, Error>;

    fn write(&self, out: &mut Writer<'_, '_>) -> fmt::Result;
}

/// The names of an option's values.
pub(crate) type Choices<T> = &'static [(&'static str, T)];

/// The options of one spelling that have not been read yet.
pub(crate) struct Options<'a> {
    spec: &'a str,
    name: &'a str,
    /// A value with no key has the empty key.
    unread: Vec<(&'a str, &'a str)>,
    known: Vec<&'static str>,
}

impl<'a> Options<'a> {
    pub fn new(spec: &'a str) -> Self {
        let (name, options) = spec.split_once(':').unwrap_or((spec, ""));
        let unread = options
            .split(',')
            .filter(|option| !option.trim().is_empty())
            .map(|option| option.split_once('=').unwrap_or(("", option)))
            .map(|(key, value)| (key.trim(), value.trim()));
        Self {
            spec,
            name: name.trim(),
            unread: unread.collect(),
            known: Vec::new(),
        }
    }

    pub fn is_for(&self, name: &str) -> bool {
        same_word(self.name, name)
    }

    /// Reads the whole spelling as a `P`, and refuses any option that is left over.
    pub fn into_policy<P: Spelled>(mut self) -> Result<P, Error> {
        if !self.is_for(P::NAME) {
            return Err(self.error(format!("expected `{}`", P::NAME)));
        }
        let policy = P::read(&mut self).map_err(|error| match error {
            Error::InvalidSetting { .. } => self.error(error.to_string()),
            other => other,
        })?;
        let Some(&(key, value)) = self.unread.first() else {
            return Ok(policy);
        };
        let (stray, known) = (if key.is_empty() { value } else { key }, &self.known);
        Err(self.error(if known.is_empty() {
            format!("`{}` takes no options", P::NAME)
        } else if known.iter().any(|known| same_word(known, key)) {
            format!("`{key}` is given twice")
        } else {
            let known = known.join(", ");
            format!("unexpected `{stray}`; write key=value with a key from: {known}")
        }))
    }

    /// Lets the value of `key` be written with no key, as in `top:10`.
    pub fn main(&mut self, key: &'static str) -> &mut Self {
        if let Some(first) = self.unread.first_mut().filter(|first| first.0.is_empty()) {
            first.0 = key;
        }
        self
    }

    /// Lets `key` be written as `alias`.
    pub fn alias(&mut self, alias: &str, key: &'static str) -> &mut Self {
        let aliased = self.unread.iter_mut().filter(|own| same_word(own.0, alias));
        aliased.for_each(|own| own.0 = key);
        self
    }

    pub fn count(&mut self, key: &'static str) -> Result<Option<usize>, Error> {
        self.parsed(key, "a whole number", |text| text.parse().ok())
    }

    pub fn number(&mut self, key: &'static str) -> Result<Option<f64>, Error> {
        self.parsed(key, "a number", |text| f64::from_str(text).ok())
    }

    pub fn choice<T: Clone>(
        &mut self,
        key: &'static str,
        choices: Choices<T>,
    ) -> Result<Option<T>, Error> {
        let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        let expected = format!("one of: {}", names.join(", "));
        self.parsed(key, &expected, |text| {
            let choice = choices.iter().find(|choice| same_word(choice.0, text));
            choice.map(|choice| choice.1.clone())
        })
    }

    pub fn parsed<T>(
        &mut self,
        key: &'static str,
        expected: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        self.known.push(key);
        let Some(at) = self.unread.iter().position(|own| same_word(own.0, key)) else {
            return Ok(None);
        };
        let (_, text) = self.unread.remove(at);
        match parse(text) {
            Some(value) => Ok(Some(value)),
            None => Err(self.error(format!("`{key}` is `{text}`; it must be {expected}"))),
        }
    }

    pub fn error(&self, problem: impl Into<String>) -> Error {
        Error::InvalidSpec {
            spec: self.spec.to_owned(),
            problem: problem.into(),
        }
    }
}

/// Case does not matter, and `_` stands for `-`, as a Python user would write it.
pub(crate) fn same_word(a: &str, b: &str) -> bool {
    let plain = |byte: u8| match byte {
        b'_' => b'-',
        other => other.to_ascii_lowercase(),
    };
    a.bytes().map(plain).eq(b.bytes().map(plain))
}

/// Writes options after a policy's name, with the right separators.
pub(crate) struct Writer<'a, 'f> {
    out: &'a mut fmt::Formatter<'f>,
    separator: char,
}

impl Writer<'_, '_> {
    pub fn policy<P: Spelled>(policy: &P, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelling = fmt::from_fn(|out| {
            out.write_str(P::NAME)?;
            let separator = ':';
            policy.write(&mut Writer { out, separator })
        });
        f.pad(&spelling.to_string())
    }

    /// Writes a value with no key.
    pub fn main(&mut self, value: impl fmt::Display) -> fmt::Result {
        let separator = std::mem::replace(&mut self.separator, ',');
        write!(self.out, "{separator}{value}")
    }

    /// Writes `key=value`, unless the value is the default.
    pub fn option<T>(&mut self, key: &str, value: T, default: T) -> fmt::Result
    where
        T: fmt::Display + PartialEq,
    {
        if value == default {
            return Ok(());
        }
        self.main(format_args!("{key}={value}"))
    }

    /// Writes `key=name`, unless the value is the first of the choices, which is the default.
    pub fn choice<T: PartialEq>(
        &mut self,
        key: &str,
        value: T,
        choices: Choices<T>,
    ) -> fmt::Result {
        match choices[1..].iter().find(|choice| choice.1 == value) {
            Some((name, _)) => self.main(format_args!("{key}={name}")),
            None => Ok(()),
        }
    }
}

/// Serialises as the spelling, provided that it reads back: a caller's function has none.
#[cfg(feature = "serde")]
pub(crate) fn serialize<P, S>(policy: &P, serializer: S) -> Result<S::Ok, S::Error>
where
    P: fmt::Display + FromStr<Err = Error>,
    S: serde::Serializer,
{
    let text = policy.to_string();
    P::from_str(&text).map_err(serde::ser::Error::custom)?;
    serializer.serialize_str(&text)
}

/// Implements `FromStr`, `Display` and serde for a [`Spelled`] policy.
macro_rules! spelled {
    ($policy:ty) => {
        impl std::str::FromStr for $policy {
            type Err = $crate::Error;

            fn from_str(spec: &str) -> Result<Self, Self::Err> {
                $crate::policy::spelling::Options::new(spec).into_policy()
            }
        }

        impl std::fmt::Display for $policy {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                $crate::policy::spelling::Writer::policy(self, f)
            }
        }

        #[cfg(feature = "serde")]
        impl serde::Serialize for $policy {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $crate::policy::spelling::serialize(self, serializer)
            }
        }

        #[cfg(feature = "serde")]
        impl<'de> serde::Deserialize<'de> for $policy {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let text = String::deserialize(deserializer)?;
                text.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}
