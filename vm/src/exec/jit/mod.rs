//! The JIT: which predicates get native code, and when.
//!
//! The hot predicates are compiled together as one *region*, a single native function in which
//! calls are jumps. Native code keeps the machine's state where the interpreter does, so either
//! can take over at a call, a return or a retry. A call on known inputs may go to [`direct`] code instead.

mod backend;
mod choices;
mod constraints;
mod control;
mod direct;
mod emitter;
mod helpers;
mod index;
mod terms;

use self::backend::{LazyBackend, Region};
use self::direct::Direct;
pub(super) use self::direct::Run;
use super::interpreter::Op;
use super::{Aids, JitMode, JitTuning, Machine};
use crate::bytecode::{Address, Instr, Module, PredicateId};

/// Walking this many nodes of terms takes about as long as the steps between two polls.
const NODES_PER_POLL: u32 = 1000;

pub(super) struct Jit {
    mode: JitMode,
    tuning: JitTuning,
    backend: LazyBackend,
    direct: Direct,
    regions: Vec<Region>,
    /// By address: the number of the newest native entry point there, or 0.
    entry_numbers: Box<[u32]>,
    entries: u32,
    /// By predicate: the newest region that has it.
    region_of: Vec<Option<usize>>,
    /// The predicates that polls have met lately, and their length in all.
    hot: Vec<PredicateId>,
    hot_instructions: usize,
    /// The polls that native code for all of those would have saved time at.
    slow_polls: usize,
    /// The meter's count at the last sample.
    nodes_walked: u32,
}

/// The places where a region can be entered, in the order that they are numbered.
#[derive(Default)]
struct EntryPoints {
    first_number: u32,
    starts: Vec<Address>,
    returns: Vec<Address>,
    retries: Vec<Address>,
}

impl EntryPoints {
    fn find(module: &Module, predicates: &[PredicateId], first_number: u32) -> Self {
        let mut points = Self { first_number, ..Self::default() };
        for predicate in predicates {
            for address in module.predicates[predicate.index()].code.clone() {
                match module.code[address as usize] {
                    // Native code leaves a `Yield` to the interpreter, which must not hand it back.
                    Instr::Enter { .. } if !matches!(module.code[address as usize + 1], Instr::Yield { .. }) => {
                        points.starts.push(address + 1)
                    }
                    Instr::Restore { .. } if !control::is_skipped(module, address) => points.returns.push(address),
                    Instr::Retry { .. } | Instr::Trust { .. } | Instr::Redraw { .. } => points.retries.push(address),
                    _ => {}
                }
            }
        }
        points
    }

    fn all(&self) -> impl Iterator<Item = Address> {
        self.starts.iter().chain(&self.returns).chain(&self.retries).copied()
    }
}

impl Jit {
    pub fn new(module: &Module, mode: JitMode, tuning: JitTuning) -> Option<Box<Self>> {
        if mode == JitMode::Off {
            return None;
        }
        Some(Box::new(Self {
            mode,
            tuning,
            backend: LazyBackend::default(),
            direct: Direct::new(module),
            regions: Vec::new(),
            entry_numbers: vec![0; module.code.len()].into(),
            entries: 0,
            region_of: vec![None; module.predicates.len()],
            hot: Vec::new(),
            hot_instructions: 0,
            slow_polls: 0,
            nodes_walked: 0,
        }))
    }

    pub fn has_compiled(&self, predicate: PredicateId) -> bool {
        self.region_of[predicate.index()].is_some_and(|region| region < self.regions.len())
    }

    fn forget_samples(&mut self) -> Vec<PredicateId> {
        self.hot_instructions = 0;
        self.slow_polls = 0;
        std::mem::take(&mut self.hot)
    }
}

impl Machine<'_> {
    pub(super) fn prepare_native(&mut self, goals: &[PredicateId]) {
        let Some(jit) = &mut self.jit else { return };
        jit.forget_samples();
        if jit.mode == JitMode::Auto {
            return;
        }
        let mut missing = self.store.module.reachable(goals);
        missing.retain(|predicate| jit.region_of[predicate.index()].is_none());
        self.compile(&missing);
    }

    /// Notes that a poll fell on entry to `predicate`. Native predicates are noted too, so that
    /// a new region holds all that its hot loop needs.
    pub(super) fn sample(&mut self, predicate: PredicateId) {
        let length = self.store.module.code_of(predicate).len();
        let Some(jit) = &mut self.jit else { return };
        let JitTuning { polls_per_region, polls_per_instruction, max_region_instructions, .. } = jit.tuning;
        if length > max_region_instructions {
            return;
        }
        if !jit.hot.contains(&predicate) {
            jit.hot.push(predicate);
            jit.hot_instructions += length;
        }
        let region = jit.region_of[predicate.index()];
        // Going from one region to another is a detour through the interpreter.
        let is_scattered =
            jit.hot_instructions <= max_region_instructions && region != jit.region_of[jit.hot[0].index()];
        // Occurs checks take no steps, but direct code saves their time too. A random search resets the count.
        let nodes = self.store.meter.nodes_walked;
        let walks = nodes.saturating_sub(std::mem::replace(&mut jit.nodes_walked, nodes)) / NODES_PER_POLL;
        if region.is_none() || is_scattered {
            jit.slow_polls += 1 + walks as usize;
        }
        if jit.slow_polls > polls_per_region + polls_per_instruction * jit.hot_instructions {
            let hot = jit.forget_samples();
            self.compile(&hot);
        }
    }

    /// Compiles `predicates` into as few regions as their size allows.
    fn compile(&mut self, predicates: &[PredicateId]) {
        let Some(jit) = &self.jit else { return };
        let max_region_instructions = jit.tuning.max_region_instructions;
        let (mut region, mut room) = (Vec::new(), max_region_instructions);
        for &predicate in predicates {
            let length = self.store.module.code_of(predicate).len();
            if length > max_region_instructions {
                continue;
            }
            if length > room {
                self.compile_region(&std::mem::take(&mut region));
                room = max_region_instructions;
            }
            region.push(predicate);
            room -= length;
        }
        self.compile_region(&region);
    }

    /// If Cranelift cannot compile for this host, the interpreter carries on.
    fn compile_region(&mut self, predicates: &[PredicateId]) {
        self.records.note_own_work();
        if predicates.is_empty() || self.store.meter.reason_to_stop().is_some() {
            return;
        }
        let Some(jit) = self.jit.as_deref_mut() else { return };
        for predicate in predicates {
            jit.region_of[predicate.index()] = Some(jit.regions.len());
        }
        let Some(backend) = jit.backend.get_mut() else { return };
        let points = EntryPoints::find(self.store.module, predicates, jit.entries + 1);
        let numbers = jit.entry_numbers.as_ptr();
        let Some(region) = backend.compile(|builder, convention| {
            control::translate(
                builder,
                convention,
                self.store.module,
                predicates,
                &points,
                (numbers, &jit.direct),
                self.records.keeps_profile(),
            )
        }) else {
            return;
        };
        for address in points.all() {
            jit.entries += 1;
            jit.entry_numbers[address as usize] = jit.entries;
            self.code.patch(address, Op::Native { region: jit.regions.len() as u32 });
        }
        jit.regions.push(region);
    }

    /// Runs native code from `pc`, and returns the address at which it left off.
    #[inline(always)]
    pub(super) fn run_native(&mut self, aids: &mut dyn Aids, region: u32, pc: Address) -> Address {
        let region = self.jit.as_ref().expect("only a JIT patches operations").regions[region as usize];
        region.run(self, aids, pc)
    }
}
