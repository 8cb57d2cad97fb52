//! From values to expressions, and from clauses to items.

use gainsay_vm::support::{Set, deep};

use super::freshness::binders;
use super::schedule::inputs;
use super::{Clause, Translator};
use crate::front::ott::meaning::{Head, Library, Role, Ty, Value, ValueKind, Variable, variables_of};
use crate::ir::source::Span;
use crate::ir::syntax::{Binder, Connective, Expr, ExprKind, Ident, Item, Local, MADE_UP, Quantifier, TypeKind};

/// The spellings of the variables of one item that are names.
pub(super) type ItemNames<'a> = Set<&'a str>;

/// A variable that is bound anywhere in an item is a name throughout it. Any other may have any value.
pub(super) fn names_of<'a>(values: &[Value<'a>]) -> ItemNames<'a> {
    let concrete = variables_of(values).into_iter().filter(|variable| variable.role == Role::Concrete);
    binders(values).into_iter().chain(concrete).map(|variable| variable.spelling).collect()
}

/// The calls that have been taken out of the terms of a clause, each as the goal `result = call`.
#[derive(Default)]
pub(super) struct Calls<'a> {
    pub goals: Vec<Value<'a>>,
    count: usize,
}

impl<'a> Translator<'a, '_> {
    /// `term`, with a variable in the place of each outermost call that `wanted` takes.
    pub(super) fn without_calls(
        &self,
        term: Value<'a>,
        wanted: fn(Head<'_>) -> bool,
        calls: &mut Calls<'a>,
    ) -> Value<'a> {
        match term.head() {
            Some(Head::Not | Head::Or | Head::Exists) => term,
            Some(head) if self.semantics.is_function(head) && wanted(head) => {
                let make = self.semantics.maker(term.span.before());
                let call = term.map_parts(self.arena, |part| self.without_calls(part, wanted, calls));
                calls.count += 1;
                // Its type follows from the call.
                let result = make.made_up(&format!("result{MADE_UP}{}", calls.count), Ty::Goal);
                calls.goals.push(make.equal(result, call));
                result
            }
            _ => term.map_parts(self.arena, |part| self.without_calls(part, wanted, calls)),
        }
    }

    /// `head`, without the calls in its inputs, and those calls with the outermost first. They must run backwards, and
    /// before the body.
    pub(super) fn with_patterns_for_inputs(
        &self,
        head: Value<'a>,
        calls: &mut Calls<'a>,
    ) -> (Value<'a>, Vec<Value<'a>>) {
        let mut left = inputs(self.semantics, head).len();
        let head = head.map_parts(self.arena, |part| {
            left.checked_sub(1).map_or(part, |fewer| {
                left = fewer;
                self.without_calls(part, |_| true, calls)
            })
        });
        (head, calls.goals.drain(..).rev().collect())
    }

    /// Adds a clause whose body runs as it is written.
    pub(super) fn add_in_order(&mut self, mut clause: Clause<'a>) {
        let (head, calls) = self.with_patterns_for_inputs(clause.head, &mut Calls::default());
        clause.body.splice(..0, calls);
        self.add_clause(Clause { head, ..clause });
    }

    pub(super) fn add_clause(&mut self, clause: Clause<'a>) {
        let Clause { head, result, body, span } = clause;
        let names = names_of(&[&[head], result.as_slice(), &body].concat());
        let mut head = self.expr(head, &names);
        if let Some(result) = result {
            let result = self.expr(result, &names);
            head = self.binary(Connective::Equal, head, result);
        }
        let goals: Vec<Expr<'a>> = body.into_iter().map(|goal| self.expr(goal, &names)).collect();
        let clause =
            self.joined(Connective::Comma, &goals).map_or(head, |body| self.binary(Connective::ImpliedBy, head, body));
        self.clauses.push(Item::Clause(Expr { span, ..clause }));
    }

    pub(super) fn binary(&self, connective: Connective, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        ExprKind::Binary(connective, self.arena.alloc([left, right])).at(left.span)
    }

    pub(super) fn joined(&self, connective: Connective, parts: &[Expr<'a>]) -> Option<Expr<'a>> {
        parts.iter().copied().rev().reduce(|rest, first| self.binary(connective, first, rest))
    }

    pub(super) fn local(&self, variable: Variable<'a>, span: Span, names: &ItemNames<'a>) -> Expr<'a> {
        let is_result = variable.ty == Ty::Goal && variable.sort.is_none();
        let mut ty = self.type_expr(variable.ty, span);
        if is_result {
            ty.kind = TypeKind::Named(Ident { text: "_", span }, &[]);
        }
        let local = Local { spelling: variable.spelling, is_name: names.contains(variable.spelling), ty };
        ExprKind::Local(self.arena.alloc(local)).at(span)
    }

    pub(super) fn expr(&mut self, value: Value<'a>, names: &ItemNames<'a>) -> Expr<'a> {
        let (arena, mut span) = (self.arena, value.span);
        let (head, values) = match value.kind {
            ValueKind::Variable(variable) => return self.local(variable, span, names),
            ValueKind::Integer(number) => return ExprKind::Int(number).at(span),
            ValueKind::Argument(_) => unreachable!("a template is instantiated before it is written"),
            ValueKind::Apply(head, values) => (head, values),
        };
        let mut parts: Vec<Expr<'a>> = values.iter().map(|&part| deep(|| self.expr(part, names))).collect();
        if matches!(head, Head::Equal | Head::Fresh) {
            // The two sides give such a goal its place.
            for part in &mut parts {
                part.span =
                    if matches!(part.kind, ExprKind::Apply(..)) && part.span.is_empty() { part.span } else { span };
            }
        }
        let kind = match (head, &parts[..]) {
            (Head::Nil, _) => ExprKind::List(&[], None),
            (Head::Cons, &[first, rest]) => match rest.kind {
                ExprKind::List(later, tail) => {
                    ExprKind::List(arena.alloc_slice_copy(&[&[first], later].concat()), tail)
                }
                _ => ExprKind::List(arena.alloc([first]), Some(arena.alloc(rest))),
            },
            (Head::Tuple, _) => self.joined(Connective::Comma, &parts).map_or(ExprKind::Unit, |it| it.kind),
            (Head::And, _) => self.joined(Connective::Comma, &parts).map_or(ExprKind::Bool(true), |it| it.kind),
            (Head::Or, _) => self.joined(Connective::Or, &parts).map_or(ExprKind::Bool(false), |it| it.kind),
            (Head::Abstraction, &[binder, body]) => self.binary(Connective::Abstract, binder, body).kind,
            (Head::Equal, &[left, right]) => self.binary(Connective::Equal, left, right).kind,
            (Head::Fresh, &[name, term]) => self.binary(Connective::Fresh, name, term).kind,
            (Head::Not, &[goal]) => ExprKind::Not(arena.alloc(goal)),
            (Head::Exists, &[Expr { kind: ExprKind::Local(local), span }, body]) => {
                let binder = Binder { name: Ident { text: local.spelling, span }, ty: Some(local.ty), domain: &[] };
                let quantifier = if local.is_name { Quantifier::New } else { Quantifier::Exists };
                ExprKind::Quantified(quantifier, arena.alloc([binder]), arena.alloc(body))
            }
            _ => {
                if matches!(head, Head::Helper(_) | Head::Library(Library::Function(_)))
                    && self.semantics.is_function(head)
                {
                    span = span.before();
                }
                let symbol = ExprKind::Ident(self.symbol(head)).at(span);
                self.joined(Connective::Comma, &parts)
                    .map_or(symbol.kind, |tuple| ExprKind::Apply(arena.alloc(symbol), arena.alloc([tuple])))
            }
        };
        kind.at(span)
    }
}
