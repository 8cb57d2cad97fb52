//! Notices when any of the files that a run has looked at changes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use gainsay_vm::support::lock;

/// When a file was changed, and its length. `None` if there is no file.
type Stamp = Option<(Option<SystemTime>, u64)>;
type Stamps = Vec<(PathBuf, Stamp)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|metadata| (metadata.modified().ok(), metadata.len()))
}

/// Its clones share one list, since another thread looks for changes while programs load. The default keeps none.
#[derive(Clone, Default)]
pub(crate) struct Watchlist(Option<Arc<Mutex<Stamps>>>);

impl Watchlist {
    pub fn empty() -> Self {
        Self(Some(Arc::default()))
    }

    /// Call it before reading the file, so that no change is missed. There need be no such file yet.
    pub fn add(&self, path: &Path) {
        // A campaign moves to the folder of its manifest.
        if let Some(list) = &self.0
            && let Ok(path) = std::path::absolute(path)
        {
            let stamp = stamp(&path);
            lock(list).push((path, stamp));
        }
    }

    pub fn has_changed(&self) -> bool {
        self.0.as_ref().is_some_and(|list| lock(list).iter().any(|(path, seen)| stamp(path) != *seen))
    }
}
