//! What each sort and each production means.
//!
//! Ott leaves the meaning of a *form* (a formula, a meta production, or any production of a sort that has a prover's
//! type) to homs in a prover's language. So each form is looked at in turn: the user may define it; its hom may be
//! made of what provers' libraries have; or its shape may be a common one. The last two are *guesses*, and each is
//! recorded in words. A form that is none of these is undefined.
//!
//! | module | job |
//! |---|---|
//! | [`value`] | the terms and goals that meanings are made of |
//! | [`unflagged`] | the forms that are written as if they were constructors |
//! | [`sorts`] | the type of each sort, and its constructors |
//! | [`sequences`], [`collections`] | recognises sorts that are lists; goes through their entries |
//! | [`binders`] | from binding specifications to abstractions |
//! | [`hom`], [`from_hom`] | parses a hom; reads it as a meaning |
//! | [`from_shape`] | the meaning of a form by its terminals |
//! | [`usual`] | the meanings that both can give |
//! | [`expand`] | from a parse tree to its value |

mod binders;
mod collections;
mod expand;
mod from_hom;
mod from_shape;
mod hom;
mod sequences;
mod sorts;
mod unflagged;
mod usual;
mod value;

use bumpalo::Bump;
use gainsay_vm::support::{Map, Set};

pub(super) use self::collections::{Collection, EntryShape};
pub(super) use self::unflagged::unflagged_forms;
pub(super) use self::value::*;
use super::grammar::{Element, Grammar, ProductionId, ProductionKind, SortId};
use super::source::SortKind;
use crate::ir::mixfix::Slot;
use crate::ir::source::Span;

/// Something that Gainsay will not give a meaning to, at the place that says it.
#[derive(Clone, PartialEq)]
pub(super) struct Refusal {
    pub span: Span,
    pub cause: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Representation {
    /// Infinitely many values with no structure. They can be bound, and told apart by `#`.
    Names,
    Naturals,
    Integers,
    /// Those that its constructors build.
    Data,
    /// Only a prover knows its values.
    Unknown,
    Goals,
}

#[derive(Clone)]
pub(super) enum Meaning<'a> {
    /// With its fields.
    Constructor(Result<Vec<Slot>, Refusal>),
    /// A judgement, a `fun`, or a form that the user defines.
    Clauses,
    /// It stands for this template.
    Abbreviation(Value<'a>),
    /// A formula with a predicate of its own, so that a derivation can show it. The template is its body.
    Test(Value<'a>),
    Undefined,
}

/// What the user's own files add.
#[derive(Default)]
pub(super) struct Overrides {
    pub defined_forms: Set<ProductionId>,
    pub sorts_with_constructors: Set<SortId>,
}

pub(super) struct Semantics<'a> {
    pub arena: &'a Bump,
    /// With a few productions added, which no text parses as.
    pub grammar: Grammar<'a>,
    /// By sort.
    representations: Vec<Representation>,
    /// By production.
    meanings: Map<ProductionId, Meaning<'a>>,
    /// By top sort.
    constructors: Map<SortId, Vec<ProductionId>>,
    /// For a constructor that adds an entry to a sequence: the production that writes a sequence of just that entry.
    pub singletons: Map<ProductionId, ProductionId>,
    /// Each guess, as the end of "it is taken to be ...".
    pub form_guesses: Map<ProductionId, String>,
    pub sort_guesses: Map<SortId, String>,
    /// By sort: the sorts whose terms its own can have inside them, and itself.
    contents: Vec<Set<SortId>>,
}

impl<'a> Semantics<'a> {
    pub fn new(arena: &'a Bump, grammar: Grammar<'a>, overrides: &Overrides) -> Self {
        let (representations, meanings, constructors, singletons, form_guesses, sort_guesses, contents) =
            Default::default();
        let mut semantics = Self {
            arena,
            grammar,
            representations,
            meanings,
            constructors,
            singletons,
            form_guesses,
            sort_guesses,
            contents,
        };
        for id in semantics.grammar.production_ids() {
            let is_declared =
                matches!(semantics.grammar[id].kind, ProductionKind::Judgement | ProductionKind::Function);
            if is_declared || overrides.defined_forms.contains(&id) {
                semantics.meanings.insert(id, Meaning::Clauses);
            }
        }
        semantics.represent_sorts(overrides);
        semantics.find_contents();
        semantics.lay_out_constructors();
        for id in semantics.grammar.production_ids() {
            if !semantics.meanings.contains_key(&id) {
                let meaning = semantics.meaning_of_form(id);
                semantics.meanings.insert(id, meaning);
            }
        }
        semantics
    }

