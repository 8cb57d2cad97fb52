//! `gainsay import`, and what `gainsay check` does with Ott files that have no lemma.

use std::num::NonZeroUsize;

use gainsay_compiler::{Check, Importing, Options};

use super::inspect::print_source;
use crate::cli::arguments::{FormatFlag, ImportArguments};
use crate::cli::error::{CommandError, CommandResult};
use crate::cli::startup::with_warnings;
use crate::engine::{Backend, CheckOptions, Finding, run_checks, thread_count};
use crate::explain::{derivation_by, survey};
use crate::program::{LoadedProgram, Warnings};
use crate::report::{Format, ProgressBoard, Status, import, print_message, print_output};

/// A search for a derivation gets one of this many parts of the work of a lemma.
const WORK_DIVISOR: u64 = 40;

pub(crate) fn import_command(arguments: &ImportArguments) -> CommandResult {
    let input = &arguments.input;
    let options = Options { importing: Importing::Listing, ..Options::default() };
    let loaded = with_warnings(LoadedProgram::compile_files(&input.files, options, &input.loader()), input.warnings())?;
    let listing = loaded.import.as_ref().ok_or(CommandError::NothingToImport)?;
    let is_json = arguments.format == FormatFlag::Json;
    if arguments.parses {
        print_output(&import::parses(listing, &loaded.sources, is_json))?;
    } else if is_json {
        print_output(&import::import_as_json(listing, &loaded.sources))?;
    } else {
        print_source(&listing.source)?;
    }
    Ok(Status::AsExpected)
}

/// Shows a derivation of each judgement, and the rules that have none. Nothing was checked, so this is no pass.
pub(super) fn survey_rules(
    loaded: &LoadedProgram,
    options: CheckOptions,
    jobs: Option<NonZeroUsize>,
    format: Format,
) -> CommandResult {
    let options = CheckOptions { backend: Backend::Auto, work_divisor: WORK_DIVISOR, ..options };
    let compiling = Options { importing: Importing::Derivations, negating: options.negating(), ..Options::default() };
    let loaded =
        with_warnings(LoadedProgram::compile(loaded.texts.files.clone(), compiling, &loaded.texts), Warnings::Hidden)?;
    let rules = &loaded.import.as_ref().ok_or(CommandError::NothingToImport)?.rules;
    let checks: Vec<&Check> = loaded.program.checks.iter().collect();
    let mut found = Vec::new();
    let review = |check: &Check, finding: Finding| derivation_by(&loaded, check, &finding, options.solver);
    ProgressBoard::with(|board| {
        run_checks(&loaded.program, &checks, &options, thread_count(jobs), board, review, |it| found.push(it));
    });
    let surveys = survey(&loaded, rules, found);
    print_output(&if format == Format::Json {
        import::survey_as_json(&surveys)
    } else {
        import::survey_as_text(&surveys)
    })?;
    print_message("note: nothing was checked, since there is no #lemma; put some in a file after the Ott file");
    Ok(Status::Inconclusive)
}
