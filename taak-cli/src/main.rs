//! The `taak` command: arguments and wiring over the libraries.

mod answer;
mod args;
mod calibrate;
mod command;
mod completions;
mod cut;
mod eval;
mod explain;
mod fuse;
mod label;
mod maxima;
mod tail;
mod watch;

use std::process::ExitCode;

use clap::Parser;
use taak_formats::error::Error;
use taak_formats::output;

fn main() -> ExitCode {
    match command::Taak::parse().run() {
        Ok(()) | Err(Error::ClosedPipe) => ExitCode::SUCCESS,
        Err(error) => {
            output::report(&error);
            error.exit_code().into()
        }
    }
}
