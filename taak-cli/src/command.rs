//! The subcommands. Each is a module with its `Args` and its `run`.

use clap::CommandFactory;
use taak_formats::error::Result;

const EXAMPLES: &str = "\
Examples:
  taak cut run.trec > kept.trec              Keep each query's relevant results
  echo .9 .89 .88 .4 .39 .38 .37 | taak cut  Cut one list of scores
  taak eval run.trec --qrels qrels.txt       Compare the policies on labelled queries
  taak help cut                              All the options of a command, with examples

Exit status: 0 on success, 1 on bad data, 2 on bad usage.";

/// Reads a retriever's scores and decides, for each query, where the relevant results end.
#[derive(Debug, clap::Parser)]
#[command(name = "taak", bin_name = "taak", version, max_term_width = 100, after_help = EXAMPLES)]
pub struct Taak {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    /// Keep the relevant results of each query, in the format that they came in
    Cut(crate::cut::Args),
    /// Join the runs of a hybrid search into one, with scores that can be cut
    Fuse(crate::fuse::Args),
    /// Compare policies on labelled queries
    Eval(crate::eval::Args),
    /// Learn a policy from labelled queries
    Calibrate(crate::calibrate::Args),
    /// Have a language model, or a person, grade a sample of the results, to calibrate on
    Label(Box<crate::label::Args>),
    /// Show one query's cut and the grounds for it, in the terminal or as a picture
    Explain(crate::explain::Args),
    /// Fit the tail of any column of numbers, and estimate its extremes
    Tail(crate::tail::Args),
    /// Fit annual or other block maxima, and estimate return levels
    Maxima(crate::maxima::Args),
    /// Print the values of a stream that are rarer than a risk
    Watch(crate::watch::Args),
    /// Measure how often a language model answers rightly from each policy's context
    Answer(Box<crate::answer::Args>),
    /// Print a completion script for a shell
    Completions(crate::completions::Args),
}

impl Taak {
    pub fn run(self) -> Result<()> {
        self.command.run()
    }
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Self::Cut(args) => crate::cut::run(&args),
            Self::Fuse(args) => crate::fuse::run(&args),
            Self::Eval(args) => crate::eval::run(&args),
            Self::Calibrate(args) => crate::calibrate::run(&args),
            Self::Label(args) => crate::label::run(&args),
            Self::Explain(args) => crate::explain::run(&args),
            Self::Tail(args) => crate::tail::run(&args),
            Self::Maxima(args) => crate::maxima::run(&args),
            Self::Watch(args) => crate::watch::run(&args),
            Self::Answer(args) => crate::answer::run(&args),
            Self::Completions(args) => crate::completions::run(&args, Taak::command()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_options_are_consistent_and_every_command_has_examples() {
        Taak::command().debug_assert();
        for command in Taak::command().get_subcommands() {
            let help = command
                .get_after_help()
                .map(ToString::to_string)
                .unwrap_or_default();
            assert!(
                help.contains(&format!("taak {}", command.get_name())),
                "{command}"
            );
        }
    }
}
