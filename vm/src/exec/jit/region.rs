//! Compiling some predicates as regions.

use super::backend::{Backend, RegionCode};
use super::control;
use super::entry_points::EntryPoints;
use super::lookahead::Lookahead;
use crate::bytecode::{Module, PredicateId};
use crate::support::Set;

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
