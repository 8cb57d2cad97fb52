//! The names of a campaign's files.

use std::path::{Path, PathBuf};

use gainsay_compiler::Digest;

use crate::program::{Durability, write_file_and_folders};

/// Beside the manifest, for all that can be made again.
const SCRATCH: &str = ".gainsay";
/// File systems allow 255 bytes, and an extension follows.
const MAX_NAME_BYTES: usize = 200;

/// A name for a file that stays in its folder on any system, and differs for different texts.
pub(super) fn safe_file_name(text: &str) -> String {
    let mut name = String::new();
    for (index, char) in text.char_indices() {
        if char.is_alphanumeric() || "_-".contains(char) || (char == '.' && index > 0) {
            name.push(char);
        } else {
            name.extend(char.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        }
    }
    if name.len() > MAX_NAME_BYTES {
        name.truncate(name.floor_char_boundary(MAX_NAME_BYTES));
        name += &format!("%%{:.16}", blake3::hash(text.as_bytes()).to_hex());
    }
    name
}

/// A path in the scratch folder. It makes that folder if need be, and keeps it out of version control.
pub(crate) fn scratch_path(name: &str) -> PathBuf {
    let ignore = Path::new(SCRATCH).join(".gitignore");
    if !ignore.exists() {
        // If the folder cannot be made, the next write to it fails too, and reports that.
        _ = write_file_and_folders(&ignore, b"*\n", Durability::Synced);
    }
    Path::new(SCRATCH).join(name)
}

/// The first half of a digest, which is how stored files hold one.
pub(super) fn short_hex(digest: Digest) -> String {
    blake3::Hash::from(digest).to_hex()[..32].to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_leave_its_folder() {
        assert_eq!(safe_file_name("../a b.apl"), "%2E.%2Fa%20b.apl");
    }

    #[test]
    fn long_names_are_cut_and_stay_distinct() {
        let [one, other] = ["a", "b"].map(|end| safe_file_name(&("λ".repeat(150) + end)));
        assert_eq!((one.len(), other.len()), (218, 218));
        assert_ne!(one, other);
    }
}
