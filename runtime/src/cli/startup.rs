//! What a command does before it searches: loading the program, and taking over Ctrl-C.

use std::path::Path;
use std::sync::atomic::Ordering;

use gainsay_compiler::Options;

use super::arguments::Input;
use super::error::CommandError;
use crate::engine::{INTERRUPTED, Jit};
use crate::program::{FileLoader, LoadError, LoadedProgram, Warnings};
use crate::report::{messages_have_colour, print_message, print_styled_message};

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
