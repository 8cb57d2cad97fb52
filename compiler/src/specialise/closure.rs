//! Goals and predicates as terms, by defunctionalisation.
//!
//! Each kind of closure is a constructor, whose fields are the arguments that it has been given or the variables that
//! it captures. For each type of closure, an *invoker* `call<t>` has a clause for each constructor, which runs it. An
//! *applier* `apply<t>` likewise gives a closure one more argument.

use gainsay_vm::{Functor, PredicateId, TypeId};

use super::Specialiser;
use super::scope::{Goals, Scope};
use crate::ir::core::{Step, Term, Var, older_than};
use crate::ir::notation::Form;
use crate::ir::obstacle::Obstacle;
use crate::ir::source::Span;
use crate::ir::typed::{self, Application, SymbolId, TermKind, TypeName, width};

/// A predicate at some types.
#[derive(Clone)]
pub(super) struct Named {
    pub symbol: SymbolId,
    pub types: Vec<TypeId>,
    pub predicate: PredicateId,
}

#[derive(Clone)]
pub(super) struct Closure {
    pub functor: Functor,
    /// `None` for a `lambda` or a compound goal.
    pub named: Option<Named>,
}

#[derive(Default)]
pub(super) struct Closures {
    pub all: Vec<Closure>,
    /// For each type of closure that is called, the predicate that calls one.
    invokers: Vec<(TypeId, PredicateId)>,
    /// For each that is given one more argument, the predicate that does so, and how many closures it has seen.
    appliers: Vec<(TypeId, PredicateId, usize)>,
}

