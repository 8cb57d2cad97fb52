//! Core clauses: monomorphic, with no function calls in terms, and with declared tuples spread over arguments.
//!
//! | module | holds |
//! |---|---|
//! | [`term`] | terms, variables and names |
//! | [`goal`] | goals, and the steps that flat clauses are made of |
//! | [`predicate`] | predicates and their clauses |
//! | [`walk`] | walks over a body |

mod constraint;
mod goal;
mod predicate;
mod term;
mod walk;

use gainsay_vm::support::{Set, deep};
use gainsay_vm::{Functor, GuardAction, Module, Operation, PlaceId, PredicateId, Shape, TypeId};

pub(crate) use self::constraint::{Constraint, Linear};
pub(crate) use self::goal::{Body, Goal, OpenVariables, Step, StepKind};
pub(crate) use self::predicate::{CalledNegation, Clause, ClauseName, Definition, Rule, Signature};
pub(crate) use self::term::{Term, Var, VarInfo};
pub(crate) use self::walk::{any_step, each_step, each_var, occurrences, older_than, shared};
use crate::ir::annotations::Annotations;
use crate::ir::notation::Notation;
use crate::ir::program::{Check, Query};
use crate::ir::source::Span;

/// The name types that the terms of a type can mention.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Mentions {
    Only(Vec<TypeId>),
    Anything,
}

/// The whole program, from specialising to code generation.
#[derive(Default)]
pub(crate) struct Core<'a> {
    /// With its tables, but no code yet.
    pub module: Module,
    /// By predicate.
    pub definitions: Vec<Definition<'a>>,
    /// By `Var`.
    pub variables: Vec<VarInfo>,
    /// By type.
    pub mentions: Vec<Mentions>,
    pub checks: Vec<Check>,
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
    /// The predicates that run an impure goal again by cases, if its answer is provisional. On ground terms they do
    /// nothing.
    pub validators: Set<PredicateId>,
    /// The helpers of those `not`s that take only variables which are written outside them too.
    pub closed_negations: Set<PredicateId>,
    /// Some λ-term is applied, so an equation outside the pattern fragment may have to wait.
    pub has_equations: bool,
    /// The predicate that solves the waiting equations at the end of a check's hypotheses.
    pub equation_solver: Option<PredicateId>,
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

    /// Whether a term of type `ty` can have a name of `name_type` in it.
    pub fn can_mention(&self, ty: TypeId, name_type: TypeId) -> bool {
        match &self.mentions[ty.index()] {
            Mentions::Only(name_types) => name_types.contains(&name_type),
            Mentions::Anything => true,
        }
    }

    /// A type as it is written in source. One that nothing determines is written as a type variable.
    pub fn type_source(&self, ty: TypeId) -> String {
        let is_in_word = |char: char| char.is_alphanumeric() || "_'.".contains(char);
        let mut text = String::new();
        for piece in self.module.types[ty.index()].name.split_inclusive(|char: char| !is_in_word(char)) {
            if piece.trim_end_matches(|char| !is_in_word(char)) == "_" {
                text += &piece.replace('_', "A");
            } else {
                text += piece;
            }
        }
        text
    }

    /// Adds a predicate with no clauses yet.
    pub fn define(&mut self, name: String, arity: usize, metered: bool, span: Span) -> PredicateId {
        self.definitions.push(Definition {
            name,
            arity,
            metered,
            tight: false,
            clauses: Vec::new(),
            rules: Vec::new(),
            signature: None,
            obstacle: None,
            span,
        });
        PredicateId(self.definitions.len() as u32 - 1)
    }

    /// Adds a predicate of the compiler's own, called `owner/kind`. Calling it costs nothing.
    pub fn define_helper(&mut self, owner: PredicateId, kind: &str, arity: usize) -> PredicateId {
        let owner = self.definition(owner);
        let (name, span) = ([&owner.name, "/", kind].concat(), owner.span);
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
            for callee in definition.steps().filter_map(Step::callee) {
                let known = &mut callers[callee.index()];
                if known.last() != Some(&caller) {
                    known.push(caller);
                }
            }
        }
        callers
    }

    /// The predicates that can reach a wanted step, in their own clauses or through calls.
    pub fn leading_to(&self, is_wanted: impl Fn(Step<'a>) -> bool) -> Set<PredicateId> {
        let has_one = |&index: &usize| self.definitions[index].steps().any(&is_wanted);
        self.leading_to_any((0..self.definitions.len()).filter(has_one).map(|index| PredicateId(index as u32)))
    }

    /// The predicates that can reach one of `wanted`, which are among them.
    pub fn leading_to_any(&self, wanted: impl IntoIterator<Item = PredicateId>) -> Set<PredicateId> {
        let mut pending: Vec<usize> = wanted.into_iter().map(PredicateId::index).collect();
        let mut found = Set::default();
        if pending.is_empty() {
            return found;
        }
        let callers = self.callers();
        while let Some(index) = pending.pop() {
            if found.insert(PredicateId(index as u32)) {
                pending.extend(&callers[index]);
            }
        }
        found
    }

    /// Whether the meaning of a clause on ground terms is the same without `step`. It is always safe to say no.
    pub fn is_bookkeeping(&self, step: Step<'_>) -> bool {
        match step {
            Step::Call(callee, _) => self.validators.contains(&callee),
            Step::Note(..) | Step::Watch(_) | Step::Mark(_) => true,
            Step::Guard(action, _) => matches!(action, GuardAction::BeginOnce | GuardAction::EndOnce),
            _ => false,
        }
    }

    /// Whether `term` is an integer made by `+`, `-` and `*`, or a comparison of two.
    pub fn is_polynomial(&self, term: Term<'_>) -> bool {
        match term {
            Term::Var(var) => self.module.types[self.info(var).ty.index()].shape == Shape::Int,
            Term::Const(value) => value.as_int().is_some(),
            Term::Struct { functor, fields, .. } => {
                self.operation(functor).is_some_and(Operation::is_polynomial)
                    && fields.iter().all(|&field| deep(|| self.is_polynomial(field)))
            }
            _ => false,
        }
    }

    pub fn operation(&self, functor: Functor) -> Option<Operation> {
        self.module.constructors[functor.id().index()].operation
    }

    pub fn add_place(&mut self, span: Span) -> PlaceId {
        self.places.push(span);
        PlaceId(self.places.len() as u32 - 1)
    }

    pub fn add_var(&mut self, info: VarInfo) -> Var {
        self.variables.push(info);
        Var(self.variables.len() - 1)
    }

    /// A variable for the machine's own use, such as a mark. Its type means nothing.
    pub fn add_internal_var(&mut self) -> Var {
        self.add_var(VarInfo { ty: TypeId::BOOL, site: None })
    }

    pub fn definition(&mut self, predicate: PredicateId) -> &mut Definition<'a> {
        &mut self.definitions[predicate.index()]
    }
}
