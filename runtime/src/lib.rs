//! Gainsay finds the smallest counterexample to claims about rule sets with binders.
//!
//! Its interface is the command line, described in `docs/command-line.md`.

mod arguments;
mod check;
mod commands;
mod input;
mod jobs;
mod query;
mod report;
mod worker;

use std::process::ExitCode;

use clap::Parser;

/// Runs the `gainsay` command on this process's arguments.
#[doc(hidden)]
pub fn main() -> ExitCode {
    commands::run(arguments::Arguments::parse()).into()
}
