//! The solver: a machine with its aids. It is all that a search strategy sees of this crate.
//!
//! A strategy is ordinary Rust over these methods. In outline, an exhaustive check is:
//!
//! ```text
//! for each answer of the hypotheses          solve, solve_again, yielded
//!     for each way to fill its holes         list_holes, generate, generate_again
//!         if the conclusion fails, report    decide, export
//! ```
//!
//! A method that returns `Err(Halt)` says why the machine stopped early. The solver then needs a `reset`, unless the
//! method says otherwise.

mod constraints;
mod goals;
mod random;
mod records;
mod terms;

#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Instant;

use super::Tuning;
use super::aids::SearchAids;
use super::draw::Drawer;
use super::generate::Generator;
use super::probe::{ProbeTests, Prober};
use super::share::{Share, Tickets};
use super::table::Tabler;
use crate::bytecode::{Literals, PredicateId};
use crate::exec::{Executable, Machine, Settings};
use crate::store::{Checkpoint, Halt};

/// The bounds on a conclusion, and on a trial in a hypothesis.
#[derive(Clone, Copy)]
pub struct Bounds {
    /// Clause uses along one branch.
    pub budget: i64,
    /// The size of a term that is chosen, and the magnitude of an integer.
    pub reach: u32,
}

pub struct Solver<'m> {
    machine: Machine<'m>,
    aids: SearchAids<'m>,
    tuning: Tuning,
}

impl<'m> Solver<'m> {
    /// Makes a solver that may use `memory` bytes. Returns `None` if the system refuses memory.
    pub fn new(code: &Executable<'m>, memory: usize, tuning: Tuning) -> Option<Self> {
        let machine = Machine::new(code, memory)?;
        let aids = SearchAids {
            generator: Generator::new(machine.store.module, tuning.random_values),
            drawer: Drawer::new(tuning.draws),
            prober: Prober::new(tuning.probes, tuning.polls_for_short_cuts),
            share: None,
            tabler: Tabler::default(),
            table_tuning: tuning.tables,
        };
        Some(Self { machine, aids, tuning })
    }

    /// Forgets every term and search. Native code is kept, and so is what probes have learnt.
    pub fn reset(&mut self, settings: Settings) {
        self.machine.reset(settings);
        self.aids.generator.take_left_out();
        self.aids.prober.forget_proofs();
        self.aids.share = None;
        self.aids.tabler = Tabler::default();
    }

    /// Says which predicates the searches from now on start from, and forgets what was learnt about others.
    pub fn prepare(&mut self, goals: &[PredicateId]) {
        self.aids.prober = Prober::new(self.tuning.probes, self.tuning.polls_for_short_cuts);
        self.machine.prepare(goals);
    }

    /// For tests: a query collects garbage at every call and return, unless its heap has hardly grown.
    pub fn collect_eagerly(&mut self) {
        self.machine.store.collect_eagerly();
    }

    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        self.machine.store.checkpoint()
    }

    /// Undoes everything since `checkpoint`, and drops the alternatives made since.
    #[inline]
    pub fn rewind(&mut self, checkpoint: Checkpoint) {
        self.machine.store.rewind(checkpoint);
    }

    /// Returns why the machine stopped, if it did.
    #[inline]
    pub fn running(&self) -> Result<(), Halt> {
        self.machine.store.running()
    }

    // Bounds and limits.

    /// Starts a depth of a check, after a `reset`: it sets the budgets, the sizes and the values to choose from.
    pub fn set_depth(&mut self, depth: u32, literals: &Literals) {
        self.set_budgets(depth);
        self.set_values(depth, literals);
    }

    fn set_budgets(&mut self, depth: u32) {
        let meter = &mut self.machine.store.meter;
        meter.depth = Some(depth);
        meter.conclusion_budget = (self.tuning.bounds_of_depth)(depth).budget;
    }

    /// Sets just the values to choose from: those up to `reach`, and those near `literals`.
    pub fn set_values(&mut self, reach: u32, literals: &Literals) {
        self.aids.generator.set_values(reach, literals);
    }

    /// Runs `work` under other bounds than the depth gives, and undoes it.
    pub fn with_bounds<T>(&mut self, bounds: Bounds, literals: &Literals, work: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.checkpoint();
        let rigid_boundary = self.machine.store.rigid.boundary;
        let budget = std::mem::replace(&mut self.machine.store.meter.conclusion_budget, bounds.budget);
        let values = self.aids.generator.set_values(bounds.reach, literals);

        let result = work(self);

        self.rewind(start);
        self.machine.store.rigid.boundary = rigid_boundary;
        self.machine.store.meter.conclusion_budget = budget;
        self.aids.generator.restore_values(values);
        result
    }

    /// Lets the machine take about this many more steps: calls, returns and generated values.
    pub fn limit_steps(&mut self, steps: u64) {
        self.machine.store.meter.limit_steps(steps);
    }

    #[inline]
    pub fn steps_left(&self) -> u64 {
        self.machine.store.meter.steps_left()
    }

    /// The steps since `limit_steps(limit)`, or since the `reset` if `limit` is `u64::MAX`.
    pub fn steps_taken(&self, limit: u64) -> u64 {
        self.machine.store.meter.steps_taken(limit)
    }

    /// Runs `work`, which must undo itself, for at most about `steps`. Returns `None` if those were not enough,
    /// or the memory was not. The solver may then go on.
    #[inline]
    pub fn within_steps<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<Option<T>, Halt> {
        let withheld = self.machine.store.meter.withhold_all_but(steps);
        let result = work(self);
        self.machine.store.meter.give_back(withheld);
        match result {
            Err(halt) if halt == Halt::Memory || (halt == Halt::StepLimit && !withheld.is_nothing()) => {
                self.machine.store.meter.halt = None;
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.machine.store.meter.limits.deadline = deadline;
    }

    // Probes.

    /// Lets the hypotheses probe, until the next `reset`.
    pub fn probe_for(&mut self, tests: &ProbeTests) {
        self.aids.prober.start(&mut self.machine, tests);
    }

    /// How many branches were dropped since the `reset` because the conclusion held in them.
    pub fn proofs_by_probes(&self) -> u64 {
        self.aids.prober.proofs()
    }

    // Sharing a search.

    /// Until the next `reset`, takes a share of the tasks that lie `gate` clause uses or splits deep.
    pub fn share(&mut self, tickets: Arc<Tickets>, gate: u32) {
        self.aids.share = Some(Share::begin(&mut self.machine.store, tickets, gate));
    }

    /// How many tasks have been met. The last of them is the current one.
    pub fn tasks_met(&self) -> u64 {
        self.aids.share.as_ref().map_or(0, Share::tasks_met)
    }

    /// Whether every machine of a shared search walks this branch, and so must do the same on it.
    #[inline]
    pub fn is_above_tasks(&self) -> bool {
        self.machine.is_above_tasks()
    }

    /// Takes a branch `cost` nearer to becoming a task. Returns whether this machine goes on with it.
    #[inline]
    pub fn approach_task(&mut self, cost: u32) -> bool {
        !self.is_above_tasks() || self.machine.approach_task(&mut self.aids, cost)
    }

    /// Makes a task of a branch that ends above the others. Returns whether it is this machine's.
    #[inline]
    pub fn claim_task(&mut self) -> bool {
        self.approach_task(u32::MAX)
    }
}
