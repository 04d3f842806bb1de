//! The stored form of a stream's state.

use std::marker::PhantomData;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Phase, Spot, State};

const VERSION: u32 = 1;

/// Comes first, so that a later format is refused for its version and not for some field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Version;

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        VERSION.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u32::deserialize(deserializer)? {
            VERSION => Ok(Self),
            other => Err(D::Error::custom(format_args!(
                "the stream's state has format version {other}, and this release reads only \
                 version {VERSION}; upgrade to read it"
            ))),
        }
    }
}

impl<T> Serialize for Spot<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.state.serialize(serializer)
    }
}

/// Refuses a state that no stream could have led to.
impl<'de, T> Deserialize<'de> for Spot<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let state = State::deserialize(deserializer)?;
        let (options, window) = (&state.options, &state.window);
        options.check().map_err(D::Error::custom)?;
        let is_valid = match &state.phase {
            Phase::Learning(first) => {
                first.len() < options.warm_up && first.iter().all(|value| value.is_finite())
            }
            Phase::Watching(peaks) => peaks.is_valid(options) && window.len() == options.drift,
        };
        if !is_valid || !window.is_valid(options.drift) {
            return Err(D::Error::custom(
                "the stream's state is damaged: its parts do not agree",
            ));
        }
        Ok(Self {
            state,
            width: PhantomData,
        })
    }
}
