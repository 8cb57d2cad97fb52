//! `gainsay compile`, for one program or for every run of a manifest.

use std::path::{Path, PathBuf};

use gainsay_compiler::characters::one_line;
use gainsay_vm::support::Set;

use super::manifest::{Manifest, Run, label, scratch};
use crate::arguments::CompileArguments;
use crate::input::Files;
use crate::load::{self, Loaded, Refusal, Showing};
use crate::report::{self, Status, counted, errors_have_colour, or_tell, tell_styled};
use crate::store::{self, Keeping};
use crate::{bytecode, jobs};

/// From the texts, so that a bytecode file's own code is never carried over.
fn load(files: &[PathBuf], libraries: &[PathBuf]) -> Result<Loaded, Refusal> {
    let loader = Files::new(libraries);
    Loaded::compile(load::try_read(files, &loader)?, bytecode::OPTIONS, &loader)
}

pub(crate) fn compile(arguments: &CompileArguments) -> Option<Status> {
    if let Some(manifest) = &arguments.manifest {
        return compile_all(manifest, arguments);
    }
    let loaded = load::shown(load(&arguments.files, &arguments.libraries), Showing::unless(arguments.no_warnings))?;
    let output = arguments.output.clone().or_else(|| Some(arguments.files.last()?.with_extension("gsb")))?;
    if loaded.has_source_at(&output) && !bytecode::is_bytecode(&output, &[]) {
        return or_tell(Err(format!("`{}` is a source file; `-o` takes a name such as `out.gsb`", output.display())));
    }
    or_tell(store::write(&output, &bytecode::encode(&loaded), Keeping::Derived)).map(|()| Status::AsExpected)
}

fn compile_all(manifest: &Path, arguments: &CompileArguments) -> Option<Status> {
    let absolute =
        |path: &PathBuf| or_tell(std::path::absolute(path).map_err(|error| format!("`{}`: {error}", path.display())));
    let folder = match &arguments.output {
        Some(output) => Some(absolute(output)?),
        None => None,
    };
    let libraries: Vec<PathBuf> = arguments.libraries.iter().map(absolute).collect::<Option<_>>()?;
    let manifest = or_tell(Manifest::enter(Some(manifest)))?;
    let folder = folder.unwrap_or_else(|| scratch("bytecode"));
    let (showing, colour) = (Showing::unless(arguments.no_warnings), errors_have_colour());
    let compile_one = |run: &Run| -> Result<Vec<String>, Vec<String>> {
        let input = &run.arguments.input;
        let output = folder.join(format!("{}.gsb", run.stem));
        let loaded = load(&input.files, &[&input.libraries[..], &libraries].concat()).map_err(|refusal| {
            // What an earlier compilation left would pass for this one.
            _ = std::fs::remove_file(&output);
            refusal.messages(showing, colour)
        })?;
        store::write_deep(&output, &bytecode::encode(&loaded), Keeping::Derived)
            .map_err(|cause| vec![format!("error: {}", one_line(&cause))])?;
        Ok(loaded.warnings(showing, colour))
    };
    let results = jobs::map(&manifest.runs, jobs::threads(arguments.jobs), compile_one);
    // Variants share files, and so their mistakes.
    let mut seen = Set::default();
    results
        .iter()
        .flat_map(|(Ok(all) | Err(all))| all)
        .filter(|&message| seen.insert(message))
        .for_each(|it| tell_styled(it));
    let failed = manifest.runs.iter().zip(&results).filter(|(_, result)| result.is_err());
    let failed: Vec<String> = failed.map(|(run, _)| label(&run.suite, run.variant.as_deref())).collect();
    let shown = one_line(&arguments.output.as_ref().unwrap_or(&folder).to_string_lossy());
    let status =
        report::print(&format!("compiled {} to {shown}\n", counted((results.len() - failed.len()) as u64, "program")));
    match failed.len() {
        0 => Some(status),
        count => or_tell(Err(format!("{} did not compile: {}", counted(count as u64, "program"), failed.join(", ")))),
    }
}
