//! How a check will be searched: what its code allows, and what earlier depths have shown.

use gainsay_compiler::{Check, Plan, Program};
use gainsay_vm::{Instr, PredicateId, Settings, Terms};

pub(super) struct Strategy<'s> {
    pub check: &'s Check,
    pub settings: Settings,
    /// The plan in use, if any, and the orders that its search takes as arguments.
    pub plan: Option<&'s Plan>,
    pub arguments: Terms,
    pub is_lazy: bool,
    pub can_share: bool,
    pub pure_hypotheses: bool,
    pub pure_conclusion: bool,
    /// Some family has had a ground instance. One with a variable of an empty type has none.
    pub is_inhabited: bool,
}

impl<'s> Strategy<'s> {
    pub fn new(program: &Program, check: &'s Check, settings: Settings, plain: bool) -> Self {
        let module = program.code.module();
        let code = |goal: PredicateId| -> Vec<&Instr> {
            module.reachable(&[goal]).into_iter().flat_map(|predicate| module.code_of(predicate)).collect()
        };
        let (hypotheses, conclusion) = (code(check.search), code(check.conclusion));
        let is_pure = |code: &[&Instr]| {
            !code.iter().any(|instr| {
                matches!(instr, Instr::Mark { .. } | Instr::Choose { .. } | Instr::Arith { .. } | Instr::Eval { .. })
            })
        };
        // A loose name cannot try the names inside an open variable. So it may fail where an
        // instance would not, and an impure conclusion could turn that failure into a proof.
        let has_loose_names = conclusion.iter().any(|instr| matches!(instr, Instr::ClauseName { loose: true, .. }));
        // What `random` draws depends on what ran before it.
        let may_draw = hypotheses.iter().chain(&conclusion).any(|instr| matches!(instr, Instr::Eval { .. }));
        Self {
            check,
            settings,
            plan: check.plan.as_ref().filter(|_| !plain),
            arguments: Terms::default(),
            is_lazy: !plain && (is_pure(&conclusion) || !has_loose_names),
            can_share: !plain && !may_draw,
            pure_hypotheses: is_pure(&hypotheses),
            pure_conclusion: is_pure(&conclusion),
            is_inhabited: false,
        }
    }

    /// The predicate that runs the hypotheses.
    pub fn goal(&self) -> PredicateId {
        self.plan.map_or(self.check.search, |plan| plan.search)
    }
}
