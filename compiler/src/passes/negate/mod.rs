//! Negation elimination: for a predicate `p`, ordinary clauses for a predicate `not_p` that holds only where `p` does
//! not. It follows Cheney and Momigliano, "αCheck: A mechanized metatheory model-checker", section 5.
//!
//! `not_p` holds if every clause of `p` fails: its head does not match, or some goal of its body fails. So
//!
//! ```text
//! even(z).
//! even(s(s(N))) :- even(N).
//! ```
//!
//! has the complement
//!
//! ```text
//! not_even(s(z)).                          % no head matches
//! not_even(s(s(N))) :- not_even(N).        % the one that matches has a body that fails
//! ```
//!
//! The arguments of `not_p` are *known*: the caller gives them. A clause's other variables are existential, and so are
//! universal in its complement. One that an equation defines is replaced by its definition, and the rest come under
//! `forall*`:
//!
//! ```text
//! path(N,M) :- edge(N,K), edge(K,M).
//! not_path(N,M) :- forall* K. not_edge(N,K) ; not_edge(K,M).
//! ```
//!
//! The complements of `=` and `#` are predicates that are written for each type, `neq_t` and `nfr_a_t`. A predicate
//! with a cut, an `is` or the like has an *obstacle*, and no negation. A negation is *approximate* if it reads a loose
//! name as new or negates a generic `forall`: it may then hold where `p` does too.
//!
//! | module | job |
//! |---|---|
//! | [`roots`] | which predicates to negate, and what becomes of those that cannot be |
//! | [`clauses`] | the complement of a predicate's heads |
//! | [`goal`], [`equations`] | the complement of a body; solving its equations |
//! | [`compare`] | inequality, and a name's occurring in a term |
//! | [`positive`] | copies a goal that is needed as it is |
//! | [`formula`], [`substitution`] | the connectives of the result; what each variable stands for |
//! | [`listing`] | what `gainsay negate` can write out |

mod clauses;
mod compare;
mod equations;
mod formula;
mod goal;
mod listing;
mod positive;
mod roots;
mod substitution;
#[cfg(test)]
mod tests;

use bumpalo::Bump;
use gainsay_vm::support::Map;
use gainsay_vm::{Functor, PredicateId, TypeId};

use self::formula::Formula;
pub(crate) use self::listing::Listing;
pub use self::roots::Negating;
pub(super) use self::roots::negate;
use self::substitution::Substitution;
use crate::ir::core::{Core, Goal, Signature, Term, Var};
use crate::ir::notation::CallForm;
use crate::ir::obstacle::Obstacle;
use crate::ir::source::Span;
use crate::specialise::add_clause;

/// All the negations together may take this many times the work that one may.
const TOTAL_WORK_FACTOR: usize = 10;

/// A predicate that a negation needs. Each is defined once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Request {
    Negation(PredicateId),
    /// Two terms of the type differ.
    Inequality(TypeId),
    /// A name of the first type is free in a term of the second.
    Occurrence(TypeId, TypeId),
    /// A term is built with some other constructor.
    OtherThan(Functor),
    /// A term is built with one of the constructors in this range.
    Among(u32, u32),
}

struct Negator<'n, 'a> {
    arena: &'a Bump,
    core: &'n mut Core<'a>,
    made: Map<Request, PredicateId>,
    /// In the order in which they were first wanted. The first `defined` have their clauses.
    queue: Vec<(Request, PredicateId)>,
    defined: usize,
    /// The negations that may hold where their predicate does.
    approximate: Vec<PredicateId>,
    /// The work that one predicate may take, in nodes visited.
    limit: usize,
    total_work: usize,
    task: Task<'a>,
}

/// The predicate at hand.
#[derive(Default)]
struct Task<'a> {
    span: Span,
    substitution: Substitution<'a>,
    /// How often each variable is written in the clause being negated.
    written: Map<Var, usize>,
    work: usize,
    /// How deep the goal at hand is in the formula that is being built.
    nesting: usize,
    clauses: Vec<(&'a [Term<'a>], Formula<'a>)>,
    is_approximate: bool,
    obstacle: Option<Obstacle>,
}

impl<'n, 'a> Negator<'n, 'a> {
    fn new(arena: &'a Bump, core: &'n mut Core<'a>, limit: usize) -> Self {
        let called = core.called_negations.iter().map(|called| (Request::Negation(called.positive), called.negation));
        let queue: Vec<(Request, PredicateId)> = called.collect();
        let made = queue.iter().copied().collect();
        Self {
            arena,
            core,
            made,
            queue,
            defined: 0,
            approximate: Vec::new(),
            limit,
            total_work: 0,
            task: Task::default(),
        }
    }

