//! Lets a search that reached its time limit go on in the next run, from the corpus that it had.
//!
//! A snapshot must not depend on the cache. It never records a `timeout`, so that result may come from anywhere. But if
//! the search that goes on comes to another result, the check is run again from nothing, and that result stands. Only
//! if that run reaches the limit is the first one reported. It is marked as `resumed`, and no snapshot takes it.

use std::path::PathBuf;

use gainsay_compiler::Check;

use super::sealed;
use crate::engine::{CheckOptions, Finding, Progress, SavedCorpus, SpareThreads, Worker, run_check, run_check_from};
use crate::program::{Durability, remove_file};
use crate::report::{Verdict, print_message};

/// The search of one check in a campaign.
pub(super) struct Resumable<'r> {
    pub check: &'r Check,
    pub options: &'r CheckOptions,
    /// Where its corpus is kept.
    pub path: PathBuf,
    pub ignores_cache: bool,
}

fn is_timeout(finding: &Finding) -> bool {
    Verdict::of(&finding.verdict) == Verdict::Timeout
}

impl Resumable<'_> {
    /// Also returns whether the result may depend on the corpus.
    pub fn run(&self, worker: &mut Worker<'_>, spare: &SpareThreads, progress: &Progress) -> (Finding, bool) {
        let mut corpus: SavedCorpus =
            if self.ignores_cache { None } else { sealed::read(&self.path) }.unwrap_or_default();
        let is_resumed = !corpus.is_empty();
        let finding = run_check_from(worker, self.check, self.options, spare, progress, Some(&mut corpus));
        if is_resumed && !is_timeout(&finding) {
            let afresh = run_check(worker, self.check, self.options, spare, progress);
            if !is_timeout(&afresh) {
                _ = remove_file(&self.path, Durability::Unsynced);
                return (afresh, false);
            }
        }
        if !corpus.is_empty()
            && let Err(error) = sealed::write(&self.path, &corpus)
        {
            print_message(&format!("warning: the search of `{}` will start again: {error}", self.check.name));
        }
        (finding, is_resumed)
    }
}
