//! Gets one run ready: which of its results are wanted, and which of those are known already.

use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use gainsay_compiler::{Digest, Options, digest_of};
use gainsay_vm::support::lock;
use gainsay_vm::support::{Map, Set};

use super::cache::{Cache, CachedResult};
use super::outcome::Outcome;
use super::selection::{CampaignOptions, Selection};
use super::snapshot::{Entry, Key, Snapshot, SnapshotError};
use super::{cache, sealed, snapshot};
use crate::campaign::manifest::{Manifest, Run};
use crate::campaign::paths::scratch_path;
use crate::engine::Shard;
use crate::program::{LoadError, LoadedProgram, WriteError, read_texts};
use crate::report::Title;

pub(super) struct PreparedRun<'r> {
    pub run: &'r Run,
    pub snapshot: Snapshot,
    /// By item.
    pub keys: Vec<Key>,
    /// The items that this process reports, and those of them that it must run.
    pub wanted: Vec<usize>,
    pub pending: Vec<usize>,
    /// Present if any are pending.
    pub loaded: Option<LoadedProgram>,
    pub cache: Mutex<Cache>,
    cache_path: PathBuf,
    pub ignores_cache: bool,
    pub is_unsaved: AtomicBool,
}

/// Why a run cannot start. It displays as the `problem` of its outcome.
#[derive(Debug, thiserror::Error)]
pub(super) enum PrepareError {
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error("error: {0}")]
    Snapshot(#[from] SnapshotError),
}

/// Each shard has a cache of its own for each run.
pub(super) fn cache_path(manifest: &Manifest, run: &Run, shard: Shard) -> PathBuf {
    cache::path(&scratch_path("cache"), &(&manifest.file, &run.stem, shard.index, shard.count))
}

fn keys_of(cache: &Cache) -> Vec<Key> {
    let mut seen: Map<(bool, String), usize> = Map::default();
    let mut keys = Vec::new();
    for item in &cache.items {
        let is_query = matches!(item.subject.title, Title::Query { .. });
        let name = item.subject.name();
        let count = seen.entry((is_query, name.clone())).or_default();
        keys.push(Key { is_query, name, repeat: *count });
        *count += 1;
    }
    keys
}

/// Whether running again could change nothing. A snapshot's counterexample comes before what a search finds.
fn settles(known: &CachedResult, key: &Key, expected: Option<&Entry>) -> bool {
    match expected.filter(|entry| entry.counterexample().is_some()) {
        Some(expected) => Entry::of(key, &known.reached).as_ref() == Some(expected),
        None => !known.is_replayed,
    }
}

impl<'r> PreparedRun<'r> {
    /// `number` is the run's among those that were selected.
    pub fn new(
        manifest: &Manifest,
        run: &'r Run,
        number: usize,
        options: &CampaignOptions,
    ) -> Result<Self, PrepareError> {
        let shard = options.shard.unwrap_or(Shard::ONLY);
        let loader = run.loader(&options.watchlist);
        let files = read_texts(&run.files, &loader)?;
        let compile = || {
            let compiling = Options { negating: run.options.negating(), ..Options::default() };
            LoadedProgram::compile(files.clone(), compiling, &loader)
        };
        let cache_path = cache_path(manifest, run, shard);
        let mut cache: Cache = if options.ignores_cache { None } else { sealed::read(&cache_path) }.unwrap_or_default();
        let mut loaded = None;
        if !cache.is_about(&files, &loader, &run.options) {
            cache = cache.carried_to(loaded.insert(compile()?), &run.options);
        }
        let is_unsaved = AtomicBool::new(loaded.is_some());
        options.watchlist.add(&manifest.snapshot_of(run));
        let snapshot = snapshot::read(&manifest.snapshot_of(run))?;
        let keys = keys_of(&cache);
        let selected = (0..keys.len()).filter(|&item| options.selection.selects(run, &keys[item]));
        // Items are dealt to the shards in turn, and each run starts the deal one shard further on.
        let wanted: Vec<usize> =
            (number..).zip(selected).filter(|&(turn, _)| shard.owns(turn)).map(|(_, item)| item).collect();
        let is_settled = |item: usize| {
            cache.items[item].known.as_ref().is_some_and(|known| settles(known, &keys[item], snapshot.get(&keys[item])))
        };
        let pending: Vec<usize> = wanted.iter().copied().filter(|&item| !is_settled(item)).collect();
        if pending.is_empty() {
            loaded = None;
        } else if loaded.is_none() {
            loaded = Some(compile()?);
        }
        Ok(Self {
            run,
            snapshot,
            keys,
            wanted,
            pending,
            loaded,
            cache: Mutex::new(cache),
            cache_path,
            ignores_cache: options.ignores_cache,
            is_unsaved,
        })
    }

    /// Of all that its outcomes depend on.
    pub fn digest(&self) -> Digest {
        digest_of(&(&lock(&self.cache).inputs, self.snapshot.values().collect::<Vec<_>>()))
    }

    /// Where the corpus of a check's random search is kept. It goes by the check's name, so that it outlives an edit.
    pub fn corpus_path(&self, key: &Key) -> PathBuf {
        cache::path(&scratch_path("corpus"), &(&self.cache_path, key))
    }

    /// Writes the cache, if it has changed.
    pub fn save(&self) -> Result<(), WriteError> {
        if self.is_unsaved.swap(false, Ordering::Relaxed) {
            sealed::write(&self.cache_path, &*lock(&self.cache))?;
        }
        Ok(())
    }

    /// What the snapshot expects of checks and queries that the program no longer has.
    pub fn removed(&self, selection: &Selection) -> Vec<Outcome> {
        let present: Set<&Key> = self.keys.iter().collect();
        let gone = self.snapshot.iter().filter(|(key, _)| !present.contains(key) && selection.selects(self.run, key));
        gone.map(|(key, entry)| Outcome::compared(self.run, key.clone(), None, Some(entry))).collect()
    }
}
