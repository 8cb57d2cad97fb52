//! The clauses of the functions that an Ott file defines: by the equations of a `fun`, or by `contextrules`.

use gainsay_vm::support::deep;

use super::rules::Omission;
use super::{Clause, Translator};
use crate::front::ott::grammar::{ProductionKind, SortId};
use crate::front::ott::meaning::{Head, Helper, Library, Value, ValueKind, Variable};
use crate::ir::syntax::Ident;

impl<'a> Translator<'a, '_> {
    /// Adds the clauses of each `fun`. As in the provers, the first equation that matches is taken.
    pub fn add_equations(&mut self) {
        let grammar = &self.semantics.grammar;
        let mut earlier: Vec<Value<'a>> = Vec::new();
        for &(function, [left, right]) in &grammar.equations {
            let sort = grammar[function].sort;
            let sides = [self.line(left, sort, Some(function)), self.line(right, sort, None)];
            let clause = match sides {
                [Ok(head), Ok(result)] => {
                    let body = earlier
                        .iter()
                        .filter(|&&other| may_match(other, head))
                        .map(|&other| self.does_not_match(head, other))
                        .collect();
                    earlier.push(head);
                    let clause = Clause { head, result: Some(result), body, span: left.span.to(right.span) };
                    self.without_list_forms_or_subrules(clause).map_err(Omission::Refused)
                }
                [Err(omission), _] | [_, Err(omission)] => Err(omission),
            };
            self.add_to(Head::Form(function), clause.as_ref().ok().cloned(), clause.as_ref().err());
        }
    }

    /// The goal that the arguments of `call` are no instance of those of `pattern`.
    fn does_not_match(&self, call: Value<'a>, pattern: Value<'a>) -> Value<'a> {
        let make = self.semantics.maker(call.span);
        let apart = |variable: Variable<'a>| Variable {
            spelling: self.arena.alloc_str(&format!("{}_{}", variable.spelling, pattern.span.start)),
            ..variable
        };
        let pattern = pattern.map_variables(self.arena, &apart);
        make.not(make.equal(make.tuple(call.parts()), make.tuple(pattern.parts())))
    }

    /// The clauses that put a term in the hole of each production of `context`.
    pub(super) fn define_plugging(&mut self, context: SortId) {
        let semantics = self.semantics;
        let grammar = &semantics.grammar;
        let Some(&[_, whole, hole]) = grammar.contexts.iter().find(|sorts| sorts[0] == context) else { return };
        let head = Head::Helper(Helper::Plug(context));
        let filling = &*self.arena.alloc_str(&format!("{}'_'", grammar[hole].name()));
        for &id in grammar[context].productions.iter().filter(|&&id| grammar[id].kind == ProductionKind::Plain) {
            let span = grammar[id].span;
            let words: Vec<&str> =
                grammar[id].text.split(' ').map(|word| if word == "__" { filling } else { word }).collect();
            let texts =
                [(grammar[id].text, context), (filling, hole), (&*self.arena.alloc_str(&words.join(" ")), whole)];
            let values: Result<Vec<Value<'a>>, Omission> = texts
                .into_iter()
                .map(|(text, sort)| self.line(Ident { text, span: span.before() }, sort, None))
                .collect();
            let clause = values.and_then(|values| {
                let head = semantics.maker(span).apply(head, &values[..2]);
                Ok(self.without_list_forms_or_subrules(Clause {
                    head,
                    result: Some(values[2]),
                    body: Vec::new(),
                    span,
                })?)
            });
            self.add_to(head, clause.as_ref().ok().cloned(), clause.as_ref().err());
        }
    }
}

/// Whether two patterns have no clash of constructors.
fn may_match(left: Value<'_>, right: Value<'_>) -> bool {
    match (left.kind, right.kind) {
        (ValueKind::Apply(head, parts), ValueKind::Apply(other, others)) => {
            let is_list_form = |head: Head<'_>| {
                matches!(head, Head::ListForm(..) | Head::Helper(_) | Head::Library(Library::Function(_)))
            };
            is_list_form(head)
                || is_list_form(other)
                || (head == other && parts.iter().zip(others).all(|(&a, &b)| deep(|| may_match(a, b))))
        }
        (ValueKind::Integer(left), ValueKind::Integer(right)) => left == right,
        _ => true,
    }
}
