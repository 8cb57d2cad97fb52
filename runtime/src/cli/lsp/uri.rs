//! Between paths and the URIs by which an editor names files.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// Returns `None` if `uri` names no local file, as for a text that has never been saved.
pub(super) fn path_of(uri: &Uri) -> Option<PathBuf> {
    let rest = uri.as_str().strip_prefix("file:")?;
    let rest = rest.strip_prefix("//localhost").or_else(|| rest.strip_prefix("//")).unwrap_or(rest);
    let path = percent_decode_str(rest.strip_prefix('/')?).decode_utf8().ok()?;
    // On Windows the first part is the drive.
    Some(if cfg!(windows) { PathBuf::from(&*path) } else { Path::new("/").join(&*path) })
}

/// `path` is absolute.
pub(super) fn uri_of(path: &Path) -> Option<Uri> {
    let path = path.to_str()?.trim_start_matches(r"\\?\").replace(MAIN_SEPARATOR, "/");
    format!("file:///{}", percent_encode(path.trim_start_matches('/').as_bytes(), ESCAPED)).parse().ok()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_with_signs_and_accents_comes_back() {
        let path = Path::new("/a b/règles [1] #50%.apl");
        let uri = uri_of(path).unwrap();
        assert_eq!(uri.as_str(), "file:///a%20b/r%C3%A8gles%20%5B1%5D%20%2350%25.apl");
        assert_eq!(path_of(&uri).as_deref(), Some(path));
    }

    #[test]
    fn only_a_local_file_has_a_path() {
        for uri in ["untitled:Untitled-1", "file://elsewhere/a.apl"] {
            assert_eq!(path_of(&uri.parse().unwrap()), None);
        }
    }
}
