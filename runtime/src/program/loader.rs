//! Finds the files that `#use` names.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use gainsay_compiler::{Loader, Source};
use gainsay_vm::support::lock;

use super::embedded::{among_others, as_used, is_displaced};
use super::read::{FileContent, ReadError, inline_source, locate, read_content};
use super::texts::{ProgramTexts, Use};
use super::watchlist::Watchlist;

/// Reads each file once, so that every compilation with it sees the same text.
pub(crate) struct FileLoader {
    libraries: Vec<PathBuf>,
    pub(super) ott: OttFlags,
    watchlist: Watchlist,
    state: Mutex<LoaderState>,
}

/// How the Ott files of a program are read.
#[derive(Clone, Copy, Default)]
pub(crate) struct OttFlags {
    pub merges: bool,
    pub is_literal: bool,
}

impl OttFlags {
    /// Each flag that either has.
    pub fn or(self, other: Self) -> Self {
        Self { merges: self.merges || other.merges, is_literal: self.is_literal || other.is_literal }
    }

    /// The directives that say the same. As a text of the program, they are in its bytecode file and in its digests.
    pub(super) fn as_source(self) -> Option<Source> {
        let words = [(self.merges, "merge"), (self.is_literal, "literal")].into_iter().filter(|&(is_set, _)| is_set);
        let text: String = words.map(|(_, word)| format!("#ott {word}.\n")).collect();
        (!text.is_empty()).then(|| inline_source(format!("<built in>/{}", text.replace(['#', ' ', '\n'], "")), &text))
    }
}

#[derive(Default)]
struct LoaderState {
    seen: Vec<SeenPath>,
    /// What `#use` found when the bytecode files that were given were compiled.
    embedded: Vec<Use>,
}

/// A path that has been looked at, whether or not there is a file.
struct SeenPath {
    path: PathBuf,
    exists: bool,
    /// Present for a file that `#use` found.
    source: Option<Source>,
    /// If that is a bytecode file, what `#use` finds within it.
    embedded: Vec<Use>,
}

impl LoaderState {
    /// The answer to a `#use` that is in a bytecode file.
    fn embedded_use(&self, name: &str, used_from: &str) -> Option<&Use> {
        let mut found = Use::find(&self.embedded, name, used_from);
        for seen in &self.seen {
            found = found.or_else(|| Use::find(&seen.embedded, name, used_from));
            // A file that was read from the disk first keeps to the disk, whatever is embedded later.
            if seen.exists && seen.path.to_string_lossy() == used_from {
                break;
            }
        }
        found
    }

    /// Whether a `#use` in `source` could be taken for one in a bytecode file that has been read.
    fn has_embedded_user(&self, source: &Source) -> bool {
        let mut known = self.embedded.iter().chain(self.seen.iter().flat_map(|it| &it.embedded));
        known.any(|it| it.used_from == source.path)
    }

    /// Reads the file that is `index` among those seen, for a `#use`.
    fn read(&mut self, index: usize) -> Result<(), ReadError> {
        let path = &self.seen[index].path;
        let (source, embedded) = match read_content(path)? {
            FileContent::Text(source) => (source, Vec::new()),
            FileContent::Bytecode(file) => {
                as_used(path, among_others(path, file.texts, |it| self.has_embedded_user(it) || is_displaced(it)))
            }
        };
        self.seen[index].source = Some(source);
        self.seen[index].embedded = embedded;
        Ok(())
    }
}

impl FileLoader {
    /// `#use` looks beside the file that has it, then in `libraries`, and then in `APROLOG_LIBS`.
    pub fn new(libraries: &[PathBuf]) -> Self {
        let mut libraries = libraries.to_vec();
        if let Some(folders) = std::env::var_os("APROLOG_LIBS") {
            libraries.extend(std::env::split_paths(&folders));
        }
        Self { libraries, ott: OttFlags::default(), watchlist: Watchlist::default(), state: Mutex::default() }
    }

    pub fn reading_ott(self, ott: OttFlags) -> Self {
        Self { ott, ..self }
    }

    /// Has it add each path that it looks at to `watchlist`.
    pub fn watched_by(self, watchlist: &Watchlist) -> Self {
        Self { watchlist: watchlist.clone(), ..self }
    }

    fn look_at(&self, path: &Path) -> SeenPath {
        self.watchlist.add(path);
        SeenPath { path: path.to_owned(), exists: path.exists(), source: None, embedded: Vec::new() }
    }

    fn state(&self) -> MutexGuard<'_, LoaderState> {
        lock(&self.state)
    }

    /// Gives the files of the bytecode file at `path`, and from now on answers their `#use` directives from it.
    pub(super) fn embed(&self, path: &Path, texts: ProgramTexts) -> Vec<Source> {
        let mut state = self.state();
        let ProgramTexts { files, uses } = among_others(path, texts, |it| state.has_embedded_user(it));
        state.embedded.extend(uses);
        files
    }

    /// Notes a file of the program that no `#use` names. Call it before reading the file.
    pub(super) fn will_read(&self, path: &Path) {
        self.state().seen.push(self.look_at(path));
    }

    pub fn paths_seen(&self) -> usize {
        self.state().seen.len()
    }

    /// Forgets all but the first `count` paths, so that the others are read again.
    pub fn forget_paths_after(&self, count: usize) {
        self.state().seen.truncate(count);
    }

    fn find(&self, name: &str, used_from: &str) -> Result<Option<Source>, ReadError> {
        let state = &mut *self.state();
        if let Some(embedded) = state.embedded_use(name, used_from) {
            return Ok(embedded.found.clone());
        }
        // `used_from` is a path as it is shown, which has lost bytes if it is not Unicode.
        let user = state.seen.iter().map(|it| &it.path).find(|path| path.to_string_lossy() == used_from);
        let user = user.cloned().unwrap_or_else(|| used_from.into());
        for folder in user.parent().into_iter().chain(self.libraries.iter().map(PathBuf::as_path)) {
            let path = locate(folder, Path::new(name));
            let index = state.seen.iter().position(|it| it.path == path).unwrap_or(state.seen.len());
            if index == state.seen.len() {
                state.seen.push(self.look_at(&path));
            }
            if state.seen[index].source.is_none() && state.seen[index].exists && path.is_file() {
                state.read(index)?;
            }
            if let Some(source) = &state.seen[index].source {
                return Ok(Some(source.clone()));
            }
        }
        Ok(None)
    }
}

impl Loader for FileLoader {
    fn load(&self, name: &str, used_from: &str) -> Result<Option<Source>, Box<dyn std::error::Error>> {
        Ok(self.find(name, used_from)?)
    }
}
