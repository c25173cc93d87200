//! `elprob completions` and `elprob man`, generated from the definitions of the commands.

use std::path::PathBuf;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::options::print;
use super::{Arguments, Exit};
use crate::{Error, Result};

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
        print(&script).map(|()| Exit::Done)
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
            None => {
                let mut page = Vec::new();
                clap_mangen::Man::new(Arguments::command())
                    .render(&mut page)
                    .map_err(Error::io("stdout"))?;
                print(&page)?;
            }
            Some(folder) => {
                std::fs::create_dir_all(folder)
                    .and_then(|()| clap_mangen::generate_to(Arguments::command(), folder))
                    .map_err(Error::io(folder))?;
            }
        }
        Ok(Exit::Done)
    }
}