impl<'a> Specialiser<'a, '_> {
    /// The types of the arguments that a closure of type `ty` still lacks. Returns `None` if it is no type of closures.
    pub(super) fn missing_types(&self, mut ty: TypeId) -> Option<Vec<TypeId>> {
        let mut types = Vec::new();
        while self.monotypes[ty.index()].name == TypeName::ARROW {
            types.push(self.monotypes[ty.index()].arguments[0]);
            ty = self.monotypes[ty.index()].arguments[1];
        }
        if self.monotypes[ty.index()].name == TypeName::PROP { Some(types) } else { None }
    }

    /// The constructor that holds the first arguments of a predicate, which have the types `fields`.
    pub(super) fn named_closure(
        &mut self,
        symbol: SymbolId,
        types: Vec<TypeId>,
        fields: Vec<TypeId>,
        ty: TypeId,
    ) -> Functor {
        let (functor, is_new) = self.suspension(symbol, types.clone(), fields, ty);
        if is_new {
            let predicate = self.instance(symbol, types.clone());
            self.add_closure(Closure { functor, named: Some(Named { symbol, types, predicate }) });
        }
        functor
    }

    fn add_closure(&mut self, closure: Closure) {
        self.core.closures.insert(closure.functor);
        self.view.closures.all.push(closure);
    }

    /// A closure's constructor, with a variable for each field.
    pub(super) fn any_closure(&mut self, functor: Functor) -> (Term<'a>, Vec<Term<'a>>) {
        let fields = self.variables(&self.core.module.constructors[functor.id().index()].fields.clone());
        (self.structure(functor, &fields), fields)
    }

    /// A `lambda` or a goal, of type `ty`, as a closure that holds what it shares with the clause around it.
    pub(super) fn lift_to_closure(&mut self, mut term: typed::Term<'a>, ty: TypeId) -> Term<'a> {
        let first = self.next_var();
        let span = term.span;
        let mut parameters = Vec::new();
        let mut body = Vec::new();
        while let TermKind::Lambda(local, &inner) = term.kind {
            parameters.push(Term::Var(self.rebind(local)));
            term = inner;
        }
        // The body is a clause of its own, whatever the closure stands in.
        let outer =
            [&mut self.scope.refuels, &mut self.scope.is_under_lambda, &mut self.scope.is_negated].map(std::mem::take);
        if let TermKind::Goal(&goal) = term.kind {
            body.extend(self.opaque(goal));
        } else {
            let inner_type = self.monotype(term.ty);
            let inner = self.term(term, &mut body);
            let more = self.variables(&self.missing_types(inner_type).unwrap_or_default());
            let invoker = self.invoker(inner_type, span);
            self.call(invoker, &[&[inner], &more[..]].concat(), &mut body);
            parameters.extend(more);
        }
        [self.scope.refuels, self.scope.is_under_lambda, self.scope.is_negated] = outer;

        let shared = older_than(first, &[], &body);
        let fields = shared.iter().map(|&var| self.core.info(var).ty).collect();
        let functor = self.add_constructor(ty, fields, 1, None, self.source_form(span, &shared), span);
        self.add_closure(Closure { functor, named: None });
        let closure = self.structure(functor, &shared.into_iter().map(Term::Var).collect::<Vec<_>>());
        let invoker = self.invoker(ty, span);
        self.add_clause(invoker, &[&[closure], &parameters[..]].concat(), &[], &body);
        closure
    }

    /// How to print a closure: the text at `span` on one line, with a gap for each word that spells one of `fields`.
    fn source_form(&self, span: Span, fields: &[Var]) -> Form {
        let field = |word: &str| {
            let spells =
                |var: &Var| self.scope.vars.iter().zip(self.locals).any(|(own, it)| own == var && it.spelling == word);
            if word == "_" { None } else { fields.iter().position(spells) }
        };
        let is_letter = |char: char| char.is_alphanumeric() || char == '_' || char == '\'';
        let text = self.sources.text(span).split_whitespace().collect::<Vec<_>>().join(" ");
        let mut pieces = Vec::new();
        let mut before = String::new();
        for run in text.split_inclusive(|char: char| !is_letter(char)) {
            let word = run.trim_end_matches(|char: char| !is_letter(char));
            match field(word) {
                Some(number) => {
                    pieces.push((std::mem::replace(&mut before, run[word.len()..].to_owned()), Some(number)))
                }
                None => before.push_str(run),
            }
        }
        pieces.push((before, None));
        Form::Source(pieces)
    }

    /// The predicate that calls a closure of type `ty`.
    pub(super) fn invoker(&mut self, ty: TypeId, span: Span) -> PredicateId {
        if let Some(&(_, predicate)) = self.view.closures.invokers.iter().find(|(known, _)| *known == ty) {
            return predicate;
        }
        let predicate = self.closure_predicate("call", ty, 1 + self.missing_types(ty).unwrap_or_default().len(), span);
        self.core.invokers.insert(predicate);
        self.view.closures.invokers.push((ty, predicate));
        predicate
    }

    fn closure_predicate(&mut self, kind: &str, ty: TypeId, arity: usize, span: Span) -> PredicateId {
        let predicate =
            self.core.define(format!("{kind}<{}>", self.core.module.types[ty.index()].name), arity, false, span);
        let cause = "a goal that is only known when it runs is called".to_owned();
        self.core.definition(predicate).obstacle = Some(Obstacle { span, cause });
        predicate
    }

    /// A closure of type `ty` with one more argument, so that `P X` is `p X` once `P` is `p`.
    pub(super) fn apply_closure(
        &mut self,
        [closure, argument]: [Term<'a>; 2],
        ty: TypeId,
        span: Span,
        goals: &mut Goals<'a>,
    ) -> Term<'a> {
        let known = self.view.closures.appliers.iter().find(|(known, ..)| *known == ty).map(|it| it.1);
        let applier = match known {
            Some(applier) => applier,
            None => {
                let applier = self.closure_predicate("apply", ty, 3, span);
                self.view.closures.appliers.push((ty, applier, 0));
                applier
            }
        };
        let result = Term::Var(self.variable(self.monotypes[ty.index()].arguments[1]));
        self.call(applier, &[closure, argument, result], goals);
        result
    }

    pub(super) fn is_applier(&self, predicate: PredicateId) -> bool {
        self.view.closures.appliers.iter().any(|&(_, applier, _)| applier == predicate)
    }

    /// Gives each applier a clause for each new closure of its type. Returns whether there was any.
    pub(super) fn extend_closures(&mut self) -> bool {
        self.scope = Scope::default();
        let mut found = false;
        for index in 0..self.view.closures.appliers.len() {
            let (ty, applier, seen) = self.view.closures.appliers[index];
            let new = self.view.closures.all[seen..].to_vec();
            self.view.closures.appliers[index].2 += new.len();
            for closure in new {
                if self.core.module.constructors[closure.functor.id().index()].ty == ty {
                    self.extend_closure(closure, ty, applier);
                    found = true;
                }
            }
        }
        found
    }

    /// Gives `applier` its clause for one closure. A predicate's closure takes the argument as one more field. Any
    /// other is wrapped in a constructor that holds it and the argument.
    fn extend_closure(&mut self, Closure { functor, named }: Closure, ty: TypeId, applier: PredicateId) {
        let [domain, rest] = [0, 1].map(|part| self.monotypes[ty.index()].arguments[part]);
        let (closure, held) = self.any_closure(functor);
        let argument = Term::Var(self.variable(domain));
        let longer = if let Some(Named { symbol, types, .. }) = named {
            let fields = [&self.core.module.constructors[functor.id().index()].fields[..], &[domain]].concat();
            let functor = self.named_closure(symbol, types, fields, rest);
            self.structure(functor, &[&held[..], &[argument]].concat())
        } else {
            let span = self.core.definition(applier).span;
            let form = Form::Source(vec![(String::new(), Some(0)), (" ".to_owned(), Some(1))]);
            let functor = self.add_constructor(rest, vec![ty, domain], 1, None, form, span);
            self.add_closure(Closure { functor, named: None });
            let longer = self.structure(functor, &[closure, argument]);
            let more = self.variables(&self.missing_types(rest).unwrap_or_default());
            let mut body = Vec::new();
            let [inner, outer] = [ty, rest].map(|ty| self.invoker(ty, span));
            self.call(inner, &[&[closure, argument], &more[..]].concat(), &mut body);
            self.add_clause(outer, &[&[longer], &more[..]].concat(), &[], &body);
            longer
        };
        self.add_clause(applier, &[closure, argument, longer], &[], &[]);
    }

    /// Gives each invoker a clause for each predicate of its type, now that all are known.
    pub(super) fn define_invokers(&mut self) {
        self.scope = Scope::default();
        for Closure { functor, named } in self.view.closures.all.clone() {
            let constructor = &self.core.module.constructors[functor.id().index()];
            let invoker = self.view.closures.invokers.iter().find(|(known, _)| *known == constructor.ty);
            let (Some(&(ty, invoker)), Some(Named { symbol, predicate, .. })) = (invoker, named) else { continue };
            let types = [constructor.fields.clone(), self.missing_types(ty).unwrap_or_default()].concat();
            let mut arguments = Vec::new();
            let mut spread = Vec::new();
            for (ty, &parameter) in types.into_iter().zip(self.typed.symbol(symbol).parameters) {
                arguments.push(self.any_tuple(ty, width(parameter), &mut spread));
            }
            let (held, given) = arguments.split_at(functor.arity());
            let call = Step::Call(predicate, self.arena.alloc_slice_copy(&spread));
            self.add_clause(invoker, &[&[self.structure(functor, held)], given].concat(), &[], &[call.into()]);
        }
    }

    /// A tuple of `width` new variables, which go to `parts`.
    fn any_tuple(&mut self, ty: TypeId, width: usize, parts: &mut Vec<Term<'a>>) -> Term<'a> {
        if width == 1 {
            parts.push(Term::Var(self.variable(ty)));
            return parts[parts.len() - 1];
        }
        let [first, rest] = [0, 1].map(|half| self.monotypes[ty.index()].arguments[half]);
        let halves = [self.any_tuple(first, 1, parts), self.any_tuple(rest, width - 1, parts)];
        let pair = self.constructor(SymbolId::PAIR, ty);
        self.structure(pair, &halves)
    }

    /// A predicate with some or all of its arguments.
    pub(super) fn closure(&mut self, application: Application<'a>, ty: TypeId, goals: &mut Goals<'a>) -> Term<'a> {
        let (fields, field_types, types) = self.suspended_arguments(application, goals);
        let functor = self.named_closure(application.symbol, types, field_types, ty);
        self.structure(functor, &fields)
    }
}
