//! The selected runs of a manifest, and all their outcomes.

use std::path::PathBuf;

use gainsay_vm::support::Set;
use gainsay_vm::support::lock;
use indexmap::IndexSet;

use super::execute::execute;
use super::outcome::{Comparison, Outcome};
use super::prepare::{PrepareError, PreparedRun};
use super::selection::{CampaignOptions, SelectionError};
use super::snapshot;
use crate::campaign::manifest::{Manifest, Run};
use crate::campaign::shard::run_identity;
use crate::campaign::toml_text::did_you_mean;
use crate::engine::{Shard, thread_count, threads};
use crate::report::Status;

pub(crate) struct Campaign<'m> {
    /// Each is ready, or has the reason that it cannot be.
    runs: Vec<(&'m Run, Result<PreparedRun<'m>, PrepareError>)>,
    /// The snapshots of suites and variants that are gone.
    orphans: Vec<PathBuf>,
    pub(super) manifest: &'m Manifest,
    pub(super) options: &'m CampaignOptions,
}

impl<'m> Campaign<'m> {
    pub fn prepare(manifest: &'m Manifest, options: &'m CampaignOptions) -> Result<Self, SelectionError> {
        let selection = &options.selection;
        let names = || manifest.runs.iter().map(|run| run.suite.as_str());
        if let Some(unknown) = selection.suite.iter().find(|&suite| names().all(|name| name != suite)) {
            return Err(SelectionError::UnknownSuite {
                name: unknown.clone(),
                similar: did_you_mean(unknown, names()),
            });
        }
        let selected: Vec<(usize, &Run)> =
            manifest.runs.iter().filter(|run| selection.selects_run(run)).enumerate().collect();
        let runs = threads::map(&selected, thread_count(options.jobs), |&(number, run)| {
            (run, PreparedRun::new(manifest, run, number, options))
        });
        let is_whole = selection.suite.is_empty() && !selection.is_by_name();
        let orphans = if is_whole { snapshot::orphans(manifest) } else { Vec::new() };
        let campaign = Self { runs, orphans, manifest, options };
        // A program that does not load might have had what is asked for, and fails the campaign anyway.
        if selection.is_by_name() && campaign.ready().count() == campaign.runs.len() {
            campaign.require_selected_names()?;
        }
        Ok(campaign)
    }

    fn require_selected_names(&self) -> Result<(), SelectionError> {
        let selection = &self.options.selection;
        let mut found: Set<&str> = Set::default();
        for (_, prepared) in self.ready() {
            let keys = prepared.keys.iter().chain(prepared.snapshot.keys());
            found.extend(keys.filter(|key| selection.selects(prepared.run, key)).map(|key| &*key.name));
        }
        if let Some(unknown) = selection.only.iter().find(|name| !found.contains(name.as_str())) {
            let names = self.ready().flat_map(|(_, it)| &it.keys).map(|key| &*key.name);
            let similar = did_you_mean(unknown, names.filter(|name| name != unknown));
            return Err(SelectionError::UnknownItem { name: unknown.clone(), similar });
        }
        if found.is_empty() { Err(SelectionError::NothingMatches) } else { Ok(()) }
    }

    /// The runs that have loaded, each with its number.
    pub(super) fn ready(&self) -> impl Iterator<Item = (usize, &PreparedRun<'m>)> {
        self.runs.iter().enumerate().filter_map(|(number, (_, prepared))| Some((number, prepared.as_ref().ok()?)))
    }

    /// A digest of all that the outcomes depend on.
    pub(super) fn identity(&self) -> String {
        let runs = self.runs.iter().map(|(run, prepared)| (&run.stem, prepared.as_ref().ok().map(PreparedRun::digest)));
        run_identity(&(runs.collect::<Vec<_>>(), &self.options.selection, self.orphans.len()))
    }

    /// The compiler's warnings. Variants share files, so each is given once.
    pub fn warnings(&self) -> IndexSet<String> {
        self.ready().flat_map(|(_, prepared)| lock(&prepared.cache).warnings.clone()).collect()
    }

    /// The outcomes that are not a check's or a query's own. The orphans are numbered after the runs.
    fn problems_of(&self, number: usize) -> Vec<Outcome> {
        let Some((run, prepared)) = self.runs.get(number) else {
            let path = self.orphans[number - self.runs.len()].display().to_string();
            let outcome =
                Outcome::of_problem(&path, None, Status::Failed, Some("no suite or variant has this snapshot".into()));
            return vec![Outcome { snapshot: Comparison::Removed, ..outcome }];
        };
        let problem =
            |status: Status, text: String| Outcome::of_problem(&run.suite, run.variant.as_deref(), status, Some(text));
        match prepared {
            Err(error) => vec![problem(Status::Error, error.to_string())],
            Ok(prepared) => {
                let mut outcomes = prepared.removed(&self.options.selection);
                if prepared.keys.is_empty() && !self.options.selection.is_by_name() {
                    outcomes.push(problem(Status::Inconclusive, "the program has no checks and no queries".to_owned()));
                }
                outcomes
            }
        }
    }

    /// Runs what the cache does not settle. The outcomes are in the order of the manifest and the sources.
    pub fn run(&self) -> Vec<Outcome> {
        let mut outcomes = execute(&self.ready().collect::<Vec<_>>(), thread_count(self.options.jobs));
        let shard = self.options.shard.unwrap_or(Shard::ONLY);
        for number in (0..self.runs.len() + self.orphans.len()).filter(|&number| shard.owns(number)) {
            let items = self.runs.get(number).and_then(|(_, it)| it.as_ref().ok()).map_or(0, |it| it.keys.len());
            let placed = self.problems_of(number).into_iter().zip(items..);
            outcomes.extend(placed.map(|(outcome, place)| Outcome { position: (number, place), ..outcome }));
        }
        outcomes.sort_by_key(|outcome| outcome.position);
        outcomes
    }
}
