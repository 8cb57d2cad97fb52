//! Snapshot files: the expected results of one run. `docs/formats.md` has the format.

use std::path::{Path, PathBuf};

use gainsay_vm::support::Set;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::record::ResultRecord;
use crate::campaign::manifest::Manifest;
use crate::campaign::toml_text;
use crate::campaign::toml_text::TomlError;
use crate::campaign::walk::files_under;
use crate::program::{Durability, ReadError, WriteError, read_source, write_file_and_folders};
use crate::report::{Reply, Verdict, Weakness, equations};

const FORMAT: u32 = 2;
/// The first format that says whether a pass is weak.
const FIRST_FORMAT_WITH_WEAK: u32 = 2;
const HEADING: &str = "# Expected results. `gainsay test --accept` writes this file.\n";

const ADVICE: &str = "mend this snapshot, or remove it and run `gainsay test --accept`";

#[derive(Debug, thiserror::Error)]
pub(crate) enum SnapshotError {
    #[error("`{path}` is from a newer Gainsay: its format is {format}, and this release reads up to {FORMAT}")]
    NewerFormat { path: String, format: u32 },
    #[error("`{path}` has no `depth` for {name:?}; {ADVICE}")]
    NoDepth { path: String, name: String },
    #[error("`{path}` has two results for {name:?}; {ADVICE}")]
    Repeated { path: String, name: String },
    #[error(transparent)]
    Mistake(#[from] TomlError),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Write(#[from] WriteError),
}

/// Tells the checks and queries of a run apart, whatever lines they move to.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Key {
    pub is_query: bool,
    pub name: String,
    /// How many before it have the same name.
    pub repeat: usize,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CheckEntry {
    name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    repeat: usize,
    verdict: Verdict,
    /// `tested` has none, since how deep its work reaches changes with every edit.
    #[serde(default, skip_serializing_if = "is_default")]
    depth: Option<u32>,
    #[serde(default, skip_serializing_if = "is_default")]
    incomplete: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    weak: Vec<Weakness>,
    /// It was recorded in a format that did not say whether a pass is weak.
    #[serde(default, skip_serializing_if = "is_default")]
    unrated: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    bindings: Vec<String>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct QueryEntry {
    goal: String,
    #[serde(default, skip_serializing_if = "is_default")]
    repeat: usize,
    answer: Reply,
    #[serde(default, skip_serializing_if = "is_default")]
    bindings: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    constraints: Vec<String>,
}

#[derive(Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum Entry {
    Check(CheckEntry),
    Query(QueryEntry),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    check: Vec<CheckEntry>,
    #[serde(default, skip_serializing_if = "is_default")]
    query: Vec<QueryEntry>,
}

pub(super) type Snapshot = IndexMap<Key, Entry>;

impl Entry {
    /// Returns `None` for a timeout or an error, which is no result.
    pub fn of(key: &Key, reached: &ResultRecord) -> Option<Self> {
        let name = key.name.clone();
        let repeat = key.repeat;
        match reached {
            ResultRecord::Check(it) if it.resumed || matches!(it.verdict, Verdict::Timeout | Verdict::Error) => None,
            ResultRecord::Check(it) => Some(Self::Check(CheckEntry {
                name,
                repeat,
                verdict: it.verdict,
                depth: if it.verdict == Verdict::Tested { None } else { Some(it.depth) },
                incomplete: !it.complete && it.verdict != Verdict::Counterexample,
                weak: it.weak.clone(),
                unrated: false,
                bindings: equations(&it.bindings),
            })),
            ResultRecord::Query(it) if it.answer == Reply::Error => None,
            ResultRecord::Query(it) => Some(Self::Query(QueryEntry {
                goal: name,
                repeat,
                answer: it.answer,
                bindings: equations(&it.bindings),
                constraints: it.constraints.clone(),
            })),
        }
    }

