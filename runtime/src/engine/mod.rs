//! Runs checks and queries on a compiled program.
//!
//! The engine takes options of its own, returns plain results, and counts its progress in a [`Progress`] that the
//! caller may watch. It never prints, reads a file, or knows how a result is shown or which command asked for it.
//! Whatever decides a verdict is counted in the solver's steps and never by the clock, but for the time limit.
//!
//! Start at [`run_check`]. Each module uses only those below it:
//!
//! | module | job |
//! |---|---|
//! | `check/` | one check, from its first depth to its verdict |
//! | `query/`, `unify` | the answers to a query; the unifier of two terms |
//! | `random/` | the random search |
//! | `exhaustive/` | the exhaustive search of one depth |
//! | `replay` | confirming a counterexample on a second solver |
//! | `strategy`, `reachable` | which methods a check's code allows; what that code may do |
//! | `worker` | the solvers of one thread |
//! | `conclusion/` | deciding a conclusion for one case |
//! | `interruption` | what ends a search early |
//! | `case/` | a case of a check: making it ground, measuring, counting and printing it |
//! | `solver`, `runaway` | a solver that is made on demand; the predicate to blame for a limit |
//! | `tuning` | the numbers that a solver is given |
//! | `options`, `stop`, `progress`, `threads` | what the caller gives, why a search stops, its counters, and threads |

mod case;
mod check;
mod conclusion;
mod exhaustive;
mod interruption;
mod options;
mod progress;
mod query;
mod random;
mod reachable;
mod replay;
mod runaway;
mod solver;
mod stop;
mod strategy;
pub(crate) mod threads;
mod tuning;
mod unify;
mod worker;

pub(crate) use self::case::{
    Counterexample, Family, OpenNames, Rank, Tally, Values, keep_spellings, least_instance, list_bounded, show_family,
    variable_positions,
};
pub(crate) use self::check::{
    DividedDepth, Finding, Part, RecordedDepth, SearchSummary, SearchVerdict, Shallower, Stats, confirm_recorded,
    is_divisible, run_check, run_check_from, run_checks,
};
pub(crate) use self::conclusion::{ConclusionCall, DEFAULT_CASE_STEP_LIMIT};
pub(crate) use self::exhaustive::OrderChooser;
pub(crate) use self::options::{
    Backend, CheckOptions, InvalidTimeLimit, Jit, MAX_MEGABYTES, Shard, SolverOptions, time_limit,
};
pub(crate) use self::progress::{Progress, ProgressWatcher, Unwatched};
pub(crate) use self::query::{
    Answer, AnswerSink, FIRST_REACH, QueryOptions, QueryTrace, first_answer, read_answer, run_query, run_query_alone,
};
pub(crate) use self::random::{CaseRequest, DrawnCase, RandomCases, SavedCorpus, draw_cases};
pub(crate) use self::solver::LazySolver;
pub(crate) use self::stop::{INTERRUPTED, SearchError, Stop};
pub(crate) use self::threads::{SpareThreads, thread_count};
pub(crate) use self::tuning::bounds_of_depth;
pub(crate) use self::unify::{Unification, UnifyError, unify};
pub(crate) use self::worker::Worker;
