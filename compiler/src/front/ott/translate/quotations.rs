//! Rewrites the user's items without their quotations.
//!
//! A quoted variable may have *conditions*: that it is of its subrule, and that a binder is fresh for it. Those of a
//! quantified variable go inside its quantifier. Those of a free one are hypotheses of a lemma, and premises of a
//! clause or a query.

use gainsay_vm::support::Set;

use super::definitions::head_and_body;
use super::emit::{Calls, ItemNames, names_of};
use super::freshness::{conventions, free_variables, in_scope};
use super::quoted::{Quoted, has_quotation, is_connective};
use super::schedule::is_invertible;
use super::{Remark, Translator};
use crate::front::ott::meaning::{Head, Value, Variable, variables_of};
use crate::ir::diagnostic::{Diagnostic, Reported};
use crate::ir::source::Span;
use crate::ir::syntax::{Binder, CheckItem, Connective, Expr, ExprKind, Item, Quantifier};

/// One item that is being rewritten.
struct Rewriting<'a> {
    quoted: Quoted<'a>,
    names: ItemNames<'a>,
    /// What must hold of the variables that stand for its list forms.
    relations: Vec<Value<'a>>,
    /// Each binder, with a variable that it is fresh for.
    conventions: Vec<[Variable<'a>; 2]>,
    /// The quoted variables that no quantifier binds.
    free: Vec<Variable<'a>>,
    /// Those of them whose guard follows each atom that has them, since they may be local to a `not`.
    guarded_in_place: Vec<Variable<'a>>,
    /// It is a lemma or a check, where `=>` is implication.
    is_formula: bool,
}

