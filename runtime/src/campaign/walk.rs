//! Finds the files under a folder, or those that a pattern matches.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::DirEntry;
use std::io;
use std::path::{Component, Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub(crate) enum PatternError {
    #[error("this is not a pattern: {}", .0.msg)]
    Invalid(#[from] glob::PatternError),
    #[error("cannot read the folder `{}`: {cause}", folder.display())]
    Unreadable { folder: PathBuf, cause: io::Error },
}

/// What stands between two slashes of a pattern.
enum PatternPart<'p> {
    Name(&'p OsStr),
    Wildcard(glob::Pattern),
    /// `**`
    AnyFolders,
}

impl<'p> PatternPart<'p> {
    fn of(component: Component<'p>) -> Result<Self, PatternError> {
        let Component::Normal(name) = component else { return Ok(Self::Name(component.as_os_str())) };
        Ok(match name.to_str() {
            Some("**") => Self::AnyFolders,
            Some(text) if text.contains(['*', '?', '[']) => Self::Wildcard(glob::Pattern::new(text)?),
            _ => Self::Name(name),
        })
    }
}

/// In order, with `/` between folders. A wildcard does not match a hidden file, such as an editor's lock or backup.
/// `**` enters no link, as in a shell: one may lead round in a circle, or out of the project.
pub(super) fn files_matching(pattern: &str) -> Result<Vec<String>, PatternError> {
    let parts: Vec<_> = Path::new(pattern).components().map(PatternPart::of).collect::<Result<_, _>>()?;
    let mut found = BTreeSet::new();
    add_matches(Path::new("."), &parts, &mut found)?;
    Ok(found.iter().map(|path| normalised(path)).collect())
}

/// Adds the files that `parts` match, from `path` down. The `glob` crate's own walk cannot be kept out of links.
fn add_matches(path: &Path, parts: &[PatternPart<'_>], found: &mut BTreeSet<PathBuf>) -> Result<(), PatternError> {
    match parts {
        [] => {
            if path.symlink_metadata().is_ok() && !path.is_dir() {
                found.insert(path.to_owned());
            }
        }
        [PatternPart::Name(name), rest @ ..] => add_matches(&path.join(name), rest, found)?,
        [PatternPart::Wildcard(wildcard), rest @ ..] => {
            let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
            for entry in entries(path)? {
                if entry.file_name().to_str().is_some_and(|name| wildcard.matches_with(name, options)) {
                    add_matches(&entry.path(), rest, found)?;
                }
            }
        }
        [PatternPart::AnyFolders, rest @ ..] => {
            add_matches(path, rest, found)?;
            for entry in entries(path)? {
                if is_unlinked_folder(&entry) && !entry.file_name().as_encoded_bytes().starts_with(b".") {
                    add_matches(&entry.path(), parts, found)?;
                }
            }
        }
    }
    Ok(())
}

/// What is no folder has none.
fn entries(folder: &Path) -> Result<Vec<DirEntry>, PatternError> {
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    let entries = std::fs::read_dir(folder).and_then(Iterator::collect);
    entries.map_err(|cause| PatternError::Unreadable { folder: folder.to_owned(), cause })
}

fn is_unlinked_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_ok_and(|kind| kind.is_dir())
}

/// With `/` between folders, and no `./`.
fn normalised(path: &Path) -> String {
    let parts = path.components().filter(|part| *part != Component::CurDir);
    parts.collect::<PathBuf>().to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// In all its folders, but those that are links. What cannot be read is passed over.
pub(super) fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in entries(folder).unwrap_or_default() {
        if is_unlinked_folder(&entry) {
            files.extend(files_under(&entry.path()));
        } else {
            files.push(entry.path());
        }
    }
    files
}
