//! Faults in terms, which keep their types: two variables exchanged, or one constructor for another.

use gainsay_vm::support::deep;

use super::{Fault, Mutation};
use crate::ir::mutation::MAX_PARTNERS;
use crate::ir::source::{Sources, Span};
use crate::ir::typed::{
    Application, Clause, Goal, LocalId, Rule, Symbol, SymbolId, SymbolKind, Term, TermKind, Ty, Typed,
};

struct Changer<'c, 'a> {
    typed: &'c Typed<'a>,
    sources: &'c Sources,
    clause: &'c Clause<'a>,
    /// Those of the atom at hand.
    variables: Vec<(Span, LocalId)>,
    found: &'c mut Vec<Mutation>,
}

pub(super) fn changes<'a>(clauses: &[&Clause<'a>], typed: &Typed<'a>, sources: &Sources) -> Vec<Mutation> {
    let mut found = Vec::new();
    for clause in clauses {
        Changer { typed, sources, clause, variables: Vec::new(), found: &mut found }.rule(&clause.rule);
    }
    found
}

impl<'a> Changer<'_, 'a> {
    fn add(&mut self, fault: Fault, replaced: Span, replacement: String, description: String) {
        self.found.push(Mutation { rule: self.clause.span, fault, replaced, replacement, description });
    }

    fn rule(&mut self, rule: &Rule<'a>) {
        self.atom(&[rule.head.arguments, rule.result.as_slice()].concat());
        self.goal(rule.body);
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn goal(&mut self, goal: Goal<'a>) {
        deep(|| match goal {
            Goal::Fail | Goal::Cut | Goal::CallNegation(..) => {}
            // Only a directive has these.
            Goal::ExistsGround(..) | Goal::GroundAtom(_) | Goal::FormulaNot { .. } | Goal::Once(_) => {}
            Goal::Call(call) => self.atom(call.arguments),
            // To exchange the two sides would change nothing.
            Goal::Unify(sides) | Goal::Fresh(sides) if sides.iter().all(|it| matches!(it.kind, TermKind::Local(_))) => {
            }
            Goal::Unify(sides) | Goal::Fresh(sides) | Goal::Is(sides) => self.atom(sides),
            Goal::CallClosure(terms) => self.atom(terms),
            Goal::And(goals) | Goal::Or(goals) => self.goals(goals),
            Goal::If(goals) => self.goals(goals),
            Goal::Not(&inner, _)
            | Goal::Opaque(&inner)
            | Goal::Exists(_, &inner)
            | Goal::New(_, &inner)
            | Goal::Forall(_, &inner)
            | Goal::ForallStar(_, &inner) => self.goal(inner),
            Goal::Assume(rules, &inner) => {
                for rule in rules {
                    self.rule(rule);
                }
                self.goal(inner);
            }
        });
    }

    fn goals(&mut self, goals: &[Goal<'a>]) {
        for &goal in goals {
            self.goal(goal);
        }
    }

    /// Adds the faults in the terms of one atom. Two variables are exchanged only within an atom.
    fn atom(&mut self, terms: &[Term<'a>]) {
        for &term in terms {
            self.term(term);
        }
        let mut variables = std::mem::take(&mut self.variables);
        variables.sort_unstable();
        let locals = self.clause.locals;
        for (index, &(first, local)) in variables.iter().enumerate() {
            let later = variables[index + 1..].iter().filter(|&&(_, other)| {
                locals[other].spelling != locals[local].spelling
                    && self.typed.is_same_type(locals[other].ty, locals[local].ty)
            });
            for (second, _) in later.take(MAX_PARTNERS).copied().collect::<Vec<_>>() {
                let between = Span { start: first.end, end: second.start, ..first };
                let [a, between, b] = [first, between, second].map(|span| self.sources.text(span));
                let description = format!("swap `{a}` and `{b}`");
                self.add(Fault::SwapVariables, first.to(second), [b, between, a].concat(), description);
            }
        }
    }

    fn term(&mut self, term: Term<'a>) {
        deep(|| match term.kind {
            // The variables that a grammar rule adds are in no text.
            TermKind::Local(local) if self.sources.text(term.span) == self.clause.locals[local].spelling => {
                self.variables.push((term.span, local));
            }
            TermKind::Goal(&goal) => {
                let outer = std::mem::take(&mut self.variables);
                self.goal(goal);
                self.variables = outer;
            }
            kind => {
                if let TermKind::Apply(application) = kind {
                    self.change_constructor(application);
                }
                for &part in term.parts() {
                    self.term(part);
                }
            }
        });
    }

    fn change_constructor(&mut self, application: Application<'a>) {
        let typed = self.typed;
        let symbol = typed.symbol(application.symbol);
        let (SymbolKind::Constructor, Ty::Apply(ty, _)) = (symbol.kind, symbol.result) else { return };
        let siblings = &typed.types[ty.0].constructors;
        let own = siblings.iter().position(|&id| id == application.symbol).unwrap_or(0);
        let fits = |other: &&Symbol<'a>| {
            other.item_number < self.clause.item_number
                && other.base_name() != symbol.base_name()
                && other.infix_level.is_some() == symbol.infix_level.is_some()
                && typed.is_same_type(other.result, symbol.result)
                && typed.are_same_types(other.parameters, symbol.parameters)
        };
        let from_own = siblings[own..].iter().chain(&siblings[..own]).map(|&id| typed.symbol(id));
        let others: Vec<&Symbol<'a>> = from_own.filter(fits).take(MAX_PARTNERS).collect();
        for other in others {
            let Some(place) = self.spelling(application, symbol.base_name()) else { return };
            let description = format!("change `{}` to `{}`", symbol.base_name(), other.base_name());
            self.add(Fault::ChangeConstructor, place, other.base_name().to_owned(), description);
        }
    }

    /// Where the constructor itself is written: before its operands, or between them.
    fn spelling(&self, application: Application<'a>, name: &str) -> Option<Span> {
        let operands = match application.arguments {
            [Term { kind: TermKind::Apply(pair), .. }] if pair.symbol == SymbolId::PAIR => pair.arguments,
            arguments => arguments,
        };
        let whole = application.span;
        let before = operands.first().map_or(whole, |first| Span { end: first.span.start, ..whole });
        let between =
            operands.get(1).map(|second| Span { start: operands[0].span.end, end: second.span.start, ..whole });
        [before].into_iter().chain(between).filter(|gap| gap.start < gap.end).find_map(|gap| {
            let text =
                self.sources.text(gap).trim_end_matches(|char: char| char.is_whitespace() || "()".contains(char));
            let start = gap.start + text.strip_suffix(name)?.len() as u32;
            Some(Span { start, end: start + name.len() as u32, ..gap })
        })
    }
}