    /// The predicate, whose clauses follow in `define_pending`.
    fn request(&mut self, wanted: Request) -> PredicateId {
        if let Some(&predicate) = self.made.get(&wanted) {
            return predicate;
        }
        let predicate = match wanted {
            Request::Negation(positive) => self.core.define_negation(positive),
            Request::Inequality(ty) => {
                self.declare(format!("neq_{}", self.type_name(ty)), vec![ty, ty], self.has_size(ty))
            }
            Request::Occurrence(name, ty) => {
                let spelling = format!("nfr_{}_{}", self.type_name(name), self.type_name(ty));
                self.declare(spelling, vec![name, ty], self.has_size(ty))
            }
            Request::OtherThan(functor) => {
                let ty = self.core.module.constructors[functor.id().index()].ty;
                let name = self.core.notation.forms[functor.id().index()].name();
                self.declare(format!("other_than_{name}"), vec![ty], false)
            }
            Request::Among(start, end) => {
                let [first, last] = [start, end - 1].map(|id| self.core.notation.forms[id as usize].name());
                self.declare(
                    format!("among_{first}_to_{last}"),
                    vec![self.core.module.constructors[start as usize].ty],
                    false,
                )
            }
        };
        self.made.insert(wanted, predicate);
        self.queue.push((wanted, predicate));
        predicate
    }

    fn type_name(&self, ty: TypeId) -> &str {
        &self.core.module.types[ty.index()].name
    }

    fn declare(&mut self, spelling: String, arguments: Vec<TypeId>, metered: bool) -> PredicateId {
        let predicate = self.core.define(spelling.clone(), arguments.len(), metered, self.task.span);
        let groups = vec![arguments.len()];
        self.core.definition(predicate).signature =
            Some(Signature { spelling, instance: Vec::new(), arguments, groups, call_form: CallForm::Declared });
        predicate
    }

    fn define_pending(&mut self) {
        while let Some(&(wanted, predicate)) = self.queue.get(self.defined) {
            self.defined += 1;
            self.task = Task { span: self.core.definition(predicate).span, ..Task::default() };
            match wanted {
                Request::Negation(positive) => self.negate_predicate(positive, predicate),
                Request::Inequality(ty) => self.define_inequality(ty),
                Request::Occurrence(name, ty) => self.define_occurrence(name, ty),
                Request::OtherThan(functor) => self.define_among(self.sibling_ids(functor), Some(functor.id().0)),
                Request::Among(start, end) => self.define_among(start..end, None),
            }
            self.finish(predicate);
        }
    }

    /// Gives `predicate` the clauses of the task at hand, or else its obstacle.
    fn finish(&mut self, predicate: PredicateId) {
        let Task { clauses, is_approximate, obstacle, .. } = std::mem::take(&mut self.task);
        if is_approximate {
            self.approximate.push(predicate);
        }
        if obstacle.is_some() {
            self.core.definition(predicate).obstacle = obstacle;
            return;
        }
        for (head, body) in clauses {
            add_clause(self.arena, self.core, predicate, head, Vec::new(), &body);
        }
    }

    /// Adds a clause to the task at hand. A disjunction becomes a clause for each branch.
    fn add_clause(&mut self, head: &[Term<'a>], body: Formula<'a>) {
        let head = self.apply_all(head);
        match body[..] {
            [Goal::Or(branches)] => self.task.clauses.extend(branches.iter().map(|branch| (head, branch.to_vec()))),
            _ if formula::is_false(&body) => {}
            _ => self.task.clauses.push((head, body)),
        }
    }

    /// Records that the predicate at hand cannot be made. Returns a formula to go on with.
    fn give_up(&mut self, span: Span, cause: String) -> Formula<'a> {
        self.task.obstacle.get_or_insert(Obstacle { span, cause });
        formula::falsehood()
    }

    /// Counts work towards the limits. Returns whether to go on: not once the predicate has an obstacle, such as its
    /// size.
    fn count_work(&mut self, work: usize) -> bool {
        self.task.work += work;
        self.total_work += work;
        if (self.task.work > self.limit || self.total_work > TOTAL_WORK_FACTOR * self.limit)
            && self.task.obstacle.is_none()
        {
            self.give_up(self.task.span, "the complement of this would be too large".to_owned());
        }
        self.task.obstacle.is_none()
    }
}
