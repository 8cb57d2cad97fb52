//! Core clauses: monomorphic, with no function calls in terms and tuples spread over fields.

use bumpalo::Bump;
use gainsay_vm::support::{Map, Set, deep};
use gainsay_vm::{
    CaseAction, EquationsAction, Functor, GuardAction, Module, PlaceId, PredicateId, SiteId, SplitAction, TypeId, Word,
};

use crate::annotations::Annotations;
use crate::program::{Check, Notation, Obstacle, Query};
use crate::source::Span;

/// A variable or a name. Numbers are unique in the whole program, and grow with age.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Var(pub usize);

#[derive(Clone, Copy)]
pub(crate) struct VarInfo {
    pub ty: TypeId,
    /// Present for a name.
    pub site: Option<SiteId>,
}

#[derive(Clone, Copy)]
pub(crate) enum Term<'a> {
    Var(Var),
    Const(Word),
    /// `nodes` is the size of the whole term.
    Struct {
        functor: Functor,
        nodes: u32,
        fields: &'a [Term<'a>],
    },
    Abstraction(Var, &'a Term<'a>),
    Concretion(&'a Term<'a>, Var),
    Swap([Var; 2], &'a Term<'a>),
}

/// A goal with no choice of control in it.
#[derive(Clone, Copy)]
pub(crate) enum Step<'a> {
    Call(PredicateId, &'a [Term<'a>]),
    Unify(Term<'a>, Term<'a>),
    /// Gives an open variable a value that cannot hold it, nor any name.
    Bind(Var, Term<'a>),
    /// The type is the left side's.
    Fresh(Term<'a>, Term<'a>, TypeId),
    Is(Term<'a>, Term<'a>, PlaceId),
    /// The first term is the function, of this type, that binds the name in the second.
    Lambda(Term<'a>, Var, Term<'a>, TypeId),
    /// The terms are a result, a function of this type, and its argument.
    Apply(&'a [Term<'a>; 3], TypeId, PlaceId),
    Equations(EquationsAction),
    /// The terms are a result, and then the mark, the body and the value of an ambivalent quantifier.
    Instance(&'a [Term<'a>; 4]),
    NotANumber(PlaceId),
    /// Makes the variable now, if it has not been made, which fixes its scope.
    Declare(Var),
    NewName(Var),
    WrittenName(Var),
    NewParameter(Var),
    Choose(Var),
    /// A `Choose` that holds in queries too.
    Pick(Var),
    FirstCase(Var, TypeId),
    /// Makes the first variable, from the list of cases in the second.
    Case(CaseAction, Var, Var),
    Watch(Var),
    IsProvisional(Var),
    /// Makes the variable: a split that goes on from the one in the term, or from none if that is an integer.
    NewSplit(Var, Term<'a>),
    Split(SplitAction, Var),
    Mark(Var),
    Guard(GuardAction, Var),
    GetAssumed(Var, Word),
    SetAssumed(Term<'a>),
    /// Makes the variable: the list from its first assumption that can be about the second term.
    FindAssumed(Var, Term<'a>, Term<'a>),
    Refuel,
    /// Pays for this many clause uses in advance.
    Spend(u32),
    AllowProbes(&'a [Term<'a>]),
    Note(u32, &'a [Term<'a>]),
    Yield(&'a [Term<'a>]),
    Fail,
}

pub(crate) type Body<'a> = &'a [Goal<'a>];

#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    Step(Step<'a>),
    Or(&'a [Body<'a>]),
    /// These two have a variable of their own to hold their mark.
    Not(Var, Body<'a>, Open),
    If(Var, &'a [Body<'a>; 3]),
    /// `forall*`.
    Every(Var, Body<'a>),
}

/// What a `not` does about open variables.
#[derive(Clone, Copy)]
pub(crate) struct Open {
    /// It first gives values to those that it shares with the rest of its clause.
    pub chooses: bool,
    /// It splits any other whose value it needs.
    pub splits: bool,
}

impl Open {
    pub const CHOSEN: Self = Self { chooses: true, splits: false };
}

/// A name that a clause makes for itself.
#[derive(Clone, Copy)]
pub(crate) struct ClauseName {
    pub var: Var,
    pub loose: bool,
}

/// A clause whose body runs straight through.
#[derive(Clone)]
pub(crate) struct Clause<'a> {
    /// The clause uses to pay for before matching the head.
    pub cost: u32,
    pub head: &'a [Term<'a>],
    pub names: Vec<ClauseName>,
    pub body: Vec<Step<'a>>,
}

