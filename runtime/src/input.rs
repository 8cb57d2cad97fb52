//! Reads programs from the file system. This is the one place where bytes become text.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use gainsay_compiler::{Loader, Source};

/// Positions in a file are 32 bits wide, and decoding can triple its length.
const MAX_FILE_BYTES: usize = 1 << 30;

pub(crate) struct Files {
    libraries: Vec<PathBuf>,
}

impl Files {
    pub fn new(libraries: &[PathBuf]) -> Self {
        let from_environment = std::env::var_os("APROLOG_LIBS");
        let from_environment = from_environment.iter().flat_map(std::env::split_paths);
        Self { libraries: libraries.iter().cloned().chain(from_environment).collect() }
    }
}

impl Loader for Files {
    fn load(&self, name: &str, used_from: &str) -> Result<Option<Source>, String> {
        let folders = Path::new(used_from).parent().into_iter().chain(self.libraries.iter().map(PathBuf::as_path));
        folders.map(|folder| folder.join(name)).find(|path| path.is_file()).map(|path| read(&path)).transpose()
    }
}

/// # Errors
/// Names the file, and says why it cannot be read.
pub(crate) fn read(path: &Path) -> Result<Source, String> {
    let shown = path.display().to_string();
    let text = std::fs::read(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => "there is no such file".to_owned(),
        ErrorKind::IsADirectory => "it is a folder".to_owned(),
        _ => error.to_string(),
    });
    let text = text.and_then(|bytes| decode(&bytes)).map_err(|cause| format!("cannot read `{shown}`: {cause}"))?;
    let identity = path.canonicalize().map_or_else(|_| shown.clone(), |path| path.display().to_string());
    Ok(Source { path: shown, identity, text })
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(format!("it is larger than {} MB", MAX_FILE_BYTES >> 20));
    }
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
