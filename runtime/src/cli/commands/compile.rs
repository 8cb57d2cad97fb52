//! `gainsay compile`, for one program or for every run of a manifest.

use std::path::{Path, PathBuf};

use gainsay_compiler::characters::one_line;
use indexmap::IndexSet;

use crate::campaign::{CompileError, Manifest, compile_run, scratch_path};
use crate::cli::arguments::{CompileArguments, warnings_unless};
use crate::cli::error::{CommandError, CommandResult, WorstStatus};
use crate::cli::startup::{absolute, with_warnings};
use crate::engine::{thread_count, threads};
use crate::program::{Durability, FileLoader, LoadedProgram, Watchlist, bytecode, write_whole_file};
use crate::report::{Status, counted, messages_have_colour, print_output, print_styled_message};

pub(crate) fn compile_command(arguments: &CompileArguments) -> CommandResult {
    if let Some(manifest) = &arguments.manifest {
        return compile_manifest(manifest, arguments);
    }
    let loader = FileLoader::new(&arguments.libraries).reading_ott(arguments.ott.into());
    let outcome = LoadedProgram::compile_files(&arguments.files, bytecode::OPTIONS, &loader);
    let loaded = with_warnings(outcome, warnings_unless(arguments.no_warnings))?;
    let output = match &arguments.output {
        Some(output) => output.clone(),
        None => arguments.files.last().expect("clap requires a file or a manifest").with_extension("gsb"),
    };
    if loaded.has_source_at(&output) && !bytecode::is_bytecode(&output, &[]) {
        return Err(CommandError::OutputIsSource { path: output, advice: "`-o` takes a name such as `out.gsb`" });
    }
    write_whole_file(&output, &loaded.to_bytecode(), Durability::Synced)?;
    Ok(Status::AsExpected)
}

fn compile_manifest(manifest: &Path, arguments: &CompileArguments) -> CommandResult {
    // Reading the manifest moves to its folder, so the paths that were given are made absolute first.
    let folder = arguments.output.as_deref().map(absolute).transpose()?;
    let libraries: Vec<PathBuf> = arguments.libraries.iter().map(|path| absolute(path)).collect::<Result<_, _>>()?;
    let manifest = Manifest::enter(Some(manifest), &Watchlist::default())?;
    let folder = folder.unwrap_or_else(|| scratch_path("bytecode"));
    let wanted = warnings_unless(arguments.no_warnings);
    let colour = messages_have_colour();
    let results = threads::map(&manifest.runs, thread_count(arguments.jobs), |run| {
        compile_run(run, &folder, &libraries).map(|loaded| loaded.warnings(wanted, colour))
    });

    // Variants share files, and so their mistakes. Each is shown once.
    let mut messages = IndexSet::new();
    let mut failed = Vec::new();
    for (run, result) in manifest.runs.iter().zip(results) {
        if result.is_err() {
            failed.push(run.label());
        }
        messages.extend(match result {
            Ok(warnings) => warnings,
            Err(CompileError::Load(error)) => error.messages(wanted, colour),
            Err(CompileError::Write(error)) => vec![format!("error: {}", one_line(&error.to_string()))],
        });
    }
    for message in &messages {
        print_styled_message(message);
    }
    let compiled = counted((manifest.runs.len() - failed.len()) as u64, "program");
    let shown = one_line(&arguments.output.as_ref().unwrap_or(&folder).to_string_lossy());
    let mut status = WorstStatus::default();
    status.go_on_after(print_output(&format!("compiled {compiled} to {shown}\n")));
    if failed.is_empty() { Ok(status.get()) } else { Err(CommandError::RunsDidNotCompile(failed)) }
}
