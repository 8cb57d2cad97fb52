//! A program, from its files to its code.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};

use gainsay_compiler::characters::one_line;
use gainsay_compiler::{
    Compilation, Diagnostic, Edit, Elaborated, Import, Importing, Loader, Options, Program, Source, Sources,
    compile_with,
};
use gainsay_vm::support::lock;
use similar::TextDiff;

use super::bytecode;
use super::diagnostics::{Warnings, is_about_a_goal, render_diagnostics};
use super::encoding::composed;
use super::loader::FileLoader;
use super::read::{FileContent, ReadError, file_identity, is_source_path, locate, read_content};
use super::texts::{ProgramTexts, RecordingLoader};

pub(crate) struct LoadedProgram {
    pub program: Program,
    pub sources: Sources,
    pub texts: ProgramTexts,
    negated: Option<String>,
    /// The type of the term in `Options::type_of`.
    pub asked_type: Option<String>,
    /// If it was compiled from Ott files just now.
    pub import: Option<Import>,
    importing: Importing,
    warnings: Vec<Diagnostic>,
    goals: Vec<String>,
    /// For `Options::will_trace`, until it has been traced.
    elaborated: Mutex<Option<Elaborated>>,
    traced: OnceLock<Option<Program>>,
}

/// Why a program does not load. It displays as its errors, with no colour and no warnings.
pub(crate) enum LoadError {
    /// One for each file that cannot be read.
    Unreadable(Vec<ReadError>),
    Rejected(Vec<Diagnostic>, Sources),
}

impl LoadError {
    pub fn messages(&self, warnings: Warnings, colour: bool) -> Vec<String> {
        match self {
            Self::Unreadable(errors) => {
                errors.iter().map(|error| format!("error: {}", one_line(&error.to_string()))).collect()
            }
            Self::Rejected(diagnostics, sources) => render_diagnostics(diagnostics, sources, warnings, colour),
        }
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.messages(Warnings::Hidden, false).join("\n"))
    }
}

impl fmt::Debug for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for LoadError {}

