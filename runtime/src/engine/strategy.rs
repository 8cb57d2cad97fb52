//! How a check will be searched: which methods its code allows, and what earlier depths have shown.

use gainsay_compiler::{Check, Negation, Plan, Program, Role, fix_spellings};
use gainsay_vm::{PredicateId, ProbeTests, Settings, Terms};

use super::case::Tally;
use super::conclusion::{DEFAULT_CASE_STEP_LIMIT, MAX_CASE_STEP_LIMIT};
use super::options::CheckOptions;
use super::progress::Progress;
use super::reachable::{ReachableCode, has_independent_branches};

#[derive(Clone)]
pub(crate) struct Strategy<'s> {
    pub program: &'s Program,
    pub check: &'s Check,
    pub settings: Settings,
    pub progress: &'s Progress,
    /// The compiler's version of the hypotheses that can run in any order, unless the search is plain.
    pub plan: Option<&'s Plan>,
    /// The arguments of the plan's search.
    pub hypothesis_order: Terms,
    /// The steps that a solver may take at one depth.
    pub step_limit: u64,
    /// The steps for a case that the depth's own budget leaves undecided, and the most that those may be raised to.
    pub case_step_limit: u64,
    pub max_case_step_limit: u64,
    search: PredicateId,
    pub conclusion: PredicateId,
    /// What to prove of each family, if the back end is negation elimination.
    pub negation: Option<Negation>,
    /// A ground proof of this is as good as a failure of the conclusion.
    pub exact_negation: Option<PredicateId>,
    /// A generic `forall` takes an open name for a new one, which a ground case cannot have. A hypothesis
    /// that applies a function may need a longer search once that is known.
    has_generic_hypothesis: bool,
    pub has_functions: bool,
    pub has_constraints: bool,
    /// When a `not`, a cut or a condition in a hypothesis runs out of budget, the search may go on regardless. The case
    /// is then confirmed by replay, if it comes to matter.
    pub presumes: bool,
    /// Some operation may look at the spelling of a name in a variable.
    pub may_spell_names: bool,
    pub is_plain: bool,
    /// The conclusion runs on a family before its variables have values.
    pub is_lazy: bool,
    /// Threads may search one depth together.
    pub can_share: bool,
    /// Nothing that they reach has a cut, a condition, a `not` or an `is` that is no constraint, or a `forall*`.
    pub pure_hypotheses: bool,
    pub pure_conclusion: bool,
    /// Some family has had a ground instance. One with a variable of an empty type has none.
    pub is_inhabited: bool,
    /// Probes try the conclusion only once some case has held, since they may settle branches that have none.
    pub probes: ProbeTests,
}

impl<'s> Strategy<'s> {
    pub fn new(
        program: &'s Program,
        check: &'s Check,
        settings: Settings,
        options: &CheckOptions,
        progress: &'s Progress,
    ) -> Self {
        let module = program.code.module();
        let plain = options.is_plain;
        let negation = check.negation.as_ref().and_then(|negation| negation.as_ref().ok()).copied();
        let eliminates = options.backend.eliminates_negation();
        let goals = if plain { check.written } else { check.simplified };
        let hypotheses = ReachableCode::of(module, goals.search);
        let conclusion = ReachableCode::of(module, goals.conclusion);
        let bounded = check.parameters.iter().enumerate().filter(|(_, it)| it.role == Role::Bounded && !eliminates);
        let sizes = bounded.map(|(position, parameter)| (position, parameter.ty));
        let mut variables = check.parameters.iter().filter(|parameter| parameter.role != Role::Name);
        Self {
            program,
            check,
            settings,
            progress,
            plan: if plain { None } else { check.plan.as_ref() },
            hypothesis_order: Terms::default(),
            step_limit: u64::MAX,
            case_step_limit: DEFAULT_CASE_STEP_LIMIT,
            max_case_step_limit: options.scaled(MAX_CASE_STEP_LIMIT),
            search: goals.search,
            conclusion: goals.conclusion,
            negation: if eliminates { negation } else { None },
            exact_negation: negation.filter(|negation| negation.is_exact).map(|negation| negation.goal),
            has_generic_hypothesis: hypotheses.is_generic,
            has_functions: module.types.iter().any(|ty| ty.application.is_some()),
            has_constraints: hypotheses.has_constraints || conclusion.has_constraints,
            // A case of a `forall*` must be proved outright.
            presumes: !eliminates && !hypotheses.has_cases,
            may_spell_names: (hypotheses.evaluates || conclusion.evaluates)
                && variables.any(|variable| !module.types[variable.ty.index()].nameless),
            is_plain: plain,
            // A loose name cannot try the names inside an open variable. So it may fail where an
            // instance would not, and an impure conclusion could turn that failure into a proof.
            is_lazy: !plain && (!conclusion.is_impure || !conclusion.has_loose_names),
            can_share: !plain && has_independent_branches(hypotheses, conclusion),
            pure_hypotheses: !hypotheses.is_impure,
            pure_conclusion: !conclusion.is_impure,
            is_inhabited: false,
            probes: ProbeTests { sizes: sizes.collect(), conclusion: None },
        }
    }

    /// Takes in the tally of a depth that had no counterexample.
    pub fn learn(&mut self, tally: Tally) {
        self.is_inhabited |= tally.cases > 0;
        if self.is_monotone() && tally.has_decided_some() {
            self.probes.conclusion = Some(self.conclusion);
        }
    }

    /// Whether a case stays one at greater depths, and if it was decided, is decided the same way.
    pub fn is_monotone(&self) -> bool {
        self.pure_hypotheses && self.pure_conclusion
    }

    /// Whether only a fault of Gainsay's own could make a counterexample fail to replay.
    pub fn must_replay(&self) -> bool {
        self.is_monotone()
            && !self.has_generic_hypothesis
            && !self.check.calls_approximation
            && self.negation.is_none_or(|negation| negation.is_exact)
    }

    /// A case as it will be printed, so that what is replayed is what is shown.
    pub fn as_printed(&self, mut instance: Terms) -> Terms {
        if self.may_spell_names {
            fix_spellings(self.program, &mut instance);
        }
        instance
    }

    /// The predicate that runs the hypotheses.
    pub fn goal(&self) -> PredicateId {
        self.plan.map_or(self.search, |plan| plan.search)
    }
}
