//! One check, from its first depth to its verdict.
//!
//! This folder decides which depths are searched, by which search and with how much work. It never looks inside a term.
//! Two runs with the same options give the same verdict and depth on any number of threads, short of a limit.
//!
//! | module | job |
//! |---|---|
//! | `run` | the entry points: one check, or a list of them on several threads |
//! | `deepen` | iterative deepening |
//! | `interleave` | turns for the random search between depths |
//! | `unbounded` | a lemma with no bound |
//! | `sharded`, `divisible`, `part` | one shard's part of a check; which checks have parts; what the merge is told |
//! | `verdict` | what a search that found no counterexample comes to |
//! | `function_results` | the cases for which a function in the conclusion has no result, or several |
//! | `recheck` | a counterexample that a snapshot has recorded |
//! | `state` | one running check, and the search of one depth |
//! | `turns`, `estimate` | what is kept for the random search's turns; the estimate of steps that sets their length |
//! | `finding`, `stats` | the result; the work that it took |

mod deepen;
mod divisible;
mod estimate;
mod finding;
mod function_results;
mod interleave;
mod part;
mod recheck;
mod run;
mod sharded;
mod state;
mod stats;
mod turns;
mod unbounded;
mod verdict;

pub(crate) use self::divisible::is_divisible;
pub(crate) use self::finding::{Finding, SearchVerdict};
pub(crate) use self::part::{DividedDepth, Part};
pub(crate) use self::recheck::{RecordedDepth, Shallower, confirm_recorded};
pub(crate) use self::run::{run_check, run_check_from, run_checks};
pub(crate) use self::stats::Stats;
pub(crate) use self::verdict::SearchSummary;
