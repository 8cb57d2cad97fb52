//! Probes: looking at a check's variables while its hypotheses are still building them.
//!
//! Take `of([],M,T) => progress(M)` at depth 5. Once the hypothesis has made `M = lam(x\_)`, `progress(M)` holds
//! whatever the body turns out to be, so the rest of that branch can be dropped. So can a branch on which the least
//! instance of `M` is already larger than 5.
//!
//! Neither test loses a counterexample, so when to probe is a matter of cost alone. Each test has a credit, in steps,
//! for each *level*: a hypothesis and the budget that it has left. A probe is charged the steps that it takes. A *hit*,
//! which drops the branch, earns the steps of a typical branch at that level. A test runs only while it is in credit.

use crate::bytecode::{PredicateId, Reg, TypeId, Word, stub};
use crate::exec::{Aids, Machine, PROBE_LEVELS};
use crate::store::{Store, TypedTerm, cell};

/// The nodes that measuring a term goes over in the time of one step.
const NODES_PER_STEP: f64 = 3.0;

/// How probes weigh their cost against what they save. All amounts are in steps.
#[derive(Clone, Copy)]
pub struct ProbeTuning {
    pub first_credit: f64,
    /// Each test gets this share of the steps that pass, so that one in debt tries again in time.
    pub subsidy: f64,
    /// A test may save up credit for this many misses, and no more.
    pub most_misses: f64,
    /// What it costs to get into a probe and out again.
    pub overhead: f64,
    /// The weight of the newest branch in the running mean of a branch's steps.
    pub newest_branch_weight: f64,
    /// A branch is taken to cost at least this, in working out when a debt will be paid off.
    pub least_branch_steps: f64,
}

impl ProbeTuning {
    /// A test's credit after a probe that took `steps`.
    fn settle(&self, credit: f64, steps: f64, is_hit: bool, branch_steps: f64) -> f64 {
        let cost = steps + self.overhead;
        // Until the cost of a branch is known, a hit pays for itself.
        let earned = if is_hit { branch_steps.max(cost) } else { 0.0 };
        (credit + earned - cost).min(self.most_misses * cost)
    }
}

/// What probes may test.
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
    /// The steps from one branch that goes on at this level to the next, as a running mean.
    branch_steps: f64,
    last_miss: Option<Miss>,
}

#[derive(Clone, Copy)]
struct Miss {
    steps_left: u64,
    /// How many branches after it the next probe was due.
    branches: f64,
}

pub(super) struct Prober {
    tuning: ProbeTuning,
    polls_for_proof: u8,
    levels: [Level; PROBE_LEVELS],
    tests: ProbeTests,
    parameters: Vec<Word>,
    /// Branches in which the conclusion held.
    proofs: u64,
}

/// One probe, between `Prober::begin` and `Prober::finish`.
pub(super) struct Probe {
    index: usize,
    level: Level,
    is_too_large: bool,
    /// The conclusion, if it is worth trying, and the polls that it may take.
    conclusion: Option<(PredicateId, u8)>,
    parameters: Vec<Word>,
    holds: bool,
    proof_steps: u64,
}

impl Prober {
    pub fn new(tuning: ProbeTuning, polls_for_proof: u8) -> Self {
        let credit = tuning.first_credit;
        let level = Level { size_credit: credit, proof_credit: credit, branch_steps: 0.0, last_miss: None };
        Self {
            tuning,
            polls_for_proof,
            levels: [level; PROBE_LEVELS],
            tests: ProbeTests::default(),
            parameters: Vec::new(),
            proofs: 0,
        }
    }

    /// The credits are kept from one search to the next, so that a greater depth starts with what has been learnt.
    pub fn start(&mut self, machine: &mut Machine<'_>, tests: &ProbeTests) {
        self.tests.clone_from(tests);
        for level in &mut self.levels {
            level.last_miss = None;
        }
        machine.probes.start();
    }

    pub fn proofs(&self) -> u64 {
        self.proofs
    }

    pub fn forget_proofs(&mut self) {
        self.proofs = 0;
    }

    pub fn note_parameters(&mut self, store: &Store<'_>, regs: &[Reg]) {
        self.parameters.clear();
        self.parameters.extend(regs.iter().map(|&reg| store.reg(reg)));
    }