    fn meaning_of_form(&mut self, id: ProductionId) -> Meaning<'a> {
        let production = &self.grammar[id];
        let make = self.maker(production.span);
        if let Some(general) = production.general {
            let arguments: Vec<Value<'a>> = (0..production.arguments().len()).map(|it| make.argument(it)).collect();
            return Meaning::Abbreviation(make.apply(Head::Form(general), &arguments));
        }
        if self.is_goal(id) && production.injected().is_some_and(|inner| self.ty(inner) == Ty::Goal) {
            return Meaning::Abbreviation(make.argument(0));
        }
        let by_hom = from_hom::meaning(self, id).map(|(template, words)| (template, format!("{words}, by its hom")));
        let by_shape =
            || from_shape::meaning(self, id).map(|(template, words)| (template, format!("{words}, by its shape")));
        let Some((template, words)) = by_hom.or_else(by_shape) else { return Meaning::Undefined };
        self.form_guesses.insert(id, words);
        let is_plain = |head: Head<'a>| matches!(head, Head::Equal | Head::Fresh | Head::Not | Head::And | Head::Or);
        let has_calls = template.all().into_iter().filter_map(Value::head).any(|head| !is_plain(head));
        if self.is_goal(id) && has_calls && !self.takes_goals(id) {
            Meaning::Test(template)
        } else {
            Meaning::Abbreviation(template)
        }
    }

    pub fn maker(&self, span: Span) -> Maker<'a> {
        Maker { arena: self.arena, span }
    }

    pub fn meaning(&self, id: ProductionId) -> &Meaning<'a> {
        self.meanings.get(&id).unwrap_or(&Meaning::Undefined)
    }

    pub fn representation(&self, sort: SortId) -> Representation {
        self.representations[self.grammar[sort].top.0]
    }

    pub fn constructors(&self, sort: SortId) -> &[ProductionId] {
        self.constructors.get(&self.grammar[sort].top).map_or(&[], Vec::as_slice)
    }

    pub fn is_goal(&self, id: ProductionId) -> bool {
        self.grammar[self.grammar[id].sort].kind == SortKind::Formula
    }

    pub fn takes_goals(&self, id: ProductionId) -> bool {
        self.grammar[id].elements.iter().flat_map(Element::fields).any(|field| self.ty(field.sort) == Ty::Goal)
    }

    /// Whether a term with this head is a call.
    pub fn is_function(&self, head: Head<'a>) -> bool {
        match head {
            Head::Form(id) => !self.is_goal(id) && !matches!(self.meaning(id), Meaning::Constructor(_)),
            Head::Helper(helper) => helper.is_function(),
            _ => matches!(head, Head::Library(Library::Function(_))),
        }
    }

    pub fn ty(&self, sort: SortId) -> Ty<'a> {
        match self.representation(sort) {
            Representation::Naturals => Ty::Natural,
            Representation::Integers => Ty::Integer,
            Representation::Goals => Ty::Goal,
            Representation::Names | Representation::Data | Representation::Unknown => Ty::Sort(self.grammar[sort].top),
        }
    }

    /// That of a field, or of an entry of a list.
    pub fn entry_type(&self, element: &Element<'a>) -> Ty<'a> {
        Ty::tuple(self.arena, &element.fields().iter().map(|field| self.ty(field.sort)).collect::<Vec<Ty<'a>>>())
    }

    pub fn argument_types(&self, id: ProductionId) -> Vec<Ty<'a>> {
        let ty = |argument: &Element<'a>| match (argument, self.entry_type(argument)) {
            // A list of formulas is their conjunction.
            (Element::List(_), entry) if entry != Ty::Goal => entry.list(self.arena),
            (_, ty) => ty,
        };
        self.grammar[id].arguments().into_iter().map(ty).collect()
    }

    pub fn as_names(&self, ty: Ty<'a>) -> Option<SortId> {
        if let Ty::Sort(sort) = ty {
            (self.representation(sort) == Representation::Names).then_some(sort)
        } else {
            None
        }
    }

    fn find_contents(&mut self) {
        let inside = |sort: SortId| {
            let mut found = Set::from_iter([self.grammar[sort].top]);
            let mut pending = vec![sort];
            while let Some(outer) = pending.pop() {
                let elements = self.constructors(outer).iter().flat_map(|&id| &self.grammar[id].elements);
                let tops = elements.flat_map(Element::fields).map(|field| self.grammar[field.sort].top);
                pending.extend(tops.filter(|&top| found.insert(top)));
            }
            found
        };
        self.contents = self.grammar.sort_ids().map(inside).collect();
    }

    /// Whether a term of `ty` can have one of `sort` in it, or be one.
    pub fn can_contain(&self, ty: Ty<'a>, sort: SortId) -> bool {
        match ty {
            Ty::Sort(outer) => self.contents[outer.0].contains(&self.grammar[sort].top),
            Ty::Natural | Ty::Integer | Ty::Goal => false,
            Ty::List(&inner) | Ty::Abstraction(_, &inner) => self.can_contain(inner, sort),
            Ty::Tuple(parts) => parts.iter().any(|&part| self.can_contain(part, sort)),
            Ty::Longer([entry, _]) => self.can_contain(*entry, sort),
        }
    }

    /// Whether some terms of its type are not of `sort`: it is a subrule, or one of its parts must be of one.
    pub fn is_restricted(&self, sort: SortId) -> bool {
        let is_subrule =
            |sort: SortId| self.grammar[sort].top != sort && self.representation(sort) == Representation::Data;
        let constructors = self.contents[sort.0].iter().flat_map(|&inner| self.constructors(inner));
        let mut fields = constructors.flat_map(|&id| &self.grammar[id].elements).flat_map(Element::fields);
        is_subrule(sort) || fields.any(|field| is_subrule(field.sort))
    }
}
