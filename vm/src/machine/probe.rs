//! Probes: looking at a check's variables while its hypotheses are still building them.
//!
//! A branch is dropped if a variable is too large already, or if the conclusion already holds
//! whatever the rest turns out to be. Neither loses a counterexample, so when to probe is a matter
//! of cost alone. Each test has an account for each *level*: a hypothesis and the budget that it has
//! left. A probe is charged its steps, and a hit earns those of a typical branch at that level.

use super::{Machine, cell};
use crate::instr::{Reg, stub};
use crate::module::{PredicateId, TypeId};
use crate::word::Word;

/// Greater budgets, and later hypotheses, share the last level.
pub(crate) const BUDGETS: usize = 8;
const HYPOTHESES: usize = 6;
/// The first row is for code that may not probe.
const LEVELS: usize = (1 + HYPOTHESES) * BUDGETS;

/// An account in debt gets this share of the steps that pass, so that it tries again in time.
const SUBSIDY: f64 = 1.0 / 1000.0;
const FIRST_CREDIT: f64 = 12.0;
/// Hits come in runs, so an account may save for this many misses, and no more.
const MOST_MISSES: f64 = 200.0;
/// In steps, what it costs to get into a probe and out again.
const OVERHEAD: f64 = 2.0;

/// What the runtime lets probes test.
#[derive(Clone, Default)]
pub struct ProbeTests {
    /// The check's parameters that the depth bounds, by position.
    pub sizes: Vec<(usize, TypeId)>,
    /// It must be pure.
    pub conclusion: Option<PredicateId>,
}

#[derive(Clone, Copy)]
struct Level {
    size_credit: f64,
    proof_credit: f64,
    /// The steps from one visit that goes on to the next, as a running mean.
    branch_steps: f64,
    /// When the last probe here missed, and how many visits on the next one was due.
    last_miss: Option<(u64, f64)>,
}

#[repr(C)]
pub(crate) struct Probes {
    /// By level: the visits to let pass before the next probe.
    /// Native code relies on this field's coming first.
    waits: [i64; LEVELS],
    levels: [Level; LEVELS],
    tests: ProbeTests,
    parameters: Vec<Word>,
    /// Branches in which the conclusion held.
    proofs: u64,
}

impl Default for Probes {
    fn default() -> Self {
        let level = Level { size_credit: FIRST_CREDIT, proof_credit: FIRST_CREDIT, branch_steps: 0.0, last_miss: None };
        Self {
            waits: [i64::MAX; LEVELS],
            levels: [level; LEVELS],
            tests: ProbeTests::default(),
            parameters: Vec::new(),
            proofs: 0,
        }
    }
}

impl Probes {
    /// Stops probing, but keeps what has been learnt.
    pub fn suspend(&mut self) {
        (self.waits, self.proofs) = ([i64::MAX; LEVELS], 0);
    }
}

