//! Which predicate is responsible for a search that reached a limit.
//!
//! An endless loop spends most of its time in what it calls. So the culprit is the outermost
//! recursive predicate that was still being called near the end. One that only waits for it was not.

use gainsay_vm::support::Set;
use gainsay_vm::{Instr, Module, PredicateId};

/// Each costs a walk over the call graph.
const MAX_SUSPECTS: usize = 24;

struct Suspect<'m> {
    predicate: PredicateId,
    name: &'m str,
    /// What its calls can lead to.
    callees: Set<PredicateId>,
}

/// `recent` has the busiest first. The result is the name of a predicate of the source.
pub(crate) fn find<'m>(module: &'m Module, recent: &[PredicateId]) -> Option<&'m str> {
    // What the compiler adds, and the prelude, cost no clause use.
    let is_written = |start: u32| matches!(module.code[start as usize], Instr::Enter { metered: true, .. });
    let written: Set<&str> =
        module.predicates.iter().filter(|it| is_written(it.code.start)).map(|it| &*it.name).collect();
    let suspects = recent.iter().filter_map(|&predicate| {
        // A copy or a part of `p` is called `p/...`.
        let full = module.predicates[predicate.index()].name.as_str();
        let name =
            full.match_indices('/').map(|(end, _)| &full[..end]).chain([full]).find(|it| written.contains(it))?;
        let called = module.code_of(predicate).iter().filter_map(|instr| match *instr {
            Instr::Call { predicate } => Some(predicate),
            _ => None,
        });
        let called: Vec<PredicateId> = called.collect::<Set<_>>().into_iter().collect();
        Some(Suspect { predicate, name, callees: module.reachable(&called).into_iter().collect() })
    });
    let suspects: Vec<Suspect<'_>> = suspects.take(MAX_SUSPECTS).collect();
    let calls = |caller: &Suspect<'_>, callee: &Suspect<'_>| caller.callees.contains(&callee.predicate);
    let recursive = || suspects.iter().filter(|it| calls(it, it));
    let mut culprit = recursive().next().or(suspects.first())?;
    while let Some(outer) = recursive().find(|outer| calls(outer, culprit) && !calls(culprit, outer)) {
        culprit = outer;
    }
    Some(culprit.name)
}
