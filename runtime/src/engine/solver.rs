//! A solver that is made when it is first needed, and then used again.

use gainsay_compiler::Program;
use gainsay_vm::{Executable, Halt, JitMode, Settings, Solver, Usage, Verified, allowance};

use super::options::Jit;
use super::runaway::runaway_predicates;
use super::threads::has_free_core;
use super::tuning::{TUNING, jit_tuning};

pub(crate) struct LazySolver<'p> {
    code: Executable<'p>,
    megabytes: u64,
    keeps_profile: bool,
    solver: Option<Solver<'p>>,
    is_unused: bool,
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
        Self { code, megabytes, keeps_profile, solver: None, is_unused: true }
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
    pub fn fresh(&mut self, settings: Settings) -> Result<&mut Solver<'p>, Halt> {
        if self.solver.is_none() {
            self.solver = self.create();
        }
        let Some(solver) = &mut self.solver else {
            allowance::note_refusal();
            return Err(Halt::NoMemory);
        };
        self.is_unused = false;
        solver.reset(settings);
        Ok(solver)
    }

    /// Whether it has a solver, or there is memory to spare for one. A thread that only helps others asks this first.
    pub(super) fn can_help(&mut self) -> bool {
        if self.solver.is_none() && allowance::has_room_for_helper() {
            self.solver = self.create();
        }
        self.solver.is_some()
    }

    /// The solver as it was left. There must have been a `fresh` one.
    pub fn current(&mut self) -> &mut Solver<'p> {
        self.solver.as_mut().expect("a search has been started")
    }

    fn create(&self) -> Option<Solver<'p>> {
        let mut solver = Solver::new(&self.code, (self.megabytes << 20) as usize, TUNING)?;
        if self.keeps_profile {
            solver.keep_profile();
        }
        if cfg!(debug_assertions) && std::env::var_os("GAINSAY_COLLECT_EAGERLY").is_some() {
            solver.collect_eagerly();
        }
        Some(solver)
    }

    /// Whether it has never been `fresh`.
    pub(super) fn is_unused(&self) -> bool {
        self.is_unused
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
