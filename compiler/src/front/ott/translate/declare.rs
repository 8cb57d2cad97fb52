//! Declarations. Types, constructors and judgements come first, and any other symbol when it is first used.

use super::{Clause, Remark, Translator, notation};
use crate::front::ott::grammar::{ProductionId, ProductionKind, SortId};
use crate::front::ott::meaning::{Head, Helper, Library, Meaning, Replaced, Representation, Ty};
use crate::ir::notation::{CallForm, Form};
use crate::ir::properties::{Properties, Provenance};
use crate::ir::source::Span;
use crate::ir::syntax::{Ident, Item, TypeExpr, TypeKind};

impl<'a> Translator<'a, '_> {
    pub(super) fn declare_grammar(&mut self) {
        let semantics = self.semantics;
        let grammar = &semantics.grammar;
        let tops: Vec<SortId> = grammar.sort_ids().filter(|&sort| grammar[sort].top == sort).collect();
        for &sort in &tops {
            let name = Ident { text: self.names.of_type(sort), span: grammar[sort].span };
            let ty = |kind: TypeKind<'a>| TypeExpr { kind, span: name.span };
            self.declarations.push(match semantics.representation(sort) {
                Representation::Names => Item::Declare(name, ty(TypeKind::NameType)),
                Representation::Data | Representation::Unknown => Item::Declare(name, ty(TypeKind::Type)),
                Representation::Goals => continue,
                Representation::Naturals | Representation::Integers => {
                    Item::Abbreviate { name, parameters: &[], body: self.type_expr(semantics.ty(sort), name.span) }
                }
            });
            if semantics.representation(sort) == Representation::Unknown {
                self.dependencies.remark_on_type(name.text, Remark::UnknownSort(sort));
            } else if semantics.sort_guesses.contains_key(&sort) {
                self.dependencies.remark_on_type(name.text, Remark::SortGuess(sort));
            }
        }
        for sort in tops {
            for &id in semantics.constructors(sort) {
                match semantics.meaning(id) {
                    Meaning::Constructor(Err(refusal)) => {
                        self.dependencies.remark_on_type(self.names.of_type(sort), Remark::Refused(refusal.clone()));
                    }
                    _ => _ = self.symbol(Head::Form(id)),
                }
            }
        }
        for id in grammar.production_ids().filter(|&id| grammar[id].kind == ProductionKind::Judgement) {
            self.symbol(Head::Form(id));
        }
    }

    pub(super) fn type_expr(&self, ty: Ty<'a>, span: Span) -> TypeExpr<'a> {
        let inner = |ty: Ty<'a>| self.type_expr(ty, span);
        let named = |text: &'a str| TypeKind::Named(Ident { text, span }, &[]);
        let kind = match ty {
            Ty::Sort(sort) => named(self.names.of_type(sort)),
            Ty::Natural => named("Ott.nat"),
            Ty::Integer => named("int"),
            Ty::Goal => TypeKind::Prop,
            Ty::List(&entry) => TypeKind::List(self.arena.alloc(inner(entry))),
            Ty::Tuple([]) => TypeKind::Unit,
            Ty::Tuple([first, rest @ ..]) => {
                TypeKind::Pair(self.arena.alloc([*first, Ty::tuple(self.arena, rest)].map(inner)))
            }
            Ty::Abstraction(names, &body) => {
                TypeKind::Abstraction(self.arena.alloc([Ty::Sort(names), body].map(inner)))
            }
            Ty::Longer(parts) => {
                TypeKind::Named(Ident { text: "Ott.longer", span }, self.arena.alloc(parts.map(inner)))
            }
        };
        TypeExpr { kind, span }
    }

    /// `parameters` make one tuple.
    pub(super) fn declare(
        &mut self,
        head: Head<'a>,
        name: Ident<'_>,
        (parameters, result): (&[Ty<'a>], Ty<'a>),
        properties: Properties,
    ) -> &'a str {
        let name = Ident { text: self.names.symbol(name.text), span: name.span };
        let mut ty = self.type_expr(result, name.span);
        if !parameters.is_empty() {
            let parameters = self.type_expr(Ty::tuple(self.arena, parameters), name.span);
            ty.kind = TypeKind::Arrow(self.arena.alloc([parameters, ty]));
        }
        let is_constructor = properties.form.is_some();
        self.declarations.push(if is_constructor { Item::Declare(name, ty) } else { Item::Define(name, ty) });
        self.properties.insert(
            (name.text, name.span),
            Properties { is_translated: true, may_have_no_clauses: true, ..properties },
        );
        self.symbols.insert(head, name.text);
        self.signatures.insert(name.text, ty);
        name.text
    }

    /// The spelling of a head that is no connective.
    pub(super) fn symbol(&mut self, head: Head<'a>) -> &'a str {
        match head {
            _ if let Some(&known) = self.symbols.get(&head) => known,
            Head::Form(id) => self.declare_form(id),
            Head::Helper(helper) => self.declare_helper(helper),
            Head::Library(Library::Constructor(name) | Library::Function(name) | Library::Predicate(name)) => name,
            _ => unreachable!("lists, tuples and connectives have a syntax of their own"),
        }
    }

    fn declare_form(&mut self, id: ProductionId) -> &'a str {
        let semantics = self.semantics;
        let production = &semantics.grammar[id];
        let name = Ident { text: production.name, span: production.span };
        let (result, meaning) = (semantics.ty(production.sort), semantics.meaning(id));
        let mut properties = Properties::default();
        let mut parameters = semantics.argument_types(id);
        if let Meaning::Constructor(Ok(slots)) = meaning {
            parameters = semantics.field_types(id, slots);
            properties.form = Some(Form::Mixfix(notation::of_constructor(semantics, self.parser, id, slots)));
        } else {
            properties.call_form = CallForm::Mixfix(notation::of_form(semantics, id));
        }
        if let Meaning::Test(_) = meaning {
            properties =
                Properties { provenance: Some(Provenance::Library), is_opaque: true, is_free: true, ..properties };
        }
        let symbol = self.declare(Head::Form(id), name, (&parameters, result), properties);
        match *meaning {
            Meaning::Test(template) => {
                let make = semantics.maker(name.span);
                let arguments = semantics.own_arguments(make, id);
                let body = vec![semantics.instantiate(template, &arguments, name.span)];
                self.add_in_order(Clause {
                    head: make.apply(Head::Form(id), &arguments),
                    result: None,
                    body,
                    span: name.span,
                });
            }
            Meaning::Constructor(_) if semantics.form_guesses.contains_key(&id) => {
                self.dependencies.remark_on_symbol(symbol, Remark::Guess(id));
            }
            Meaning::Clauses | Meaning::Undefined => {
                self.dependencies.remark_on_symbol(symbol, Remark::NeedsClauses(id))
            }
            Meaning::Constructor(_) | Meaning::Abbreviation(_) => {}
        }
        symbol
    }

    /// A word for a type, to name helpers by.
    fn word(&self, ty: Ty<'a>) -> String {
        match ty {
            Ty::Sort(sort) => self.names.of_type(sort).to_owned(),
            Ty::Natural | Ty::Integer => "number".to_owned(),
            Ty::List(&entry) | Ty::Longer(&[entry, _]) => format!("{}_list", self.word(entry)),
            Ty::Tuple(parts) => parts.iter().map(|&part| self.word(part)).collect::<Vec<String>>().join("_"),
            Ty::Goal | Ty::Abstraction(..) => "term".to_owned(),
        }
    }

    /// The start of its name, its parameters and its result.
    fn signature(&self, helper: Helper<'a>) -> (String, Vec<Ty<'a>>, Ty<'a>) {
        let (semantics, arena) = (self.semantics, self.arena);
        let on = |verb: &str, ty: Ty<'a>| format!("{verb}_{}", self.word(ty));
        let collection = |ty: Ty<'a>| semantics.collection(ty).expect("a form gets this meaning only for a collection");
        match helper {
            Helper::Belongs(sort) => {
                (format!("is_{}", semantics.grammar[sort].name()), vec![semantics.ty(sort)], Ty::Goal)
            }
            Helper::AllBelong(sorts) => {
                let entry = Ty::tuple(arena, &sorts.iter().map(|&sort| semantics.ty(sort)).collect::<Vec<Ty<'a>>>());
                (on("are", entry), vec![entry.list(arena)], Ty::Goal)
            }
            Helper::Substitute(substitution, ty) => {
                let [variable, new] = self.replaced_types(substitution);
                let replaced = match substitution.replaced {
                    Replaced::One => vec![variable, new],
                    Replaced::Several { is_variable_first: true } => {
                        vec![Ty::tuple(arena, &[variable, new]).list(arena)]
                    }
                    Replaced::Several { is_variable_first: false } => {
                        vec![Ty::tuple(arena, &[new, variable]).list(arena)]
                    }
                };
                (on(&format!("{}_in", on("subst", variable)), ty), [vec![ty], replaced].concat(), ty)
            }
            Helper::FreeNames(names, ty) => (on("fv", ty), vec![ty], Ty::Sort(names).list(arena)),
            Helper::Append(ty) => (on("append", ty), vec![ty, ty], ty),
            Helper::Concatenate(ty, _) => (on("concatenate", ty), vec![ty.list(arena)], ty),
            Helper::Length(ty) => (on("length", ty), vec![ty], Ty::Natural),
            Helper::Lookup(ty, shape, _) => {
                (on("in", ty), [&semantics.entry_shapes(&collection(ty))[shape].leaves[..], &[ty]].concat(), Ty::Goal)
            }
            Helper::Outside(ty, key) => (on("outside", ty), [key, &[ty]].concat(), Ty::Goal),
            Helper::Unique(ty, _) => (on("unique", ty), vec![ty], Ty::Goal),
            Helper::Keys(ty, key) => (on("keys", ty), vec![ty], key.list(arena)),
            Helper::Collect(ty) => {
                (on("collect", ty), vec![Ty::tuple(arena, &collection(ty).links[0].fields).list(arena)], ty)
            }
            Helper::Select(ty, keeps_members) => {
                (on(if keeps_members { "common" } else { "difference" }, ty), vec![ty, ty], ty)
            }
            Helper::Subset(ty) => (on("subset", ty), vec![ty, ty], Ty::Goal),
            Helper::Plug(context) => {
                let declared = semantics.grammar.contexts.iter().find(|sorts| sorts[0] == context);
                let [context, whole, hole] =
                    declared.expect("the helper is for a declared context").map(|it| semantics.ty(it));
                (on("plug", context), vec![context, hole], whole)
            }
            Helper::Copy(..) | Helper::Rows { .. } => unreachable!("these are declared when they are made"),
        }
    }

    fn declare_helper(&mut self, helper: Helper<'a>) -> &'a str {
        let (name, parameters, result) = self.signature(helper);
        let call_form = match helper {
            Helper::Belongs(sort) => CallForm::Mixfix(notation::of_membership(self.semantics.grammar[sort].name())),
            _ => CallForm::Declared,
        };
        let properties =
            Properties { provenance: Some(Provenance::Library), is_opaque: true, call_form, ..Properties::default() };
        self.pending.push(helper);
        self.declare(
            Head::Helper(helper),
            Ident { text: &name, span: self.grammar_span() },
            (&parameters, result),
            properties,
        )
    }

    /// The place of what belongs to no one production.
    pub(super) fn grammar_span(&self) -> Span {
        self.semantics.grammar.sorts[0].span
    }
}
