//! Reads one file, or says in a person's terms why it cannot be read.

use std::io;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use gainsay_compiler::Source;

use super::bytecode::{BytecodeError, BytecodeFile, is_bytecode};
use super::encoding;
use super::encoding::{EncodingError, composed, decomposed};

/// Compiling takes a hundred times as much memory as the text.
const MAX_FILE_BYTES: usize = 128 << 20;

#[derive(Debug, thiserror::Error)]
#[error("cannot read `{}`: {cause}", path.display())]
pub(crate) struct ReadError {
    path: PathBuf,
    cause: ReadCause,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum ReadCause {
    #[error("there is no such file")]
    Missing,
    #[error("there is no such file; {0}")]
    Misnamed(PathMistake),
    #[error("it is a folder")]
    Folder,
    #[error("it is larger than {} MB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("it is not a program; `gainsay test` runs a manifest")]
    Manifest,
    #[error(transparent)]
    Encoding(#[from] EncodingError),
    #[error(transparent)]
    Bytecode(#[from] BytecodeError),
    #[error(transparent)]
    System(io::Error),
}

/// The likely reason that a path names no file.
#[derive(Debug, thiserror::Error)]
pub(super) enum PathMistake {
    #[error("did you mean `{}`?", .0.display())]
    SimilarName(PathBuf),
    /// In a manifest's string, the backslash of `lib\rules.apl` starts an escape.
    #[error("write `/` between folders")]
    ControlCharacter,
    #[error("a pattern is not expanded here")]
    Pattern,
}

impl ReadError {
    pub(super) fn new(path: &Path, cause: impl Into<ReadCause>) -> Self {
        Self { path: path.to_owned(), cause: cause.into() }
    }
}

/// Where `name` is in `folder`, whichever way the file system and the text that names it hold accents.
pub(super) fn locate(folder: &Path, name: &Path) -> PathBuf {
    let written = folder.join(name);
    if let Some(name) = name.to_str()
        && !name.is_ascii()
        && !written.exists()
    {
        for spelling in [composed(name), decomposed(name)] {
            let path = folder.join(spelling);
            if path.exists() {
                return path;
            }
        }
    }
    written
}

pub(super) enum FileContent {
    Text(Source),
    Bytecode(BytecodeFile),
}

/// Reads a file of a program.
pub(super) fn read_content(path: &Path) -> Result<FileContent, ReadError> {
    let bytes = read_bytes(path)?;
    if is_bytecode(path, &bytes) {
        BytecodeFile::decode(&bytes).map(FileContent::Bytecode).map_err(|cause| ReadError::new(path, cause))
    } else if path.extension().is_some_and(|it| it == "toml") {
        Err(ReadError::new(path, ReadCause::Manifest))
    } else {
        decode_source(path, &bytes).map(FileContent::Text)
    }
}

/// Reads a file's text, with its accents composed.
pub(crate) fn read_source(path: &Path) -> Result<Source, ReadError> {
    decode_source(path, &read_bytes(path)?)
}

/// Reads a file's text with its accents as they are, for a file that has paths in it.
pub(crate) fn read_verbatim(path: &Path) -> Result<Source, ReadError> {
    decode_verbatim(path, &read_bytes(path)?)
}

/// Identifiers that look the same must be the same, so accents are composed.
pub(crate) fn decode_source(path: &Path, bytes: &[u8]) -> Result<Source, ReadError> {
    let source = decode_verbatim(path, bytes)?;
    Ok(Source { text: composed(&source.text), ..source })
}

fn decode_verbatim(path: &Path, bytes: &[u8]) -> Result<Source, ReadError> {
    let text = encoding::decode(bytes).map_err(|cause| ReadError::new(path, cause))?;
    let shown = path.display().to_string();
    let identity = file_identity(path).unwrap_or_else(|| shown.clone());
    Ok(Source { path: shown, identity, text })
}

/// Whether `path` is named as a source is. There need be no such file.
pub(crate) fn is_source_path(path: &Path) -> bool {
    Source::is_ott_path(path) || path.extension().is_some_and(|it| it.eq_ignore_ascii_case("apl"))
}

/// Text that is in no file.
pub(crate) fn inline_source(name: String, text: &str) -> Source {
    Source { path: name.clone(), identity: name, text: composed(text) }
}

/// The same for every path to one file. Returns `None` if there is no file.
pub(crate) fn file_identity(path: &Path) -> Option<String> {
    Some(path.canonicalize().ok()?.display().to_string())
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    let cause = match read_within_limit(path) {
        Ok(Some(bytes)) => return Ok(bytes),
        Ok(None) => ReadCause::TooLarge,
        Err(error) => match error.kind() {
            ErrorKind::NotFound => likely_mistake(path).map_or(ReadCause::Missing, ReadCause::Misnamed),
            ErrorKind::IsADirectory => ReadCause::Folder,
            _ => ReadCause::System(error),
        },
    };
    Err(ReadError::new(path, cause))
}

/// Returns `None` for a file beyond the limit. It reads no more than that, even from a pipe with no end.
fn read_within_limit(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let file = std::fs::File::open(path)?;
    let limit = MAX_FILE_BYTES as u64;
    let mut bytes = Vec::new();
    if file.metadata()?.len() > limit || file.take(limit + 1).read_to_end(&mut bytes)? > MAX_FILE_BYTES {
        return Ok(None);
    }
    Ok(Some(bytes))
}

fn likely_mistake(missing: &Path) -> Option<PathMistake> {
    let shown = missing.to_string_lossy();
    if let Some(other) = similar_file(missing) {
        Some(PathMistake::SimilarName(other))
    } else if shown.contains(char::is_control) {
        Some(PathMistake::ControlCharacter)
    } else if shown.contains('*') {
        Some(PathMistake::Pattern)
    } else {
        None
    }
}

/// A file whose name differs in case, or has an extension that was left out or that an editor added.
fn similar_file(path: &Path) -> Option<PathBuf> {
    let wanted = path.file_name()?.to_str()?.to_lowercase();
    let is_alike =
        |name: &str| name.strip_prefix(&wanted).is_some_and(|rest| ["", ".apl", ".ott", ".txt"].contains(&rest));
    let names = std::fs::read_dir(std::path::absolute(path).ok()?.parent()?).ok()?.flatten().map(|it| it.file_name());
    let alike = names.filter(|name| is_alike(&name.to_string_lossy().to_lowercase()));
    alike.map(|name| path.with_file_name(name)).filter(|other| other.is_file()).min()
}
