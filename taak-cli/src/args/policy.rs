//! The value of `--policy`: the spelling of a built-in policy, or a file that holds one.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use taak_formats::error::{Error, Result};
use taak_formats::read_text;
use taak_rag::Spec;
use taak_rag::calibrate::Calibrated;

#[derive(Debug, Clone)]
pub struct PolicyArg {
    typed: String,
    origin: Origin,
}

#[derive(Debug, Clone)]
enum Origin {
    Spelled(Box<Spec>),
    File(PathBuf),
}

impl PolicyArg {
    pub fn load(&self) -> Result<Spec> {
        match &self.origin {
            Origin::Spelled(spec) => Ok(Spec::clone(spec)),
            Origin::File(path) => Calibrated::from_json(&read_text(path)?)
                .map(Spec::from)
                .map_err(|error| Error::file(path, error)),
        }
    }
}

impl FromStr for PolicyArg {
    type Err = taak_rag::Error;

    fn from_str(typed: &str) -> Result<Self, Self::Err> {
        let path = Path::new(typed);
        let is_file = || {
            path.extension()
                .is_some_and(|end| end.eq_ignore_ascii_case("json"))
                || (path.exists() && !path.is_dir())
        };
        let origin = match typed.parse() {
            Ok(spec) => Origin::Spelled(Box::new(spec)),
            Err(_) if is_file() => Origin::File(path.to_owned()),
            Err(error) => return Err(error),
        };
        Ok(Self {
            typed: typed.to_owned(),
            origin,
        })
    }
}

impl fmt::Display for PolicyArg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.typed)
    }
}
