//! From binding specifications to the fields of a constructor.
//!
//! `| let x = e1 in e2 (+ bind x in e2 +)` has the fields `(exp, var\exp)`. A name that binds in several arguments
//! abstracts a tuple of them, and scopes may nest. What binds a number of names that varies is refused.

use super::{Head, Helper, Meaning, Refusal, Representation, Semantics, Ty, Value};
use crate::front::ott::grammar::{Element, ProductionId, ProductionKind, SortId};
use crate::front::ott::source::prover_homs;
use crate::ir::mixfix::Slot;

/// A binder, and the arguments in its scope, in order.
type Scope = (usize, Vec<usize>);

impl<'a> Semantics<'a> {
    pub(super) fn lay_out_constructors(&mut self) {
        let unbound = self.substituted_but_never_bound();
        let constructors: Vec<ProductionId> = self.constructors.values().flatten().copied().collect();
        for id in constructors {
            let guessed = self.guessed_scopes(id, &unbound);
            if !guessed.is_empty() {
                let arguments = self.grammar[id].arguments();
                let word = |number: usize| arguments[number].fields()[0].word;
                let each = guessed.iter().map(|(binder, scope)| format!("`{}` in `{}`", word(*binder), word(scope[0])));
                let words = format!("a binder of {}, by its shape", each.collect::<Vec<String>>().join(" and of "));
                self.form_guesses.insert(id, words);
            }
            let slots = self.declared_scopes(id).and_then(|declared| self.slots(id, [declared, guessed].concat()));
            self.meanings.insert(id, Meaning::Constructor(slots));
        }
    }

    /// Whether its fields are its arguments.
    pub(super) fn has_plain_fields(&self, id: ProductionId) -> bool {
        let is_plain = |slot: &Slot| matches!(slot, Slot::Argument(_));
        let has_least_length = |number: usize| self.least_length(id, number) > 0;
        matches!(self.meaning(id), Meaning::Constructor(Ok(slots)) if slots.iter().all(is_plain))
            && !(0..self.grammar[id].arguments().len()).any(has_least_length)
    }

    /// That of a list in a constructor. A sort that is a prover's list has them all.
    pub fn least_length(&self, id: ProductionId, argument: usize) -> usize {
        match self.grammar[id].arguments()[argument] {
            Element::List(list) if prover_homs(&self.grammar[self.grammar[id].sort].homs).is_empty() => {
                list.least_length
            }
            _ => 0,
        }
    }

    pub fn field_types(&self, id: ProductionId, slots: &[Slot]) -> Vec<Ty<'a>> {
        let types = self.argument_types(id);
        let ty = |slot: &Slot| match *slot {
            Slot::Argument(number) => match types[number] {
                Ty::List(&entry) => (0..self.least_length(id, number))
                    .fold(types[number], |rest, _| Ty::Longer(self.arena.alloc([entry, rest]))),
                other => other,
            },
            Slot::Abstraction(binder, ref scope) => {
                let names = self.grammar[id].arguments()[binder].fields()[0].sort;
                Ty::Abstraction(names, self.arena.alloc(Ty::tuple(self.arena, &self.field_types(id, scope))))
            }
        };
        slots.iter().map(ty).collect()
    }

    fn declared_scopes(&self, id: ProductionId) -> Result<Vec<Scope>, Refusal> {
        let production = &self.grammar[id];
        let mut scopes: Vec<Scope> = Vec::new();
        for binding in &production.annotations.bindings {
            let Some(scope) = binding.scope else { continue };
            let refuse = |why: &str| Refusal {
                span: binding.text.span,
                cause: format!("`{}`, in `{}`, {why}", binding.text.text, production.name),
            };
            if binding.binders.iter().any(|word| word.contains('(')) {
                return Err(refuse("binds the names that an auxiliary function collects, which is not supported"));
            }
            if binding.binders.iter().any(|word| word.contains("..") || word.contains("</")) {
                return Err(refuse("binds a list of names, which is not supported"));
            }
            let scope = production.argument_named(scope.text).ok_or_else(|| refuse("binds in no element of it"))?;
            for word in binding.binders.iter().filter(|&&word| word != "union" && word != "{}") {
                let is_name =
                    |&binder: &usize| self.as_names(self.argument_types(id)[binder]).is_some() && binder != scope;
                let binder = production.argument_named(word).filter(is_name);
                let binder = binder.ok_or_else(|| refuse("binds what is not a metavariable of it"))?;
                match scopes.iter_mut().find(|(known, _)| *known == binder) {
                    Some((_, known)) => known.push(scope),
                    None => scopes.push((binder, vec![scope])),
                }
            }
        }
        Ok(scopes)
    }

    fn slots(&self, id: ProductionId, mut scopes: Vec<Scope>) -> Result<Vec<Slot>, Refusal> {
        let production = &self.grammar[id];
        let refuse = |why: &str| Refusal { span: production.span, cause: format!("`{}` {why}", production.name) };
        if self.takes_goals(id) {
            return Err(refuse("has a formula inside a term, which is not supported"));
        }
        for (_, scope) in &mut scopes {
            scope.sort_unstable();
            scope.dedup();
        }
        scopes.sort_by_key(|(binder, scope)| (std::cmp::Reverse(scope.len()), *binder));
        let mut arguments: Vec<usize> = (0..production.arguments().len()).collect();
        arguments.retain(|&argument| scopes.iter().all(|&(binder, _)| binder != argument));
        let overlapping = || refuse("has binders whose scopes overlap and do not nest, which is not supported");
        nested(&arguments, &scopes).ok_or_else(overlapping)
    }

    /// The metavariables that a form substitutes for, though nothing says where they are bound.
    fn substituted_but_never_bound(&self) -> Vec<SortId> {
        let declared = self.grammar.substitutions.iter().map(|substitution| substitution.variable);
        let forms = self.grammar.production_ids().filter(|&id| self.grammar[id].kind != ProductionKind::Plain);
        let by_shape = forms.filter_map(|id| super::from_shape::substituted_variable(self, id));
        let sorts = declared.chain(by_shape);
        sorts.filter(|&sort| self.representation(sort) == Representation::Names && !self.is_bound(sort)).collect()
    }

    /// Each of `unbound` that is not alone in a term binds in the last argument that can mention it, before the next
    /// such metavariable that follows one.
    fn guessed_scopes(&self, id: ProductionId, unbound: &[SortId]) -> Vec<Scope> {
        let types = self.argument_types(id);
        let binder = |number: usize| self.as_names(types[number]).filter(|sort| unbound.contains(sort));
        let mut scopes = Vec::new();
        for (number, names) in (0..types.len()).filter_map(|number| Some((number, binder(number)?))) {
            // A context, or a declaration, is no term of which the variable is a case.
            let has_variables =
                |sort: SortId| self.constructors(sort).iter().any(|&it| self.grammar[it].injected() == Some(names));
            let is_term =
                |ty: Ty<'a>| self.grammar.sort_ids().any(|sort| has_variables(sort) && self.can_contain(ty, sort));
            let is_part_of_term = self
                .grammar
                .sort_ids()
                .any(|sort| has_variables(sort) && self.can_contain(Ty::Sort(sort), self.grammar[id].sort));
            let later = (number + 1..types.len()).skip_while(|&it| binder(it).is_some() || !is_term(types[it]));
            let body = later.take_while(|&it| binder(it).is_none()).filter(|&it| is_term(types[it])).last();
            if let Some(body) = body.filter(|_| is_part_of_term) {
                scopes.push((number, vec![body]));
            }
        }
        scopes
    }
}

