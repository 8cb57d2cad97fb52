//! What earlier runs have found, by a digest of all that each result depends on.
//!
//! A run has one file, which is `sealed`.

use std::path::{Path, PathBuf};

use gainsay_compiler::{Digest, Digests, Loader, Source, digest_of};
use gainsay_vm::support::Map;
use serde::{Deserialize, Serialize};

use super::record::ResultRecord;
use crate::campaign::paths::short_hex;
use crate::engine::CheckOptions;
use crate::program::{LoadedProgram, Warnings};
use crate::report::Subject;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct CachedResult {
    pub reached: ResultRecord,
    /// It is a snapshot's counterexample, and no search has been made.
    pub is_replayed: bool,
}

/// A check or a query of the run.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Item {
    pub subject: Subject,
    /// Among the program's checks, or among its queries.
    pub number: usize,
    digest: String,
    pub known: Option<CachedResult>,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Cache {
    /// A digest of the options and of every text. While it holds, nothing need even be compiled.
    pub inputs: String,
    /// Each is a name, and the path that uses it.
    uses: Vec<(String, String)>,
    pub warnings: Vec<String>,
    /// In source order.
    pub items: Vec<Item>,
}

fn inputs<'s>(sources: impl Iterator<Item = Option<&'s Source>>, options: &CheckOptions) -> String {
    let texts: Vec<Option<(&str, &str)>> = sources.map(|it| it.map(|it| (&*it.path, &*it.text))).collect();
    short_hex(digest_of(&(texts, options.result_key())))
}

pub(super) fn path(folder: &Path, run_name: &impl Serialize) -> PathBuf {
    folder.join(short_hex(digest_of(run_name)) + ".json")
}

impl Cache {
    pub fn is_about(&self, files: &[Source], loader: &dyn Loader, options: &CheckOptions) -> bool {
        let used: Result<Vec<_>, _> = self.uses.iter().map(|(name, used_from)| loader.load(name, used_from)).collect();
        used.is_ok_and(|used| {
            self.inputs == inputs(files.iter().map(Some).chain(used.iter().map(Option::as_ref)), options)
        })
    }

    /// The cache for `loaded`, with the results of this one that still apply.
    pub fn carried_to(self, loaded: &LoadedProgram, options: &CheckOptions) -> Self {
        let LoadedProgram { program, sources, texts, .. } = loaded;
        let known: Map<String, CachedResult> =
            self.items.into_iter().filter_map(|it| Some((it.digest, it.known?))).collect();
        let item = |subject: Subject, number: usize, digest: Digest| {
            let digest = short_hex(digest_of(&(digest, options.result_key())));
            Item { subject, number, known: known.get(&digest).cloned(), digest }
        };
        let mut digests = Digests::new(program);
        // Each with the number of checks before it.
        let mut placed = Vec::new();
        for (number, query) in program.queries.iter().enumerate() {
            placed.push((query.checks_before, item(Subject::of_query(query, sources), number, digests.query(query))));
        }
        for (number, check) in program.checks.iter().enumerate() {
            placed.push((number, item(Subject::of_check(check, sources), number, digests.check(check))));
        }
        placed.sort_by_key(|(checks_before, _)| *checks_before);
        Self {
            inputs: inputs(texts.files.iter().map(Some).chain(texts.uses.iter().map(|it| it.found.as_ref())), options),
            uses: texts.uses.iter().map(|it| (it.name.clone(), it.used_from.clone())).collect(),
            warnings: loaded.warnings(Warnings::All, false),
            items: placed.into_iter().map(|(_, item)| item).collect(),
        }
    }
}