impl<'a> Clause<'a> {
    pub fn new(head: &'a [Term<'a>], body: Vec<Step<'a>>) -> Self {
        Self { cost: 0, head, names: Vec::new(), body }
    }
}

/// A clause before its body was made straight.
#[derive(Clone, Copy)]
pub(crate) struct Rule<'a> {
    pub head: &'a [Term<'a>],
    pub names: &'a [ClauseName],
    pub body: Body<'a>,
}

/// How a predicate is written in source.
#[derive(Clone)]
pub(crate) struct Signature {
    pub spelling: String,
    /// The types that its type variables stand for.
    pub instance: Vec<TypeId>,
    pub arguments: Vec<TypeId>,
    /// How many of those are in each curried argument. A function's result is one more.
    pub groups: Vec<usize>,
}

/// A call of `not_p` in a check or a query.
pub(crate) struct CalledNegation {
    pub positive: PredicateId,
    /// It has no clauses until the negations are made.
    pub negation: PredicateId,
    pub span: Span,
}

pub(crate) struct Definition<'a> {
    pub name: String,
    pub arity: usize,
    /// Each call costs a clause use.
    pub metered: bool,
    /// It is a tight copy: its clauses are in order of cost, and it probes before it chooses one.
    pub tight: bool,
    pub clauses: Vec<Clause<'a>>,
    pub rules: Vec<Rule<'a>>,
    /// A helper has none.
    pub signature: Option<Signature>,
    /// What in its own clauses keeps it from being negated.
    pub obstacle: Option<Obstacle>,
    pub span: Span,
}

/// The name types that the terms of a type can mention.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Mentions {
    Only(Vec<TypeId>),
    Anything,
}

#[derive(Default)]
pub(crate) struct Core<'a> {
    /// With its tables, but no code yet.
    pub module: Module,
    /// By predicate.
    pub definitions: Vec<Definition<'a>>,
    pub variables: Vec<VarInfo>,
    /// By type.
    pub mentions: Vec<Mentions>,
    /// Until the code is generated, a check's claim about its functions' results comes right after it.
    pub checks: Vec<Check>,
    pub result_claims: Set<usize>,
    pub queries: Vec<Query>,
    pub called_negations: Vec<CalledNegation>,
    /// The user's predicates and functions, as the end of the program sees them.
    pub exported: Vec<PredicateId>,
    /// The constructors and types that a later declaration of the same name hides.
    pub hidden_constructors: Set<Functor>,
    pub hidden_types: Set<TypeId>,
    /// Present if the program is traced.
    pub annotations: Option<Annotations>,
    /// The constructors of closures, and the predicates that call one.
    pub closures: Set<Functor>,
    pub invokers: Set<PredicateId>,
    /// The predicates that run a goal again if its answer is provisional. On ground terms they do nothing.
    pub validators: Set<PredicateId>,
    /// Some function is applied, so equations may wait.
    pub has_equations: bool,
    /// The predicate that ends the hypotheses of a check then.
    pub settler: Option<PredicateId>,
    pub notation: Notation,
    pub places: Vec<Span>,
}

impl<'a> Core<'a> {
    pub fn info(&self, var: Var) -> VarInfo {
        self.variables[var.0]
    }

    pub fn is_name(&self, var: Var) -> bool {
        self.info(var).site.is_some()
    }

    pub fn can_mention(&self, ty: TypeId, name_type: TypeId) -> bool {
        match &self.mentions[ty.index()] {
            Mentions::Only(name_types) => name_types.contains(&name_type),
            Mentions::Anything => true,
        }
    }

    pub fn define(&mut self, name: String, arity: usize, metered: bool, span: Span) -> PredicateId {
        let (clauses, rules) = (Vec::new(), Vec::new());
        let (tight, signature, obstacle) = (false, None, None);
        self.definitions.push(Definition { name, arity, metered, tight, clauses, rules, signature, obstacle, span });
        PredicateId(self.definitions.len() as u32 - 1)
    }

    /// A predicate of the compiler's own that works for `owner`. Calling it costs nothing.
    pub fn define_helper(&mut self, owner: PredicateId, kind: &str, arity: usize) -> PredicateId {
        let owner = self.definition(owner);
        let (name, span) = (format!("{}/{kind}", owner.name), owner.span);
        self.define(name, arity, false, span)
    }

