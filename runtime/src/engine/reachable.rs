//! What the code that a goal can reach may do. That decides which short cuts are sound for a check.

use gainsay_vm::{GuardAction, Instr, Module, PredicateId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct ReachableCode {
    /// It has a cut, a condition, a `not` or an `is` that is no constraint, or a `forall*`.
    pub is_impure: bool,
    /// It has an `is` that is more than arithmetic, and so may call `random` or look at the spelling of a name.
    pub evaluates: bool,
    /// It drops some answers of a goal because of its earlier ones.
    pub drops_later_answers: bool,
    pub has_loose_names: bool,
    /// It has a generic `forall`, or applies a function.
    pub is_generic: bool,
    /// It proves a `forall*` by cases.
    pub has_cases: bool,
    pub has_tables: bool,
    pub has_constraints: bool,
}

impl ReachableCode {
    pub fn of(module: &Module, goal: PredicateId) -> Self {
        let mut code = Self::default();
        for predicate in module.reachable(&[goal]) {
            for instr in module.code_of(predicate) {
                code.include(instr);
            }
        }
        code
    }

    /// There is no wildcard here: a new instruction that passed for pure could lose a counterexample.
    #[deny(clippy::wildcard_enum_match_arm)]
    #[rustfmt::skip]
    fn include(&mut self, instr: &Instr) {
        use Instr::*;
        match *instr {
            Mark { .. } | NewSplit { .. } | Choose { .. } | Arith { .. } => self.is_impure = true,
            Eval { .. } => {
                self.is_impure = true;
                self.evaluates = true;
            }
            Guard { action, .. } => self.drops_later_answers |= action == GuardAction::Suffice,
            ClauseName { loose, .. } => self.has_loose_names |= loose,
            NewParameter { .. } | Apply { .. } => self.is_generic = true,
            FirstCase { .. } => self.has_cases = true,
            Table { .. } | Premise { .. } => self.has_tables = true,
            AtMostZero { .. } | Sum { .. } | Differ { .. } => self.has_constraints = true,
            Enter { .. } | Call { .. } | Save { .. } | Restore { .. } | Proceed | Fail | Yield { .. } | Refuel
            | Spend { .. } | AllowProbes { .. } | Probe { .. } | Note { .. } | Switch { .. } | Try { .. }
            | Retry { .. } | Trust { .. } | GetConst { .. } | GetStruct { .. } | GetName { .. } | Concrete { .. }
            | Unify { .. } | Bind { .. } | Move { .. } | PutConst { .. } | PutVar { .. } | PutStruct { .. }
            | PutAbs { .. } | Swap { .. } | NewName { .. } | WrittenName { .. } | FreshName { .. }
            | FreshTerm { .. } | FreshVar { .. } | Case { .. } | Watch { .. } | IsProvisional { .. }
            | Split { .. } | GetAssumed { .. } | SetAssumed { .. } | FindAssumed { .. } | PutLambda { .. }
            | Equations { .. } | Instance { .. } | NotANumber { .. } | Draw { .. } | Redraw { .. } | Arrive { .. }
            | Visit { .. } | Resume | WakeConstraints | Label { .. } => {}
        }
    }
}

/// Whether a branch of the search goes the same way if the others are left out.
pub(super) fn has_independent_branches(hypotheses: ReachableCode, conclusion: ReachableCode) -> bool {
    // What `random` draws depends on what ran before it. What tables decide depends on a count of steps, in which
    // native and interpreted code differ.
    !hypotheses.evaluates && !hypotheses.has_tables && !conclusion.evaluates && !hypotheses.drops_later_answers
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::LoadedProgram;

    fn of_conclusion(body: &str) -> ReachableCode {
        let text = format!("pred p(int). p(0). pred q(int). q(N) :- {body}. #check \"c\" 1 : q(N).");
        let program = LoadedProgram::of_text(&text).program;
        ReachableCode::of(program.code.module(), program.checks[0].written.conclusion)
    }

    #[test]
    fn it_sees_through_calls() {
        let pure = ReachableCode::default();
        assert_eq!(of_conclusion("p(N)"), pure);
        assert_eq!(of_conclusion("not(p(N))"), ReachableCode { is_impure: true, ..pure });
        assert_eq!(of_conclusion("N is random(2)"), ReachableCode { is_impure: true, evaluates: true, ..pure });
    }
}
