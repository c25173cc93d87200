//! How elprob starts itself again, as `batch` does for each file.

use std::ffi::OsString;
use std::io;
use std::process::Command;
use std::sync::OnceLock;

static LAUNCHER: OnceLock<(OsString, Vec<OsString>)> = OnceLock::new();

/// For a process that is not the binary, such as Python:
/// the program and the first arguments that run elprob.
pub fn set(program: OsString, arguments: Vec<OsString>) {
    LAUNCHER.get_or_init(|| (program, arguments));
}

pub fn command() -> io::Result<Command> {
    let Some((program, arguments)) = LAUNCHER.get() else {
        return std::env::current_exe().map(Command::new);
    };
    let mut command = Command::new(program);
    command.args(arguments);
    Ok(command)
}
