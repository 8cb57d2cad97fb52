//! Skipping the clauses that cannot finish within the budget.
//!
//! Take `typed(pair(A,B)) :- typed(A), typed(B).` with three clause uses left after its own. While `A` is built, one of
//! those is owed to `typed(B)`. The interpreter tries each `A` of size 3 all the same, and runs out only at that second
//! call. Native code adds up what the frames owe, and leaves such a clause out.
//!
//! That changes nothing if all that it leaves out is *quiet*: matching, building and calls, which backtracking undoes
//! without a trace. The one trace would be the note that the budget ran out, so that must have been made already.

use crate::bytecode::{Address, Instr, Module, PredicateId, Word};
use crate::exec::Machine;
use crate::store::cell;
use crate::support::Map;

/// Each round can find that a recursion needs one more clause use. The figures are lower bounds after any number.
const ROUNDS: usize = 24;

/// The fewest clause uses with which some code can get to an instruction that is not quiet, and can return.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Cost {
    to_effect: u8,
    to_return: u8,
}

impl Cost {
    const FAILS: Self = Self { to_effect: u8::MAX, to_return: u8::MAX };
    const RETURNS: Self = Self { to_return: 0, ..Self::FAILS };
    const HAS_EFFECT: Self = Self { to_effect: 0, ..Self::FAILS };

    pub fn least(self) -> u8 {
        self.to_effect.min(self.to_return)
    }

    pub fn or(self, other: Self) -> Self {
        Self { to_effect: self.to_effect.min(other.to_effect), to_return: self.to_return.min(other.to_return) }
    }

    fn then(self, rest: Self) -> Self {
        Self {
            to_effect: self.to_effect.min(self.to_return.saturating_add(rest.to_effect)),
            to_return: self.to_return.saturating_add(rest.to_return),
        }
    }

    /// As native code hands it to `is_hopeless`.
    pub fn encode(self) -> u64 {
        u16::from_le_bytes([self.to_effect, self.to_return]).into()
    }

    fn decode(word: Word) -> Self {
        let [to_effect, to_return, ..] = word.0.to_le_bytes();
        Self { to_effect, to_return }
    }
}

/// It is always safe to say no.
fn is_quiet(instr: &Instr) -> bool {
    use Instr::*;
    let matches = matches!(instr, GetConst { .. } | GetStruct { .. } | GetName { .. } | Concrete { .. } | Unify { .. });
    let builds =
        matches!(instr, Move { .. } | PutConst { .. } | PutVar { .. } | PutStruct { .. } | PutAbs { .. } | Swap { .. });
    let names =
        matches!(instr, NewName { .. } | ClauseName { .. } | FreshName { .. } | FreshTerm { .. } | FreshVar { .. });
    matches || builds || names || matches!(instr, Save { .. } | Restore { .. })
}

/// The cost from each address to the end of its clause. It is 0 where nothing is known.
pub(super) struct Lookahead(Box<[[u8; 2]]>);

impl Lookahead {
    /// For `predicates`, and all that they call.
    pub fn new(module: &Module, predicates: &[PredicateId]) -> Self {
        let mut lookahead = Self(vec![[0; 2]; module.code.len()].into());
        let reachable = module.reachable(predicates);
        let mut calls: Map<PredicateId, Cost> = Map::default();
        for _ in 0..ROUNDS {
            let mut has_changed = false;
            for &predicate in reachable.iter().rev() {
                let cost = lookahead.measure(module, predicate, &calls);
                has_changed |= calls.insert(predicate, cost) != Some(cost);
            }
            if !has_changed {
                break;
            }
        }
        lookahead
    }

    pub fn at(&self, address: Address) -> Cost {
        let [to_effect, to_return] = self.0[address as usize];
        Cost { to_effect, to_return }
    }

    /// Goes through a predicate backwards, since its jumps go forward. Returns the cost of a call.
    fn measure(&mut self, module: &Module, predicate: PredicateId, calls: &Map<PredicateId, Cost>) -> Cost {
        let mut rest = Cost::FAILS;
        for address in module.predicates[predicate.index()].code.clone().rev() {
            let instr = &module.code[address as usize];
            let from = |target: Address| if target == Instr::FAIL { Cost::FAILS } else { self.at(target) };
            rest = match *instr {
                Instr::Enter { metered, .. } => Cost { to_return: metered.into(), ..Cost::FAILS }.then(rest),
                Instr::Call { predicate } => {
                    let is_last = !matches!(module.code.get(address as usize + 1), Some(Instr::Restore { .. }));
                    calls.get(&predicate).copied().unwrap_or_default().then(if is_last { Cost::RETURNS } else { rest })
                }
                Instr::Proceed => Cost::RETURNS,
                Instr::Fail => Cost::FAILS,
                Instr::Try { clause, .. } | Instr::Retry { clause, .. } => from(clause).or(rest),
                Instr::Trust { .. } | Instr::Switch { .. } => {
                    instr.targets().into_iter().map(from).fold(Cost::FAILS, Cost::or)
                }
                _ if is_quiet(instr) => rest,
                _ => Cost::HAS_EFFECT,
            };
            self.0[address as usize] = [rest.to_effect, rest.to_return];
        }
        rest
    }
}

/// Whether code of this `cost`, with what the frames owe after it, could only fail or run out of budget unnoticed.
pub(super) extern "C" fn is_hopeless(machine: &mut Machine<'_>, lookahead: &Lookahead, cost: Word) -> u64 {
    let store = &machine.store;
    let is_noted = store.doubts.ran_out || (store.in_hypotheses && store.doubts.omissions.hit_bound);
    // A trial keeps its own record of running out, and in a conclusion a head might get stuck. A random derivation
    // counts the nodes that a head walks.
    if !is_noted || store.state(cell::TRIAL) != 0 || store.rigid.boundary != 0 || store.meter.counts_visits {
        return 0;
    }
    let (mut cost, mut frame, mut left) = (Cost::decode(cost), store.frame, store.meter.clause_budget);
    // A clause use can start a task, which every machine must count, and a match can ask for a `forall*` to be split.
    if !store.in_hypotheses || machine.is_above_tasks() || machine.cases.has_begun {
        return (left == 0 && cost.least() > 0).into();
    }
    // The outermost frame returns to an address of which nothing is known, so this ends.
    while left < cost.to_effect.into() {
        left -= i64::from(cost.to_return);
        if left < 0 {
            return 1;
        }
        let link = store.heap.get(frame);
        (cost, frame) = (lookahead.at(link.low()), link.index());
    }
    0
}
