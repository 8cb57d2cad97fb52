//! Reads programs from the file system. This is the one place where bytes become text.

use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};
use std::time::SystemTime;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use gainsay_compiler::{Loader, Source};

use crate::bundle::Use;
use crate::jobs::lock;

/// Compiling takes a hundred times as much memory as the text.
const MAX_FILE_BYTES: usize = 128 << 20;

/// It reads no more than the limit, even from a pipe with no end.
fn read_within_limit(path: &Path) -> std::io::Result<Vec<u8>> {
    let (file, mut bytes) = (std::fs::File::open(path)?, Vec::new());
    let limit = MAX_FILE_BYTES as u64;
    if file.metadata()?.len() > limit || file.take(limit + 1).read_to_end(&mut bytes)? > MAX_FILE_BYTES {
        return Err(std::io::Error::other(format!("it is larger than {} MB", MAX_FILE_BYTES >> 20)));
    }
    Ok(bytes)
}

/// Reads each file once, so that every compilation with it sees the same text.
pub(crate) struct Files {
    libraries: Vec<PathBuf>,
    seen: Mutex<Vec<Seen>>,
    /// What `#use` found when the bytecode files were compiled.
    embedded: Mutex<Vec<Use>>,
}

/// A path that has been looked at, whether or not there is a file.
struct Seen {
    path: PathBuf,
    stamp: Stamp,
    /// For one that `#use` found.
    source: Option<Source>,
}

type Stamp = Option<(Option<SystemTime>, u64)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|metadata| (metadata.modified().ok(), metadata.len()))
}

impl Files {
    pub fn new(libraries: &[PathBuf]) -> Self {
        let from_environment = std::env::var_os("APROLOG_LIBS");
        let from_environment = from_environment.iter().flat_map(std::env::split_paths);
        let libraries = libraries.iter().cloned().chain(from_environment).collect();
        Self { libraries, seen: Mutex::default(), embedded: Mutex::default() }
    }

    pub fn embed(&self, uses: Vec<Use>) {
        lock(&self.embedded).extend(uses);
    }

    fn seen(&self) -> MutexGuard<'_, Vec<Seen>> {
        lock(&self.seen)
    }

    /// Call it before reading the file, so that no change is missed.
    pub fn note(&self, path: &Path) {
        self.seen().push(Seen { path: path.to_owned(), stamp: stamp(path), source: None });
    }

    pub fn has_changed(&self) -> bool {
        self.seen().iter().any(|seen| stamp(&seen.path) != seen.stamp)
    }

    pub fn known(&self) -> usize {
        self.seen().len()
    }

    pub fn forget_since(&self, known: usize) {
        self.seen().truncate(known);
    }
}

impl Loader for Files {
    fn load(&self, name: &str, used_from: &str) -> Result<Option<Source>, String> {
        if let Some(embedded) = Use::find(&lock(&self.embedded), name, used_from) {
            return Ok(embedded.found.clone());
        }
        let folders = Path::new(used_from).parent().into_iter().chain(self.libraries.iter().map(PathBuf::as_path));
        let mut seen = self.seen();
        for path in folders.map(|folder| folder.join(name)) {
            let index = seen.iter().position(|it| it.path == path).unwrap_or_else(|| {
                seen.push(Seen { stamp: stamp(&path), path: path.clone(), source: None });
                seen.len() - 1
            });
            if seen[index].source.is_none() && seen[index].stamp.is_some() && path.is_file() {
                seen[index].source = Some(read(&path)?);
            }
            if seen[index].source.is_some() {
                return Ok(seen[index].source.clone());
            }
        }
        Ok(None)
    }
}

/// # Errors
/// Names the file, and says why it cannot be read.
pub(crate) fn read(path: &Path) -> Result<Source, String> {
    source(path, &read_bytes(path)?)
}

pub(crate) fn unreadable(path: &Path, cause: &str) -> String {
    format!("cannot read `{}`: {cause}", path.display())
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    read_within_limit(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => unreadable(path, "there is no such file"),
        ErrorKind::IsADirectory => unreadable(path, "it is a folder"),
        _ => unreadable(path, &error.to_string()),
    })
}

pub(crate) fn source(path: &Path, bytes: &[u8]) -> Result<Source, String> {
    let (shown, text) = (path.display().to_string(), decode(bytes).map_err(|cause| unreadable(path, &cause))?);
    let identity = path.canonicalize().map_or_else(|_| shown.clone(), |path| path.display().to_string());
    Ok(Source { path: shown, identity, text })
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=127, ..] => (UTF_16BE, 0),
        [1..=127, 0, ..] => (UTF_16LE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        // Any one-byte code page keeps distinct letters distinct, which is all that a program needs.
        _ => (WINDOWS_1252, 0),
    });
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let text = text.ok_or_else(|| format!("it starts as {} text, but is not", encoding.name()))?;
    if text.contains('\0') {
        return Err("it is not text in UTF-8, UTF-16 or a one-byte code page".to_owned());
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}
