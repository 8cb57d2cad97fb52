//! Writes the bytecode file for a run of a manifest.

use std::path::{Path, PathBuf};

use super::manifest::Run;
use crate::program::{Durability, FileLoader, LoadError, LoadedProgram, WriteError, bytecode, write_file_and_folders};

#[derive(Debug, thiserror::Error)]
pub(crate) enum CompileError {
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error(transparent)]
    Write(#[from] WriteError),
}

/// Writes the bytecode of `run` under `folder`, and gives the program. `libraries` come after the run's own.
pub(crate) fn compile_run(run: &Run, folder: &Path, libraries: &[PathBuf]) -> Result<LoadedProgram, CompileError> {
    let output = folder.join(format!("{}.gsb", run.stem));
    let loader = FileLoader::new(&[&run.libraries[..], libraries].concat()).reading_ott(run.ott);
    let loaded = LoadedProgram::compile_files(&run.files, bytecode::OPTIONS, &loader).inspect_err(|_| {
        // What an earlier compilation left would pass for this one.
        _ = std::fs::remove_file(&output);
    })?;
    write_file_and_folders(&output, &loaded.to_bytecode(), Durability::Unsynced)?;
    Ok(loaded)
}
