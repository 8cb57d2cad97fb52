//! Reads the quotations of one item. Where a quotation stands says what it is to be parsed as: a formula in the place
//! of a goal, a term of the declared type in that of an argument, and one sort for both sides of an equation.

use gainsay_vm::support::{Map, deep};

use super::Translator;
use super::definitions::{defined_form, quoted, sort_named, term_sorts};
use crate::front::ott::grammar::SortId;
use crate::front::ott::meaning::{Head, Ty, Value, ValueKind, Variable};
use crate::front::ott::parse::{Dialect, Tree};
use crate::ir::diagnostic::{Diagnostic, Reported};
use crate::ir::source::Span;
use crate::ir::syntax::{Connective, Expr, ExprKind, Ident, MADE_UP, TypeExpr, TypeKind};

type Parses<'a> = Vec<(SortId, Tree<'a>)>;

/// The quotations of one item.
#[derive(Default)]
pub(super) struct Quoted<'a> {
    pub values: Vec<Value<'a>>,
    /// For each value: its place, and the number of its atom.
    pub places: Vec<(Span, usize)>,
    /// The variables that quantifiers name, by the place of the quotation.
    pub binders: Map<Span, Variable<'a>>,
    atoms: usize,
}

/// Whether the parts of `expr` are goals, if it is one.
pub(super) fn is_connective(expr: Expr<'_>) -> bool {
    use Connective::{Comma, Iff, ImpliedBy, Implies, Or};
    matches!(
        expr.kind,
        ExprKind::Binary(Comma | Or | Implies | ImpliedBy | Iff, _)
            | ExprKind::Not(_)
            | ExprKind::If(_)
            | ExprKind::Quantified(..)
    )
}

pub(super) fn has_quotation(expr: Expr<'_>) -> bool {
    let is_quoted = |name: Ident<'_>| name.text.starts_with("[[");
    expr.all().into_iter().any(|part| match part.kind {
        ExprKind::Quantified(_, binders, _) | ExprKind::Lambda(binders, _) => {
            binders.iter().any(|it| is_quoted(it.name) || it.ty.is_some_and(|ty| ty.names().into_iter().any(is_quoted)))
        }
        kind => matches!(kind, ExprKind::Quotation(_)),
    })
}

impl<'a> Quoted<'a> {
    pub fn value_at(&self, span: Span) -> Option<Value<'a>> {
        self.places.iter().position(|&(place, _)| place == span).map(|number| self.values[number])
    }

    /// The values of each atom.
    pub fn by_atom(&self) -> Vec<Vec<Value<'a>>> {
        let mut atoms = vec![Vec::new(); self.atoms + 1];
        for (&value, &(_, atom)) in self.values.iter().zip(&self.places) {
            atoms[atom].push(value);
        }
        atoms
    }
}

