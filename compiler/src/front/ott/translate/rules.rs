//! From the rules of a definition, and the equations of a function, to clauses.

use super::emit::Calls;
use super::freshness::{binders, conventions, escape, free_variables, is_fresh_for_result};
use super::{Clause, Remark, Translator, schedule};
use crate::front::ott::grammar::{ProductionId, ProductionKind, SortId};
use crate::front::ott::meaning::{Head, Helper, Library, Refusal, Role, Ty, Value, ValueKind, Variable, variables_of};
use crate::front::ott::parse::{Dialect, Tree};
use crate::front::ott::source::RuleSource;
use crate::ir::diagnostic::{Diagnostic, Reported};
use crate::ir::notation::CallForm;
use crate::ir::properties::Properties;
use crate::ir::source::Span;
use crate::ir::syntax::{Expr, Ident};

/// Why a rule has no clause.
enum Omission {
    Error(Reported),
    Refused(Refusal),
}

impl From<Refusal> for Omission {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

fn conjuncts<'a>(goal: Value<'a>, found: &mut Vec<Value<'a>>) {
    match goal.kind {
        ValueKind::Apply(Head::And, parts) => {
            parts.iter().for_each(|&part| gainsay_vm::support::deep(|| conjuncts(part, found)))
        }
        _ => found.push(goal),
    }
}

