//! Work on many checks, programs or processes at once: manifests, snapshots, mutation runs, shards and Slurm.
//!
//! It takes plain options, and knows no clap and no exit code. It gives a report back as text, and a failure as an
//! error for the caller to print; it prints only progress and warnings itself. Snapshots, shard results and manifests
//! are stored formats: the names and the order of their fields are a contract.
//!
//! | module | job |
//! |---|---|
//! | `suites/` | a manifest's checks and queries, against their snapshots and the cache |
//! | `mutation/` | planting faults in the rules, and scoring the checks |
//! | `shard/` | dividing a run between processes, merging their results, and Slurm |
//! | `checks` | some checks of one program, on all threads, with progress and explanations |
//! | `compile`, `init` | bytecode for every run of a manifest; a first manifest |
//! | `manifest` | `gainsay.toml` |
//! | `paths`, `walk` | the names of files; finding files by a pattern |
//! | `toml_text` | reading TOML, with errors that show the place |

mod checks;
mod compile;
mod init;
mod manifest;
mod mutation;
mod paths;
mod shard;
mod suites;
mod toml_text;
mod walk;

pub(crate) use self::checks::{UnknownCheck, require_known, search_and_explain, select_checks};
pub(crate) use self::compile::{CompileError, compile_run};
pub(crate) use self::init::FirstManifest;
pub(crate) use self::manifest::{MANIFEST, Manifest, ManifestError, Overrides};
pub(crate) use self::mutation::{MutationError, MutationOptions, MutationTarget, merge_mutants, test_mutants};
pub(crate) use self::paths::scratch_path;
pub(crate) use self::shard::{CheckShard, JobArray, MergeError, ShardSet, ShardedCommand, SlurmError, merge_checks};
pub(crate) use self::suites::{
    Campaign, CampaignOptions, Explaining, MergedCampaign, Outcome, Selection, SelectionError, SnapshotError,
    accept_outcomes, outcomes_summary, render_outcomes,
};
pub(crate) use self::walk::PatternError;
