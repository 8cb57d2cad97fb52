//! From a rule to its clause.

use gainsay_vm::support::deep;

use super::emit::Calls;
use super::freshness::{binders, conventions, escape, free_variables, is_fresh_for_result};
use super::{Clause, Remark, Translator, schedule};
use crate::front::ott::grammar::{ProductionId, SortId};
use crate::front::ott::meaning::{Head, Helper, Refusal, Role, Ty, Value, ValueKind, Variable, variables_of};
use crate::front::ott::parse::{Dialect, Tree};
use crate::front::ott::source::RuleSource;
use crate::ir::diagnostic::{Diagnostic, Reported};
use crate::ir::notation::CallForm;
use crate::ir::properties::Properties;
use crate::ir::syntax::{Expr, Ident};

/// Why a rule has no clause.
pub(super) enum Omission {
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
        ValueKind::Apply(Head::And, parts) => parts.iter().for_each(|&part| deep(|| conjuncts(part, found))),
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

    pub(super) fn line(
        &mut self,
        line: Ident<'a>,
        sort: SortId,
        form: Option<ProductionId>,
    ) -> Result<Value<'a>, Omission> {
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
    pub(super) fn add_to(&mut self, head: Head<'a>, clause: Option<Clause<'a>>, omission: Option<&Omission>) {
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

    /// A clause whose variables have only their types.
    pub(super) fn without_list_forms_or_subrules(&mut self, clause: Clause<'a>) -> Result<Clause<'a>, Refusal> {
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
