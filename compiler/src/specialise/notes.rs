//! The notes of a traced program: one before each premise, and one at each end of a rule's body.

use gainsay_vm::support::{Set, deep};
use gainsay_vm::{Node, NodeId, PredicateId, Terms};

use super::scope::Goals;
use super::{Specialiser, loose_names};
use crate::ir::annotations::{Note, Premise, PremiseKind, RuleInfo, Transition};
use crate::ir::core::{Goal, Step, Term, Var};
use crate::ir::properties::Provenance;
use crate::ir::source::Span;
use crate::ir::syntax::MADE_UP;
use crate::ir::typed::{Clause, Ty};

/// How much of a head is kept, to tell how nearly it matches a call.
const HEAD_DEPTH: usize = 6;

impl<'a> Specialiser<'a, '_> {
    /// Returns `None` unless the program is traced.
    pub(super) fn note(&mut self, note: Note, terms: &[Term<'a>]) -> Option<Step<'a>> {
        let notes = &mut self.core.annotations.as_mut()?.notes;
        notes.push(note);
        Some(Step::Note(notes.len() as u32 - 1, self.arena.alloc_slice_copy(terms)))
    }

    /// The note before a premise. The prelude's have none, and a `not` is one premise, whatever is inside it.
    pub(super) fn premise(&mut self, span: Span, kind: PremiseKind, terms: &[Term<'a>]) -> Option<Step<'a>> {
        let premise = Premise { span, kind, is_condition: self.scope.is_in_condition };
        if self.scope.is_negated || self.scope.is_opaque { None } else { self.note(Note::Premise(premise), terms) }
    }

    /// Puts the notes of a rule around `body`.
    pub(super) fn note_rule(
        &mut self,
        (predicate, clause, follows_cut): (PredicateId, &Clause<'a>, bool),
        head: &[Term<'a>],
        names: &[Var],
        body: &mut Goals<'a>,
    ) {
        if self.core.annotations.is_none() || self.scope.is_opaque {
            return;
        }
        // The note records the loose names, and the variables that one of them may lack a freshness premise for.
        let is_loose = |name: Var| loose_names::is_loose(&self.core, name, head, body, self.has_assumptions());
        let loose: Set<Var> = names.iter().copied().filter(|&name| is_loose(name)).collect();
        let mut outside = Set::default();
        if !loose.is_empty() {
            for &argument in head {
                outside_binders(argument, &mut outside);
            }
        }
        let locals = self.scope.vars.iter().zip(clause.locals).map(|(&var, local)| (var, local.spelling.to_owned()));
        let (loose, mut others): (Vec<_>, Vec<_>) = locals.partition(|(var, _)| loose.contains(var));
        let is_written = |spelling: &str| spelling != "_" && !spelling.contains(MADE_UP);
        others.retain(|(var, spelling)| outside.contains(var) && !self.core.is_name(*var) && is_written(spelling));
        let terms: Vec<Term<'a>> = loose.iter().chain(&others).map(|&(var, _)| Term::Var(var)).collect();
        let [names, variables] =
            [loose, others].map(|locals| locals.into_iter().map(|(_, spelling)| spelling).collect());

        let mut outline = Terms::default();
        outline.roots = head.iter().map(|&argument| skeleton(argument, HEAD_DEPTH, &mut outline.nodes)).collect();
        let is_user_written = self.typed.symbol(clause.rule.head.symbol).provenance == Provenance::User;
        let (transition, states) = self.transition(clause, head).unzip();
        let Some(annotations) = &mut self.core.annotations else { return };
        let rule = annotations.rules.len();
        annotations.rules.push(RuleInfo {
            span: clause.span,
            predicate,
            transition,
            is_user_written,
            follows_cut,
            head: outline,
            names,
            variables,
        });
        annotations.rules_of.entry(predicate).or_default().push(rule);
        body.splice(..0, self.note(Note::Matched(rule), &terms).map(Goal::Step));
        body.extend(self.note(Note::Proved(rule), &states.unwrap_or_default()).map(Goal::Step));
    }

    /// If the last arguments of `head` have the types of those just before them, or else of its first, those are two
    /// states. Returns them too.
    fn transition(&self, clause: &Clause<'a>, head: &[Term<'a>]) -> Option<(Transition, Vec<Term<'a>>)> {
        let symbol = self.typed.symbol(clause.rule.head.symbol);
        let is_function = clause.rule.result.is_some();
        let types: Vec<Ty<'a>> = symbol.field_types().chain(is_function.then_some(symbol.result)).collect();
        let count = types.len();
        let widths = (1..=count / 2).rev();
        let mut places = widths.clone().map(|width| (count - 2 * width, width)).chain(widths.map(|width| (0, width)));
        let (start, width) = places
            .find(|&(start, width)| self.typed.are_same_types(&types[start..start + width], &types[count - width..]))?;
        let has_context = count > 2 * width;
        // Such a function is an operation, as substitution is.
        if is_function && has_context {
            return None;
        }
        let name = |&ty: &Ty<'a>| if let Ty::Apply(name, _) = self.typed.resolve(ty) { Some(name.0) } else { None };
        let state = types[count - width..].iter().map(name).collect::<Option<_>>()?;
        let states = [head.get(start..start + width)?, head.get(count - width..count)?].concat();
        Some((Transition { state, has_context }, states))
    }
}

/// Adds the variables and names of `term` that are under no binder, concretion or swapping.
fn outside_binders(term: Term<'_>, found: &mut Set<Var>) {
    match term {
        Term::Var(var) => _ = found.insert(var),
        Term::Struct { fields, .. } => {
            for &field in fields {
                deep(|| outside_binders(field, found));
            }
        }
        _ => {}
    }
}

/// Adds the constructors of `term` to `nodes`, down to `depth`, with a variable for all else. Returns its root.
fn skeleton(term: Term<'_>, depth: usize, nodes: &mut Vec<Node>) -> NodeId {
    let node = match (term, term.layer()) {
        _ if depth == 0 => Node::Variable(0),
        (_, Some((functor, fields))) => {
            Node::Constructor(functor.id(), fields.iter().map(|&field| skeleton(field, depth - 1, nodes)).collect())
        }
        (Term::Const(value), _) => value.as_char().map_or(Node::Int(value.as_int().unwrap_or(0)), Node::Char),
        (Term::Abstraction(_, &body), _) => Node::Abstraction(0, skeleton(body, depth, nodes)),
        _ => Node::Variable(0),
    };
    nodes.push(node);
    nodes.len() - 1
}
