//! Lets a search that reached its time limit go on in the next run, from the corpus that it had.
//!
//! A snapshot must not depend on the cache. It never records a `timeout`, so that result may come from anywhere. But if
//! the search that goes on comes to another result, the check is run again from nothing, and that result stands. Only
//! if that run reaches the limit is the first one reported. It is marked as `resumed`, and no snapshot takes it.

use std::path::{Path, PathBuf};

use gainsay_compiler::Check;
use serde::{Deserialize, Serialize};

use super::cache::build;
use crate::engine::{CheckOptions, Finding, Progress, SavedCorpus, SpareThreads, Worker, run_check, run_check_from};
use crate::program::{Durability, remove_file, write_file_and_folders};
use crate::report::{Verdict, json, print_message};

/// Like the rest of the cache, it belongs to one build of Gainsay.
#[derive(Serialize, Deserialize)]
struct CorpusFile {
    build: String,
    corpus: SavedCorpus,
}

/// The search of one check in a campaign.
pub(super) struct Resumable<'r> {
    pub check: &'r Check,
    pub options: &'r CheckOptions,
    /// Where its corpus is kept.
    pub path: PathBuf,
    pub ignores_cache: bool,
}

/// Whatever is wrong with the file, the search can start again.
fn read(path: &Path) -> Option<SavedCorpus> {
    let file: CorpusFile = serde_json::from_slice(&std::fs::read(path).ok()?).ok()?;
    (file.build == build()).then_some(file.corpus)
}

fn is_timeout(finding: &Finding) -> bool {
    Verdict::of(&finding.verdict) == Verdict::Timeout
}

impl Resumable<'_> {
    /// Also returns whether the result may depend on the corpus.
    pub fn run(&self, worker: &mut Worker<'_>, spare: &SpareThreads, progress: &Progress) -> (Finding, bool) {
        let mut corpus = if self.ignores_cache { None } else { read(&self.path) }.unwrap_or_default();
        let is_resumed = !corpus.is_empty();
        let finding = run_check_from(worker, self.check, self.options, spare, progress, Some(&mut corpus));
        if is_resumed && !is_timeout(&finding) {
            let afresh = run_check(worker, self.check, self.options, spare, progress);
            if !is_timeout(&afresh) {
                _ = remove_file(&self.path);
                return (afresh, false);
            }
        }
        if !corpus.is_empty() {
            let text = json::line(&CorpusFile { build: build().to_owned(), corpus });
            if let Err(error) = write_file_and_folders(&self.path, text.as_bytes(), Durability::Unsynced) {
                print_message(&format!("warning: the search of `{}` will start again: {error}", self.check.name));
            }
        }
        (finding, is_resumed)
    }
}
