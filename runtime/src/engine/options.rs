//! How checks and queries are to be run.

use std::fmt;
use std::num::NonZeroU32;
use std::time::{Duration, Instant};

use gainsay_compiler::{Check, Expectation, Negating};
use gainsay_vm::limits::MAX_MEMORY;
use gainsay_vm::{ClauseNames, Settings};
use serde::{Deserialize, Serialize};

use super::stop::INTERRUPTED;

pub(crate) const MAX_MEGABYTES: u64 = MAX_MEMORY as u64 >> 20;

/// The time limit where none is given, for a query and for the random back end, which never ends on a true lemma.
pub(super) const SHORT_TIME_LIMIT: Duration = Duration::from_secs(60);
/// The same for any other check.
const LONG_TIME_LIMIT: Duration = Duration::from_secs(3600);

/// When to compile predicates to native code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Jit {
    /// Those that prove hot.
    #[default]
    Auto,
    On,
    Off,
}

/// How to look for counterexamples. Manifests name these, and their order is part of the cache's keys.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Backend {
    /// Negation as failure, in turns with the random search, and negation elimination on what it leaves undecided.
    #[default]
    Auto,
    /// Negation as failure.
    Nf,
    /// Negation elimination.
    Ne,
    /// Negation elimination, with only generic proofs of `forall*`.
    NeMinus,
    /// The same as `Ne`, whose negations are always simplified.
    Nes,
    Random,
}

impl Backend {
    pub fn eliminates_negation(self) -> bool {
        matches!(self, Self::Ne | Self::NeMinus | Self::Nes)
    }

    /// What a result calls the back end that reached it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto | Self::Nf => "nf",
            Self::Ne => "ne",
            Self::NeMinus => "ne-minus",
            Self::Nes => "nes",
            Self::Random => "random",
        }
    }
}

/// What holds for every solver of a check or a query.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SolverOptions {
    /// For each check or query. `None` leaves each its default.
    pub timeout: Option<Duration>,
    pub megabytes: u64,
    pub jit: Jit,
    pub seed: u64,
}

impl Default for SolverOptions {
    fn default() -> Self {
        Self { timeout: None, megabytes: MAX_MEGABYTES, jit: Jit::default(), seed: 0 }
    }
}

impl SolverOptions {
    /// The settings of a solver that starts at this moment.
    pub fn settings(&self, default_time_limit: Duration, clause_names: ClauseNames) -> Settings {
        let deadline = Instant::now().checked_add(self.timeout.unwrap_or(default_time_limit));
        Settings {
            clause_names,
            splits_cases: true,
            confirms_tables: false,
            seed: self.seed,
            deadline,
            interrupt: &INTERRUPTED,
        }
    }

    /// For work that is limited by its steps alone, so that it comes out the same in every run.
    pub fn untimed_settings(&self, clause_names: ClauseNames) -> Settings {
        Settings { deadline: None, ..self.settings(Duration::MAX, clause_names) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CheckOptions {
    pub backend: Backend,
    /// Search exactly as written, with none of the methods that save work.
    pub is_plain: bool,
    /// Replaces each check's own bound.
    pub depth: Option<u32>,
    /// Multiplies the work for a lemma with no bound, and the steps for an undecided case.
    pub effort: NonZeroU32,
    /// Divides the same, for a search that is only a survey.
    pub work_divisor: u64,
    /// How many of the random cases to keep, to be shown.
    pub samples: usize,
    /// Count the work by depth and by predicate.
    pub keeps_stats: bool,
    /// Search only this part of each check.
    pub shard: Option<Shard>,
    /// A weak pass is no pass. This changes no search, and is only handed on with each finding.
    pub is_strict: bool,
    pub solver: SolverOptions,
}

impl Default for CheckOptions {
    fn default() -> Self {
        Self {
            backend: Backend::default(),
            is_plain: false,
            depth: None,
            effort: NonZeroU32::MIN,
            work_divisor: 1,
            samples: 0,
            keeps_stats: false,
            shard: None,
            is_strict: false,
            solver: SolverOptions::default(),
        }
    }
}

impl CheckOptions {
    /// The options that can change a result, short of a limit. They are hashed into cache keys and the identity of a
    /// sharded run.
    pub fn result_key(&self) -> impl Serialize + use<> {
        (self.backend, self.is_plain, self.depth, self.solver.seed, self.effort)
    }

    /// The negations that the compiler must derive for this search.
    pub fn negating(&self) -> Negating {
        match self.backend {
            backend if backend.eliminates_negation() => Negating::Conclusions,
            Backend::Auto if !self.is_plain => Negating::CheapConclusions,
            _ => Negating::Calls,
        }
    }

    pub(super) fn bound_of(&self, check: &Check) -> Option<u32> {
        self.depth.or(check.bound)
    }

    /// Whether `check` is a lemma that runs for a fixed amount of work.
    pub(super) fn is_unbounded(&self, check: &Check) -> bool {
        check.expectation == Expectation::Lemma && self.bound_of(check).is_none()
    }

    /// Whether a pass must be confirmed by negation as failure. A lemma passes only if every case is decided, and
    /// negation elimination cannot show that: it finds no proof for a case that holds, and none for one whose
    /// conclusion never ends.
    pub(super) fn needs_confirming(&self, check: &Check) -> bool {
        check.expectation == Expectation::Lemma && self.backend.eliminates_negation()
    }

    /// A shard has no limit: it is for searches of hours, under a scheduler's own limit.
    pub(super) fn default_time_limit(&self) -> Duration {
        match (self.backend, self.shard) {
            (Backend::Random, _) => SHORT_TIME_LIMIT,
            (_, Some(_)) => Duration::MAX,
            (_, None) => LONG_TIME_LIMIT,
        }
    }

    /// `steps` times the effort.
    pub(super) fn scaled(&self, steps: u64) -> u64 {
        steps.saturating_mul(self.effort.get().into()) / self.work_divisor
    }
}

/// One of several processes that divide some work between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    /// From 1.
    pub index: u32,
    pub count: u32,
}

impl Shard {
    pub const ONLY: Self = Self { index: 1, count: 1 };

    /// For work that is dealt out in turn, and numbered from 0.
    pub fn owns(self, number: usize) -> bool {
        number % self.count as usize + 1 == self.index as usize
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a number of seconds above 0")]
pub(crate) struct InvalidTimeLimit;

/// A number of seconds that is too large for a `Duration`, such as infinity, means no limit.
pub(crate) fn time_limit(seconds: f64) -> Result<Duration, InvalidTimeLimit> {
    match Duration::try_from_secs_f64(seconds) {
        Ok(duration) if !duration.is_zero() => Ok(duration),
        Err(_) if seconds > 0.0 => Ok(Duration::MAX),
        _ => Err(InvalidTimeLimit),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_limit_is_above_zero_and_may_be_infinite() {
        assert_eq!(time_limit(1.5), Ok(Duration::from_millis(1500)));
        assert_eq!(time_limit(f64::INFINITY), Ok(Duration::MAX));
        for seconds in [0.0, 1e-30, -1.0, f64::NAN] {
            assert_eq!(time_limit(seconds), Err(InvalidTimeLimit));
        }
    }

    #[test]
    fn the_key_of_a_result_keeps_its_stored_form() {
        let solver = SolverOptions { seed: 9, jit: Jit::Off, ..SolverOptions::default() };
        let options = CheckOptions { backend: Backend::Random, depth: Some(7), solver, ..CheckOptions::default() };
        assert_eq!(postcard::to_stdvec(&options.result_key()).unwrap(), [5, 0, 1, 7, 9, 1]);
    }
}
