//! Gainsay finds the smallest counterexample to claims about rule sets with binders.
//!
//! Its interface is the command line, described in `docs/command-line.md`.

mod aprolog;
mod arguments;
mod check;
mod commands;
mod explain;
mod input;
mod jobs;
mod load;
mod progress;
mod query;
mod repl;
mod report;
mod watch;
mod worker;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use self::arguments::{Arguments, Command};

/// Runs the `gainsay` command on this process's arguments.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    let command = match &words[..] {
        [binary, rest @ ..] if Path::new(binary).file_stem().is_some_and(|name| name == "aprolog") => {
            Command::Aprolog { arguments: rest.to_vec() }
        }
        _ => Arguments::parse_from(words).command,
    };
    commands::run(&command).into()
}
