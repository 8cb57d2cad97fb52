//! From the process's arguments to its exit code.

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use super::aprolog::run_aprolog;
use super::arguments::{Arguments, Command};
use super::commands::{
    check_command, compile_command, disasm_command, graph_command, import_command, init_command, merge_command,
    mutate_command, negate_command, run_queries_command, test_command, unify_command,
};
use super::error::{CommandResult, print_if_error, with_error_as_junit};
use super::lsp::run_language_server;
use super::repl::{ReplOptions, run_repl};
use super::watch::watch;
use crate::program::Watchlist;
use crate::report::{Status, print_output};

/// Runs the `gainsay` command on this process's arguments.
pub fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    let command = match &words[..] {
        [binary, rest @ ..] if Path::new(binary).file_stem().is_some_and(|name| name == "aprolog") => {
            Command::Aprolog { arguments: rest.to_vec() }
        }
        _ => Arguments::parse_from(words).command,
    };
    ExitCode::from(match print_if_error(run_command(&command)) {
        Status::AsExpected => 0,
        Status::Failed => 1,
        Status::Error => 2,
        Status::Inconclusive => 3,
    })
}

fn once_or_watching(watches: bool, command: impl Fn(&Watchlist) -> CommandResult) -> CommandResult {
    if watches { Ok(watch(command)) } else { command(&Watchlist::default()) }
}

fn run_command(command: &Command) -> CommandResult {
    match command {
        Command::Check(arguments) => once_or_watching(arguments.watch, |watchlist| {
            with_error_as_junit(arguments.execution.format.into(), check_command(arguments, watchlist))
        }),
        Command::Run(arguments) => {
            with_error_as_junit(arguments.execution.format.into(), run_queries_command(arguments))
        }
        Command::Graph(arguments) => graph_command(arguments),
        Command::Test(arguments) => once_or_watching(arguments.watch, |watchlist| {
            with_error_as_junit(arguments.format.into(), test_command(arguments, watchlist))
        }),
        Command::Init { files, ott } => init_command(files, (*ott).into()),
        Command::Import(arguments) => import_command(arguments),
        Command::Mutate(arguments) => with_error_as_junit(arguments.execution.format.into(), mutate_command(arguments)),
        Command::Merge(arguments) => with_error_as_junit(arguments.format.into(), merge_command(arguments)),
        Command::Compile(arguments) => compile_command(arguments),
        Command::Disasm(input) => disasm_command(input),
        Command::Negate(input) => negate_command(input),
        Command::Unify(arguments) => unify_command(arguments),
        Command::Repl(arguments) => run_repl(&ReplOptions::of(arguments)),
        Command::Lsp(arguments) => run_language_server(arguments),
        Command::Aprolog { arguments } => run_aprolog(arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "gainsay", &mut script);
            print_output(&String::from_utf8_lossy(&script))?;
            Ok(Status::AsExpected)
        }
    }
}
