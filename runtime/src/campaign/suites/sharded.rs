//! A campaign as shards: the lines that each writes, their merge, and running them on Slurm.

use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};

use super::cache::Cache;
use super::outcome::{Explained, Outcome, worst_status};
use super::prepare::cache_path;
use super::run::Campaign;
use super::sealed;
use super::selection::Selection;
use super::snapshot::Key;
use crate::campaign::paths::scratch_path;
use crate::campaign::shard::{JobArray, MergeError, ShardSet, ShardWriter, ShardedCommand, SlurmError};
use crate::engine::Shard;
use crate::report::Rendered;

/// What merging needs beside an outcome's usual line.
#[derive(Serialize, Deserialize)]
struct ShardData {
    key: Option<Key>,
    selection: Selection,
    #[serde(default)]
    effort: Option<NonZeroU32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    explained: Option<Explained>,
}

/// The outcomes of all shards, and the options of theirs that those depend on.
pub(crate) struct MergedCampaign {
    pub outcomes: Vec<Outcome>,
    pub selection: Selection,
    pub effort: Option<NonZeroU32>,
}

impl MergedCampaign {
    pub fn of(shards: &ShardSet) -> Result<Self, MergeError> {
        let mut merged = Self { outcomes: Vec::new(), selection: Selection::default(), effort: None };
        for line in shards.results().flatten() {
            let data: ShardData = line.data()?;
            merged.outcomes.push(Outcome { key: data.key, explained: data.explained, ..line.whole()? });
            merged.selection = data.selection;
            merged.effort = data.effort;
        }
        if merged.outcomes.is_empty() { Err(MergeError::NoResults) } else { Ok(merged) }
    }
}

impl Campaign<'_> {
    /// The lines that `shard` writes for the merge. `effort` is the one that took the place of the suites' own.
    pub fn render_shard(&self, outcomes: &[Outcome], shard: Shard, effort: Option<NonZeroU32>) -> Rendered {
        let writer =
            ShardWriter { command: ShardedCommand::Test, shard, run: self.identity(), results: outcomes.len() };
        let mut text = writer.opening();
        for outcome in outcomes {
            let (key, explained) = (outcome.key.clone(), outcome.explained.clone());
            let data = ShardData { key, selection: self.options.selection.clone(), effort, explained };
            text += &writer.line(outcome.position, outcome, data);
        }
        Rendered { text, status: worst_status(outcomes) }
    }

    /// Fails unless `shards` ran this campaign, with its sources and snapshots as they are.
    pub fn require_own(&self, shards: &ShardSet) -> Result<(), MergeError> {
        if shards.run == self.identity() { Ok(()) } else { Err(MergeError::CampaignChanged) }
    }

    /// How many results `shard` would find in its cache.
    fn results_kept(&self, shard: Shard) -> usize {
        if self.options.ignores_cache {
            return 0;
        }
        let caches =
            self.ready().filter_map(|(_, it)| sealed::read::<Cache>(&cache_path(self.manifest, it.run, shard)));
        caches.flat_map(|cache| cache.items).filter(|item| item.known.is_some()).count()
    }

    /// Like `run`, but as a job array whose shards each run `job.arguments`.
    pub fn run_on_slurm(&self, job: &JobArray) -> Result<Vec<Outcome>, SlurmError> {
        let parent = scratch_path("slurm");
        let folder =
            std::fs::create_dir_all(&parent).and_then(|()| tempfile::Builder::new().prefix("run-").tempdir_in(&parent));
        // It is kept if something goes wrong, for its logs.
        let folder = folder.map_err(|cause| SlurmError::NoFolder { parent, cause })?.keep();
        let shards = job.run(&folder, |index| self.results_kept(Shard { index, count: job.shards }))?;
        self.require_own(&shards)?;
        _ = std::fs::remove_dir_all(folder);
        Ok(MergedCampaign::of(&shards)?.outcomes)
    }
}