impl<'a> Translator<'a, '_> {
    fn parse_quotation(&mut self, quotation: Expr<'a>, sorts: &[SortId]) -> Result<Parses<'a>, Reported> {
        let ExprKind::Quotation(text) = quotation.kind else { return Ok(Vec::new()) };
        let grammar = &self.semantics.grammar;
        let what = match *sorts {
            [only] if only == grammar.formula => "a judgement or a formula".to_owned(),
            [only] => format!("a term of `{}`", grammar[only].name()),
            _ => "a term".to_owned(),
        };
        let parses = self.parser.parse(grammar, quoted(text, quotation.span), (sorts, &what), Dialect::Quotation);
        parses.map_err(|error| self.diagnostics.report(error))
    }

    /// Adds the value of `quotation` as a term of `sort`.
    fn add_value(
        &mut self,
        quotation: Expr<'a>,
        parses: &Parses<'a>,
        sort: SortId,
        found: &mut Quoted<'a>,
    ) -> Result<(), Reported> {
        let trees: Vec<Tree<'a>> = parses.iter().filter(|&&(own, _)| own == sort).map(|&(_, tree)| tree).collect();
        let value = self.value_of(&trees, quotation.span).map_err(|refusal| {
            self.diagnostics
                .report(Diagnostic::error(quotation.span, format!("this has no meaning: {}", refusal.cause)))
        })?;
        found.values.push(Value { span: quotation.span, ..self.with_named_binders(value) });
        found.places.push((quotation.span, found.atoms));
        Ok(())
    }

    /// A wildcard in the place of a binder is a name that nothing else mentions.
    fn with_named_binders(&self, value: Value<'a>) -> Value<'a> {
        let value = value.map_parts(self.arena, |part| self.with_named_binders(part));
        match (value.kind, value.parts().first().and_then(|first| first.as_variable())) {
            (ValueKind::Apply(Head::Abstraction, &[binder, body]), Some(Variable { spelling: "_", ty, .. })) => {
                let make = self.semantics.maker(value.span);
                make.apply(Head::Abstraction, &[make.made_up(&format!("x{MADE_UP}{}", binder.span.start), ty), body])
            }
            _ => value,
        }
    }

    /// Of the sorts that each of `sides` parses as, the one that gives the smallest trees.
    fn common_sort(&mut self, sides: &[&Parses<'a>], span: Span) -> Result<SortId, Reported> {
        let (semantics, grammar) = (self.semantics, &self.semantics.grammar);
        let cost = |sort: SortId| -> Option<u64> {
            let is_meant = |&&(own, tree): &&(SortId, Tree<'a>)| {
                own == sort && (tree.production().is_some() || semantics.value(tree).is_ok())
            };
            sides.iter().map(|parses| parses.iter().find(is_meant).map(|(_, tree)| u64::from(tree.cost))).sum()
        };
        let mut ranked: Vec<(u64, SortId)> = grammar.sort_ids().filter_map(|sort| Some((cost(sort)?, sort))).collect();
        ranked.sort_unstable();
        let error = match ranked[..] {
            [] => Diagnostic::error(span, "these quotations are not terms of one sort"),
            [(least, first), (next, second), ..] if least == next && semantics.ty(first) != semantics.ty(second) => {
                let names = [first, second].map(|sort| grammar[sort].name());
                Diagnostic::error(span, format!("this may be a term of `{}` or of `{}`", names[0], names[1]))
                    .help("to choose, put the name of its production in front of it, as in `[[ :name: ... ]]`")
            }
            [(_, sort), ..] => return Ok(sort),
        };
        Err(self.diagnostics.report(error))
    }

    /// `is_head` says that it is the head of a clause.
    pub(super) fn read_goal(&mut self, goal: Expr<'a>, is_head: bool, found: &mut Quoted<'a>) -> Result<(), Reported> {
        self.read_binders(goal, found)?;
        if is_connective(goal) {
            return goal.parts().into_iter().try_for_each(|part| deep(|| self.read_goal(part, false, found)));
        }
        found.atoms += 1;
        match goal.kind {
            ExprKind::Quotation(_) => {
                let formula = self.semantics.grammar.formula;
                let parses = self.parse_quotation(goal, &[formula])?;
                let parses = if is_head { self.as_head(goal, parses)? } else { parses };
                self.add_value(goal, &parses, formula, found)
            }
            ExprKind::Binary(Connective::Equal, &sides) => self.read_equation(sides, is_head, found),
            _ => self.read_term(goal, None, found),
        }
    }

    /// The parses that are of the form which the clause defines.
    fn as_head(&mut self, head: Expr<'a>, mut parses: Parses<'a>) -> Result<Parses<'a>, Reported> {
        let grammar = &self.semantics.grammar;
        let Some(form) = parses.iter().find_map(|&(_, tree)| defined_form(grammar, tree)) else {
            let error = Diagnostic::error(head.span, "this is a constructor or a variable, which cannot have clauses");
            return Err(self
                .diagnostics
                .report(error.help("a clause defines a formula, a judgement or a meta production")));
        };
        parses.retain(|&(_, tree)| defined_form(grammar, tree) == Some(form));
        Ok(parses)
    }

    fn read_equation(&mut self, sides: [Expr<'a>; 2], is_head: bool, found: &mut Quoted<'a>) -> Result<(), Reported> {
        let sorts = term_sorts(&self.semantics.grammar);
        let mut left = self.parse_quotation(sides[0], &sorts)?;
        if is_head && !left.is_empty() {
            left = self.as_head(sides[0], left)?;
        }
        let right = self.parse_quotation(sides[1], &sorts)?;
        if !left.is_empty() && !right.is_empty() {
            let sort = self.common_sort(&[&left, &right], sides[0].span.to(sides[1].span))?;
            self.add_value(sides[0], &left, sort, found)?;
            return self.add_value(sides[1], &right, sort, found);
        }
        if let Some(&(sort, _)) = left.first().filter(|_| is_head) {
            self.add_value(sides[0], &left, sort, found)?;
        } else {
            self.read_term(sides[0], self.signature_of(sides[1]).map(TypeExpr::result), found)?;
        }
        self.read_term(sides[1], self.signature_of(sides[0]).map(TypeExpr::result), found)
    }

    fn signature_of(&self, term: Expr<'a>) -> Option<TypeExpr<'a>> {
        self.signatures.get(term.head().as_ident()?.text.rsplit('.').next()?).copied()
    }

    pub(super) fn read_term(
        &mut self,
        term: Expr<'a>,
        expected: Option<TypeExpr<'a>>,
        found: &mut Quoted<'a>,
    ) -> Result<(), Reported> {
        self.read_binders(term, found)?;
        let grammar = &self.semantics.grammar;
        let mut parts: Vec<(Expr<'a>, Option<TypeExpr<'a>>)> =
            term.parts().into_iter().map(|part| (part, None)).collect();
        match (term.kind, expected.map(|ty| ty.kind)) {
            (ExprKind::Quotation(_), kind) => {
                let declared = match kind {
                    Some(TypeKind::Named(name, [])) => {
                        sort_named(grammar, &self.names, name, self.arena).map(|sort| grammar[sort].top)
                    }
                    Some(TypeKind::Prop) => Some(grammar.formula),
                    _ => None,
                };
                let sorts =
                    declared.map_or_else(|| [term_sorts(grammar), vec![grammar.formula]].concat(), |sort| vec![sort]);
                let parses = self.parse_quotation(term, &sorts)?;
                let sort = declared.map_or_else(|| self.common_sort(&[&parses], term.span), Ok)?;
                return self.add_value(term, &parses, sort, found);
            }
            (ExprKind::Binary(Connective::Comma, _), Some(TypeKind::Pair(types))) => {
                [parts[0].1, parts[1].1] = types.map(Some)
            }
            (ExprKind::List(elements, _), Some(TypeKind::List(&element))) => {
                for (number, part) in parts.iter_mut().enumerate() {
                    part.1 = if number < elements.len() { Some(element) } else { expected };
                }
            }
            (ExprKind::Apply(..), _) => {
                let (head, arguments) = term.unapplied();
                let mut signature = self.signature_of(term);
                parts = vec![(head, None)];
                for argument in arguments {
                    let arrow =
                        signature.and_then(|ty| if let TypeKind::Arrow(&types) = ty.kind { Some(types) } else { None });
                    parts.push((argument, arrow.map(|[parameter, _]| parameter)));
                    signature = arrow.map(|[_, rest]| rest);
                }
            }
            _ => {}
        }
        parts.into_iter().try_for_each(|(part, ty)| deep(|| self.read_term(part, ty, found)))
    }

    fn read_binders(&mut self, expr: Expr<'a>, found: &mut Quoted<'a>) -> Result<(), Reported> {
        let (ExprKind::Quantified(_, binders, _) | ExprKind::Lambda(binders, _)) = expr.kind else { return Ok(()) };
        for name in binders.iter().map(|binder| binder.name).filter(|name| name.text.starts_with("[[")) {
            let symbolic = self.semantics.grammar.variable(quoted(name.text, name.span).text, self.arena);
            let Some(variable) = symbolic.map(|it| self.semantics.variable(it)).filter(|it| it.ty != Ty::Goal) else {
                let error =
                    Diagnostic::error(name.span, "a quantifier binds one variable of the grammar, such as `[[ e' ]]`");
                return Err(self.diagnostics.report(error));
            };
            found.binders.insert(name.span, variable);
        }
        Ok(())
    }
}
