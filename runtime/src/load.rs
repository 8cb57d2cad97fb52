//! A program, from its files to its code.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use gainsay_compiler::characters::one_line;
use gainsay_compiler::{Compilation, Diagnostic, Loader, Options, Program, Source, Sources, compile_with};

use crate::bundle::{Bundle, Recorder};
use crate::bytecode::{self, BytecodeFile};
use crate::input::{self, Files};
use crate::report::{errors_have_colour, tell, tell_styled};
use crate::text::composed;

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

impl Showing {
    pub fn unless(no_warnings: bool) -> Self {
        if no_warnings { Self::Errors } else { Self::All }
    }
}

pub(crate) struct Loaded {
    pub program: Program,
    pub sources: Sources,
    pub bundle: Bundle,
    pub negated: Option<String>,
    pub asked_type: Option<String>,
    warnings: Vec<Diagnostic>,
    goals: Vec<String>,
    traced: OnceLock<Option<Program>>,
}

/// Why a program does not load.
pub(crate) enum Refusal {
    Unreadable(Vec<String>),
    Rejected(Vec<Diagnostic>, Sources),
}

impl Refusal {
    pub fn messages(&self, showing: Showing, colour: bool) -> Vec<String> {
        match self {
            Self::Unreadable(causes) => causes.iter().map(|cause| format!("error: {}", one_line(cause))).collect(),
            Self::Rejected(diagnostics, sources) => render(diagnostics, sources, showing, colour),
        }
    }

    pub fn show(&self, showing: Showing) {
        self.messages(showing, errors_have_colour()).iter().for_each(|message| tell_styled(message));
    }
}

enum Content {
    Text(Source),
    Bytecode(BytecodeFile),
}

fn read_each(paths: &[PathBuf], loader: &Files) -> Result<Vec<Content>, Refusal> {
    let (mut contents, mut causes) = (Vec::new(), Vec::new());
    for path in paths {
        let path = &input::locate(Path::new(""), path);
        loader.note(path);
        let content = input::read_bytes(path).and_then(|bytes| match bytecode::is_bytecode(path, &bytes) {
            true => {
                BytecodeFile::decode(&bytes).map(Content::Bytecode).map_err(|cause| input::unreadable(path, &cause))
            }
            false if path.extension().is_some_and(|it| it == "toml") => {
                Err(input::unreadable(path, "it is not a program; `gainsay test` runs a manifest"))
            }
            false => input::source(path, &bytes).map(Content::Text),
        });
        _ = content.map(|content| contents.push(content)).map_err(|cause| causes.push(cause));
    }
    if causes.is_empty() { Ok(contents) } else { Err(Refusal::Unreadable(causes)) }
}

fn texts(contents: Vec<Content>, loader: &Files) -> Vec<Source> {
    let texts = contents.into_iter().flat_map(|content| match content {
        Content::Text(source) => vec![source],
        Content::Bytecode(file) => {
            let Bundle { files, uses } = file.into_bundle();
            loader.embed(uses);
            files
        }
    });
    texts.collect()
}

/// The texts of the files. A bytecode file gives those that it was compiled from.
pub(crate) fn try_read(paths: &[PathBuf], loader: &Files) -> Result<Vec<Source>, Refusal> {
    Ok(texts(read_each(paths, loader)?, loader))
}

/// The same, but it says why each file that cannot be read cannot.
pub(crate) fn read(paths: &[PathBuf], loader: &Files) -> Option<Vec<Source>> {
    try_read(paths, loader).map_err(|refusal| refusal.show(Showing::Errors)).ok()
}

/// Text that is in no file.
pub(crate) fn inline(name: String, text: String) -> Source {
    Source { path: name.clone(), identity: name, text: composed(&text) }
}

impl Loaded {
    fn of(program: Program, sources: Sources, bundle: Bundle) -> Self {
        let (warnings, goals, traced) = Default::default();
        Self { program, sources, bundle, negated: None, asked_type: None, warnings, goals, traced }
    }

    pub fn compile(files: Vec<Source>, options: Options<'_>, loader: &dyn Loader) -> Result<Self, Refusal> {
        let goals: Vec<String> = options.goals.iter().map(|goal| composed(goal)).collect();
        let type_of = options.type_of.map(composed);
        let options = Options { goals: &goals, type_of: type_of.as_deref(), ..options };
        let recorder = Recorder { loader, uses: Default::default() };
        let Compilation { program, diagnostics, sources, negated, asked_type } =
            compile_with(files.clone(), options, &recorder);
        let Some(program) = program else { return Err(Refusal::Rejected(diagnostics, sources)) };
        let loaded = Self::of(program, sources, Bundle { files, uses: recorder.uses.into_inner() });
        Ok(Self { negated, asked_type, warnings: diagnostics, goals, ..loaded })
    }

