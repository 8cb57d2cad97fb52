//! What a command does before it searches: loading the program, and taking over Ctrl-C.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use gainsay_compiler::Options;

use super::arguments::Input;
use super::error::CommandError;
use crate::campaign::{Manifest, ManifestError};
use crate::engine::{CheckOptions, INTERRUPTED, Jit};
use crate::program::{FileLoader, LoadError, LoadedProgram, OttFlags, Warnings, Watchlist};
use crate::report::{SuiteName, UnloadedSuite, messages_have_colour, print_message, print_styled_message};

/// Prints the warnings that are wanted, or has the error print them among its own messages.
pub(super) fn with_warnings(
    outcome: Result<LoadedProgram, LoadError>,
    wanted: Warnings,
) -> Result<LoadedProgram, CommandError> {
    let loaded = outcome.map_err(|error| CommandError::Load(Box::new(error), wanted))?;
    for warning in loaded.warnings(wanted, messages_have_colour()) {
        print_styled_message(&warning);
    }
    Ok(loaded)
}

pub(super) fn warn_of_stale_code(path: &Path) {
    let path = path.display();
    print_message(&format!("warning: the code in `{path}` is not that of its rules, so they were compiled again"));
}

pub(super) fn load_input(
    input: &Input,
    options: Options<'_>,
    loader: &FileLoader,
) -> Result<LoadedProgram, CommandError> {
    let outcome = LoadedProgram::open(&input.files, options, loader, warn_of_stale_code);
    with_warnings(outcome, input.warnings())
}

/// A program of a manifest, with the options that it is to be searched with.
pub(super) struct LoadedSuite {
    pub name: SuiteName,
    pub loaded: LoadedProgram,
    pub options: CheckOptions,
}

/// Moves to the folder of the nearest manifest, and loads its programs. `with_flags` gives each its options, from those
/// of its suite. One that does not load has its errors printed.
pub(super) fn load_suites(
    input: &Input,
    watchlist: &Watchlist,
    with_flags: impl Fn(CheckOptions) -> CheckOptions,
) -> Result<(Vec<LoadedSuite>, Vec<UnloadedSuite>), CommandError> {
    let libraries: Vec<PathBuf> = input.libraries.iter().map(|folder| absolute(folder)).collect::<Result<_, _>>()?;
    let manifest = Manifest::enter(None, watchlist).map_err(|error| match error {
        ManifestError::NotFound => CommandError::NoProgram,
        other => other.into(),
    })?;
    let flags = OttFlags::from(input.ott);
    let (mut suites, mut unloaded) = (Vec::new(), Vec::new());
    for mut run in manifest.runs {
        run.libraries.extend_from_slice(&libraries);
        run.ott = run.ott.or(flags);
        let options = with_flags(run.options);
        let compiling = Options { negating: options.negating(), ..Options::default() };
        let outcome = LoadedProgram::compile_files(&run.files, compiling, &run.loader(watchlist));
        match with_warnings(outcome, input.warnings()) {
            Ok(loaded) => suites.push(LoadedSuite { name: run.name(), loaded, options }),
            Err(error) => {
                error.print();
                unloaded.push(UnloadedSuite { name: run.name(), problem: error.to_string() });
            }
        }
    }
    Ok((suites, unloaded))
}

/// A path that means the same after a move to the folder of a manifest.
pub(super) fn absolute(path: &Path) -> Result<PathBuf, CommandError> {
    std::path::absolute(path).map_err(|cause| CommandError::BadPath { path: path.to_owned(), cause })
}

/// From here on, the first Ctrl-C ends the search and keeps its results. Before this there are none to keep, so it ends
/// even a long compilation at once.
pub(super) fn prepare_to_search(jit: Jit) {
    if jit == Jit::On && !cfg!(feature = "jit") {
        print_message("warning: this build has no JIT, so everything is interpreted");
    }
    // On a second Ctrl-C, or if no handler can be set, the process ends as usual.
    _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
}
