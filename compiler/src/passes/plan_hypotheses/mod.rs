//! A second way to run each check's hypotheses, for the default search: pruned by the least length of a derivation, and
//! in an order that the runtime chooses. It finds the same cases.
//!
//! Each hypothesis has a budget of clause uses. Take
//!
//! ```text
//! tree(s(N)) :- tree(N), tree(N).
//! tree(z).
//! positive(s(N)) :- tree(N).
//! #check "c" 3 : tree(N), positive(N) => N = z.
//! ```
//!
//! The shortest derivation of `tree` uses one clause, and that of `positive` two. A *tight* copy of a pure predicate
//! pays in advance. A hypothesis starts by paying for its shortest derivation, and each clause then pays only what
//! choosing it adds to that. So a clause that cannot finish within the budget fails before it starts. The cheapest go
//! first:
//!
//! ```text
//! tree/tight(z).
//! tree/tight(s(N)) :- tree/tight(N), tree/tight(N).     % costs 2: it needs three uses, and one is paid for
//! positive/tight(s(N)) :- tree/tight(N).
//! ```
//!
//! Pure hypotheses with nothing impure between them form a *run*, and may go in any order. The order is a term that the
//! runtime passes in, so it can try several with no new code:
//!
//! ```text
//! search/planned(Order) :- watch(N), allow_probes(N), search/ordered(Order,N), yield(N).
//! search/ordered(<done>, N).
//! search/ordered(<hypothesis 1>(Rest), N) :- refuel, spend(1), tree/tight(N), search/ordered(Rest,N).
//! search/ordered(<hypothesis 2>(Rest), N) :- refuel, spend(2), positive/tight(N), search/ordered(Rest,N).
//! ```
//!
//! [`lengths`] finds the shortest derivations, and [`outputs`] the arguments that a copy can bind without matching.

mod lengths;
mod outputs;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use bumpalo::Bump;
use gainsay_vm::support::Map;
use gainsay_vm::{Constructor, ConstructorId, Functor, PredicateId, Shape, Type, TypeId, Word};

use self::lengths::{NEVER, body_length, least_lengths};
use self::outputs::Outputs;
use crate::ir::core::{Clause, Core, Goal, Step, Term, Var, VarInfo, occurrences, older_than};
use crate::ir::notation::Form;
use crate::ir::program::{HypothesisRun, Plan, each_check};

/// A predicate gets no more tight copies than this for different outputs.
const MAX_COPIES: usize = 4;

struct Planner<'p, 'a> {
    arena: &'a Bump,
    core: &'p mut Core<'a>,
    /// By predicate: its least number of clause uses, if it is pure.
    least: Vec<Option<u32>>,
    /// By original: its tight copies, one for each pattern of outputs.
    tight: Map<PredicateId, Vec<(Outputs, PredicateId)>>,
    /// The copies that have no clauses yet, each after its original and its outputs.
    pending: Vec<(PredicateId, Outputs, PredicateId)>,
    /// The type of an order, and the constructors that end one and that pick each hypothesis.
    order_type: TypeId,
    order_constructors: Vec<Functor>,
}

pub(super) fn plan_hypotheses<'a>(arena: &'a Bump, core: &mut Core<'a>) {
    if core.checks.is_empty() {
        return;
    }
    let order_type = TypeId(core.module.types.len() as u32);
    core.module.types.push(Type::new("order".to_owned(), Shape::Opaque, true));
    let least = least_lengths(core);
    let mut checks = std::mem::take(&mut core.checks);
    let mut planner = Planner {
        arena,
        core,
        least,
        tight: Map::default(),
        pending: Vec::new(),
        order_type,
        order_constructors: Vec::new(),
    };
    each_check(&mut checks, |check| check.plan = planner.plan_search(check.simplified.search));
    while let Some((original, outputs, copy)) = planner.pending.pop() {
        planner.define_tight(original, &outputs, copy);
    }
    core.checks = checks;
}

/// The steps that pay `cost` in advance.
fn payment<'a>(cost: u32) -> Vec<Step<'a>> {
    match cost {
        0 => Vec::new(),
        NEVER => vec![Step::Fail],
        _ => vec![Step::Spend(cost)],
    }
}

