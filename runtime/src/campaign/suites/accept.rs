//! Makes the snapshots agree with the outcomes.

use std::collections::BTreeSet;
use std::path::Path;

use gainsay_vm::support::Map;

use super::outcome::{Comparison, Outcome};
use super::snapshot;
use super::snapshot::{Entry, Key, SnapshotError};
use crate::campaign::manifest::{Manifest, Run};
use crate::campaign::walk::files_under;
use crate::program::{Durability, is_unfinished_file, remove_file, sync_folder};

/// `outcomes` are in order. Returns an error for each snapshot that could not be changed, whose outcomes stay as they
/// are.
#[must_use]
pub(crate) fn accept_outcomes(manifest: &Manifest, outcomes: &mut [Outcome]) -> Vec<SnapshotError> {
    let runs: Map<(&str, Option<&str>), &Run> =
        manifest.runs.iter().map(|run| ((run.suite.as_str(), run.variant.as_deref()), run)).collect();
    let orphans = snapshot::orphans(manifest);
    let mut errors = Vec::new();
    let mut folders = BTreeSet::new();
    for own in outcomes.chunk_by_mut(|a, b| (&a.suite, &a.variant) == (&b.suite, &b.variant)) {
        if !own.iter().any(Outcome::can_be_accepted) {
            continue;
        }
        // The outcome about an orphan has its path in place of a suite.
        let orphan = || orphans.iter().find(|path| *path == Path::new(&own[0].suite));
        let changed = match runs.get(&(own[0].suite.as_str(), own[0].variant.as_deref())) {
            Some(run) => {
                let path = manifest.snapshot_of(run);
                // A snapshot may be a link to a file in another folder.
                rewrite(&path, own)
                    .inspect(|()| folders.extend(path.canonicalize().unwrap_or(path).parent().map(Path::to_owned)))
            }
            None if let Some(path) = orphan() => remove_file(path, Durability::Synced).map_err(SnapshotError::from),
            None => Ok(()),
        };
        if let Err(error) = changed {
            errors.push(error);
            continue;
        }
        for outcome in own.iter_mut().filter(|outcome| outcome.can_be_accepted()) {
            outcome.snapshot = Comparison::Accepted;
            outcome.status = outcome.own_status();
        }
    }
    errors.extend(folders.iter().filter_map(|folder| sync_folder(folder).err()).map(SnapshotError::from));
    for path in files_under(&manifest.snapshots) {
        if is_unfinished_file(&path) {
            _ = remove_file(&path, Durability::Unsynced);
        }
    }
    errors
}

/// An entry that has no outcome, or no result to replace it, is kept.
fn rewrite(path: &Path, outcomes: &[Outcome]) -> Result<(), SnapshotError> {
    let mut snapshot = snapshot::read(path)?;
    // An entry that is the same is written again too, which brings one from an older format up to date.
    for outcome in outcomes.iter().filter(|it| it.can_be_accepted() || it.snapshot == Comparison::Same) {
        let Some(key) = &outcome.key else { continue };
        match outcome.reached.as_ref().and_then(|reached| Entry::of(key, reached)) {
            Some(entry) => snapshot.insert(key.clone(), entry),
            None => snapshot.shift_remove(key),
        };
    }
    let places: Map<&Key, usize> = outcomes.iter().filter_map(|it| it.key.as_ref()).zip(0..).collect();
    if snapshot.keys().all(|key| places.contains_key(key)) {
        snapshot.sort_by_cached_key(|key, _| places[key]);
    }
    snapshot::write(path, snapshot)
}