/// `scopes` has the widest first, and all are within `arguments`. Returns `None` if they do not nest.
fn nested(arguments: &[usize], scopes: &[Scope]) -> Option<Vec<Slot>> {
    let Some(((binder, scope), narrower)) = scopes.split_first() else {
        return Some(arguments.iter().map(|&argument| Slot::Argument(argument)).collect());
    };
    let (inside, outside): (Vec<Scope>, Vec<Scope>) =
        narrower.iter().cloned().partition(|(_, other)| other.iter().all(|argument| scope.contains(argument)));
    let overlaps = outside.iter().any(|(_, other)| other.iter().any(|argument| scope.contains(argument)));
    if overlaps || !scope.iter().all(|argument| arguments.contains(argument)) {
        return None;
    }
    let others: Vec<usize> = arguments.iter().copied().filter(|argument| !scope.contains(argument)).collect();
    let mut slots = nested(&others, &outside)?;
    slots.push(Slot::Abstraction(*binder, nested(scope, &inside)?));
    slots.sort_by_key(Slot::first_argument);
    Some(slots)
}

impl<'a> Semantics<'a> {
    /// Whether each of `names` that is free in a term of `ty` is there as a variable, and not as a key or a target.
    pub fn has_only_as_variable(&self, ty: Ty<'a>, names: SortId) -> bool {
        let inside = self.constructors.iter().filter(|&(&sort, _)| self.can_contain(ty, sort));
        inside.flat_map(|(_, ids)| ids).all(|&id| {
            let Meaning::Constructor(Ok(slots)) = self.meaning(id) else { return true };
            self.grammar[id].injected() == Some(names)
                || !self.field_types(id, slots).into_iter().any(|field| has_free_field(field, names))
        })
    }

    /// Whether a `freevars` section says what the free ones of `names` are.
    pub fn counts_only_variables(&self, names: SortId) -> bool {
        self.grammar.free_variables.iter().any(|it| it.variable == names)
    }

    /// Whether a substitution, which `call` is, reaches each free name of `names` in its term.
    pub fn reaches_each_name(&self, names: SortId, call: Value<'a>) -> bool {
        let Some(Head::Helper(Helper::Substitute(substitution, ty))) = call.head() else { return false };
        let is_variable = |&&id: &&ProductionId| self.grammar[id].injected() == Some(names);
        let inside = self.constructors.iter().filter(|&(&sort, _)| self.can_contain(ty, sort));
        let mut variables = inside.flat_map(|(_, ids)| ids).filter(is_variable);
        self.grammar[substitution.occurrence].injected() != Some(names)
            || (self.has_only_as_variable(ty, names) && variables.all(|&id| id == substitution.occurrence))
    }
}

fn has_free_field(ty: Ty<'_>, names: SortId) -> bool {
    match ty {
        Ty::Sort(sort) => sort == names,
        Ty::List(&inner) | Ty::Abstraction(_, &inner) | Ty::Longer(&[inner, _]) => has_free_field(inner, names),
        Ty::Tuple(parts) => parts.iter().any(|&part| has_free_field(part, names)),
        Ty::Natural | Ty::Integer | Ty::Goal => false,
    }
}
