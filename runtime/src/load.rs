//! A program, from its files to its code.

use std::path::PathBuf;
use std::sync::OnceLock;

use gainsay_compiler::{Compilation, Diagnostic, Options, Program, Source, Sources, compile_with};

use crate::input::{self, Files};
use crate::report::{show_diagnostic, tell};

/// A file that is not αProlog at all has an error on every line.
const MAX_DIAGNOSTICS: usize = 50;

/// Which diagnostics to show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Showing {
    All,
    Errors,
    /// And the warnings about a goal that was typed in.
    ErrorsAndGoals,
}

pub(crate) struct Loaded<'l> {
    pub program: Program,
    pub sources: Sources,
    pub negated: Option<String>,
    pub asked_type: Option<String>,
    files: Vec<Source>,
    options: Options<'l>,
    loader: &'l Files,
    traced: OnceLock<Option<Program>>,
}

/// Says why each file that cannot be read cannot.
pub(crate) fn read(paths: &[PathBuf], loader: &Files) -> Option<Vec<Source>> {
    let read = paths.iter().map(|path| {
        loader.note(path);
        input::read(path).map_err(|cause| tell(&format!("error: {cause}"))).ok()
    });
    read.collect::<Vec<_>>().into_iter().collect()
}

/// Text that is in no file.
pub(crate) fn inline(name: String, text: String) -> Source {
    Source { path: name.clone(), identity: name, text }
}

impl<'l> Loaded<'l> {
    /// Compiles `files` and shows their diagnostics. Returns `None` if they do not load.
    pub fn new(files: Vec<Source>, options: Options<'l>, loader: &'l Files, showing: Showing) -> Option<Self> {
        let Compilation { program, mut diagnostics, sources, negated, asked_type } =
            compile_with(files.clone(), options, loader);
        diagnostics.retain(|diagnostic| match showing {
            _ if diagnostic.is_error() => true,
            Showing::ErrorsAndGoals => sources.position(diagnostic.span).path == "<query>",
            _ => showing == Showing::All,
        });
        show(diagnostics, &sources);
        Some(Self { program: program?, sources, negated, asked_type, files, options, loader, traced: OnceLock::new() })
    }

    /// The same program with notes in it. It is compiled apart, so that the search pays nothing for them.
    pub fn traced(&self) -> Option<&Program> {
        let options = Options { goals: self.options.goals, is_traced: true, ..Options::default() };
        self.traced.get_or_init(|| compile_with(self.files.clone(), options, self.loader).program).as_ref()
    }
}

fn show(mut diagnostics: Vec<Diagnostic>, sources: &Sources) {
    if diagnostics.len() > MAX_DIAGNOSTICS {
        diagnostics.sort_by_key(|diagnostic| !diagnostic.is_error());
    }
    diagnostics.iter().take(MAX_DIAGNOSTICS).for_each(|diagnostic| show_diagnostic(diagnostic, sources));
    if diagnostics.len() > MAX_DIAGNOSTICS {
        tell(&format!("and {} more errors or warnings", diagnostics.len() - MAX_DIAGNOSTICS));
    }
}
