//! The complements of `=` and `#`. Each is worked out as far as the terms show, and the rest is left to a predicate
//! that is written for the type.

use std::ops::Range;

use gainsay_vm::support::deep;
use gainsay_vm::{Functor, Shape, TypeId};

use super::formula::{Formula, after, falsehood, truth};
use super::{Negator, Request};
use crate::ir::core::{Goal, OpenVariables, Step, Term, Var};

/// The most constructors that one predicate lists. To list all the others for each would take quadratic space.
const MAX_LISTED: usize = 24;

impl<'a> Negator<'_, 'a> {
    /// Empty unless it is a data type.
    fn constructor_ids(&self, ty: TypeId) -> Range<u32> {
        match &self.core.module.types[ty.index()].shape {
            Shape::Data { constructors } => constructors.clone(),
            _ => 0..0,
        }
    }

    /// The constructors of the type that `functor` builds.
    pub(super) fn sibling_ids(&self, functor: Functor) -> Range<u32> {
        self.constructor_ids(self.core.module.constructors[functor.id().index()].ty)
    }

    fn functor(&self, id: u32) -> Functor {
        self.core.module.constructors[id as usize].functor
    }

    pub(super) fn constructors(&self, ty: TypeId) -> Vec<Functor> {
        self.constructor_ids(ty).map(|id| self.functor(id)).collect()
    }

    /// The outermost constructor of `term` and its fields, unless it is a closure or an operation.
    pub(super) fn data_layer(&self, term: Term<'a>) -> Option<(Functor, &'a [Term<'a>])> {
        term.layer().filter(|&(functor, _)| self.sibling_ids(functor).contains(&functor.id().0))
    }

    /// Whether a layer of the type counts towards a size, and so costs a clause use to compare.
    pub(super) fn has_size(&self, ty: TypeId) -> bool {
        self.constructor_ids(ty).any(|id| self.core.module.constructors[id as usize].size > 0)
    }

    /// A term built with `functor` from new variables, and those variables. `whole` is the term that it is to match, if
    /// any.
    pub(super) fn any_built_with(&mut self, whole: Option<Term<'a>>, functor: Functor) -> (Term<'a>, Vec<Term<'a>>) {
        let fields = self.fields_of(whole, functor);
        (Term::structure(self.arena, functor, &fields), fields)
    }

    fn call(&mut self, wanted: Request, arguments: &[Term<'a>]) -> Formula<'a> {
        vec![Step::Call(self.request(wanted), self.arena.alloc_slice_copy(arguments)).into()]
    }

    /// `term` is not built with `functor`.
    pub(super) fn other_than(&mut self, functor: Functor, term: Term<'a>) -> Formula<'a> {
        let others = self.sibling_ids(functor).map(|id| self.functor(id)).filter(|&other| other != functor);
        match others.take(2).collect::<Vec<_>>()[..] {
            [] => falsehood(),
            [only] => vec![Step::Unify(term, self.any_built_with(Some(term), only).0).into()],
            _ => self.call(Request::OtherThan(functor), &[term]),
        }
    }

    /// The name that `term` is, if it is one of the clause's own and not a variable of a name type.
    fn static_name(&self, term: Term<'a>) -> Option<Var> {
        match term {
            Term::Var(var) if self.core.is_name(var) => Some(var),
            _ => None,
        }
    }

    /// The type of `term` and its shape. If its terms cannot be enumerated, that is an obstacle.
    fn shape_of(&mut self, term: Term<'a>) -> Option<(TypeId, Shape)> {
        let ty = self.type_of(term);
        let shaped = ty.map(|ty| (ty, self.core.module.types[ty.index()].shape.clone()));
        if matches!(shaped, None | Some((_, Shape::Opaque | Shape::Goals { .. }))) {
            let which = ty.map_or("abstractions".to_owned(), |ty| format!("terms of type `{}`", self.type_name(ty)));
            self.give_up(self.task.span, format!("this compares {which}, which cannot be enumerated"));
        }
        shaped
    }

    /// `left # right`, where the left has the name type `ty`.
    pub(super) fn fresh(&self, left: Term<'a>, right: Term<'a>, ty: TypeId) -> Formula<'a> {
        match (self.static_name(left), self.static_name(right)) {
            (Some(a), Some(b)) if a == b => falsehood(),
            (Some(a), _) if self.is_surely_fresh(a, right) => truth(),
            (None, Some(_)) => self.fresh(right, left, ty),
            _ => vec![Step::Fresh(left, right, ty).into()],
        }
    }

    /// Two known terms differ.
    pub(super) fn differ(&mut self, left: Term<'a>, right: Term<'a>) -> Formula<'a> {
        if matches!((left, right), (Term::Var(a), Term::Var(b)) if a == b) {
            return falsehood();
        }
        match self.shape_of(left) {
            Some((ty, Shape::Name { .. })) => self.fresh(left, right, ty),
            Some((ty, Shape::Data { .. })) => self.call(Request::Inequality(ty), &[left, right]),
            Some((_, Shape::Abstraction { binder, .. })) => self.with_name(binder, |this, name| {
                let [left, right] = [left, right].map(|side| Term::Concretion(this.arena.alloc(side), name));
                this.differ(left, right)
            }),
            Some((_, Shape::Int | Shape::Char)) => after(
                self.picks(&[left, right]),
                vec![Goal::Not(
                    self.mark(),
                    self.arena.alloc([Step::Unify(left, right).into()]),
                    OpenVariables::CHOSEN,
                )],
            ),
            Some((_, Shape::Opaque | Shape::Goals { .. })) | None => falsehood(),
        }
    }

    /// `name`, of type `name_type`, is free in `term`. Both are known.
    pub(super) fn occurs(&mut self, name: Term<'a>, term: Term<'a>, name_type: TypeId) -> Formula<'a> {
        if !self.count_work(1) || self.static_name(name).is_some_and(|name| self.is_surely_fresh(name, term)) {
            return falsehood();
        }
        match term {
            Term::Const(_) => falsehood(),
            Term::Struct { fields, .. } => {
                let places = fields.iter().map(|&field| deep(|| self.occurs(name, field, name_type))).collect();
                self.disjunction(places)
            }
            Term::Abstraction(binder, &body) => {
                let is_unbound = self.fresh(name, Term::Var(binder), name_type);
                let inside = deep(|| self.occurs(name, body, name_type));
                self.conjunction(vec![is_unbound, inside])
            }
            _ if self.type_of(term).is_some_and(|ty| !self.core.can_mention(ty, name_type)) => falsehood(),
            _ => match self.shape_of(term) {
                Some((_, Shape::Name { .. })) => vec![Step::Unify(name, term).into()],
                Some((ty, Shape::Data { .. })) => self.call(Request::Occurrence(name_type, ty), &[name, term]),
                Some((_, Shape::Abstraction { binder, .. })) => self.with_name(binder, |this, bound| {
                    this.occurs(name, Term::Concretion(this.arena.alloc(term), bound), name_type)
                }),
                _ => falsehood(),
            },
        }
    }

    /// `neq_t`: the outermost constructors differ, or else some field does.
    pub(super) fn define_inequality(&mut self, ty: TypeId) {
        for functor in self.constructors(ty) {
            let (left, fields) = self.any_built_with(None, functor);
            let (right, others) = self.any_built_with(None, functor);
            let other = Term::Var(self.known_variable(ty));
            let clash = self.other_than(functor, other);
            self.add_clause(&[left, other], clash);
            for (field, other) in fields.into_iter().zip(others) {
                let body = self.differ(field, other);
                self.add_clause(&[left, right], body);
            }
        }
    }

    /// `nfr_a_t`: the name is free in some field.
    pub(super) fn define_occurrence(&mut self, name_type: TypeId, ty: TypeId) {
        let name = Term::Var(self.known_variable(name_type));
        for functor in self.constructors(ty) {
            let (term, _) = self.any_built_with(None, functor);
            let body = self.occurs(name, term, name_type);
            self.add_clause(&[name, term], body);
        }
    }

    /// A fact for each constructor in `ids` but `except`. A long range is halved, and the predicates for whole halves
    /// are shared.
    pub(super) fn define_among(&mut self, ids: Range<u32>, except: Option<u32>) {
        if ids.len() <= MAX_LISTED {
            for id in ids.filter(|&id| Some(id) != except) {
                let (term, _) = self.any_built_with(None, self.functor(id));
                self.add_clause(&[term], truth());
            }
            return;
        }
        let middle = ids.start.midpoint(ids.end);
        for half in [ids.start..middle, middle..ids.end] {
            if except.is_some_and(|id| half.contains(&id)) {
                self.define_among(half, except);
            } else {
                let term = Term::Var(self.known_variable(self.core.module.constructors[half.start as usize].ty));
                let body = self.call(Request::Among(half.start, half.end), &[term]);
                self.add_clause(&[term], body);
            }
        }
    }
}
