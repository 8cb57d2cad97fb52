//! The files of the cache. Each has a *seal*: a digest of its content and of the build of Gainsay that wrote it.
//!
//! They are written often and never synced, so a crash may damage one. Its seal is then wrong, as it is for any other
//! build, and the file is ignored.

use std::path::Path;
use std::sync::OnceLock;

use gainsay_compiler::digest_of;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use crate::campaign::paths::short_hex;
use crate::program::{Durability, WriteError, write_file_and_folders};

#[derive(Serialize, Deserialize)]
struct SealedFile<'f> {
    seal: &'f str,
    #[serde(borrow)]
    content: &'f RawValue,
}

/// Builds from different commits can share a version number, so this is a digest of the binary.
fn build() -> &'static str {
    static BUILD: OnceLock<String> = OnceLock::new();
    BUILD.get_or_init(|| {
        let binary = std::env::current_exe().and_then(std::fs::File::open);
        let digest = binary.and_then(|file| Ok(blake3::Hasher::new().update_reader(file)?.finalize()));
        digest.map_or_else(|_| env!("CARGO_PKG_VERSION").to_owned(), |digest| short_hex(digest.into()))
    })
}

fn seal_of(content: &RawValue) -> String {
    short_hex(digest_of(&(build(), content.get())))
}

/// Returns `None` whatever is wrong with the file, since what it held can be worked out again.
pub(super) fn read<T: DeserializeOwned>(path: &Path) -> Option<T> {
    let bytes = std::fs::read(path).ok()?;
    let SealedFile { seal, content } = serde_json::from_slice(&bytes).ok()?;
    if seal == seal_of(content) { serde_json::from_str(content.get()).ok() } else { None }
}

pub(super) fn write(path: &Path, content: &impl Serialize) -> Result<(), WriteError> {
    let content = &to_raw_value(content).expect("strings and numbers always serialise");
    let bytes = serde_json::to_vec(&SealedFile { seal: &seal_of(content), content }).expect("so does raw JSON");
    write_file_and_folders(path, &bytes, Durability::Unsynced)
}