    /// Tests the sizes, if that is in credit. `least_size` gives `None` for a term with no instance within the depth.
    pub fn begin(
        &mut self,
        machine: &mut Machine<'_>,
        least_size: impl FnMut(&mut Store<'_>, TypedTerm) -> Option<u32>,
    ) -> Probe {
        let index = machine.probe_level();
        let mut level = self.levels[index];
        if let Some(miss) = level.last_miss.take() {
            let passed = miss.steps_left.saturating_sub(machine.store.meter.steps_left()) as f64;
            level.branch_steps += (passed / miss.branches - level.branch_steps) * self.tuning.newest_branch_weight;
            level.size_credit += passed * self.tuning.subsidy;
            level.proof_credit += passed * self.tuning.subsidy;
        }
        let mut is_too_large = false;
        if level.size_credit > 0.0 {
            let nodes;
            (is_too_large, nodes) = self.test_sizes(&mut machine.store, least_size);
            let steps = f64::from(nodes) / NODES_PER_STEP;
            level.size_credit = self.tuning.settle(level.size_credit, steps, is_too_large, level.branch_steps);
        }
        let mut conclusion = None;
        match self.tests.conclusion {
            Some(goal) if !is_too_large && level.proof_credit > 0.0 => conclusion = Some((goal, self.polls_for_proof)),
            Some(_) => {}
            // A test that cannot run must not make probes due.
            None => level.proof_credit = level.proof_credit.min(level.size_credit),
        }
        let parameters = std::mem::take(&mut self.parameters);
        Probe { index, level, is_too_large, conclusion, parameters, holds: false, proof_steps: 0 }
    }

    /// Whether some variable has no instance within the depth, and about how many nodes it took to tell.
    fn test_sizes(
        &self,
        store: &mut Store<'_>,
        mut least_size: impl FnMut(&mut Store<'_>, TypedTerm) -> Option<u32>,
    ) -> (bool, u32) {
        let mut nodes = 0;
        for &(position, ty) in &self.tests.sizes {
            match least_size(store, (self.parameters[position], ty)) {
                Some(size) => nodes += size,
                None => return (true, nodes + store.meter.depth.unwrap_or(0)),
            }
        }
        (false, nodes)
    }

    /// Settles the credits, and says when the next probe of this level is due. Returns whether the branch goes on.
    pub fn finish(&mut self, machine: &mut Machine<'_>, probe: Probe) -> bool {
        let Probe { index, mut level, is_too_large, conclusion, parameters, holds, proof_steps } = probe;
        self.parameters = parameters;
        if conclusion.is_some() {
            level.proof_credit = self.tuning.settle(level.proof_credit, proof_steps as f64, holds, level.branch_steps);
        }
        if holds {
            self.proofs += 1;
            machine.records.note_case();
        }
        let debt = -level.size_credit.max(level.proof_credit);
        let subsidy_per_branch = self.tuning.subsidy * level.branch_steps.max(self.tuning.least_branch_steps);
        let countdown = (debt / subsidy_per_branch).max(0.0) as i64;
        let is_hit = is_too_large || holds;
        if !is_hit {
            level.last_miss =
                Some(Miss { steps_left: machine.store.meter.steps_left(), branches: countdown as f64 + 1.0 });
        }
        self.levels[index] = level;
        machine.probes.set(index, countdown);
        match machine.store.meter.halt {
            // The choice point that the stop rewrote was the probe's own, and is gone.
            Some(halt) => machine.store.stop(halt),
            None => !is_hit,
        }
    }
}

impl Probe {
    /// Runs the conclusion in the middle of a hypothesis, if that is worth it, and leaves all as it was. The first
    /// `arity` registers are live.
    pub fn try_conclusion(&mut self, machine: &mut Machine<'_>, aids: &mut dyn Aids, arity: usize) {
        let Some((conclusion, polls)) = self.conclusion else { return };
        let store = &mut machine.store;
        let steps_before = store.meter.steps_left();
        let (ran_out, omissions) = (store.doubts.ran_out, store.doubts.omissions);
        // A choice point saves the registers, the frame and the budget.
        store.try_clause(arity, stub::HALT);
        // The conclusion must not use the clauses that the hypothesis has assumed.
        store.set_state(cell::ASSUMED, 0);

        self.holds = machine.holds_within(aids, conclusion, &self.parameters, true, polls) == Ok(true);

        let store = &mut machine.store;
        store.backtrack();
        store.choices.top = store.reload_arguments(arity);
        store.doubts.ran_out = ran_out;
        store.doubts.omissions = omissions;
        store.in_hypotheses = true;
        store.rigid.stuck_on = None;
        self.proof_steps = steps_before.saturating_sub(store.meter.steps_left());
    }
}