impl<'a> Planner<'_, 'a> {
    /// The tight copy of `original` for these outputs. Its clauses follow in `define_tight`.
    fn tight_copy(&mut self, original: PredicateId, mut outputs: Outputs) -> PredicateId {
        let copies = self.tight.entry(original).or_default();
        if copies.len() >= MAX_COPIES && copies.iter().all(|(known, _)| *known != outputs) {
            outputs.fill(false);
        }
        if let Some(&(_, copy)) = copies.iter().find(|(known, _)| *known == outputs) {
            return copy;
        }
        let signs: String = outputs.iter().map(|&is_output| if is_output { '-' } else { '?' }).collect();
        let kind = if outputs.contains(&true) { format!("tight({signs})") } else { "tight".to_owned() };
        let copy = self.core.define_helper(original, &kind, outputs.len());
        copies.push((outputs.clone(), copy));
        self.pending.push((original, outputs, copy));
        copy
    }

    fn define_tight(&mut self, original: PredicateId, outputs: &[bool], copy: PredicateId) {
        let definition = self.core.definition(original);
        let clauses = definition.clauses.clone();
        let own_use = u32::from(definition.metered);
        let prepaid = self.least[original.index()].unwrap_or(NEVER);
        for mut clause in clauses {
            // A trace of a search needs only which rules it uses. A variable in a note could no longer be an output.
            for step in &mut clause.body {
                if let Step::Note(_, terms) = step {
                    *terms = &[];
                }
            }
            let Some(length) = body_length(&clause, &self.least).filter(|&length| length < NEVER) else { continue };
            let placeholder = VarInfo { ty: self.order_type, site: None };
            let (mut clause, calls) = outputs::fill(self.arena, self.core, &clause, outputs, placeholder);
            for (callee, outputs) in clause.callees_mut().zip(calls) {
                *callee = self.tight_copy(*callee, outputs);
            }
            self.core.definition(copy).clauses.push(Clause { cost: length + own_use - prepaid, ..clause });
        }
        let copy = self.core.definition(copy);
        copy.clauses.sort_by_key(|clause| clause.cost);
        copy.tight = true;
    }

    /// Returns `None` if no hypothesis is a pure atom, or a cut in the check ties them together.
    fn plan_search(&mut self, search: PredicateId) -> Option<Plan> {
        let mut written = self.core.definition(search).clauses[0].body.clone();
        written.retain(|step| !step.is_note());
        if written.iter().any(|step| matches!(step, Step::Guard(..))) {
            return None;
        }
        let mut head = Vec::new();
        let mut body = Vec::new();
        let mut runs = Vec::new();
        let goals: Vec<Goal<'a>> = written.iter().copied().map(Goal::Step).collect();
        let uses = occurrences(&[], &goals, |step| !matches!(step, Step::Watch(_) | Step::Yield(_)));
        // The pure hypotheses of the run at hand.
        let mut atoms: Vec<Step<'a>> = Vec::new();
        let mut rest = &written[..];
        while let [step, after @ ..] = rest {
            rest = after;
            match (step, after) {
                (Step::Refuel, [atom @ Step::Call(callee, _), after @ ..]) if self.least[callee.index()].is_some() => {
                    atoms.push(*atom);
                    rest = after;
                }
                // Constraints go ahead of the atoms around them. Anything else stays in its place.
                (Step::Unify(..) | Step::Fresh(..) | Step::Constrain(_), _) => body.push(*step),
                _ if atoms.is_empty() => body.push(*step),
                // It ends the run. If it ends the hypotheses too, nothing impure follows the run, and probes are sound.
                _ => {
                    let order = self.order_variable();
                    let mut step = *step;
                    match (step, after) {
                        (Step::Yield(parameters), _) => body.push(Step::AllowProbes(parameters)),
                        (Step::Call(callee, _), [Step::Yield(parameters)])
                            if Some(callee) == self.core.equation_solver =>
                        {
                            body.push(Step::AllowProbes(parameters));
                            step = self.probing_solver(callee);
                        }
                        _ => {}
                    }
                    body.extend([self.run(search, order, &atoms, &uses), step]);
                    head.push(order);
                    let constructors =
                        self.order_constructors[..=atoms.len()].iter().map(|functor| functor.id()).collect();
                    runs.push(HypothesisRun { constructors, filters: self.filters(&atoms) });
                    atoms.clear();
                }
            }
        }
        if runs.is_empty() {
            return None;
        }
        let planned = self.core.define_helper(search, "planned", head.len());
        self.core.definition(planned).clauses.push(Clause::new(self.arena.alloc_slice_copy(&head), body));
        Some(Plan { search: planned, runs })
    }

    /// A call of a copy of `equation_solver` that probes before each choice. The conclusion often holds whatever the
    /// equations wait for, and then no function need be enumerated.
    fn probing_solver(&mut self, equation_solver: PredicateId) -> Step<'a> {
        let copy = self.core.define_copy(equation_solver, "tight");
        let mut clauses = self.core.definition(equation_solver).clauses.clone();
        for callee in clauses.iter_mut().flat_map(Clause::callees_mut) {
            *callee = copy;
        }
        let definition = self.core.definition(copy);
        definition.clauses = clauses;
        definition.tight = true;
        Step::Call(copy, &[])
    }

    /// As in [`HypothesisRun::filters`].
    fn filters(&self, atoms: &[Step<'a>]) -> Vec<usize> {
        let clauses = |(number, &atom): (usize, &Step<'a>)| match atom {
            Step::Call(callee, [Term::Var(_)]) => {
                Some((Reverse(self.core.definitions[callee.index()].clauses.len()), number))
            }
            _ => None,
        };
        let mut filters: Vec<(Reverse<usize>, usize)> = (1..).zip(atoms).filter_map(clauses).collect();
        filters.sort_unstable();
        filters.into_iter().map(|(_, number)| number).collect()
    }

    fn order_variable(&mut self) -> Term<'a> {
        Term::Var(self.core.add_var(VarInfo { ty: self.order_type, site: None }))
    }

    /// Constructor 0 ends an order, and constructor `n` runs the `n`th atom and then its field.
    fn order_constructor(&mut self, number: usize) -> Functor {
        if number == self.order_constructors.len() {
            let ty = self.order_type;
            let module = &mut self.core.module;
            let fields = vec![ty; number.min(1)];
            let functor = Functor::new(ConstructorId(module.constructors.len() as u32), fields.len() as u8, true);
            let name = if number == 0 { "<done>".to_owned() } else { format!("<hypothesis {number}>") };
            self.core.notation.forms.push(Form::Prefix { name, groups: vec![1; fields.len()] });
            module.constructors.push(Constructor { functor, ty, fields, size: 0, operation: None });
            self.order_constructors.push(functor);
        }
        self.order_constructors[number]
    }

    /// A call that runs `atoms` in the order that the term `order` lists them.
    /// `uses` counts the occurrences of each variable in all the hypotheses.
    fn run(&mut self, search: PredicateId, order: Term<'a>, atoms: &[Step<'a>], uses: &Map<Var, usize>) -> Step<'a> {
        let goals: Vec<Goal<'a>> = atoms.iter().copied().map(Goal::Step).collect();
        let shared = older_than(Var(usize::MAX), &[], &goals);
        let arena = self.arena;
        let arguments = |order: Term<'a>| {
            &*arena.alloc_slice_copy(&[vec![order], shared.iter().copied().map(Term::Var).collect()].concat())
        };
        let runner = self.core.define_helper(search, "ordered", 1 + shared.len());
        let done = Term::Const(Word::constant(self.order_constructor(0)));
        self.core.definition(runner).clauses.push(Clause::new(arguments(done), Vec::new()));
        for (index, &atom) in atoms.iter().enumerate() {
            let Step::Call(callee, given) = atom else { continue };
            let tight = self.tight_copy(callee, outputs::of_call(self.core, given, |var| uses[&var] > 1));
            let functor = self.order_constructor(index + 1);
            let later = self.order_variable();
            let body = [
                vec![Step::Refuel],
                payment(self.least[callee.index()].unwrap_or(NEVER)),
                vec![Step::Call(tight, given), Step::Call(runner, arguments(later))],
            ];
            let head = arguments(Term::Struct { functor, nodes: 2, fields: arena.alloc([later]) });
            self.core.definition(runner).clauses.push(Clause::new(head, body.concat()));
        }
        Step::Call(runner, arguments(order))
    }
}
