//! Faults that leave something out: a clause, a premise or a freshness test.

use gainsay_vm::support::deep;

use super::{Fault, Mutation};
use crate::ir::source::{Sources, Span};
use crate::ir::syntax::{Connective, Expr, ExprKind, Item, Tree};

struct Omitter<'o> {
    sources: &'o Sources,
    rule: Span,
    found: Vec<Mutation>,
}

pub(super) fn omissions(tree: &Tree<'_>, sources: &Sources, wanted: &dyn Fn(Span) -> bool) -> Vec<Mutation> {
    let mut omitter = Omitter { sources, rule: Span::default(), found: Vec::new() };
    for item in &tree.items {
        if let Item::Clause(clause) = *item
            && !tree.library_files.contains(&clause.span.file)
            && wanted(clause.span)
        {
            omitter.rule = clause.span;
            omitter.add(Fault::DropClause, statement(clause.span, sources), "", "drop the clause".to_owned());
            omitter.clause(clause);
        }
    }
    omitter.found
}

/// A clause with its full stop, and with its line if it has that to itself. If a comment comes before
/// the full stop, it is the clause alone.
fn statement(clause: Span, sources: &Sources) -> Span {
    let text = &sources.file(clause).text;
    let (before, after) = (&text[..clause.start as usize], &text[clause.end as usize..]);
    let Some(after) = after.trim_start().strip_prefix('.') else { return clause };
    let (indented, rest) = (before.trim_end_matches([' ', '\t']), after.trim_start_matches([' ', '\t']));
    let (before, after) = match rest.strip_prefix('\n') {
        Some(next_line) if indented.is_empty() || indented.ends_with('\n') => (indented, next_line),
        _ => (before, after),
    };
    Span { start: before.len() as u32, end: (text.len() - after.len()) as u32, ..clause }
}

impl Omitter<'_> {
    fn add(&mut self, fault: Fault, replaced: Span, replacement: &str, description: String) {
        // If the full stop has to stay, `true` takes the clause's place, and says nothing.
        let replacement = if fault == Fault::DropClause && replaced == self.rule { "true" } else { replacement };
        self.found.push(Mutation {
            rule: self.rule,
            fault,
            replaced,
            replacement: replacement.to_owned(),
            description,
        });
    }

    fn clause(&mut self, clause: Expr<'_>) {
        deep(|| match clause.kind {
            ExprKind::Binary(Connective::ImpliedBy, &[head, body]) => {
                self.clause(head);
                self.goal(body, Some(head.span.after().to(body.span)));
            }
            ExprKind::Binary(Connective::Implies, &[body, head]) => {
                self.goal(body, None);
                self.clause(head);
            }
            ExprKind::Binary(Connective::Comma, parts) => {
                for &part in parts {
                    self.clause(part);
                }
            }
            ExprKind::Quantified(_, _, &inner) => self.clause(inner),
            _ => {}
        });
    }

    fn branches(&mut self, branches: &[Expr<'_>]) {
        for &branch in branches {
            self.goal(branch, None);
        }
    }

    /// `removable` is the goal with the sign that joins it to the rest, if both can be deleted. Otherwise `true`
    /// replaces it.
    fn goal(&mut self, goal: Expr<'_>, removable: Option<Span>) {
        deep(|| match goal.kind {
            ExprKind::Binary(Connective::Comma, &[first, rest]) => {
                self.goal(first, Some(Span { end: rest.span.start, ..first.span }));
                self.goal(rest, Some(first.span.after().to(rest.span)));
            }
            ExprKind::Binary(Connective::Or, parts) => self.branches(parts),
            ExprKind::If(parts) => self.branches(parts),
            ExprKind::Quantified(_, _, &inner) | ExprKind::Binary(Connective::Implies, &[_, inner]) => {
                self.goal(inner, None);
            }
            ExprKind::Bool(true) => {}
            kind => {
                let is_freshness = matches!(kind, ExprKind::Binary(Connective::Fresh, _));
                let fault = if is_freshness { Fault::DropFreshness } else { Fault::DropPremise };
                let words: Vec<&str> = self.sources.text(goal.span).split_whitespace().collect();
                let replacement = if removable.is_some() { "" } else { "true" };
                self.add(fault, removable.unwrap_or(goal.span), replacement, format!("drop `{}`", words.join(" ")));
            }
        });
    }
}