fn read_contents(paths: &[PathBuf], loader: &FileLoader) -> Result<Vec<FileContent>, LoadError> {
    let (mut contents, mut errors) = (Vec::new(), Vec::new());
    for path in paths {
        let path = locate(Path::new(""), path);
        loader.will_read(&path);
        match read_content(&path) {
            Ok(content) => contents.push(content),
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() { Ok(contents) } else { Err(LoadError::Unreadable(errors)) }
}

fn sources_of(paths: &[PathBuf], contents: Vec<FileContent>, loader: &FileLoader) -> Vec<Source> {
    let mut sources = Vec::from_iter(loader.ott.as_source());
    for (path, content) in paths.iter().zip(contents) {
        match content {
            FileContent::Text(source) => sources.push(source),
            FileContent::Bytecode(file) => sources.extend(loader.embed(path, file.texts)),
        }
    }
    sources
}

/// The texts of the files. A bytecode file gives those that it was compiled from.
pub(crate) fn read_texts(paths: &[PathBuf], loader: &FileLoader) -> Result<Vec<Source>, LoadError> {
    Ok(sources_of(paths, read_contents(paths, loader)?, loader))
}

impl LoadedProgram {
    fn new(program: Program, sources: Sources, texts: ProgramTexts) -> Self {
        Self {
            program,
            sources,
            texts,
            negated: None,
            asked_type: None,
            import: None,
            importing: Importing::RulesOnly,
            warnings: Vec::new(),
            goals: Vec::new(),
            elaborated: Mutex::default(),
            traced: OnceLock::new(),
        }
    }

    pub fn compile(files: Vec<Source>, options: Options<'_>, loader: &dyn Loader) -> Result<Self, LoadError> {
        let goals: Vec<String> = options.goals.iter().map(|goal| composed(goal)).collect();
        let type_of = options.type_of.map(composed);
        let options = Options { goals: &goals, type_of: type_of.as_deref(), ..options };
        let recorder = RecordingLoader { loader, uses: Default::default() };
        let Compilation { program, diagnostics, sources, negated, asked_type, import, elaborated, .. } =
            compile_with(files.clone(), options, &recorder);
        let Some(program) = program else { return Err(LoadError::Rejected(diagnostics, sources)) };
        let loaded = Self::new(program, sources, ProgramTexts { files, uses: recorder.uses.into_inner() });
        let (importing, elaborated) = (options.importing, Mutex::new(elaborated));
        Ok(Self { negated, asked_type, import, importing, warnings: diagnostics, goals, elaborated, ..loaded })
    }

    /// Compiles the texts of some files. The code in a bytecode file is not used.
    pub fn compile_files(paths: &[PathBuf], options: Options<'_>, loader: &FileLoader) -> Result<Self, LoadError> {
        Self::compile(read_texts(paths, loader)?, options, loader)
    }

    /// Like `compile_files`, but the code of a bytecode file that stands alone is run, if it can be.
    /// Otherwise its texts are compiled, and `on_stale_code` is called if that gives other code than the file holds.
    pub fn open(
        paths: &[PathBuf],
        options: Options<'_>,
        loader: &FileLoader,
        on_stale_code: impl FnOnce(&Path),
    ) -> Result<Self, LoadError> {
        let mut contents = read_contents(paths, loader)?;
        let is_alone = contents.len() == 1 && loader.ott.as_source().is_none();
        let Some(FileContent::Bytecode(file)) =
            contents.pop_if(|it| is_alone && matches!(it, FileContent::Bytecode(_)))
        else {
            return Self::compile(sources_of(paths, contents, loader), options, loader);
        };
        let compile = |texts: &ProgramTexts, options: Options<'_>| Self::compile(texts.files.clone(), options, texts);
        let mut loaded = if let Some((program, sources)) = file.program() {
            Self::new(program, sources, file.texts)
        } else {
            let compiled = compile(&file.texts, Options { will_trace: options.will_trace, ..bytecode::OPTIONS })?;
            if file.differs_from(&compiled.program) {
                on_stale_code(&paths[0]);
            }
            compiled
        };
        if !bytecode::adapt(&mut loaded.program, options) {
            loaded = compile(&loaded.texts, options)?;
        }
        // The rules had their warnings when the file was made.
        loaded.warnings.retain(|warning| is_about_a_goal(warning, &loaded.sources));
        Ok(loaded)
    }

    /// The same program after `edit`. No file is read or written.
    pub fn edited(&self, edit: &Edit, options: Options<'_>) -> Result<Self, LoadError> {
        let (_, after) = edit.apply(&self.sources);
        let mut texts = self.texts.clone();
        for source in texts.sources_mut().filter(|it| it.identity == after.identity) {
            source.text.clone_from(&after.text);
        }
        Self::compile(texts.files.clone(), options, &texts)
    }

    /// With no context, as `patch` and `git apply --unidiff-zero` take it.
    pub fn diff(&self, edit: &Edit) -> String {
        let (before, after) = edit.apply(&self.sources);
        let diff = TextDiff::from_lines(&before.text, &after.text);
        diff.unified_diff().context_radius(0).header(&before.path, &after.path).to_string()
    }

    /// The program with its negations, as source. It must have been compiled with `Negating::Everything`.
    pub fn into_negated(self) -> String {
        self.negated.expect("the compiler prints the negations when it derives them all")
    }

    /// The bytes of a `.gsb` file. It must have been compiled with `bytecode::OPTIONS`.
    pub fn to_bytecode(&self) -> Vec<u8> {
        bytecode::encode(&self.program, &self.sources, &self.texts)
    }

    /// Whether to write to `path` would destroy a source, of this program or another.
    pub fn has_source_at(&self, path: &Path) -> bool {
        is_source_path(path) || self.is_read_from(path)
    }

    pub fn has_ott(&self) -> bool {
        self.sources.all().any(Source::is_ott)
    }

    pub fn is_read_from(&self, path: &Path) -> bool {
        file_identity(path).is_some_and(|identity| self.sources.written().any(|it| it.identity == identity))
    }

    pub fn warnings(&self, wanted: Warnings, colour: bool) -> Vec<String> {
        render_diagnostics(&self.warnings, &self.sources, wanted, colour)
    }

    /// The same program with `note` instructions in it. Its code is apart, so that the search pays nothing for them.
    pub fn traced(&self) -> Option<&Program> {
        let trace = || {
            let options = Options { goals: &self.goals, importing: self.importing, ..Options::default() };
            let again = || Elaborated::again(self.texts.files.clone(), options, &self.texts, &self.sources);
            lock(&self.elaborated).take().or_else(again)?.traced(&self.program, &self.sources)
        };
        self.traced.get_or_init(trace).as_ref()
    }
}

#[cfg(test)]
mod tests {
    use gainsay_compiler::NoFiles;

    use super::*;
    use crate::program::inline_source;

    impl LoadedProgram {
        /// For the tests of every layer.
        pub(crate) fn of_text(text: &str) -> Self {
            Self::compile(vec![inline_source("test.apl".to_owned(), text)], bytecode::OPTIONS, &NoFiles).unwrap()
        }
    }

    #[test]
    fn each_unreadable_file_has_a_message() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        std::fs::write(path("rules.apl"), "").unwrap();
        std::fs::write(path("gainsay.toml"), "").unwrap();
        std::fs::write(path("short.gsb"), b"\x89GSB").unwrap();
        let paths = ["rules", "rules.apl", "gainsay.toml", "short.gsb", "*.apl"].map(path);
        let error = read_texts(&paths, &FileLoader::new(&[])).err().unwrap();
        assert_eq!(
            error.to_string().replace(&path("").display().to_string(), ""),
            "error: cannot read `rules`: there is no such file; did you mean `rules.apl`?\n\
             error: cannot read `gainsay.toml`: it is not a program; `gainsay test` runs a manifest\n\
             error: cannot read `short.gsb`: it is cut short; compile it again\n\
             error: cannot read `*.apl`: there is no such file; a pattern is not expanded here"
        );
    }
}
