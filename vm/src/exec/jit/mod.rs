//! The JIT: which predicates get native code, and when.
//!
//! The hot predicates are compiled together as one *region*, a single native function in which
//! calls are jumps. Native code keeps the machine's state where the interpreter does, so either
//! can take over at a call, a return or a retry. A call on known inputs may go to [`direct`] code instead.
//!
//! Each machine finds its own hot predicates, and *adopts* the code in the shared [`library`] that has most of them.

mod backend;
mod choices;
mod constraints;
mod control;
mod direct;
mod emitter;
mod entry_points;
mod helpers;
mod index;
mod library;
mod lookahead;
mod region;
mod terms;

use std::sync::Arc;

use self::backend::RegionCode;
use self::direct::Direct;
pub(super) use self::direct::Run;
pub(super) use self::library::Library;
use self::library::Order;
use self::region::Batch;
use super::interpreter::Op;
use super::{Aids, JitMode, JitTuning, Machine};
use crate::bytecode::{Address, PredicateId};

/// Walking this many nodes of terms takes about as long as the steps between two polls.
const NODES_PER_POLL: u32 = 1000;

pub(super) struct Jit {
    mode: JitMode,
    library: Arc<Library>,
    direct: Direct,
    /// Those that it has adopted, and their regions.
    batches: Vec<Arc<Batch>>,
    regions: Vec<RegionCode>,
    /// By predicate: the last of those batches that has it.
    batch_of: Vec<Option<u32>>,
    /// The predicates that polls have met lately, and their length in all.
    hot: Vec<PredicateId>,
    hot_instructions: usize,
    /// The polls that native code for all of those would have saved time at.
    slow_polls: usize,
    /// How many predicates were hot at the last look at the library, and how many batches that had.
    last_look: (usize, usize),
    /// The meter's count at the last sample.
    nodes_walked: u32,
}

impl Jit {
    pub fn new(mode: JitMode, library: Arc<Library>) -> Self {
        Self {
            mode,
            direct: Direct::new(&library.module),
            batches: Vec::new(),
            regions: Vec::new(),
            batch_of: vec![None; library.module.predicates.len()],
            hot: Vec::new(),
            hot_instructions: 0,
            slow_polls: 0,
            last_look: (0, 0),
            nodes_walked: 0,
            library,
        }
    }

    pub fn has_compiled(&self, predicate: PredicateId) -> bool {
        self.batch_of[predicate.index()].is_some_and(|batch| !self.batches[batch as usize].regions.is_empty())
    }

    fn forget_samples(&mut self) {
        self.hot.clear();
        (self.hot_instructions, self.slow_polls, self.last_look) = (0, 0, (0, 0));
    }

    fn is_worth_compiling(&self, is_query: bool) -> bool {
        let JitTuning { polls_per_region, polls_per_instruction, polls_on_free_core, has_free_core, .. } =
            self.library.tuning;
        // What a query spends its time on mostly goes on to direct code.
        let haste = if is_query { self.library.tuning.direct_haste_on_free_core } else { 1 };
        // Each batch doubles the wait for the next, so that a free core is not kept busy for ever.
        let polls_on_free_core = (polls_on_free_core / haste) << self.batches.len().min(16);
        self.slow_polls > polls_per_region + polls_per_instruction * self.hot_instructions
            || (self.slow_polls > polls_on_free_core && has_free_core())
    }

    /// The batch of the library that has most of `wanted`, if that is more than any one has here.
    fn better_batch(&self, wanted: &[PredicateId], counts_calls: bool) -> Option<Arc<Batch>> {
        let mut here: Vec<u32> = wanted.iter().filter_map(|predicate| self.batch_of[predicate.index()]).collect();
        here.sort_unstable();
        let most_here = here.chunk_by(u32::eq).map(<[u32]>::len).max().unwrap_or(0);
        let has = |batch: &Batch| wanted.iter().filter(|predicate| batch.predicates.contains(predicate)).count();
        let shelf = self.library.shelf();
        let best = shelf.batches.iter().filter(|it| it.counts_calls == counts_calls).max_by_key(|it| has(it))?;
        (has(best) > most_here).then(|| best.clone())
    }
}

