//! `gainsay disasm` and `gainsay negate`, which print what the compiler makes of a program.

use std::io;
use std::io::IsTerminal;

use gainsay_compiler::characters::printable;
use gainsay_compiler::{Diagnostic, Importing, Negating, Options};

use crate::cli::arguments::Input;
use crate::cli::error::{CommandError, CommandResult, Diagnostics, WorstStatus};
use crate::cli::startup::{load_input, with_warnings};
use crate::program::{LoadedProgram, Warnings, inline_source};
use crate::report::{OutputError, Status, print_output};

pub(crate) fn disasm_command(input: &Input) -> CommandResult {
    // Loading a bytecode file changes its code a little, so that is compiled again.
    let compiled = LoadedProgram::compile_files(&input.files, Options::default(), &input.loader());
    let loaded = with_warnings(compiled, input.warnings())?;
    print_output(&printable(&gainsay_compiler::disassemble(&loaded.program)))?;
    Ok(Status::AsExpected)
}

/// Only a terminal needs it made printable. In a file it must be the same program.
pub(super) fn print_source(text: &str) -> Result<(), OutputError> {
    if io::stdout().is_terminal() { print_output(&printable(text)) } else { print_output(text) }
}

pub(crate) fn negate_command(input: &Input) -> CommandResult {
    let loader = input.loader();
    let options = Options { negating: Negating::Everything, ..Options::default() };
    let mut loaded = load_input(input, Options { importing: Importing::Listing, ..options }, &loader)?;
    // The negations are written after the program's own text, which for Ott files is their translation.
    if let Some(import) = &loaded.import {
        let translation = inline_source("<translation>".to_owned(), &import.source);
        loaded = with_warnings(LoadedProgram::compile(vec![translation], options, &loader), Warnings::Hidden)?;
    }
    let text = loaded.into_negated();
    let mut status = WorstStatus::default();
    status.go_on_after(print_source(&text));
    let again = gainsay_compiler::compile(vec![inline_source("<output>".to_owned(), &text)], &[], &loader);
    match again.diagnostics.into_iter().find(Diagnostic::is_error) {
        Some(first) => {
            Err(CommandError::NegationsDoNotLoad(Box::new(Diagnostics { errors: vec![first], sources: again.sources })))
        }
        None => Ok(status.get()),
    }
}
