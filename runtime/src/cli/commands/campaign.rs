//! `gainsay test`, `gainsay merge`, `gainsay mutate` and `gainsay init`.

use std::path::{Path, PathBuf};

use gainsay_compiler::Options;

use super::check::page_is_a_source;
use crate::campaign::{
    Campaign, CampaignOptions, Explaining, FirstManifest, JobArray, MANIFEST, Manifest, MergedCampaign, MutationTarget,
    Outcome, Overrides, ShardSet, ShardedCommand, accept_outcomes, merge_checks, merge_mutants, outcomes_summary,
    render_outcomes, test_mutants,
};
use crate::cli::arguments::{MergeArguments, MutateArguments, TestArguments};
use crate::cli::error::{CommandError, CommandResult, WorstStatus};
use crate::cli::signals::TerminationDeferred;
use crate::cli::startup::{LoadedSuite, absolute, load_suites, prepare_to_search, warn_of_stale_code, with_warnings};
use crate::engine::CheckOptions;
use crate::program::{Durability, FileLoader, LoadedProgram, OttFlags, Watchlist, write_whole_file};
use crate::report::{Format, Page, Rendered, Row, Status, counted, junit, print_message, print_output};

fn print_rendered(rendered: &Rendered) -> CommandResult {
    print_output(&rendered.text)?;
    Ok(rendered.status)
}

/// Makes the snapshots of `manifest` agree with `outcomes`.
fn accept(manifest: &Manifest, outcomes: &mut [Outcome], status: &mut WorstStatus) {
    for error in accept_outcomes(manifest, outcomes) {
        status.go_on_after(Err(error));
    }
}

pub(crate) fn test_command(arguments: &TestArguments, watchlist: &Watchlist) -> CommandResult {
    let page_path = arguments.explaining.report.as_deref().map(absolute).transpose()?;
    let mut manifest = Manifest::enter(arguments.manifest.as_deref(), watchlist)?;
    if let Some(path) = page_path.as_ref().filter(|path| manifest.has_file_at(path)) {
        return Err(page_is_a_source(path));
    }
    manifest.apply(arguments.overrides());
    prepare_to_search(arguments.jit.into());
    let options = arguments.options(watchlist);
    let campaign = Campaign::prepare(&manifest, &options)?;
    if !arguments.no_warnings {
        for warning in campaign.warnings() {
            print_message(&warning);
        }
    }
    let mut outcomes = match arguments.slurm {
        Some(shards) => {
            // The array would outlive this process, so it must be cancelled first.
            let _deferred = TerminationDeferred::new();
            campaign.run_on_slurm(&JobArray {
                shards,
                throttle: arguments.throttle,
                arguments: arguments.for_shards(&manifest.file),
                sbatch_arguments: arguments.sbatch.clone(),
            })?
        }
        None => campaign.run(),
    };
    let mut status = WorstStatus::default();
    if arguments.accept {
        accept(&manifest, &mut outcomes, &mut status);
    }
    let mut page = page_path.is_some().then(Page::default);
    let explaining =
        Explaining { detail: arguments.explaining.detail(), derivations: arguments.explaining.derivations() };
    campaign.explain(&mut outcomes, explaining, page.as_mut());
    if let Some((path, page)) = page_path.zip(page) {
        let text = page.render(&outcomes_summary(&outcomes));
        status.go_on_after(write_whole_file(&path, text.as_bytes(), Durability::Synced));
    }
    let rendered = match (arguments.shard, arguments.format.into()) {
        (Some(shard), Format::Json) => campaign.render_shard(&outcomes, shard, arguments.effort),
        (_, format) => render_outcomes(&outcomes, format, arguments.verbose),
    };
    Ok(status.get().max(print_rendered(&rendered)?))
}

pub(crate) fn merge_command(arguments: &MergeArguments) -> CommandResult {
    let shards = ShardSet::read(&arguments.results)?;
    let format = arguments.format.into();
    match shards.command {
        ShardedCommand::Test => merge_campaign(&shards, arguments),
        _ if arguments.accept.is_some() => Err(CommandError::AcceptWithoutCampaign),
        ShardedCommand::Check => print_rendered(&merge_checks(&shards, format, arguments.strict)?),
        ShardedCommand::Mutate => print_rendered(&merge_mutants(&shards, format)?),
    }
}

fn merge_campaign(shards: &ShardSet, arguments: &MergeArguments) -> CommandResult {
    let MergedCampaign { mut outcomes, selection, effort } = MergedCampaign::of(shards)?;
    if arguments.strict {
        for outcome in &mut outcomes {
            outcome.make_strict();
        }
    }
    let mut status = WorstStatus::default();
    if let Some(path) = &arguments.accept {
        let mut manifest = Manifest::enter(path.as_deref(), &Watchlist::default())?;
        manifest.apply(Overrides { effort, ..Overrides::default() });
        let options = CampaignOptions { selection, ..CampaignOptions::default() };
        Campaign::prepare(&manifest, &options)?.require_own(shards)?;
        accept(&manifest, &mut outcomes, &mut status);
    }
    Ok(status.get().max(print_rendered(&render_outcomes(&outcomes, arguments.format.into(), arguments.verbose))?))
}

pub(crate) fn mutate_command(arguments: &MutateArguments) -> CommandResult {
    let input = &arguments.input;
    let mut options = arguments.options();
    prepare_to_search(arguments.execution.jit.into());
    let targets = if input.files.is_empty() {
        options.rules = options.rules.iter().map(|path| absolute(path)).collect::<Result<_, _>>()?;
        let (suites, unloaded) = load_suites(input, &Watchlist::default(), |own| arguments.check_options(own))?;
        // Without one of the suites, the score would be that of other checks.
        if !unloaded.is_empty() {
            if options.format == Format::Junit {
                print_output(&junit::document(&unloaded.iter().map(Row::of_unloaded).collect::<Vec<_>>()))?;
            }
            return Ok(Status::Error);
        }
        let target =
            |LoadedSuite { name, loaded, options }| MutationTarget { label: Some(name.label()), loaded, options };
        suites.into_iter().map(target).collect()
    } else {
        let options = arguments.check_options(CheckOptions::default());
        let compiling = Options { negating: options.negating(), ..Options::default() };
        let outcome = LoadedProgram::compile_files(&input.files, compiling, &input.loader());
        vec![MutationTarget { label: None, loaded: with_warnings(outcome, input.warnings())?, options }]
    };
    print_rendered(&test_mutants(&targets, &options)?)
}

pub(crate) fn init_command(files: &[PathBuf], ott: OttFlags) -> CommandResult {
    if Path::new(MANIFEST).exists() {
        return Err(CommandError::ManifestExists);
    }
    let load = |files: &[PathBuf]| {
        LoadedProgram::open(files, Options::default(), &FileLoader::new(&[]).reading_ott(ott), warn_of_stale_code)
    };
    let manifest = if files.is_empty() {
        FirstManifest::discover(load)?
    } else {
        load(files)?;
        FirstManifest::of_files(files, ott)
    };
    manifest.write()?;
    for remark in &manifest.remarks {
        print_message(&format!("note: {remark}"));
    }
    let next = if manifest.suite_count() == 0 { "add one, and then " } else { "" };
    let count = counted(manifest.suite_count() as u64, "suite");
    print_output(&format!("wrote {MANIFEST} with {count}; {next}`gainsay test --accept` records the results\n"))?;
    Ok(Status::AsExpected)
}
