//! Any built-in policy, chosen at run time.

use std::fmt;
use std::str::FromStr;

use super::spelling::{Options, Spelled};
use super::{All, Autocut, Band, Gap, Knee, Relative, Surprise, TailAware, Top};
use crate::calibrate::Calibrated;
use crate::{Decision, Direction, Error, Policy, Ranked};

macro_rules! built_in_policies {
    ($($policy:ident),* $(,)?) => {
        /// Any built-in policy. It parses from the spelling that the command line and Python use,
        /// prints as it, and with the `serde` feature is stored as it. It also deserialises from a
        /// [`Calibrated`] policy's file.
        ///
        /// ```
        /// let spec: taak_rag::Spec = "taak: min_tail=10, window=sqrt".parse()?;
        /// assert_eq!(spec.to_string(), "taak:window=sqrt,min-tail=10");
        /// # Ok::<(), taak_rag::Error>(())
        /// ```
        #[derive(Debug, Clone, PartialEq)]
        #[non_exhaustive]
        pub enum Spec {
            $(
                #[doc = concat!("See [`", stringify!($policy), "`].")]
                $policy($policy),
            )*
        }

        impl Spec {
            fn inner(&self) -> &dyn BuiltIn {
                match self {
                    $(Self::$policy(policy) => policy,)*
                }
            }
        }

        impl FromStr for Spec {
            type Err = Error;

            fn from_str(spec: &str) -> Result<Self, Error> {
                let options = Options::new(spec);
                $(if options.is_for($policy::NAME) {
                    return options.into_policy().map(Self::$policy);
                })*
                let names = [$($policy::NAME),*].join(", ");
                Err(options.error(format!("no such policy; choose one of: {names}")))
            }
        }

        $(impl From<$policy> for Spec {
            fn from(policy: $policy) -> Self {
                Self::$policy(policy)
            }
        })*
    };
}

built_in_policies!(
    Band, TailAware, Knee, Gap, Autocut, Relative, Surprise, Top, All, Calibrated
);

trait BuiltIn: Policy + fmt::Display {}

impl<P: Policy + fmt::Display> BuiltIn for P {}

impl Default for Spec {
    fn default() -> Self {
        Band::default().into()
    }
}

impl Policy for Spec {
    fn decide(&self, ranked: &Ranked) -> Result<Decision, Error> {
        self.inner().decide(ranked)
    }

    fn direction(&self) -> Option<Direction> {
        self.inner().direction()
    }

    fn depth(&self) -> Option<usize> {
        self.inner().depth()
    }

    fn directions(&self) -> Option<&[Direction]> {
        self.inner().directions()
    }

    fn needs_costs(&self) -> bool {
        self.inner().needs_costs()
    }

    fn decide_with_costs(&self, ranked: &Ranked, costs: &[f64]) -> Result<Decision, Error> {
        self.inner().decide_with_costs(ranked, costs)
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner().fmt(f)
    }
}

#[cfg(feature = "serde")]
mod stored {
    use std::fmt;

    use serde::de::value::MapAccessDeserializer;
    use serde::de::{Error, MapAccess, Visitor};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Calibrated, Spec};
    use crate::policy::spelling;

    impl Serialize for Spec {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            spelling::serialize(self, serializer)
        }
    }

    impl<'de> Deserialize<'de> for Spec {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            // A binary format may not know what type comes next, and holds only spellings.
            if deserializer.is_human_readable() {
                deserializer.deserialize_any(SpellingOrFile)
            } else {
                deserializer.deserialize_str(SpellingOrFile)
            }
        }
    }

    struct SpellingOrFile;

    impl<'de> Visitor<'de> for SpellingOrFile {
        type Value = Spec;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a policy's spelling, or a calibrated policy")
        }

        fn visit_str<E: Error>(self, spelling: &str) -> Result<Spec, E> {
            spelling.parse().map_err(E::custom)
        }

        fn visit_map<A: MapAccess<'de>>(self, file: A) -> Result<Spec, A::Error> {
            Calibrated::deserialize(MapAccessDeserializer::new(file)).map(Spec::Calibrated)
        }
    }
}
