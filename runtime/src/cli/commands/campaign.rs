//! `gainsay test`, `gainsay merge`, `gainsay mutate` and `gainsay init`.

use std::path::{Path, PathBuf};

use gainsay_compiler::Options;

use crate::campaign::{
    Campaign, CampaignOptions, FirstManifest, JobArray, MANIFEST, Manifest, MergedCampaign, Outcome, Overrides,
    ShardSet, ShardedCommand, accept_outcomes, merge_checks, merge_mutants, render_outcomes, test_mutants,
};
use crate::cli::arguments::{MergeArguments, MutateArguments, TestArguments};
use crate::cli::error::{CommandError, CommandResult, WorstStatus};
use crate::cli::startup::{prepare_to_search, warn_of_stale_code, with_warnings};
use crate::program::{FileLoader, LoadedProgram, OttFlags};
use crate::report::{Format, Rendered, Status, counted, print_message, print_output};

fn print_rendered(rendered: &Rendered) -> CommandResult {
    print_output(&rendered.text)?;
    Ok(rendered.status)
}

/// Prints the report of a campaign, after making the snapshots of `accepting` agree with it.
fn report_outcomes(
    mut outcomes: Vec<Outcome>,
    accepting: Option<&Manifest>,
    format: Format,
    is_verbose: bool,
) -> CommandResult {
    let mut status = WorstStatus::default();
    if let Some(manifest) = accepting {
        for error in accept_outcomes(manifest, &mut outcomes) {
            status.go_on_after(Err(error));
        }
    }
    status.include(print_rendered(&render_outcomes(&outcomes, format, is_verbose))?);
    Ok(status.get())
}

pub(crate) fn test_command(arguments: &TestArguments) -> CommandResult {
    let mut manifest = Manifest::enter(arguments.manifest.as_deref())?;
    manifest.apply(arguments.overrides());
    prepare_to_search(arguments.jit.into());
    let options = arguments.options();
    let campaign = Campaign::prepare(&manifest, &options)?;
    if !arguments.no_warnings {
        for warning in campaign.warnings() {
            print_message(&warning);
        }
    }
    let outcomes = match arguments.slurm {
        Some(shards) => campaign.run_on_slurm(&JobArray {
            shards,
            arguments: arguments.for_shards(&manifest.file),
            sbatch_arguments: arguments.sbatch.clone(),
        })?,
        None => campaign.run(),
    };
    let format = arguments.format.into();
    if let (Some(shard), Format::Json) = (arguments.shard, format) {
        return print_rendered(&campaign.render_shard(&outcomes, shard, arguments.effort));
    }
    report_outcomes(outcomes, arguments.accept.then_some(&manifest), format, arguments.verbose)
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
    let mut accepting = None;
    if let Some(path) = &arguments.accept {
        let mut manifest = Manifest::enter(path.as_deref())?;
        manifest.apply(Overrides { effort, ..Overrides::default() });
        let options = CampaignOptions { selection, ..CampaignOptions::default() };
        Campaign::prepare(&manifest, &options)?.require_own(shards)?;
        accepting = Some(manifest);
    }
    report_outcomes(outcomes, accepting.as_ref(), arguments.format.into(), arguments.verbose)
}

pub(crate) fn mutate_command(arguments: &MutateArguments) -> CommandResult {
    let input = &arguments.input;
    let options = arguments.options();
    prepare_to_search(options.check.solver.jit);
    let compiling = Options { negating: options.check.negating(), ..Options::default() };
    let outcome = LoadedProgram::compile_files(&input.files, compiling, &input.loader());
    let original = with_warnings(outcome, input.warnings())?;
    print_rendered(&test_mutants(&original, &options)?)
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
