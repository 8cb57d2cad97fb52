//! A solver that is made when it is first needed, and then used again.

use gainsay_compiler::Program;
use gainsay_vm::{Executable, JitMode, Settings, Solver, Usage, Verified};

use super::options::Jit;
use super::runaway::runaway_predicates;
use super::stop::SearchError;
use super::threads::has_free_core;
use super::tuning::{TUNING, jit_tuning};

pub(crate) struct LazySolver<'p> {
    code: Executable<'p>,
    megabytes: u64,
    keeps_profile: bool,
    solver: Option<Solver<'p>>,
}

pub(super) fn executable(code: &Verified, jit: Jit) -> Executable<'_> {
    let mode = match jit {
        Jit::Auto => JitMode::Auto,
        Jit::On => JitMode::On,
        Jit::Off => JitMode::Off,
    };
    Executable::new(code, mode, jit_tuning(has_free_core))
}

impl<'p> LazySolver<'p> {
    pub(super) fn new(code: Executable<'p>, megabytes: u64, keeps_profile: bool) -> Self {
        Self { code, megabytes, keeps_profile, solver: None }
    }

    /// One with no native code, so that its steps are the same on every host.
    pub fn interpreter(program: &'p Program, megabytes: u64) -> Self {
        Self::interpreter_of(&program.code, megabytes)
    }

    pub(super) fn interpreter_of(code: &'p Verified, megabytes: u64) -> Self {
        Self::new(executable(code, Jit::Off), megabytes, false)
    }

    /// Another like this one, for other code.
    pub(super) fn with_code<'c>(&self, code: Executable<'c>) -> LazySolver<'c> {
        LazySolver::new(code, self.megabytes, self.keeps_profile)
    }

    /// A solver that is given this shares its native code.
    pub(super) fn code(&self) -> Executable<'p> {
        self.code.clone()
    }

    /// The solver, emptied. It keeps its native code.
    pub fn fresh(&mut self, settings: Settings) -> Result<&mut Solver<'p>, SearchError> {
        if self.solver.is_none() {
            self.solver = self.create();
        }
        let solver = self.solver.as_mut().ok_or(SearchError::NoMemory)?;
        solver.reset(settings);
        Ok(solver)
    }

    /// The solver as it was left. There must have been a `fresh` one.
    pub fn current(&mut self) -> &mut Solver<'p> {
        self.solver.as_mut().expect("a search has been started")
    }

    fn create(&mut self) -> Option<Solver<'p>> {
        let reserve = |megabytes: u64| Solver::new(&self.code, (megabytes << 20) as usize, TUNING);
        let mut solver = match reserve(self.megabytes) {
            Some(solver) => solver,
            None => {
                // Address space is capped. Take an eighth of what there is, and leave the rest for the other solvers
                // and threads.
                let mut halves = (1..u64::BITS).map(|halvings| self.megabytes >> halvings).take_while(|&size| size > 0);
                self.megabytes = halves.find(|&size| reserve(size).is_some())?.div_ceil(8);
                reserve(self.megabytes)?
            }
        };
        if self.keeps_profile {
            solver.keep_profile();
        }
        if cfg!(debug_assertions) && std::env::var_os("GAINSAY_COLLECT_EAGERLY").is_some() {
            solver.collect_eagerly();
        }
        Some(solver)
    }

    pub(super) fn is_unused(&self) -> bool {
        self.solver.is_none()
    }

    /// What it has reserved, which is less than was asked for if address space is capped.
    pub(super) fn megabytes(&self) -> u64 {
        self.megabytes
    }

    /// How long it has run, in no exact unit.
    pub(super) fn work_done(&self) -> u64 {
        self.solver.as_ref().map_or(0, Solver::polls)
    }

    /// The predicates to blame for the limit that it has reached.
    pub(super) fn runaway(&self, program: &Program) -> Vec<String> {
        match &self.solver {
            Some(solver) => runaway_predicates(program, self.code.verified().module(), solver),
            None => Vec::new(),
        }
    }

    pub(super) fn take_profile(&mut self) -> Vec<Usage> {
        self.solver.as_mut().map(Solver::take_profile).unwrap_or_default()
    }
}