impl<'a> Translator<'a, '_> {
    /// The parses of a line. If there is a `form`, just those that are of it.
    pub fn parses(
        &mut self,
        line: Ident<'a>,
        sort: SortId,
        form: Option<ProductionId>,
    ) -> Result<Vec<Tree<'a>>, Reported> {
        let grammar = &self.semantics.grammar;
        let what = match form {
            Some(id) => format!("`{}`", grammar[id].text),
            None if sort == grammar.formula => "a formula".to_owned(),
            None => format!("a term of `{}`", grammar[sort].name()),
        };
        let parses = self
            .parser
            .parse(grammar, line, (&[sort], &what), Dialect::Rule)
            .map_err(|error| self.diagnostics.report(error))?;
        let parses: Vec<Tree<'a>> = parses
            .into_iter()
            .map(|(_, tree)| tree)
            .filter(|tree| form.is_none() || tree.production() == form)
            .collect();
        if parses.is_empty() {
            let message = format!("this is not of the form that is being defined, {what}");
            return Err(self.diagnostics.report(Diagnostic::error(line.span, message)));
        }
        Ok(parses)
    }

    fn line(&mut self, line: Ident<'a>, sort: SortId, form: Option<ProductionId>) -> Result<Value<'a>, Omission> {
        if line.text.starts_with("{{") && line.text.ends_with("}}") && sort == self.semantics.grammar.formula {
            let cause =
                "a premise in a prover's language is not supported; give it a production of `formula`".to_owned();
            return Err(Refusal { span: line.span, cause }.into());
        }
        let parses = self.parses(line, sort, form).map_err(Omission::Error)?;
        Ok(self.value_of(&parses, line.span)?)
    }

    /// Adds the clause of a rule. If it `is_copied`, it is also the one clause of a new predicate, and a call of
    /// that is returned.
    pub fn add_rule(&mut self, judgement: ProductionId, rule: &RuleSource<'a>, is_copied: bool) -> Option<Expr<'a>> {
        let grammar = &self.semantics.grammar;
        // Every line is read, so that each error is reported.
        let conclusion = self.line(rule.conclusion, grammar[judgement].sort, Some(judgement));
        let premises: Vec<Result<Value<'a>, Omission>> =
            rule.premises.iter().map(|&line| self.line(line, grammar.formula, None)).collect();
        let clause = conclusion.and_then(|head| {
            let body: Vec<Value<'a>> = premises.into_iter().collect::<Result<_, _>>()?;
            if let Some([binder, other]) = escape(self.semantics, head, &body).map(|pair| pair.map(|it| it.spelling)) {
                let message = format!("`{other}` is both inside and outside the scope of `{binder}`, which may escape");
                let help = format!("if `{binder}` must not be free in `{other}`, say so in a premise");
                self.diagnostics.warn(Diagnostic::warning(rule.conclusion.span, message).help(help));
            }
            Ok(self.without_list_forms_or_subrules(Clause { head, result: None, body, span: rule.span })?)
        });
        let remarks = self.remarks.clone();
        self.add_to(Head::Form(judgement), clause.as_ref().ok().cloned(), clause.as_ref().err());
        if !is_copied {
            return None;
        }
        let head = self.declare_copy(judgement, rule);
        let make = self.semantics.maker(rule.conclusion.span);
        self.remarks = remarks;
        self.add_to(
            head,
            clause.as_ref().ok().map(|it| Clause { head: make.apply(head, it.head.parts()), ..it.clone() }),
            clause.as_ref().err(),
        );
        let arguments = self.semantics.own_arguments(make, judgement);
        Some(self.expr(make.apply(head, &arguments), &Default::default()))
    }

    /// A predicate that is written as `judgement` is.
    fn declare_copy(&mut self, judgement: ProductionId, rule: &RuleSource<'a>) -> Head<'a> {
        self.row_predicates += 1;
        let head = Head::Helper(Helper::Copy(judgement, self.row_predicates));
        let call_form = CallForm::Mixfix(super::notation::of_form(self.semantics, judgement));
        let signature = (&self.semantics.argument_types(judgement)[..], Ty::Goal);
        self.declare(
            head,
            Ident { text: rule.name, span: rule.span },
            signature,
            Properties { call_form, ..Properties::default() },
        );
        head
    }

    /// Adds a clause of `head`, and what that relies on.
    fn add_to(&mut self, head: Head<'a>, clause: Option<Clause<'a>>, omission: Option<&Omission>) {
        let symbol = self.symbol(head);
        if let Some(Omission::Refused(refusal)) = omission {
            self.remarks.push(Remark::Refused(refusal.clone()));
        }
        self.dependencies.note_clause(symbol, None);
        for remark in self.remarks.drain(..) {
            self.dependencies.remark_on_symbol(symbol, remark);
        }
        if let Some(clause) = clause {
            self.add_by_convention(clause);
        }
    }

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

    /// The goal that a variable is of its sort, if its type does not say so.
    pub(super) fn guard(&self, variable: Variable<'a>, span: Span) -> Option<Value<'a>> {
        let make = self.semantics.maker(span.before());
        let sort = variable.sort.filter(|&sort| self.semantics.is_restricted(sort))?;
        Some(make.helper(Helper::Belongs(sort), &[make.variable(variable)]))
    }

    /// The guards of `variables`. One that is no subrule's needs none if it is an argument of one of `proved`, since
    /// the rules of that judgement see to it.
    pub(super) fn guards(&self, variables: &[Variable<'a>], proved: &[Value<'a>], span: Span) -> Vec<Value<'a>> {
        let grammar = &self.semantics.grammar;
        let judgements = proved.iter().filter(
            |goal| matches!(goal.head(), Some(Head::Form(id)) if grammar[id].kind == ProductionKind::Judgement),
        );
        let checked = variables_of(&judgements.copied().collect::<Vec<Value<'a>>>());
        let is_checked =
            |it: &&Variable<'a>| it.sort.is_some_and(|sort| grammar[sort].top == sort) && checked.contains(it);
        variables.iter().filter(|it| !is_checked(it)).filter_map(|&it| self.guard(it, span)).collect()
    }

    /// `goal`, with a guard inside each quantifier.
    pub(super) fn with_inner_guards(&self, goal: Value<'a>) -> Value<'a> {
        let goal = goal.map_parts(self.arena, |part| self.with_inner_guards(part));
        let ValueKind::Apply(Head::Exists, &[variable, body]) = goal.kind else { return goal };
        let make = self.semantics.maker(goal.span);
        let guard = variable.as_variable().and_then(|it| self.guard(it, goal.span));
        guard.map_or(goal, |guard| make.apply(Head::Exists, &[variable, make.and(&[body, guard])]))
    }

    /// A clause whose variables have only their types.
    fn without_list_forms_or_subrules(&mut self, clause: Clause<'a>) -> Result<Clause<'a>, Refusal> {
        let span = clause.span;
        let mut values = [&[clause.head], clause.result.as_slice(), &clause.body].concat();
        let bound = binders(&values);
        let is_constant =
            |value: &Value<'a>| value.as_variable().is_some_and(|it| it.role == Role::Concrete && !bound.contains(&it));
        if let Some(constant) = values.iter().flat_map(|value| value.all()).find(is_constant) {
            let cause =
                "a concrete identifier in a rule is not supported; if it is meant as a constant, make it a production"
                    .to_owned();
            return Err(Refusal { span: constant.span, cause });
        }
        let relations = self.replace_list_forms(&mut values, span)?;
        let premises = values.split_off(1 + clause.result.iter().count());
        let mut body = relations;
        for premise in premises {
            conjuncts(premise, &mut body);
        }
        for number in 0..body.len() {
            let elsewhere = variables_of(&[&values[..], &body[..number], &body[number + 1..]].concat());
            body[number] = self.with_inner_guards(self.with_local_variables(body[number], &elsewhere));
        }
        let guards = self.guards(&free_variables(&[&values[..], &body].concat()), &body, span);
        body.splice(..0, guards);
        Ok(Clause { head: values[0], result: values.get(1).copied(), body, span })
    }

    /// A variable that only a `not` has is local to it: `not (e --> e')` says that `e` has no step.
    fn with_local_variables(&self, premise: Value<'a>, elsewhere: &[Variable<'a>]) -> Value<'a> {
        let ValueKind::Apply(Head::Not, &[denied]) = premise.kind else { return premise };
        let make = self.semantics.maker(premise.span);
        let locals = free_variables(&[denied]).into_iter().filter(|it| !elsewhere.contains(it));
        // A binder goes outermost, so that the other variables may mention it.
        let (names, others): (Vec<Variable<'a>>, Vec<Variable<'a>>) =
            locals.partition(|it| binders(&[denied]).contains(it));
        make.not(
            others
                .into_iter()
                .chain(names)
                .fold(denied, |body, local| make.apply(Head::Exists, &[make.variable(local), body])),
        )
    }

    /// Adds a clause that has no list forms, with its binders fresh and its goals in order.
    pub(super) fn add_by_convention(&mut self, clause: Clause<'a>) {
        let semantics = self.semantics;
        let make = semantics.maker(clause.span.before());
        let conclusion = [&[clause.head], clause.result.as_slice()].concat();
        let free = free_variables(&[&conclusion[..], &clause.body].concat());
        let mut pairs = if self.is_literal { Vec::new() } else { conventions(semantics, &conclusion, &clause.body) };
        pairs.retain(|[binder, _]| free.contains(binder));
        let mut body: Vec<Value<'a>> =
            pairs.iter().map(|pair| make.apply(Head::Fresh, &pair.map(|it| make.variable(it)))).collect();

        let mut calls = Calls::default();
        let (head, patterns) = self.with_patterns_for_inputs(clause.head, &mut calls);
        let outputs = head.map_parts(self.arena, |part| self.without_calls(part, |_| true, &mut calls));
        let result = clause.result.map(|result| self.without_calls(result, |_| true, &mut calls));
        for binder in binders(&conclusion)
            .into_iter()
            .chain(binders(&clause.body))
            .filter(|it| !self.is_literal && free.contains(it))
        {
            for goal in &calls.goals {
                let &[result, call] = goal.parts() else { continue };
                let fresh = make.fresh(make.variable(binder), result);
                if is_fresh_for_result(semantics, binder, call, &pairs) && !body.contains(&fresh) {
                    body.push(fresh);
                    pairs.extend(result.as_variable().map(|result| [binder, result]));
                }
            }
        }
        let mut goals: Vec<Value<'a>> =
            clause.body.iter().map(|&goal| self.premise_without_calls(goal, &mut calls)).collect();
        goals.append(&mut calls.goals);
        // To fill a hole ends in any order, but to find one only if the whole term is taken apart first.
        let is_plugging = matches!(clause.head.head(), Some(Head::Helper(Helper::Plug(_))));
        let inputs = if is_plugging { result.as_slice() } else { schedule::inputs(semantics, outputs) };
        let given = [inputs, &patterns].concat();
        body.extend(patterns);
        body.extend(schedule::in_order(semantics, &given, goals));
        self.add_clause(Clause { head: outputs, result, body, span: clause.span });
    }

    /// In an equation a call can stay where it is.
    fn premise_without_calls(&self, goal: Value<'a>, calls: &mut Calls<'a>) -> Value<'a> {
        if goal.head() == Some(Head::Equal) { goal } else { self.without_calls(goal, |_| true, calls) }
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
                || (head == other
                    && parts.iter().zip(others).all(|(&a, &b)| gainsay_vm::support::deep(|| may_match(a, b))))
        }
        (ValueKind::Integer(left), ValueKind::Integer(right)) => left == right,
        _ => true,
    }
}