    /// Whether `found` is the result that this entry expects.
    pub fn admits(&self, found: &Self) -> bool {
        match (self, found) {
            // The searches that wrote such entries lost other cases than this release's, so `incomplete` is not
            // compared.
            (Self::Check(old), Self::Check(new)) if old.unrated => {
                (old.verdict, old.depth, &old.bindings) == (new.verdict, new.depth, &new.bindings)
            }
            _ => self == found,
        }
    }

    fn key(&self) -> Key {
        match self {
            Self::Check(it) => Key { is_query: false, name: it.name.clone(), repeat: it.repeat },
            Self::Query(it) => Key { is_query: true, name: it.goal.clone(), repeat: it.repeat },
        }
    }

    /// Its bindings and its depth.
    pub fn counterexample(&self) -> Option<(Vec<(&str, &str)>, u32)> {
        let Self::Check(CheckEntry { verdict: Verdict::Counterexample, depth, bindings, .. }) = self else {
            return None;
        };
        Some((bindings.iter().map(|binding| binding.split_once(" = ")).collect::<Option<_>>()?, (*depth)?))
    }

    /// As in the file, without the line that names it.
    pub fn text(&self) -> String {
        let (text, first_key) = match self {
            Self::Check(entry) => (pretty(&CheckEntry { unrated: false, ..entry.clone() }), "\nverdict = "),
            Self::Query(entry) => (pretty(entry), "\nanswer = "),
        };
        text[text.find(first_key).map_or(0, |line_end| line_end + 1)..].to_owned()
    }
}

fn pretty(value: &impl Serialize) -> String {
    toml::to_string_pretty(value).expect("tables of strings and small numbers always serialise")
}

/// One that does not exist is empty.
pub(super) fn read(path: &Path) -> Result<Snapshot, SnapshotError> {
    if !path.exists() {
        return Ok(Snapshot::new());
    }
    let source = read_source(path)?;
    if let Some(format) = toml_text::stated_format(&source)
        && format > FORMAT
    {
        return Err(SnapshotError::NewerFormat { path: source.path, format });
    }
    let (File { format, mut check, query }, source) = toml_text::parse(source, Some(ADVICE))?;
    for entry in &mut check {
        if entry.depth.is_none() && entry.verdict != Verdict::Tested {
            return Err(SnapshotError::NoDepth { path: source.path, name: entry.name.clone() });
        }
        entry.unrated |= format < FIRST_FORMAT_WITH_WEAK && entry.verdict != Verdict::Counterexample;
    }
    let mut snapshot = Snapshot::new();
    for entry in check.into_iter().map(Entry::Check).chain(query.into_iter().map(Entry::Query)) {
        if let Some(earlier) = snapshot.insert(entry.key(), entry) {
            return Err(SnapshotError::Repeated { path: source.path, name: earlier.key().name });
        }
    }
    Ok(snapshot)
}

/// The caller syncs its folder.
pub(super) fn write(path: &Path, snapshot: Snapshot) -> Result<(), SnapshotError> {
    let mut file = File { format: FORMAT, check: Vec::new(), query: Vec::new() };
    for entry in snapshot.into_values() {
        match entry {
            Entry::Check(check) => file.check.push(check),
            Entry::Query(query) => file.query.push(query),
        }
    }
    let text = HEADING.to_owned() + &pretty(&file);
    Ok(write_file_and_folders(path, text.as_bytes(), Durability::SyncedWithFolderLater)?)
}

/// The snapshots of suites and variants that are gone. Other files may share their folder.
pub(super) fn orphans(manifest: &Manifest) -> Vec<PathBuf> {
    let wanted: Set<PathBuf> = manifest.runs.iter().map(|run| manifest.snapshot_of(run)).collect();
    let is_snapshot = |path: &Path| {
        path.extension().is_some_and(|it| it == "toml")
            && read_source(path).is_ok_and(|it| it.text.trim_start().starts_with(HEADING.trim_end()))
    };
    let mut found = files_under(&manifest.snapshots);
    found.retain(|path| !wanted.contains(path) && is_snapshot(path));
    found.sort();
    found
}
