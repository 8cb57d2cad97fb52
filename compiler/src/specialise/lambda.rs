//! λ-terms. Each `lambda` and each application becomes a step, and a variable for its result.

use gainsay_vm::{EquationsAction, PredicateId, Shape, TypeId};

use super::Specialiser;
use super::scope::Goals;
use crate::ir::core::{Goal, Mentions, Step, Term, Var, each_var};
use crate::ir::diagnostic::Diagnostic;
use crate::ir::obstacle::Obstacle;
use crate::ir::source::Span;
use crate::ir::typed::{self, LocalId, TypeName};

impl<'a> Specialiser<'a, '_> {
    /// Makes `local` anew, as a bound variable.
    pub(super) fn bound_variable(&mut self, local: LocalId) -> Var {
        let written = self.locals[local].spelling;
        let spelling = written.split('#').next().unwrap_or(written).trim_start_matches('_').to_lowercase();
        self.scope.vars[local] =
            self.name(if spelling.is_empty() { "x" } else { &spelling }, self.scope.locals[local].ty);
        self.scope.vars[local]
    }

    pub(super) fn lambda(
        &mut self,
        local: LocalId,
        body: typed::Term<'a>,
        ty: TypeId,
        goals: &mut Goals<'a>,
    ) -> Term<'a> {
        if self.monotypes[self.scope.locals[local].ty.index()].name == TypeName::PAIR {
            let error = Diagnostic::error(
                body.span,
                format!("`{}` is bound here, but is a tuple", self.locals[local].spelling),
            );
            self.diagnostics.report(error.help("bind its parts one by one, as in `lambda x, y. t`"));
        }
        let first = self.next_var();
        let start = goals.len();
        let name = self.bound_variable(local);
        goals.push(Step::NewName(name).into());
        let is_nested = std::mem::replace(&mut self.scope.is_under_lambda, true);
        let body = self.term(body, goals);
        self.scope.is_under_lambda = is_nested;
        let function = Term::Var(self.variable(ty));
        goals.push(Step::Lambda(function, name, body, ty).into());
        if !is_nested {
            let inside = goals.split_off(start);
            self.declare_outside(first, &inside, goals);
            goals.extend(inside);
        }
        function
    }

    pub(super) fn application(
        &mut self,
        parts: [Term<'a>; 2],
        ty: TypeId,
        span: Span,
        goals: &mut Goals<'a>,
    ) -> Term<'a> {
        let result = Term::Var(self.variable(self.monotypes[ty.index()].arguments[1]));
        goals.push(Step::Apply(self.arena.alloc([result, parts[0], parts[1]]), ty, self.core.add_place(span)).into());
        result
    }

    /// Whether its terms can hold a function or a bound variable.
    pub(super) fn is_higher_order(&self, ty: TypeId) -> bool {
        let is_nominal = |ty: &TypeId| matches!(self.core.module.types[ty.index()].shape, Shape::Name { .. });
        self.view.bound_variables.has_functions
            && !matches!(&self.core.mentions[ty.index()], Mentions::Only(types) if types.iter().all(is_nominal))
    }

    /// Records an obstacle if the clause is about λ-terms. Negation elimination takes the constructors of a type for
    /// all its values, and would miss the bound variables.
    pub(super) fn note_lambda_terms(&mut self, predicate: PredicateId, head: &[Term<'a>], body: &[Goal<'a>]) {
        let definition = &self.core.definitions[predicate.index()];
        let mut found = definition.signature.iter().flat_map(|it| &it.arguments).any(|&ty| self.is_higher_order(ty));
        let mut visit =
            |var: Var| found |= self.core.info(var).ty != TypeId::BOOL && self.is_higher_order(self.core.info(var).ty);
        for term in head {
            term.each_var(&mut visit);
        }
        each_var(body, &mut visit);
        let definition = self.core.definition(predicate);
        if found && definition.obstacle.is_none() {
            let subject = definition.signature.as_ref().map_or("it".to_owned(), |it| format!("`{}`", it.spelling));
            definition.obstacle =
                Some(Obstacle { span: definition.span, cause: format!("{subject} is about λ-terms") });
        }
    }

    /// The goal that ends the hypotheses of a check, if equations may wait. It enumerates the functions that they wait
    /// for, so that no case depends on an unsolved equation.
    pub(super) fn solve_equations(&mut self, span: Span) -> Option<Goal<'a>> {
        if !self.view.has_equations {
            return None;
        }
        if self.core.equation_solver.is_none() {
            let equation_solver = self.core.define("<settle equations>".to_owned(), 0, false, span);
            let again = Step::Call(equation_solver, &[]).into();
            self.add_clause(equation_solver, &[], &[], &[Step::Equations(EquationsAction::NoneLeft).into()]);
            self.add_clause(equation_solver, &[], &[], &[Step::Equations(EquationsAction::Choose).into(), again]);
            self.core.equation_solver = Some(equation_solver);
        }
        self.core.equation_solver.map(|equation_solver| Step::Call(equation_solver, &[]).into())
    }
}