    /// Compiles `files` and shows their diagnostics. Returns `None` if they do not load.
    pub fn new(files: Vec<Source>, options: Options<'_>, loader: &Files, showing: Showing) -> Option<Self> {
        shown(Self::compile(files, options, loader), showing)
    }

    /// The machine relies on more than its verifier can see, such as the types of terms. So unless a
    /// bytecode file is trusted, its code is checked against what its own texts compile to.
    pub fn open(paths: &[PathBuf], options: Options<'_>, loader: &Files, is_trusted: bool) -> Result<Self, Refusal> {
        let contents = read_each(paths, loader)?;
        let [Content::Bytecode(file)] = &contents[..] else {
            return Self::compile(texts(contents, loader), options, loader);
        };
        let compile = |options: Options<'_>| Self::compile(file.bundle.files.clone(), options, &file.bundle);
        let mut loaded = match is_trusted.then(|| file.program()).flatten() {
            Some((program, sources)) => Self::of(program, sources, file.bundle.clone()),
            None => {
                let compiled = compile(bytecode::OPTIONS)?;
                if file.differs_from(&compiled.program) {
                    let path = paths[0].display();
                    tell(&format!(
                        "warning: the code in `{path}` is not that of its rules, so they were compiled again"
                    ));
                }
                compiled
            }
        };
        if !bytecode::adapt(&mut loaded.program, options) {
            loaded = compile(options)?;
        }
        // The rules had their warnings when the file was made.
        loaded.warnings.retain(|warning| is_about_a_goal(warning, &loaded.sources));
        Ok(loaded)
    }

    /// Whether to write to `path` would destroy a source, of this program or another.
    pub fn has_source_at(&self, path: &Path) -> bool {
        path.extension().is_some_and(|it| it == "apl") || self.is_read_from(path)
    }

    pub fn is_read_from(&self, path: &Path) -> bool {
        let identity = path.canonicalize().map(|path| path.display().to_string()).ok();
        self.sources.written().any(|it| identity.as_ref() == Some(&it.identity))
    }

    pub fn warnings(&self, showing: Showing, colour: bool) -> Vec<String> {
        render(&self.warnings, &self.sources, showing, colour)
    }

    /// The same program with notes in it. It is compiled apart, so that the search pays nothing for them.
    pub fn traced(&self) -> Option<&Program> {
        let options = Options { goals: &self.goals, is_traced: true, ..Options::default() };
        self.traced.get_or_init(|| compile_with(self.bundle.files.clone(), options, &self.bundle).program).as_ref()
    }
}

/// Shows the diagnostics.
pub(crate) fn shown(outcome: Result<Loaded, Refusal>, showing: Showing) -> Option<Loaded> {
    let loaded = outcome.map_err(|refusal| refusal.show(showing)).ok()?;
    loaded.warnings(showing, errors_have_colour()).iter().for_each(|warning| tell_styled(warning));
    Some(loaded)
}

fn is_about_a_goal(diagnostic: &Diagnostic, sources: &Sources) -> bool {
    sources.position(diagnostic.span).path == "<query>"
}

fn render(diagnostics: &[Diagnostic], sources: &Sources, showing: Showing, colour: bool) -> Vec<String> {
    let is_wanted = |diagnostic: &&Diagnostic| match showing {
        _ if diagnostic.is_error() => true,
        Showing::ErrorsAndGoals => is_about_a_goal(diagnostic, sources),
        _ => showing == Showing::All,
    };
    let mut wanted: Vec<&Diagnostic> = diagnostics.iter().filter(is_wanted).collect();
    let left_out = wanted.len().saturating_sub(MAX_DIAGNOSTICS);
    if left_out > 0 {
        wanted.sort_by_key(|diagnostic| !diagnostic.is_error());
    }
    let rendered = wanted.iter().take(MAX_DIAGNOSTICS).map(|diagnostic| diagnostic.render(sources, colour) + "\n");
    rendered.chain((left_out > 0).then(|| format!("and {left_out} more errors or warnings"))).collect()
}
