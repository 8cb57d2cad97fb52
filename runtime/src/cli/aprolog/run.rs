//! Runs the queries and the checks of the files in their order, and then the prompt.

use std::ffi::OsString;
use std::path::Path;

use gainsay_compiler::characters::{one_line, printable};
use gainsay_compiler::{Check, Expectation, Negating, Options};

use super::flags::{Flags, USAGE, parse_flags};
use super::lines::{answer_lines, check_remark, check_text};
use crate::campaign::search_and_explain;
use crate::cli::error::{CommandError, CommandResult, WorstStatus};
use crate::cli::repl::{ReplOptions, run_repl};
use crate::cli::startup::{prepare_to_search, with_warnings};
use crate::engine::{
    Answer, AnswerSink, Backend, CheckOptions, QueryOptions, QueryTrace, SearchVerdict, run_query_alone,
};
use crate::explain::{Detail, trace_lines};
use crate::program::{Durability, FileLoader, LoadedProgram, Warnings, read_texts, write_whole_file};
use crate::report::{Checked, Format, Output, Status, human, print_message, print_output};

pub(crate) fn run_aprolog(arguments: &[OsString]) -> CommandResult {
    let flags = parse_flags(arguments).map_err(|problem| CommandError::BadAprologFlag { problem, usage: USAGE })?;
    if flags.wants_help {
        print_output(&format!("{USAGE}\n"))?;
        return Ok(Status::AsExpected);
    }
    let status = run_files(&flags)?;
    if flags.quits || flags.checks_types_only {
        return Ok(status);
    }
    let options = ReplOptions {
        ott: Default::default(),
        files: flags.files,
        libraries: flags.libraries,
        warnings: Warnings::Hidden,
        is_equivariant: false,
        check: CheckOptions::default(),
        format: Format::Human,
    };
    Ok(run_repl(&options)?.max(status))
}

fn run_files(flags: &Flags) -> CommandResult {
    let loader = FileLoader::new(&flags.libraries);
    let files = read_texts(&flags.files, &loader)?;
    let compile = |negating: Negating| {
        LoadedProgram::compile(
            files.clone(),
            Options { negating, will_trace: flags.is_traced, ..Options::default() },
            &loader,
        )
    };
    let options = CheckOptions { backend: flags.backend.unwrap_or(Backend::Nf), ..CheckOptions::default() };
    let loaded = &with_warnings(compile(options.negating()), Warnings::All)?;
    let mut script = Script { loaded, options, output: Output::default(), status: WorstStatus::default() };
    if flags.is_verbose {
        for source in loaded.sources.written() {
            script.write(&format!("Reading file {}...\n", one_line(&source.path)));
        }
    }
    if let Some(path) = &flags.negations_file {
        if flags.files.is_empty() {
            return Err(CommandError::NoProgramToNegate);
        }
        script.write_file(path, &compile(Negating::Everything)?.into_negated())?;
    }
    if flags.checks_types_only {
        return Ok(Status::AsExpected);
    }
    if flags.backend.is_some() && loaded.program.checks.is_empty() {
        print_message("warning: nothing was checked: the program has no checks");
    }
    prepare_to_search(options.solver.jit);
    // Checks run only if a flag has chosen a back end.
    let checks = if flags.backend.is_some() { &loaded.program.checks[..] } else { &[] };
    let query_options = QueryOptions { budget: flags.budget, is_traced: flags.is_traced, ..QueryOptions::default() };
    let mut done = 0;
    for query in &loaded.program.queries {
        let before = query.checks_before.min(checks.len());
        script.search(&checks[done..before]);
        done = before;
        script.write(&printable(&format!("--------\nQuery: {}\n", loaded.sources.text(query.goal))));
        run_query_alone(loaded, query, options.solver, query_options, &mut script);
    }
    script.search(&checks[done..]);
    Ok(script.status.get())
}

/// The files of one command, as they are run.
struct Script<'s> {
    loaded: &'s LoadedProgram,
    options: CheckOptions,
    output: Output,
    status: WorstStatus,
}

impl Script<'_> {
    fn write(&mut self, text: &str) {
        self.status.go_on_after(self.output.write(text));
    }

    fn search(&mut self, checks: &[Check]) {
        let Self { loaded, options, .. } = *self;
        let checks: Vec<&Check> = checks.iter().collect();
        search_and_explain(loaded, &checks, &options, None, Detail::Off, |checked| {
            if let Some(remark) = check_remark(&checked) {
                print_message(&remark);
            }
            self.write(&check_text(&checked));
            let saved = self.save_counterexample(&checked);
            if saved.is_ok() && has_failed(&checked) {
                print_message(&format!("error: the check {:?} did not come out as expected", checked.check.name));
                self.status.include(Status::Failed);
            }
            self.status.go_on_after(saved);
        });
    }

    /// Writes the value of a variable to a file, if the check asks for that.
    fn save_counterexample(&self, Checked { check, finding, .. }: &Checked<'_>) -> Result<(), CommandError> {
        let (Some((file, variable)), Some(found)) = (&check.saves, finding.counterexample()) else { return Ok(()) };
        match found.bindings.iter().find(|(name, _)| name == variable) {
            Some((_, value)) => self.write_file(file.as_ref(), &format!("{value}\n")),
            None => Err(CommandError::NothingToSave { check: check.name.clone(), variable: variable.clone() }),
        }
    }

    fn write_file(&self, path: &Path, text: &str) -> Result<(), CommandError> {
        if self.loaded.is_read_from(path) {
            return Err(CommandError::WouldOverwriteSource(path.to_owned()));
        }
        Ok(write_whole_file(path, text.as_bytes(), Durability::Synced)?)
    }
}

/// A query shows only its first answer.
impl AnswerSink for Script<'_> {
    fn answer(&mut self, answer: Answer) -> bool {
        self.write(&human::plain_lines(&answer_lines(&answer, &self.loaded.sources)));
        false
    }

    fn trace(&mut self, trace: QueryTrace<'_>) {
        self.write(&human::plain_lines(&trace_lines(&trace, &self.loaded.sources)));
    }
}

/// Only a `#validate` or an `#invalidate` can fail.
fn has_failed(Checked { check, finding, .. }: &Checked<'_>) -> bool {
    let is_refuted = finding.counterexample().is_some();
    match check.expectation {
        Expectation::Check | Expectation::Lemma => false,
        Expectation::Validate => is_refuted || matches!(finding.verdict, SearchVerdict::Stopped(_)),
        Expectation::Invalidate => !is_refuted,
    }
}