    /// A helper with no clauses yet, which is called and paid for as `original` is.
    pub fn define_copy(&mut self, original: PredicateId, kind: &str) -> PredicateId {
        let Definition { arity, metered, .. } = *self.definition(original);
        let copy = self.define_helper(original, kind, arity);
        self.definition(copy).metered = metered;
        copy
    }

    /// The predicate `not_p`, with no clauses yet.
    pub fn define_negation(&mut self, positive: PredicateId) -> PredicateId {
        let Definition { ref name, arity, metered, span, .. } = *self.definition(positive);
        let name = format!("not_{name}");
        self.define(name, arity, metered, span)
    }

    /// By predicate: those that call it.
    pub fn callers(&self) -> Vec<Vec<usize>> {
        let mut callers: Vec<Vec<usize>> = vec![Vec::new(); self.definitions.len()];
        for (caller, definition) in self.definitions.iter().enumerate() {
            for step in definition.clauses.iter().flat_map(|clause| &clause.body) {
                match step {
                    Step::Call(callee, _) if callers[callee.index()].last() != Some(&caller) => {
                        callers[callee.index()].push(caller)
                    }
                    _ => {}
                }
            }
        }
        callers
    }

    /// The predicates that can come to a step of some kind, in their own clauses or through calls.
    pub fn leading_to(&self, is_wanted: impl Fn(&Step<'a>) -> bool) -> Set<PredicateId> {
        let has_one = |&index: &usize| self.definitions[index].clauses.iter().flat_map(|it| &it.body).any(&is_wanted);
        let mut pending: Vec<usize> = (0..self.definitions.len()).filter(has_one).collect();
        let (callers, mut found) = (if pending.is_empty() { Vec::new() } else { self.callers() }, Set::default());
        while let Some(index) = pending.pop() {
            if found.insert(PredicateId(index as u32)) {
                pending.extend(&callers[index]);
            }
        }
        found
    }

    /// Whether the meaning of a clause on ground terms is the same without `step`.
    pub fn is_bookkeeping(&self, step: Step<'_>) -> bool {
        match step {
            Step::Call(callee, _) => self.validators.contains(&callee),
            Step::Note(..) | Step::Watch(_) | Step::Mark(_) => true,
            Step::Guard(action, _) => matches!(action, GuardAction::BeginOnce | GuardAction::EndOnce),
            _ => false,
        }
    }

    pub fn add_place(&mut self, span: Span) -> PlaceId {
        self.places.push(span);
        PlaceId(self.places.len() as u32 - 1)
    }

    pub fn add_var(&mut self, info: VarInfo) -> Var {
        self.variables.push(info);
        Var(self.variables.len() - 1)
    }

    pub fn definition(&mut self, predicate: PredicateId) -> &mut Definition<'a> {
        &mut self.definitions[predicate.index()]
    }
}

impl<'a> Term<'a> {
    pub fn structure(arena: &'a Bump, functor: Functor, fields: &[Term<'a>]) -> Self {
        if fields.is_empty() {
            return Term::Const(Word::constant(functor));
        }
        let nodes = fields.iter().fold(1, |nodes: u32, field| nodes.saturating_add(field.nodes()));
        Term::Struct { functor, nodes, fields: arena.alloc_slice_copy(fields) }
    }

    /// The outermost constructor, and its fields.
    pub fn layer(self) -> Option<(Functor, &'a [Term<'a>])> {
        match self {
            Term::Const(value) => Some((value.as_functor()?, &[])),
            Term::Struct { functor, fields, .. } => Some((functor, fields)),
            _ => None,
        }
    }

    pub fn nodes(mut self) -> u32 {
        let mut wrappers = 0;
        loop {
            match self {
                Term::Var(_) | Term::Const(_) => return wrappers + 1,
                Term::Struct { nodes, .. } => return nodes.saturating_add(wrappers),
                Term::Abstraction(_, inner) | Term::Concretion(inner, _) | Term::Swap(_, inner) => {
                    (self, wrappers) = (*inner, wrappers + 1);
                }
            }
        }
    }

    /// Visits each occurrence of a variable or a name.
    pub fn each_var(mut self, visit: &mut dyn FnMut(Var)) {
        loop {
            self = match self {
                Term::Var(var) => return visit(var),
                Term::Const(_) | Term::Struct { fields: [], .. } => return,
                Term::Struct { fields: [others @ .., last], .. } => {
                    others.iter().for_each(|field| deep(|| field.each_var(visit)));
                    *last
                }
                Term::Abstraction(name, inner) | Term::Concretion(inner, name) => {
                    visit(name);
                    *inner
                }
                Term::Swap(names, inner) => {
                    names.into_iter().for_each(&mut *visit);
                    *inner
                }
            }
        }
    }
}

