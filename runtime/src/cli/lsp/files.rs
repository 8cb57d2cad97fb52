//! The texts that the editor has open, which take the place of those on disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gainsay_compiler::{Loader, Source, Sources, Span};
use gainsay_vm::support::Map;
use lsp_types::{Location, Uri};

use super::text::{ColumnUnit, Text};
use super::uri::{path_of, uri_of};
use crate::program::{FileLoader, file_identity, read_verbatim};

#[derive(Clone)]
pub(super) struct Document {
    pub uri: Uri,
    /// Absolute, unless it is no file.
    pub path: PathBuf,
    /// That of its [`Source`].
    pub identity: String,
    pub version: i32,
    pub text: Arc<Text>,
}

impl Document {
    /// `language` says what a text that is no file is written in.
    pub fn new(uri: Uri, language: &str, version: i32, text: Text) -> Self {
        let extension = if language == "ott" { "ott" } else { "apl" };
        let path = path_of(&uri).unwrap_or_else(|| format!("{}.{extension}", uri.as_str()).into());
        Self { uri, identity: identity_of(&path), path, version, text: Arc::new(text) }
    }

    pub fn source(&self) -> Source {
        let (path, identity) = (self.path.display().to_string(), self.identity.clone());
        Source { path, identity, text: self.text.compiled.clone() }
    }
}

/// It stays the same when a new file is first saved.
pub(super) fn identity_of(path: &Path) -> String {
    let unsaved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    file_identity(path).unwrap_or_else(|| unsaved().as_deref().unwrap_or(path).display().to_string())
}

/// A clone is the files as they are at that moment.
#[derive(Clone, Default)]
pub(super) struct Files {
    /// By URI.
    pub open: BTreeMap<String, Document>,
    pub unit: ColumnUnit,
}

impl Files {
    pub fn with_identity(&self, identity: &str) -> Option<&Document> {
        self.open.values().find(|document| document.identity == identity)
    }

    /// The editor's own name for a file, which may have been opened since a [`Locator`] named it.
    pub fn current_uri<'u>(&'u self, uri: &'u Uri) -> &'u Uri {
        let open = path_of(uri).and_then(|path| self.with_identity(path.to_str()?));
        open.map_or(uri, |document| &document.uri)
    }
}

/// Finds files as `disk` does, and gives the editor's text of those that are open.
pub(super) struct EditorLoader<'l> {
    pub files: &'l Files,
    pub disk: FileLoader,
}

impl Loader for EditorLoader<'_> {
    fn load(&self, name: &str, used_from: &str) -> Result<Option<Source>, Box<dyn std::error::Error>> {
        let found = self.disk.load(name, used_from)?;
        Ok(found.map(|source| match self.files.with_identity(&source.identity) {
            Some(open) => Source { text: open.text.compiled.clone(), ..source },
            None => source,
        }))
    }
}

/// Tells where the spans of one program are in the editor.
pub(super) struct Locator {
    /// By identity.
    files: Map<String, (Uri, Arc<Text>)>,
}

impl Locator {
    /// `sources` were read from `files`.
    pub fn new(sources: &Sources, files: &Files) -> Self {
        let locate = |source: &Source| {
            if let Some(open) = files.with_identity(&source.identity) {
                return Some((open.uri.clone(), open.text.clone()));
            }
            // The editor will show its accents as they are on disk.
            let path = Path::new(&source.identity);
            let text = Text::new(&read_verbatim(path).ok()?.text, files.unit);
            (text.compiled == source.text).then_some((uri_of(path)?, Arc::new(text)))
        };
        Self { files: sources.written().filter_map(|it| Some((it.identity.clone(), locate(it)?))).collect() }
    }

    /// Returns `None` for a text that the editor cannot open, such as a built-in one.
    pub fn location(&self, span: Span, sources: &Sources) -> Option<Location> {
        let (uri, text) = self.files.get(&sources.file(span).identity)?;
        Some(Location::new(uri.clone(), text.range(span.range())))
    }
}