impl Machine<'_> {
    /// Lets the hypotheses probe, until the next `reset`.
    pub fn probe_for(&mut self, tests: &ProbeTests) {
        self.probes.tests.clone_from(tests);
        self.probes.waits[BUDGETS..].fill(0);
        self.probes.levels.iter_mut().for_each(|level| level.last_miss = None);
    }

    /// How many branches were dropped since the `reset` because the conclusion held in them.
    pub fn proofs_by_probes(&self) -> u64 {
        self.probes.proofs
    }

    /// From here to the answer all is pure. `regs` hold the check's parameters.
    pub(crate) fn allow_probes(&mut self, regs: &[Reg]) {
        self.probes.parameters.clear();
        for &reg in regs {
            self.probes.parameters.push(self.reg(reg));
        }
        // The first `Refuel` moves on to the first row that probes.
        self.set_state(cell::PROBE_ROW, 1);
    }

    #[inline(always)]
    pub(crate) fn next_probe_row(&mut self) {
        let row = self.state(cell::PROBE_ROW);
        if row != 0 && row < HYPOTHESES * BUDGETS {
            self.set_state(cell::PROBE_ROW, row / BUDGETS * BUDGETS + BUDGETS);
        }
    }

    #[inline(always)]
    fn probe_level(&self) -> usize {
        self.state(cell::PROBE_ROW) + (self.budget as usize).min(BUDGETS - 1)
    }

    /// Returns whether the branch goes on. `arity` registers are live.
    #[inline(always)]
    pub(crate) fn probe(&mut self, arity: usize) -> bool {
        let wait = &mut self.probes.waits[self.probe_level()];
        *wait -= 1;
        *wait >= 0 || self.probe_now(arity)
    }

    #[inline(never)]
    pub(crate) fn probe_now(&mut self, arity: usize) -> bool {
        let index = self.probe_level();
        // Machines that share a search must all meet the same tasks.
        if self.is_above_gate() {
            return true;
        }
        let mut level = self.probes.levels[index];
        if let Some((then, visits)) = level.last_miss.take() {
            let passed = then.saturating_sub(self.allowance()) as f64;
            level.branch_steps += (passed / visits - level.branch_steps) / 4.0;
            level.size_credit += passed * SUBSIDY;
            level.proof_credit += passed * SUBSIDY;
        }
        let mut hit = false;
        if level.size_credit > 0.0 {
            let (too_large, steps) = self.probe_sizes();
            level.size_credit = settle(level.size_credit, steps, too_large, level.branch_steps);
            hit = too_large;
        }
        match self.probes.tests.conclusion {
            Some(conclusion) if !hit && level.proof_credit > 0.0 => {
                let before = self.allowance();
                hit = self.probe_conclusion(conclusion, arity);
                let steps = before.saturating_sub(self.allowance()) as f64;
                level.proof_credit = settle(level.proof_credit, steps, hit, level.branch_steps);
                if hit {
                    self.probes.proofs += 1;
                    self.note_case();
                }
            }
            Some(_) => {}
            None => level.proof_credit = level.proof_credit.min(level.size_credit),
        }
        let debt = -level.size_credit.max(level.proof_credit);
        let wait = (debt / (SUBSIDY * level.branch_steps.max(4.0))).max(0.0).floor();
        level.last_miss = (!hit).then(|| (self.allowance(), wait + 1.0));
        (self.probes.waits[index], self.probes.levels[index]) = (wait as i64, level);
        match self.halt {
            Some(halt) => self.stop(halt),
            None => !hit,
        }
    }

    /// Whether some variable has no instance within the depth, and about what it took to tell.
    fn probe_sizes(&mut self) -> (bool, f64) {
        let mut nodes = 0;
        for index in 0..self.probes.tests.sizes.len() {
            let (position, ty) = self.probes.tests.sizes[index];
            let Some(size) = self.least_size(self.probes.parameters[position], ty) else {
                return (true, (nodes + self.depth.unwrap_or(0)) as f64 / 3.0);
            };
            nodes += size;
        }
        (false, nodes as f64 / 3.0)
    }

    /// Runs the conclusion in the middle of a hypothesis, and leaves all as it was.
    fn probe_conclusion(&mut self, conclusion: PredicateId, arity: usize) -> bool {
        let (parameters, ran_out, shortfall) =
            (std::mem::take(&mut self.probes.parameters), self.ran_out, self.shortfall);
        self.try_clause(arity, stub::HALT);
        // What a hypothesis has assumed for now is nothing to the conclusion.
        self.set_state(cell::ASSUMED, 0);
        let holds = self.holds_readily(conclusion, &parameters, true);
        self.backtrack();
        self.choices.top = self.reload_arguments(arity);
        (self.probes.parameters, self.ran_out, self.shortfall, self.deriving) = (parameters, ran_out, shortfall, true);
        self.stuck = None;
        holds == Ok(true)
    }
}

/// An account's credit after a probe that took `steps`.
fn settle(credit: f64, steps: f64, hit: bool, branch_steps: f64) -> f64 {
    let cost = steps + OVERHEAD;
    // Until a branch has been seen through, a hit pays for itself.
    let earned = if hit { branch_steps.max(cost) } else { 0.0 };
    (credit + earned - cost).min(MOST_MISSES * cost)
}