impl<'a> Translator<'a, '_> {
    /// Returns the item, and the guesses that its own quotations rely on.
    pub fn rewrite_item(&mut self, item: Item<'a>) -> Result<(Item<'a>, Vec<Remark>), Reported> {
        self.remarks.clear();
        let item = match item {
            Item::Declare(name, ty) => Item::Declare(name, self.rewrite_signature(name, ty)?),
            Item::Define(name, ty) => Item::Define(name, self.rewrite_signature(name, ty)?),
            Item::Abbreviate { name, parameters, body } => {
                Item::Abbreviate { name, parameters, body: self.rewrite_type(body)? }
            }
            Item::Clause(clause) if has_quotation(clause) => Item::Clause(self.rewrite_clause(clause)?),
            Item::Query(start, goal) if has_quotation(goal) => Item::Query(start, self.rewrite_query(goal, false)?),
            Item::Eval(start, formula) if has_quotation(formula) => {
                Item::Eval(start, self.rewrite_query(formula, true)?)
            }
            Item::Check(check) if has_quotation(check.formula) => {
                Item::Check(CheckItem { formula: self.rewrite_claim(check.formula)?, ..check })
            }
            other => other,
        };
        Ok((item, std::mem::take(&mut self.remarks)))
    }

    /// For a term whose type is asked.
    pub fn rewrite_lone_term(&mut self, term: Expr<'a>) -> Result<Expr<'a>, Reported> {
        let mut quoted = Quoted::default();
        self.read_term(term, None, &mut quoted)?;
        let rewriting = self.prepare(quoted, 0, term.span)?;
        Ok(self.rewrite_term(term, &rewriting))
    }

    /// The first `in_head` values are those of the head of a clause.
    fn prepare(&mut self, mut quoted: Quoted<'a>, in_head: usize, span: Span) -> Result<Rewriting<'a>, Reported> {
        let relations = self.replace_list_forms(&mut quoted.values, span);
        let relations =
            relations.map_err(|refusal| self.diagnostics.report(Diagnostic::error(refusal.span, refusal.cause)))?;
        for value in &mut quoted.values {
            *value = self.with_inner_guards(*value);
        }
        let is_quantified =
            |variable: &Variable<'a>| quoted.binders.values().any(|it| it.spelling == variable.spelling);
        if let Some(variable) = variables_of(&relations).into_iter().find(is_quantified) {
            let message =
                format!("`{}` is quantified, and is in a list form, which is not supported", variable.spelling);
            return Err(self.diagnostics.report(Diagnostic::error(span, message)));
        }
        let make = self.semantics.maker(span);
        let atoms: Vec<Value<'a>> = quoted
            .by_atom()
            .iter()
            .map(|values| make.apply(Head::And, values))
            .chain(relations.iter().copied())
            .collect();
        let conventions =
            if self.is_literal { Vec::new() } else { conventions(self.semantics, &quoted.values[..in_head], &atoms) };
        let names = names_of(&atoms);
        let free = free_variables(&atoms);
        Ok(Rewriting { quoted, names, relations, conventions, free, guarded_in_place: Vec::new(), is_formula: false })
    }

    /// Leaves in `free` the variables that occur outside any quantifier of them in `expr`.
    fn find_free(expr: Expr<'a>, rewriting: &mut Rewriting<'a>) {
        let (mut outside, mut pending) = (variables_of(&rewriting.relations), vec![(expr, Vec::new())]);
        while let Some((expr, mut bound)) = pending.pop() {
            if let ExprKind::Quantified(_, binders, _) = expr.kind {
                bound.extend(
                    binders
                        .iter()
                        .map(|it| rewriting.quoted.binders.get(&it.name.span).map_or(it.name.text, |it| it.spelling)),
                );
            }
            let own = rewriting.quoted.value_at(expr.span).filter(|_| matches!(expr.kind, ExprKind::Quotation(_)));
            outside.extend(variables_of(own.as_slice()).into_iter().filter(|it| !bound.contains(&it.spelling)));
            pending.extend(expr.parts().into_iter().map(|part| (part, bound.clone())));
        }
        rewriting.free.retain(|variable| outside.contains(variable));
    }

    fn read(&mut self, goal: Expr<'a>) -> Result<Rewriting<'a>, Reported> {
        let mut quoted = Quoted::default();
        self.read_goal(goal, false, &mut quoted)?;
        let mut rewriting = self.prepare(quoted, 0, goal.span)?;
        Self::find_free(goal, &mut rewriting);
        Ok(rewriting)
    }

    fn rewrite_claim(&mut self, claim: Expr<'a>) -> Result<Expr<'a>, Reported> {
        let rewriting = Rewriting { is_formula: true, ..self.read(claim)? };
        let assumed = match claim.kind {
            ExprKind::Binary(Connective::Implies, &[hypotheses, _]) => hypotheses.chain(Connective::Comma),
            _ => Vec::new(),
        };
        let proved: Vec<Value<'a>> = assumed.iter().filter_map(|it| rewriting.quoted.value_at(it.span)).collect();
        let conditions = [
            self.freshness(&rewriting.free, &rewriting, claim.span),
            self.guards(&rewriting.free, &proved, claim.span),
            rewriting.relations.clone(),
        ]
        .concat();
        let rewritten = self.rewrite_goal(claim, &rewriting)?;
        let Some(conditions) = self.conjunction(&conditions, &rewriting) else { return Ok(rewritten) };
        let sides = match rewritten.kind {
            ExprKind::Binary(Connective::Implies, &[hypotheses, conclusion]) => {
                [self.binary(Connective::Comma, hypotheses, conditions), conclusion]
            }
            _ => [conditions, rewritten],
        };
        Ok(ExprKind::Binary(Connective::Implies, self.arena.alloc(sides)).at(claim.span))
    }

    fn rewrite_query(&mut self, goal: Expr<'a>, is_formula: bool) -> Result<Expr<'a>, Reported> {
        let mut rewriting = Rewriting { is_formula, ..self.read(goal)? };
        rewriting.guarded_in_place = rewriting.free.clone();
        // A query is about the names that it writes.
        rewriting.conventions.clear();
        let rewritten = self.rewrite_goal(goal, &rewriting)?;
        let relations = self.conjunction(&rewriting.relations, &rewriting);
        Ok(relations.map_or(rewritten, |relations| Expr {
            span: goal.span,
            ..self.binary(Connective::Comma, rewritten, relations)
        }))
    }

    fn rewrite_clause(&mut self, clause: Expr<'a>) -> Result<Expr<'a>, Reported> {
        let (head, body) = head_and_body(clause);
        if is_connective(head) || matches!(head.kind, ExprKind::Binary(Connective::Grammar, _)) {
            let error = Diagnostic::error(head.span, "a clause that has quotations has one head, under no quantifier");
            return Err(self.diagnostics.report(error));
        }
        let mut quoted = Quoted::default();
        self.read_goal(head, true, &mut quoted)?;
        let in_head = quoted.values.len();
        body.map(|body| self.read_goal(body, false, &mut quoted)).transpose()?;
        let mut rewriting = self.prepare(quoted, in_head, clause.span)?;
        Self::find_free(clause, &mut rewriting);

        let mut calls = Calls::default();
        let mut patterns = Vec::new();
        let defines_form = matches!(head.kind, ExprKind::Quotation(_))
            || matches!(
                head.kind,
                ExprKind::Binary(Connective::Equal, &[Expr { kind: ExprKind::Quotation(_), .. }, _])
            );
        for (number, value) in rewriting.quoted.values[..in_head].iter_mut().enumerate() {
            if defines_form && number == 0 {
                (*value, patterns) = self.with_patterns_for_inputs(*value, &mut calls);
            } else if !matches!(head.kind, ExprKind::Binary(Connective::Equal, &[_, result]) if result.span.start <= value.span.start)
            {
                *value = self.without_calls(*value, is_invertible, &mut calls);
                patterns.extend(calls.goals.drain(..).rev());
            }
        }
        let first = [&rewriting.quoted.values[..in_head], &patterns, &rewriting.relations].concat();
        let of_head: Vec<Variable<'a>> = variables_of(&first);
        rewriting.guarded_in_place = rewriting.free.iter().copied().filter(|it| !of_head.contains(it)).collect();
        let inputs =
            variables_of(&[&rewriting.quoted.values[..in_head.min(usize::from(defines_form))], &patterns[..]].concat());
        let (early, late): (Vec<Variable<'a>>, Vec<Variable<'a>>) = of_head.iter().partition(|it| inputs.contains(it));
        let before = [
            self.freshness(&of_head, &rewriting, clause.span),
            patterns,
            rewriting.relations.clone(),
            self.guards(&early, &[], clause.span),
        ]
        .concat();
        let after = self.guards(&late, &[], clause.span);

        let body = body.map(|body| self.rewrite_goal(body, &rewriting)).transpose()?;
        let goals: Vec<Expr<'a>> = [self.conjunction(&before, &rewriting), body, self.conjunction(&after, &rewriting)]
            .into_iter()
            .flatten()
            .collect();
        let head = self.rewrite_term(head, &rewriting);
        let rewritten =
            self.joined(Connective::Comma, &goals).map_or(head, |body| self.binary(Connective::ImpliedBy, head, body));
        Ok(Expr { span: clause.span, ..rewritten })
    }

    /// That each free binder is fresh for those of `variables` that the convention says.
    fn freshness(&self, variables: &[Variable<'a>], rewriting: &Rewriting<'a>, span: Span) -> Vec<Value<'a>> {
        let make = self.semantics.maker(span.before());
        let pairs = rewriting
            .conventions
            .iter()
            .filter(|[binder, other]| variables.contains(other) && rewriting.free.contains(binder));
        pairs.map(|pair| make.apply(Head::Fresh, &pair.map(|it| make.variable(it)))).collect()
    }

    fn conjunction(&mut self, goals: &[Value<'a>], rewriting: &Rewriting<'a>) -> Option<Expr<'a>> {
        let goals: Vec<Expr<'a>> = goals.iter().map(|&goal| self.expr(goal, &rewriting.names)).collect();
        self.joined(Connective::Comma, &goals)
    }

    fn rewrite_goal(&mut self, goal: Expr<'a>, rewriting: &Rewriting<'a>) -> Result<Expr<'a>, Reported> {
        if let ExprKind::Quantified(quantifier, ..) = goal.kind {
            return self.rewrite_quantifier(goal, quantifier, rewriting);
        }
        if is_connective(goal) {
            let mut outcome = Ok(());
            let rewritten = goal.map_parts(self.arena, |part| {
                self.rewrite_goal(part, rewriting).unwrap_or_else(|reported| {
                    outcome = Err(reported);
                    part
                })
            });
            return outcome.map(|()| rewritten);
        }
        let values: Vec<Value<'a>> =
            goal.all().into_iter().filter_map(|part| rewriting.quoted.value_at(part.span)).collect();
        let mut unguarded = variables_of(&values);
        unguarded.retain(|variable| rewriting.guarded_in_place.contains(variable));
        let atom = self.rewrite_term(goal, rewriting);
        let guards = self.conjunction(&self.guards(&unguarded, &values, goal.span), rewriting);
        Ok(guards.map_or(atom, |guards| self.binary(Connective::Comma, atom, guards)))
    }

    /// A quantified binder is a new name. That goes outside the other quantifiers of its run, whose variables may then
    /// mention it.
    fn rewrite_quantifier(
        &mut self,
        whole: Expr<'a>,
        quantifier: Quantifier,
        rewriting: &Rewriting<'a>,
    ) -> Result<Expr<'a>, Reported> {
        let (mut binders, mut body) = (Vec::new(), whole);
        while let ExprKind::Quantified(own, inner, &rest) = body.kind
            && own == quantifier
        {
            binders.extend_from_slice(inner);
            body = rest;
        }
        let (mut names, mut others, mut variables) = (Vec::new(), Vec::new(), Vec::new());
        for binder in binders {
            let ty = binder.ty.map(|ty| self.rewrite_type(ty)).transpose()?;
            let domain: Vec<Expr<'a>> = binder.domain.iter().map(|&end| self.rewrite_term(end, rewriting)).collect();
            let mut rewritten = Binder { ty, domain: self.arena.alloc_slice_copy(&domain), ..binder };
            let by_spelling =
                || variables_of(&rewriting.quoted.values).into_iter().find(|it| it.spelling == binder.name.text);
            let Some(variable) = rewriting.quoted.binders.get(&binder.name.span).copied().or_else(by_spelling) else {
                others.push(rewritten);
                continue;
            };
            rewritten.name.text = variable.spelling;
            rewritten.ty = Some(self.type_expr(variable.ty, binder.name.span));
            if rewriting.names.contains(variable.spelling) && quantifier != Quantifier::New {
                self.require_scope_inside(variable, whole, rewriting)?;
                names.push(rewritten);
            } else {
                others.push(rewritten);
                variables.push(variable);
            }
        }
        let conditions =
            [self.freshness(&variables, rewriting, whole.span), self.guards(&variables, &[], whole.span)].concat();
        let mut body = self.rewrite_goal(body, rewriting)?;
        if let Some(conditions) = self.conjunction(&conditions, rewriting) {
            body = match quantifier {
                Quantifier::Exists | Quantifier::New => self.binary(Connective::Comma, body, conditions),
                _ if rewriting.is_formula => self.binary(Connective::Implies, conditions, body),
                _ => self.binary(Connective::Or, ExprKind::Not(self.arena.alloc(conditions)).at(whole.span), body),
            };
        }
        for (quantifier, binders) in [(quantifier, others), (Quantifier::New, names)] {
            if !binders.is_empty() {
                body = ExprKind::Quantified(quantifier, self.arena.alloc_slice_copy(&binders), self.arena.alloc(body))
                    .at(whole.span);
            }
        }
        Ok(body)
    }

    /// A new name cannot be in a variable from outside its quantifier.
    fn require_scope_inside(
        &mut self,
        binder: Variable<'a>,
        whole: Expr<'a>,
        rewriting: &Rewriting<'a>,
    ) -> Result<(), Reported> {
        let parts = whole.all();
        let values: Vec<Value<'a>> = parts.iter().filter_map(|part| rewriting.quoted.value_at(part.span)).collect();
        let inner = parts
            .iter()
            .flat_map(|part| if let ExprKind::Quantified(_, binders, _) = part.kind { binders } else { &[] });
        let inner: Set<&str> = inner
            .map(|it| rewriting.quoted.binders.get(&it.name.span).map_or(it.name.text, |it| it.spelling))
            .collect();
        let Some(outer) = in_scope(binder, &values).into_iter().filter(|it| !inner.contains(it)).min() else {
            return Ok(());
        };
        let message = format!("`{}` is quantified here, but `{outer}`, which is in its scope, is not", binder.spelling);
        Err(self.diagnostics.report(Diagnostic::error(whole.span, message).help("quantify both, or neither")))
    }

    fn rewrite_term(&mut self, term: Expr<'a>, rewriting: &Rewriting<'a>) -> Expr<'a> {
        match term.kind {
            ExprKind::Quotation(_) => match rewriting.quoted.value_at(term.span) {
                Some(value) => self.expr(value, &rewriting.names),
                None => term,
            },
            // Outside its quotations a variable can go by its bare spelling, unless that is a symbol's.
            ExprKind::Ident(text) if !self.signatures.contains_key(text) && !self.names.declared.contains(text) => {
                let variable = variables_of(&rewriting.quoted.values).into_iter().find(|it| it.spelling == text);
                variable.map_or(term, |variable| self.local(variable, term.span, &rewriting.names))
            }
            _ => term.map_parts(self.arena, |part| self.rewrite_term(part, rewriting)),
        }
    }
}
