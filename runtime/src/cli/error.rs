//! Every way in which a command can fail, and the one place where that is printed.

use std::ffi::OsString;
use std::fmt;
use std::io;
use std::path::PathBuf;

use gainsay_compiler::{Diagnostic, Sources};
use rustyline::error::ReadlineError;

use crate::campaign::{
    MANIFEST, ManifestError, MergeError, MutationError, PatternError, SelectionError, SlurmError, SnapshotError,
    UnknownCheck,
};
use crate::engine::UnifyError;
use crate::explain::GraphError;
use crate::program::{LoadError, Warnings, WriteError};
use crate::report::{
    Format, OutputError, Status, counted, junit, messages_have_colour, print_diagnostic, print_message, print_output,
    print_styled_message,
};

/// A command that ran gives the worst status of its results. A failed check is a result, and no error.
pub(super) type CommandResult = Result<Status, CommandError>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum CommandError {
    /// With the warnings to show among its errors.
    #[error("{0}")]
    Load(Box<LoadError>, Warnings),
    #[error(
        "the negations do not load, as happens when they need a name that is out of reach at the end of the program"
    )]
    NegationsDoNotLoad(Box<Diagnostics>),
    #[error("the terms cannot be read")]
    Terms(Box<Diagnostics>),
    /// `advice` says what the flag takes.
    #[error("`{}` is a source file; {advice}", path.display())]
    OutputIsSource { path: PathBuf, advice: &'static str },
    #[error("`{}`: {cause}", path.display())]
    BadPath { path: PathBuf, cause: io::Error },
    #[error("{} did not compile: {}", counted(.0.len() as u64, "program"), .0.join(", "))]
    RunsDidNotCompile(Vec<String>),
    #[error("there is a {MANIFEST} here already; edit it, or remove it first")]
    ManifestExists,
    #[error("no file is given, and there is no {MANIFEST} here or above")]
    NoProgram,
    #[error("there is nothing to import: no file ends in `.ott`")]
    NothingToImport,
    #[error("`--accept` is for the shards of `gainsay test`")]
    AcceptWithoutCampaign,

    #[error("cannot start a thread: {0}")]
    NoThread(io::Error),
    #[error("cannot use the terminal: {0}")]
    NoTerminal(ReadlineError),
    #[error("cannot read the input: {0}")]
    UnreadableInput(ReadlineError),
    #[error("`#trace` takes a number, as in `#trace 1.`")]
    BadTraceLevel,

    #[error("{problem}\n\n{usage}")]
    BadAprologFlag { problem: FlagProblem, usage: &'static str },
    #[error("`-nd` takes the file to write, and the program follows that")]
    NoProgramToNegate,
    #[error("`{}` is a source of this program, so it is not overwritten", .0.display())]
    WouldOverwriteSource(PathBuf),
    #[error("the check {check:?} has no variable `{variable}` to save")]
    NothingToSave { check: String, variable: String },

    #[error(transparent)]
    UnknownCheck(#[from] UnknownCheck),
    #[error(transparent)]
    Graph(Box<GraphError>),
    #[error(transparent)]
    Unify(#[from] UnifyError),
    #[error(transparent)]
    Manifest(#[from] ManifestError),
    #[error(transparent)]
    Pattern(#[from] PatternError),
    #[error(transparent)]
    Selection(#[from] SelectionError),
    #[error(transparent)]
    Snapshot(#[from] SnapshotError),
    #[error(transparent)]
    Mutation(#[from] MutationError),
    #[error(transparent)]
    Merge(#[from] MergeError),
    #[error(transparent)]
    Slurm(#[from] SlurmError),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error(transparent)]
    Output(#[from] OutputError),
}

/// The compiler's errors about some text that is not the program.
pub(crate) struct Diagnostics {
    pub errors: Vec<Diagnostic>,
    pub sources: Sources,
}

impl Diagnostics {
    fn print(&self) {
        for error in &self.errors {
            print_diagnostic(error, &self.sources);
        }
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.errors.iter().map(|error| error.render(&self.sources, false))).finish()
    }
}

/// What is wrong with a flag of the `aprolog` command, which clap does not parse.
#[derive(Debug, thiserror::Error)]
pub(crate) enum FlagProblem {
    #[error("unknown flag `{0}`")]
    Unknown(String),
    #[error("`{0}` needs a value")]
    NoValue(String),
    #[error("`{flag}` needs a number, not `{}`", value.display())]
    NotANumber { flag: String, value: OsString },
}

impl From<LoadError> for CommandError {
    fn from(error: LoadError) -> Self {
        Self::Load(Box::new(error), Warnings::Hidden)
    }
}

impl From<GraphError> for CommandError {
    fn from(error: GraphError) -> Self {
        match error {
            GraphError::Load(error) => error.into(),
            other => Self::Graph(Box::new(other)),
        }
    }
}

impl CommandError {
    pub(super) fn print(&self) {
        match self {
            Self::Load(error, warnings) => {
                for message in error.messages(*warnings, messages_have_colour()) {
                    print_styled_message(&message);
                }
            }
            Self::Terms(diagnostics) => diagnostics.print(),
            Self::NegationsDoNotLoad(diagnostics) => {
                print_message(&format!("error: {self}"));
                diagnostics.print();
            }
            _ => print_message(&format!("error: {self}")),
        }
    }
}

/// The status that `result` comes to.
pub(super) fn print_if_error(result: CommandResult) -> Status {
    result.unwrap_or_else(|error| {
        error.print();
        Status::Error
    })
}

/// Passes `result` on. An error that has ended a command takes the place of its results, if those are JUnit.
pub(super) fn with_error_as_junit(format: Format, result: CommandResult) -> CommandResult {
    if let Err(error) = &result
        && format == Format::Junit
        && !matches!(error, CommandError::Output(_))
    {
        // The error itself matters more than a failure to write it.
        _ = print_output(&junit::document_of_problem(Status::Error, &error.to_string()));
    }
    result
}

/// The worst status so far, for a command that goes on after an error.
#[derive(Default)]
pub(crate) struct WorstStatus(Status);

impl WorstStatus {
    pub fn include(&mut self, status: Status) {
        self.0 = self.0.max(status);
    }

    pub fn go_on_after(&mut self, result: Result<(), impl Into<CommandError>>) {
        if let Err(error) = result {
            self.include(print_if_error(Err(error.into())));
        }
    }

    pub fn get(&self) -> Status {
        self.0
    }
}
