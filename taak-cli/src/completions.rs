//! `taak completions`: scripts that teach a shell the commands and their options.

use std::io::Write;

use clap_complete::Shell;
use taak_formats::error::Result;
use taak_formats::output;

const EXAMPLES: &str = "\
Examples:
  source <(taak completions bash)
  taak completions zsh > ~/.zfunc/_taak
  taak completions fish > ~/.config/fish/completions/taak.fish";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell to write the script for
    shell: Shell,
}

pub fn run(args: &Args, mut command: clap::Command) -> Result<()> {
    // clap_complete panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "taak", &mut script);
    let mut out = output::stdout();
    out.write_all(&script)?;
    Ok(out.flush()?)
}
