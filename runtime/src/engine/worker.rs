//! The solvers of one thread. They are kept from one check to the next, with their native code.

use std::time::Duration;

use gainsay_compiler::Program;
use gainsay_vm::{ClauseNames, Executable, Halt, PredicateId, Settings};

use super::conclusion::ProofCache;
use super::options::{Jit, SHORT_TIME_LIMIT, SolverOptions};
use super::solver::{LazySolver, executable};
use super::stop::{Limit, SearchError, Stop};

pub(crate) struct Worker<'p> {
    pub(super) program: &'p Program,
    pub(super) options: SolverOptions,
    keeps_profile: bool,
    pub(super) searcher: LazySolver<'p>,
    /// Has no native code: replay does not trust it, and the order of hypotheses must not depend on it.
    pub(super) replayer: LazySolver<'p>,
    /// The search that `searcher` and `proof_cache` have been used for last.
    pub(super) prepared_for: Option<PredicateId>,
    pub(super) proof_cache: ProofCache,
}

impl<'p> Worker<'p> {
    pub fn new(program: &'p Program, options: SolverOptions) -> Self {
        Self::with_code(program, executable(&program.code, options.jit), options, false)
    }

    pub(super) fn with_code(
        program: &'p Program,
        code: Executable<'p>,
        options: SolverOptions,
        keeps_profile: bool,
    ) -> Self {
        Self {
            program,
            options,
            keeps_profile,
            searcher: LazySolver::new(code, options.megabytes, keeps_profile),
            replayer: LazySolver::interpreter(program, options.megabytes),
            prepared_for: None,
            proof_cache: ProofCache::default(),
        }
    }

    /// Another like this one, for another thread. They share their native code.
    pub(super) fn helper(&self) -> Self {
        Self::with_code(self.program, self.searcher.code(), self.options, self.keeps_profile)
    }

    /// Another with no native code, so that its steps are the same on every host.
    pub(super) fn interpreting_helper(&self) -> Self {
        let code = executable(&self.program.code, Jit::Off);
        Self::with_code(self.program, code, SolverOptions { jit: Jit::Off, ..self.options }, self.keeps_profile)
    }

    /// For a query that starts at this moment.
    pub(super) fn query_settings(&self, clause_names: ClauseNames) -> Settings {
        self.options.settings(SHORT_TIME_LIMIT, clause_names)
    }

    /// Why a query stopped.
    pub(super) fn query_stop(&self, halt: Halt) -> Stop {
        self.stop(halt, SHORT_TIME_LIMIT, &self.searcher)
    }

    /// What `halt` means to a user. `busiest` is the solver that did most of the work.
    pub(super) fn stop(&self, halt: Halt, default_time_limit: Duration, busiest: &LazySolver<'_>) -> Stop {
        match halt {
            Halt::Time => Stop::Limit(Limit::Time {
                limit: self.options.timeout.unwrap_or(default_time_limit),
                is_default: self.options.timeout.is_none(),
                runaway: busiest.runaway(self.program),
            }),
            Halt::Memory => {
                Stop::Limit(Limit::Memory { megabytes: self.options.megabytes, runaway: busiest.runaway(self.program) })
            }
            Halt::NoMemory => Stop::Limit(Limit::NoMemory { runaway: busiest.runaway(self.program) }),
            Halt::Interrupt | Halt::Cancelled | Halt::StepLimit | Halt::Abandoned => Stop::Limit(Limit::Interrupted),
            Halt::Opaque(ty) => {
                Stop::Error(SearchError::OpaqueType(self.program.code.module().types[ty.index()].name.clone()))
            }
            Halt::Fault(fault, place) => Stop::Error(SearchError::Fault(fault, self.program.place(place))),
        }
    }
}
