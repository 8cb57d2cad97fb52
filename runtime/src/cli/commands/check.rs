//! `gainsay check`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use gainsay_compiler::{Check, Options};

use super::import::survey_rules;
use crate::campaign::{CheckShard, search_and_explain, select_checks};
use crate::cli::arguments::{CheckArguments, ExplainFlag};
use crate::cli::error::{CommandError, CommandResult, WorstStatus};
use crate::cli::startup::{load_input, prepare_to_search};
use crate::engine::CheckOptions;
use crate::explain::Detail;
use crate::program::{Durability, FileLoader, LoadedProgram, write_whole_file};
use crate::report::{DerivationStyle, Format, Output, Page, Report, Status, print_message};

/// How to run some checks, and how to show them.
pub(crate) struct CheckRequest {
    pub options: CheckOptions,
    pub jobs: Option<NonZeroUsize>,
    pub format: Format,
    pub explain: Option<ExplainFlag>,
    /// Where to write an HTML page.
    pub page: Option<PathBuf>,
    /// The names by which the checks were selected.
    pub only: Vec<String>,
}

impl CheckRequest {
    fn detail(&self) -> Detail {
        match (self.explain, &self.page) {
            (Some(ExplainFlag::Off), _) => Detail::Off,
            (None, None) => Detail::Usual,
            _ => Detail::Thorough,
        }
    }

    fn derivations(&self) -> Option<DerivationStyle> {
        match self.explain? {
            ExplainFlag::Text => Some(DerivationStyle::Text),
            ExplainFlag::Latex => Some(DerivationStyle::Latex),
            ExplainFlag::Off => None,
        }
    }
}

pub(crate) fn check_command(arguments: &CheckArguments, loader: &FileLoader) -> CommandResult {
    let request = CheckRequest {
        options: arguments.options(),
        jobs: arguments.jobs,
        format: arguments.execution.format.into(),
        explain: arguments.explain,
        page: arguments.report.clone(),
        only: arguments.only.clone(),
    };
    let will_trace = !matches!(request.detail(), Detail::Off);
    let compiling = Options { negating: request.options.negating(), will_trace, ..Options::default() };
    let loaded = load_input(&arguments.input, compiling, loader)?;
    let checks = select_checks(&loaded.program.checks, &request.only)?;
    if let Some(path) = &request.page
        && loaded.has_source_at(path)
    {
        let advice = "`--report` takes the name of a page to write, such as `out.html`";
        return Err(CommandError::OutputIsSource { path: path.clone(), advice });
    }
    prepare_to_search(request.options.solver.jit);
    let can_survey = request.options.shard.is_none() && request.page.is_none() && request.format != Format::Junit;
    if checks.is_empty() && loaded.has_ott() && can_survey {
        return survey_rules(&loaded, request.options, request.jobs, request.format);
    }
    Ok(report_checks(&loaded, &checks, &request))
}

/// Runs `checks`, and writes each result as it comes.
pub(crate) fn report_checks(loaded: &LoadedProgram, checks: &[&Check], request: &CheckRequest) -> Status {
    if checks.is_empty() {
        print_message(
            "warning: nothing was checked: there is no #lemma, #check, #validate or #invalidate in the program",
        );
        return Status::Inconclusive;
    }
    if request.options.shard.is_some() {
        return report_shard(loaded, checks, request);
    }
    let mut status = WorstStatus::default();
    let mut report = Report::new(request.format, request.derivations());
    let mut page = request.page.as_ref().map(|path| (path, Page::new(&loaded.sources)));
    search_and_explain(loaded, checks, &request.options, request.jobs, request.detail(), |checked| {
        status.include(checked.status());
        status.go_on_after(report.check(&checked));
        if let Some((_, page)) = &mut page {
            page.add(&checked);
        }
    });
    if let Some((path, page)) = page {
        status.go_on_after(write_whole_file(path, page.render(&report.summary()).as_bytes(), Durability::Unsynced));
    }
    status.go_on_after(report.finish());
    status.get()
}

fn report_shard(loaded: &LoadedProgram, checks: &[&Check], request: &CheckRequest) -> Status {
    let CheckRequest { options, jobs, format, only, .. } = request;
    let mut shard = CheckShard::new(loaded, checks, only, options, *format, request.derivations());
    let mut status = WorstStatus::default();
    let mut output = Output::default();
    status.go_on_after(output.write(&shard.opening()));
    search_and_explain(loaded, &shard.checks.clone(), options, *jobs, request.detail(), |checked| {
        status.go_on_after(output.write(&shard.add(&checked)));
    });
    let end = shard.finish();
    status.go_on_after(output.write(&end.text));
    status.get().max(end.status)
}
