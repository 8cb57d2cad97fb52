//! Every check and query of a manifest's suites, against their snapshots.
//!
//! A *run* is one program: a suite, or one variant of it. An *item* is one check or query of a run. The cache changes
//! no result that a snapshot records, and a snapshot changes only when it is accepted.
//!
//! | module | job |
//! |---|---|
//! | `sharded` | a campaign as shards: their lines, their merge, and running them on Slurm |
//! | `explanations` | the suspects and derivations of what fails, and the page |
//! | `run` | a [`Campaign`]: the selected runs, and all their outcomes |
//! | `prepare` | one run: which items are wanted, and which of those are known already |
//! | `execute` | running the other items, on all cores |
//! | `resume` | letting a random search go on from the last run |
//! | `accept` | making the snapshots agree with the outcomes |
//! | `outcome`, `summary` | a result beside its snapshot; the report of all |
//! | `snapshot`, `cache` | the two kinds of file that keep results |
//! | `sealed` | telling a file of the cache that is damaged, or from another build |
//! | `selection`, `record` | which items to run; the result of one |

mod accept;
mod cache;
mod execute;
mod explanations;
mod outcome;
mod prepare;
mod record;
mod resume;
mod run;
mod sealed;
mod selection;
mod sharded;
mod snapshot;
mod summary;

pub(crate) use self::accept::accept_outcomes;
pub(crate) use self::explanations::Explaining;
pub(crate) use self::outcome::Outcome;
pub(crate) use self::run::Campaign;
pub(crate) use self::selection::{CampaignOptions, Selection, SelectionError};
pub(crate) use self::sharded::MergedCampaign;
pub(crate) use self::snapshot::SnapshotError;
pub(crate) use self::summary::{outcomes_summary, render_outcomes};
