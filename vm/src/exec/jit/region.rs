//! Compiling some predicates as regions.

use super::backend::{Backend, RegionCode};
use super::control;
use super::lookahead::Lookahead;
use crate::bytecode::{Address, Instr, Module, PredicateId};
use crate::support::Set;

/// The places where a region can be entered. They are numbered in this order, from 1.
#[derive(Default)]
pub(super) struct EntryPoints {
    pub starts: Vec<Address>,
    pub returns: Vec<Address>,
    pub retries: Vec<Address>,
    /// By address: its number, or 0. Native code reads this.
    pub numbers: Box<[u16]>,
}

impl EntryPoints {
    fn find(module: &Module, predicates: &[PredicateId]) -> Self {
        let mut points = Self::default();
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
        let mut numbers: Box<[u16]> = vec![0; module.code.len()].into();
        for (address, number) in points.all().zip(1..) {
            numbers[address as usize] = number;
        }
        Self { numbers, ..points }
    }

    pub fn all(&self) -> impl Iterator<Item = Address> {
        self.starts.iter().chain(&self.returns).chain(&self.retries).copied()
    }
}

pub(super) struct Region {
    pub code: RegionCode,
    pub points: EntryPoints,
    /// Its code reads this too.
    _lookahead: Box<Lookahead>,
}

/// Predicates that were hot together, in as few regions as their size allows.
pub(super) struct Batch {
    pub predicates: Set<PredicateId>,
    /// Those that Cranelift could not compile are left out, and the interpreter carries on.
    pub regions: Vec<Region>,
    /// Its code counts each call, for a profile.
    pub counts_calls: bool,
}

/// No predicate may be longer than `max_instructions`. It ends early once it `must_stop`.
pub(super) fn compile_regions(
    backend: &mut Backend,
    module: &Module,
    predicates: &[PredicateId],
    max_instructions: u16,
    counts_calls: bool,
    must_stop: impl Fn() -> bool,
) -> Vec<Region> {
    let mut groups: Vec<Vec<PredicateId>> = Vec::new();
    let mut room = 0;
    for &predicate in predicates {
        let length = module.code_of(predicate).len();
        if length > room {
            groups.push(Vec::new());
            room = max_instructions.into();
        }
        groups.last_mut().expect("the first predicate finds no room").push(predicate);
        room -= length;
    }
    let compile = |group: Vec<PredicateId>| {
        let points = EntryPoints::find(module, &group);
        let lookahead = Box::new(Lookahead::new(module, &group));
        let code = backend.compile(|builder, convention| {
            control::translate(builder, convention, module, &group, &points, &lookahead, counts_calls)
        })?;
        Some(Region { code, points, _lookahead: lookahead })
    };
    groups.into_iter().take_while(|_| !must_stop()).filter_map(compile).collect()
}
