//! Predicates and their clauses.

use gainsay_vm::{PredicateId, TypeId};

use super::goal::{Body, Step};
use super::term::{Term, Var};
use crate::ir::notation::CallForm;
use crate::ir::obstacle::Obstacle;
use crate::ir::source::Span;

/// A name that is written in a clause and that no quantifier in its body binds.
#[derive(Clone, Copy)]
pub(crate) struct ClauseName {
    pub var: Var,
    /// A check must try the existing names for it, as well as a new one.
    pub loose: bool,
}

/// A flat clause: its body has no disjunction, conditional or negation. This is what becomes bytecode.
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

    /// The predicate of each call, in order.
    pub fn callees_mut(&mut self) -> impl Iterator<Item = &mut PredicateId> {
        self.body.iter_mut().filter_map(Step::callee_mut)
    }
}

/// A clause as it was before flattening. Negation elimination works on these.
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
    pub call_form: CallForm,
}

/// A call of `not_p` in a check or a query.
pub(crate) struct CalledNegation {
    pub positive: PredicateId,
    /// It has no clauses until the negations are made.
    pub negation: PredicateId,
    pub span: Span,
}

/// A predicate.
pub(crate) struct Definition<'a> {
    pub name: String,
    pub arity: usize,
    /// Each call costs a clause use.
    pub metered: bool,
    /// It is a copy for planned hypotheses. Its clauses are in order of cost, and before it chooses one the machine
    /// may *probe*: test whether the branch is already settled.
    pub tight: bool,
    pub clauses: Vec<Clause<'a>>,
    pub rules: Vec<Rule<'a>>,
    /// A predicate that the source cannot name has none.
    pub signature: Option<Signature>,
    /// What in its own clauses keeps it from being negated.
    pub obstacle: Option<Obstacle>,
    pub span: Span,
}

impl<'a> Definition<'a> {
    /// The steps of all its clauses.
    pub fn steps(&self) -> impl Iterator<Item = Step<'a>> {
        self.clauses.iter().flat_map(|clause| &clause.body).copied()
    }
}