impl Machine<'_> {
    pub(super) fn prepare_native(&mut self, goals: &[PredicateId]) {
        let Some(jit) = &mut self.jit else { return };
        jit.forget_samples();
        if jit.mode == JitMode::Auto {
            return;
        }
        let (module, counts_calls) = (self.store.module, self.records.keeps_profile());
        let mut missing = module.reachable(goals);
        missing.retain(|&predicate| {
            let fits = module.code_of(predicate).len() <= jit.library.tuning.max_region_instructions.into();
            fits && jit.batch_of[predicate.index()].is_none()
        });
        if !missing.is_empty() {
            jit.library.compile(Order::Regions { predicates: missing.clone(), counts_calls }, self.store.meter.limits);
            self.records.note_own_work();
        }
        if let Some(batch) = jit.better_batch(&missing, counts_calls) {
            self.adopt(batch);
        }
    }

    /// Notes that a poll fell on entry to `predicate`. Native predicates are noted too, so that
    /// a new region holds all that its hot loop needs.
    pub(super) fn sample(&mut self, predicate: PredicateId) {
        let length = self.store.module.code_of(predicate).len();
        let Some(jit) = self.jit.as_deref_mut() else { return };
        let max_region_instructions = jit.library.tuning.max_region_instructions;
        if length > max_region_instructions.into() {
            return;
        }
        if !jit.hot.contains(&predicate) {
            jit.hot.push(predicate);
            jit.hot_instructions += length;
        }
        // Occurs checks take no steps, but direct code saves their time too. A random search resets the count.
        let nodes = self.store.meter.nodes_walked;
        let walks = nodes.saturating_sub(std::mem::replace(&mut jit.nodes_walked, nodes)) / NODES_PER_POLL;
        let batch = jit.batch_of[predicate.index()];
        // Going from one region to another is a detour through the interpreter.
        let is_scattered =
            jit.hot_instructions <= max_region_instructions.into() && batch != jit.batch_of[jit.hot[0].index()];
        if batch.is_some() && !is_scattered {
            return;
        }
        jit.slow_polls += 1 + walks as usize;

        let counts_calls = self.records.keeps_profile();
        let look = (jit.hot.len(), jit.library.batch_count());
        if std::mem::replace(&mut jit.last_look, look) != look
            && let Some(batch) = jit.better_batch(&jit.hot, counts_calls)
        {
            jit.slow_polls = 0;
            return self.adopt(batch);
        }
        if jit.is_worth_compiling(self.store.meter.depth.is_none()) {
            let order = || Order::Regions { predicates: jit.hot.clone(), counts_calls };
            if jit.library.order(order, self.store.meter.limits) {
                jit.forget_samples();
                self.records.note_own_work();
            }
        }
    }

    /// Hands each entry point of `batch` over to its native code.
    fn adopt(&mut self, batch: Arc<Batch>) {
        let Some(jit) = self.jit.as_deref_mut() else { return };
        for predicate in &batch.predicates {
            jit.batch_of[predicate.index()] = Some(jit.batches.len() as u32);
        }
        for region in &batch.regions {
            for address in region.points.all() {
                self.code.patch(address, Op::Native { region: jit.regions.len() as u32 });
            }
            jit.regions.push(region.code);
        }
        jit.batches.push(batch);
    }

    /// Runs native code from `pc`, and returns the address at which it left off.
    #[inline(always)]
    pub(super) fn run_native(&mut self, aids: &mut dyn Aids, region: u32, pc: Address) -> Address {
        let jit = self.jit.as_deref_mut().expect("only a JIT patches operations");
        let (code, accounts) = (jit.regions[region as usize], jit.direct.accounts());
        code.run(self, aids, accounts, pc)
    }
}
