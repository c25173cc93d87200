//! `elprob completions` and `elprob man`, generated from the definitions of the commands.

use std::path::PathBuf;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{Arguments, Exit};
use crate::error::{Error, Result};
use crate::write::atomic;

/// Print a shell's completion script
#[derive(Args)]
#[command(
    after_help = "Example:\n  elprob completions bash > ~/.local/share/bash-completion/completions/elprob"
)]
pub struct Completions {
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Result<Exit> {
        // The generator panics if a write fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "elprob", &mut script);
        atomic::print(|sink| sink.write_all(&script)).map(|()| Exit::Done)
    }
}

/// Print the man page
#[derive(Args)]
#[command(after_help = "Example:\n  elprob man -o ~/.local/share/man/man1")]
pub struct Man {
    /// Write a page for each command into this directory instead
    #[arg(short, long, value_name = "DIRECTORY")]
    output: Option<PathBuf>,
}

impl Man {
    pub fn run(self) -> Result<Exit> {
        match &self.output {
            None => atomic::print(|sink| clap_mangen::Man::new(Arguments::command()).render(sink))?,
            Some(folder) => {
                std::fs::create_dir_all(folder)
                    .and_then(|()| clap_mangen::generate_to(Arguments::command(), folder))
                    .map_err(Error::io(folder))?;
            }
        }
        Ok(Exit::Done)
    }
}