impl<'a> Step<'a> {
    /// Whether its answers do not depend on what ran before it, supposing that a callee's do not.
    pub fn is_pure(self) -> bool {
        use Step::*;
        matches!(self, Call(..) | Unify(..) | Fresh(..) | Declare(_) | NewName(_) | NewParameter(_) | Note(..) | Fail)
            || matches!(self, Lambda(..) | Apply(..))
    }

    pub fn is_note(self) -> bool {
        matches!(self, Step::Note(..))
    }

    pub fn each_term(self, visit: &mut dyn FnMut(Term<'a>)) {
        match self {
            Step::Call(_, terms) | Step::AllowProbes(terms) | Step::Note(_, terms) | Step::Yield(terms) => {
                terms.iter().copied().for_each(visit)
            }
            Step::Unify(left, right) | Step::Fresh(left, right, _) | Step::Is(left, right, _) => {
                [left, right].into_iter().for_each(visit);
            }
            Step::Lambda(function, name, body, _) => [function, Term::Var(name), body].into_iter().for_each(visit),
            Step::Apply(terms, ..) => terms.iter().copied().for_each(visit),
            Step::Instance(terms) => terms.iter().copied().for_each(visit),
            Step::Bind(var, value) | Step::NewSplit(var, value) => [Term::Var(var), value].into_iter().for_each(visit),
            Step::Case(_, made, cases) => [made, cases].into_iter().map(Term::Var).for_each(visit),
            Step::SetAssumed(term) => visit(term),
            Step::FindAssumed(found, list, key) => [Term::Var(found), list, key].into_iter().for_each(visit),
            Step::Declare(var)
            | Step::NewName(var)
            | Step::WrittenName(var)
            | Step::NewParameter(var)
            | Step::Choose(var)
            | Step::Pick(var)
            | Step::FirstCase(var, _)
            | Step::Watch(var)
            | Step::IsProvisional(var)
            | Step::Split(_, var)
            | Step::Mark(var)
            | Step::Guard(_, var)
            | Step::GetAssumed(var, _) => visit(Term::Var(var)),
            Step::Refuel | Step::Spend(_) | Step::Equations(_) | Step::NotANumber(_) | Step::Fail => {}
        }
    }

    pub fn each_var(self, visit: &mut dyn FnMut(Var)) {
        self.each_term(&mut |term| term.each_var(visit));
    }
}

impl<'a> From<Step<'a>> for Goal<'a> {
    fn from(step: Step<'a>) -> Self {
        Self::Step(step)
    }
}

/// Visits each step, and says whether it is under a `not` or in a condition.
pub(crate) fn each_step<'a>(body: &[Goal<'a>], tested: bool, visit: &mut dyn FnMut(Step<'a>, bool)) {
    for goal in body {
        match *goal {
            Goal::Step(step) => visit(step, tested),
            Goal::Or(branches) => branches.iter().for_each(|branch| deep(|| each_step(branch, tested, visit))),
            Goal::Not(_, inner, _) => deep(|| each_step(inner, true, visit)),
            Goal::Every(var, inner) => {
                visit(Step::NewParameter(var), tested);
                deep(|| each_step(inner, tested, visit));
            }
            Goal::If(_, parts) => {
                for (index, part) in parts.iter().enumerate() {
                    deep(|| each_step(part, tested || index == 0, visit));
                }
            }
        }
    }
}

/// How often each variable occurs in `terms` and in the steps of `body` that `counts` accepts.
pub(crate) fn occurrences<'a>(terms: &[Term<'a>], body: &[Goal<'a>], counts: fn(Step<'a>) -> bool) -> Map<Var, usize> {
    let mut found: Map<Var, usize> = Map::default();
    let mut count = |var: Var| *found.entry(var).or_default() += 1;
    terms.iter().for_each(|term| term.each_var(&mut count));
    each_step(body, false, &mut |step, _| {
        if counts(step) {
            step.each_var(&mut count);
        }
    });
    found
}

/// The variables of `terms` and `body` that are older than `limit`, oldest first.
pub(crate) fn older_than(limit: Var, terms: &[Term<'_>], body: &[Goal<'_>]) -> Vec<Var> {
    let mut vars: Vec<Var> =
        occurrences(terms, body, |step| !step.is_note()).into_keys().filter(|&var| var < limit).collect();
    vars.sort();
    vars
}
