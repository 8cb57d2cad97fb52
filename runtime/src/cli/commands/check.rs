//! `gainsay check`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use gainsay_compiler::{Check, Options};

use super::import::survey_rules;
use crate::campaign::{CheckShard, require_known, search_and_explain, select_checks};
use crate::cli::arguments::{CheckArguments, ExplainArguments};
use crate::cli::error::{CommandError, CommandResult, WorstStatus};
use crate::cli::startup::{LoadedSuite, absolute, load_input, load_suites, prepare_to_search};
use crate::engine::CheckOptions;
use crate::explain::Detail;
use crate::program::{Durability, LoadedProgram, Watchlist, write_whole_file};
use crate::report::{
    Checked, Details, Format, Output, Page, Report, Row, Status, SuiteName, UnloadedSuite, human, junit, print_message,
    print_output,
};

/// How to run some checks, and how to show them.
pub(crate) struct CheckRequest {
    pub jobs: Option<NonZeroUsize>,
    pub format: Format,
    pub explaining: ExplainArguments,
}

/// Some checks of one program.
pub(crate) struct Selected<'s> {
    pub suite: Option<SuiteName>,
    pub loaded: &'s LoadedProgram,
    pub checks: Vec<&'s Check>,
    pub options: CheckOptions,
}

pub(super) fn page_is_a_source(path: &Path) -> CommandError {
    let advice = "`--report` takes the name of a page to write, such as `out.html`";
    CommandError::OutputIsSource { path: path.to_owned(), advice }
}

pub(crate) fn check_command(arguments: &CheckArguments, watchlist: &Watchlist) -> CommandResult {
    let CheckArguments { input, only, jobs, .. } = arguments;
    let mut request = CheckRequest {
        jobs: *jobs,
        format: arguments.execution.format.into(),
        explaining: arguments.explaining.clone(),
    };
    if input.files.is_empty() {
        request.explaining.report = request.explaining.report.as_deref().map(absolute).transpose()?;
        return check_suites(arguments, &request, watchlist);
    }
    let options = arguments.options(CheckOptions::default());
    let will_trace = request.explaining.detail() != Detail::Off;
    let compiling = Options { negating: options.negating(), will_trace, ..Options::default() };
    let loaded = &load_input(input, compiling, &input.loader().watched_by(watchlist))?;
    require_known(loaded.program.checks.iter(), only)?;
    let checks = select_checks(&loaded.program.checks, only);
    let page: Option<&PathBuf> = request.explaining.report.as_ref();
    if let Some(path) = page.filter(|path| loaded.has_source_at(path)) {
        return Err(page_is_a_source(path));
    }
    prepare_to_search(options.solver.jit);
    let can_survey = options.shard.is_none() && page.is_none() && request.format != Format::Junit;
    if checks.is_empty() && loaded.has_ott() && can_survey {
        return survey_rules(loaded, options, request.jobs, request.format);
    }
    let selected = Selected { suite: None, loaded, checks, options };
    if options.shard.is_some() && !selected.checks.is_empty() {
        return Ok(report_shard(&selected, only, &request));
    }
    Ok(report_checks(&[selected], &[], &request))
}

/// Checks each program of the nearest manifest, with no regard for its snapshots.
fn check_suites(arguments: &CheckArguments, request: &CheckRequest, watchlist: &Watchlist) -> CommandResult {
    let (suites, unloaded) = load_suites(&arguments.input, watchlist, |own| arguments.options(own))?;
    // A program that does not load might have had what is asked for.
    if unloaded.is_empty() {
        require_known(suites.iter().flat_map(|suite| &suite.loaded.program.checks), &arguments.only)?;
    }
    if let Some(path) =
        request.explaining.report.as_ref().filter(|path| suites.iter().any(|it| it.loaded.has_source_at(path)))
    {
        return Err(page_is_a_source(path));
    }
    prepare_to_search(arguments.execution.jit.into());
    let selected = suites.iter().map(|LoadedSuite { name, loaded, options }| {
        let checks = select_checks(&loaded.program.checks, &arguments.only);
        Selected { suite: Some(name.clone()), loaded, checks, options: *options }
    });
    Ok(report_checks(&selected.collect::<Vec<_>>(), &unloaded, request))
}

/// Runs the checks, and writes each result as it comes.
pub(crate) fn report_checks(programs: &[Selected<'_>], unloaded: &[UnloadedSuite], request: &CheckRequest) -> Status {
    let CheckRequest { jobs, format, explaining } = request;
    let mut status = WorstStatus::default();
    if unloaded.is_empty() && programs.iter().all(|program| program.checks.is_empty()) {
        let problem = "there is no #lemma, #check, #validate or #invalidate in the program";
        print_message(&format!("warning: nothing was checked: {problem}"));
        status.include(Status::Inconclusive);
        if *format == Format::Junit {
            status.go_on_after(print_output(&junit::document_of_problem(Status::Inconclusive, problem)));
        }
        return status.get();
    }
    let mut report = Report::new(*format, explaining.derivations());
    let mut page = explaining.report.as_ref().map(|path| (path, Page::default()));
    for suite in unloaded {
        status.include(Status::Error);
        status.go_on_after(report.unloaded(suite));
        if let Some((_, page)) = &mut page {
            page.add_row(&Row::of_unloaded(suite));
        }
    }
    for Selected { suite, loaded, checks, options } in programs.iter().filter(|it| !it.checks.is_empty()) {
        report.suite.clone_from(suite);
        let mut for_page: Vec<Checked<'_>> = Vec::new();
        search_and_explain(loaded, checks, options, *jobs, explaining.detail(), |checked| {
            status.include(checked.status());
            status.go_on_after(report.check(&checked));
            for_page.extend(page.is_some().then_some(checked));
        });
        if let Some((_, page)) = &mut page {
            let label = suite.as_ref().map(SuiteName::label);
            let row = |it: &Checked<'_>| Row {
                group: label.clone(),
                ..human::row(&it.subject, &it.record, Details::default())
            };
            page.add_program(label.as_deref(), loaded, for_page.iter().map(|checked| (row(checked), Some(checked))));
        }
    }
    if let Some((path, page)) = page {
        status.go_on_after(write_whole_file(path, page.render(&report.summary()).as_bytes(), Durability::Synced));
    }
    status.go_on_after(report.finish());
    status.get()
}

/// `only` has the names by which the checks were selected.
fn report_shard(
    Selected { loaded, checks, options, .. }: &Selected<'_>,
    only: &[String],
    request: &CheckRequest,
) -> Status {
    let CheckRequest { jobs, format, explaining } = request;
    let mut shard = CheckShard::new(loaded, checks, only, options, *format, explaining.derivations());
    let mut status = WorstStatus::default();
    let mut output = Output::default();
    status.go_on_after(output.write(&shard.opening()));
    search_and_explain(loaded, &shard.checks.clone(), options, *jobs, explaining.detail(), |checked| {
        status.go_on_after(output.write(&shard.add(&checked)));
    });
    let end = shard.finish();
    status.go_on_after(output.write(&end.text));
    status.get().max(end.status)
}
