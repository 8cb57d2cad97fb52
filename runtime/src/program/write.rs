//! Writes files so that a killed process or a full disk leaves each one as it was, or whole. What a crash of the whole
//! system leaves depends on the [`Durability`].

use std::io;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

/// How the name of a file starts while it is being written.
const UNFINISHED: &str = ".gainsay-unfinished-";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Durability {
    /// A crash of the system leaves it as it was, or whole, and once the call has returned it stays.
    Synced,
    /// The same, but it stays only after [`sync_folder`], which many files can then share.
    SyncedWithFolderLater,
    /// A crash of the system may lose it or leave it damaged. For what can be made again, and is checked when read.
    Unsynced,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum WriteError {
    #[error("cannot write `{}`: {cause}", path.display())]
    File { path: PathBuf, cause: io::Error },
    #[error("cannot make the folder for `{}`: {cause}", path.display())]
    Folder { path: PathBuf, cause: io::Error },
    #[error("cannot sync the folder `{}`: {cause}", folder.display())]
    Sync { folder: PathBuf, cause: io::Error },
    #[error("cannot remove `{}`: {cause}", path.display())]
    Removal { path: PathBuf, cause: io::Error },
}

pub(crate) fn write_whole_file(path: &Path, bytes: &[u8], durability: Durability) -> Result<(), WriteError> {
    replace(path, bytes, durability).map_err(|cause| WriteError::File { path: path.to_owned(), cause })
}

/// The same, and makes the folders on the way.
pub(crate) fn write_file_and_folders(path: &Path, bytes: &[u8], durability: Durability) -> Result<(), WriteError> {
    if let Some(folder) = path.parent() {
        create_folders(folder, durability).map_err(|cause| WriteError::Folder { path: path.to_owned(), cause })?;
    }
    write_whole_file(path, bytes, durability)
}

pub(crate) fn remove_file(path: &Path, durability: Durability) -> Result<(), WriteError> {
    let removed = std::fs::remove_file(path).and_then(|()| sync_name(path, durability));
    removed.map_err(|cause| WriteError::Removal { path: path.to_owned(), cause })
}

/// Makes the files that were written to `folder`, or removed from it, stay so.
pub(crate) fn sync_folder(folder: &Path) -> Result<(), WriteError> {
    sync_entries(folder).map_err(|cause| WriteError::Sync { folder: folder.to_owned(), cause })
}

/// Whether this is what a crash left of a file that was being written.
pub(crate) fn is_unfinished_file(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(UNFINISHED))
}

/// Writes a temporary file in the same folder, and renames it.
fn replace(path: &Path, bytes: &[u8], durability: Durability) -> std::io::Result<()> {
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        // A device or a pipe must stay what it is.
        return std::fs::write(path, bytes);
    }
    // A link goes on pointing at its file.
    let path = &path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(path);
    let mut file =
        tempfile::Builder::new().prefix(UNFINISHED).make_in(folder, |path| std::fs::File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    if durability != Durability::Unsynced {
        file.as_file().sync_all()?;
    }
    file.persist(path)?;
    sync_name(path, durability)
}

fn create_folders(folder: &Path, durability: Durability) -> io::Result<()> {
    let missing: Vec<&Path> = folder.ancestors().take_while(|it| !it.as_os_str().is_empty() && !it.exists()).collect();
    std::fs::create_dir_all(folder)?;
    if durability == Durability::Unsynced {
        return Ok(());
    }
    missing.into_iter().try_for_each(|new| sync_name(new, Durability::Synced))
}

/// That `path` exists, or no longer does, is on the disk only when its folder is.
fn sync_name(path: &Path, durability: Durability) -> io::Result<()> {
    if durability != Durability::Synced {
        return Ok(());
    }
    let path = std::path::absolute(path)?;
    sync_entries(path.parent().unwrap_or(&path))
}

fn sync_entries(folder: &Path) -> io::Result<()> {
    let synced = std::fs::File::open(folder).and_then(|folder| folder.sync_all());
    match synced.as_ref().map_err(io::Error::kind) {
        // Windows does not open a folder in this way, and some file systems cannot sync one.
        Err(ErrorKind::PermissionDenied | ErrorKind::InvalidInput | ErrorKind::Unsupported) => Ok(()),
        _ => synced,
    }
}
