//! `clause(Head, Body)`: the program's clauses as terms.
//!
//! Calling the body must do what calling the head does. A predicate whose clauses could not keep to that, such as one
//! with a cut, has just the body `true`, wherever its head holds. A premise that has no form as a term is a closure.

use gainsay_vm::support::deep;
use gainsay_vm::{PredicateId, Shape, TypeId};

use super::Specialiser;
use super::closure::{Closure, Named};
use super::scope::{Goals, Scope};
use crate::ir::notation::Form;
use crate::ir::obstacle::Obstacle;
use crate::ir::properties::Provenance;
use crate::ir::source::Span;
use crate::ir::syntax::Connective;
use crate::ir::typed::{self, Application, Clause, SymbolId, SymbolKind, TermKind, Ty, TypeName, Typed};

fn calls_function(typed: &Typed<'_>, term: typed::Term<'_>) -> bool {
    matches!(term.kind, TermKind::Apply(it) if typed.symbol(it.symbol).kind == SymbolKind::Function)
        || term.parts().iter().any(|&part| deep(|| calls_function(typed, part)))
}

impl<'a> Specialiser<'a, '_> {
    /// How a connective is printed, in a program that reflects.
    pub(super) fn connective_form(&self, symbol: SymbolId) -> Option<Form> {
        let declared = self.typed.symbol(symbol);
        let prefix = |name: &str| Form::Prefix { name: name.to_owned(), groups: vec![1; declared.parameters.len()] };
        let infix = |name: &str| Form::Infix { name: name.to_owned(), below_comma: name == ";" };
        Some(match declared.path.as_str() {
            _ if !self.typed.reflects || declared.provenance != Provenance::Prelude => return None,
            "Goal.holds" => prefix("true"),
            "Goal.both" => Form::Pair,
            "Goal.either" => infix(";"),
            "Goal.equal" => infix("="),
            "Goal.unless" => prefix("not"),
            "Goal.clause" => prefix("clause"),
            "fail" | "call" => prefix(&declared.path),
            _ => return None,
        })
    }

    /// Starts the predicate `clause`. An open head stands for any of the user's predicates, so each gets a closure,
    /// unless it is polymorphic.
    pub(super) fn begin_reflecting(&mut self, reflector: PredicateId) {
        self.view.reflector = Some((reflector, 0));
        let definition = self.core.definition(reflector);
        definition.obstacle =
            Some(Obstacle { span: definition.span, cause: "`clause` reflects the program".to_owned() });
        let prop = self.monotype(Ty::of(TypeName::PROP));
        for (index, symbol) in self.typed.symbols.iter().enumerate() {
            let is_user_written = symbol.provenance == Provenance::User && symbol.item_number < self.view.last_item;
            if is_user_written && symbol.kind == SymbolKind::Predicate && symbol.generics.is_empty() {
                let fields = symbol.parameters.iter().map(|&ty| self.monotype(ty)).collect();
                self.named_closure(SymbolId(index), Vec::new(), fields, prop);
            }
        }
    }

    /// Gives `clause` the clauses of the new closures: the user's first, as declared. Returns whether there were any.
    pub(super) fn reflect_closures(&mut self) -> bool {
        let Some((reflector, seen)) = self.view.reflector else { return false };
        let mut new = self.view.closures.all[seen..].to_vec();
        let prop = self.monotype(Ty::of(TypeName::PROP));
        self.view.reflector = Some((reflector, seen + new.len()));
        new.retain(|closure| self.core.module.constructors[closure.functor.id().index()].ty == prop);
        new.sort_by_key(|closure| {
            let declared = closure.named.as_ref().map(|it| (self.typed.symbol(it.symbol).provenance, it.symbol.0));
            declared.map_or((true, usize::MAX), |(provenance, number)| (provenance == Provenance::Prelude, number))
        });
        for closure in &new {
            self.reflect(closure, reflector, prop);
        }
        !new.is_empty()
    }

    fn reflect(&mut self, closure: &Closure, reflector: PredicateId, prop: TypeId) {
        self.scope = Scope::default();
        let typed = self.typed;
        let (goal, operands) = self.any_closure(closure.functor);
        if let Some(Named { symbol: id, types, .. }) = &closure.named {
            let (symbol, last_item) = (typed.symbol(*id), self.view.last_item);
            let clauses = || symbol.clauses.iter().take_while(|clause| clause.item_number < last_item);
            let has_plain_head = |it: &Clause<'a>| !it.rule.head.arguments.iter().any(|&it| calls_function(typed, it));
            match (symbol.provenance, symbol.path.as_str()) {
                (Provenance::Prelude, "Goal.holds" | "Goal.both" | "fail") => return,
                (Provenance::Prelude, "Goal.either" | "call") => {
                    for body in operands {
                        self.add_clause(reflector, &[goal, body], &[], &[]);
                    }
                    return;
                }
                (Provenance::Prelude, _) => {}
                _ if self.view.sees(symbol.cut_since)
                    || self.view.sees(symbol.assumed_since)
                    || !clauses().all(has_plain_head) => {}
                _ => {
                    self.scope.generics.clone_from(types);
                    for clause in clauses() {
                        self.reflect_clause(clause, reflector, prop);
                    }
                    return;
                }
            }
        }
        // `clause(Goal, true) :- Goal.`
        let holds = self.connective("Goal.holds", &[], Span::default());
        let mut body = Vec::new();
        let span = self.core.definition(reflector).span;
        let holds = self.term(holds, &mut body);
        let invoker = self.invoker(prop, span);
        self.call(invoker, &[goal], &mut body);
        self.add_clause(reflector, &[goal, holds], &[], &body);
    }

    fn reflect_clause(&mut self, clause: &Clause<'a>, reflector: PredicateId, prop: TypeId) {
        let names = self.enter_clause(clause);
        let rule = clause.rule;
        let mut steps: Goals<'a> = Vec::new();
        let mut premises = Vec::new();
        let head = self.closure(rule.head, prop, &mut steps);
        let typed::Goal::And(parts) = rule.body else { return };
        for (&part, &written) in parts.iter().zip(rule.written) {
            let Some(written) = written else {
                self.goal(part, &mut steps);
                continue;
            };
            let conjuncts = match (part, written.chain(Connective::Comma)) {
                (typed::Goal::And(goals), written) if written.len() > 1 => goals.iter().copied().zip(written).collect(),
                _ => vec![(part, written)],
            };
            for (goal, written) in conjuncts {
                let closure = TermKind::Goal(self.arena.alloc(goal));
                let closure = typed::Term { kind: closure, ty: Ty::of(TypeName::PROP), span: written.span };
                premises.push(self.as_term(goal, written.span).unwrap_or(closure));
            }
        }
        let body = self.term(self.joined("Goal.both", premises, rule.head.span), &mut steps);
        self.note_rule((reflector, clause, false), &[head, body], &names, &mut steps);
        self.add_clause(reflector, &[head, body], &names, &steps);
    }

    fn connective(&self, path: &str, operands: &[typed::Term<'a>], span: Span) -> typed::Term<'a> {
        let (symbol, arguments) = (self.typed.prelude[path], &*self.arena.alloc_slice_copy(operands));
        let types = self.arena.alloc_slice_fill_with(self.typed.symbol(symbol).generics.len(), |_| operands[0].ty);
        typed::Term {
            kind: TermKind::Apply(Application { symbol, types, arguments, span }),
            ty: Ty::of(TypeName::PROP),
            span,
        }
    }

    fn joined(&self, connective: &str, parts: Vec<typed::Term<'a>>, span: Span) -> typed::Term<'a> {
        let all = parts.into_iter().rev().reduce(|rest, part| self.connective(connective, &[part, rest], span));
        all.unwrap_or_else(|| self.connective("Goal.holds", &[], span))
    }

    /// `goal` as a term of the prelude's connectives. Returns `None` if it has another connective, or a function that
    /// would be called too early.
    fn as_term(&self, goal: typed::Goal<'a>, span: Span) -> Option<typed::Term<'a>> {
        let all = |goals: &[typed::Goal<'a>]| -> Option<Vec<typed::Term<'a>>> {
            goals.iter().map(|&goal| deep(|| self.as_term(goal, span))).collect()
        };
        let atom = match goal {
            typed::Goal::And(parts) => return Some(self.joined("Goal.both", all(parts)?, span)),
            typed::Goal::Or(parts) => return Some(self.joined("Goal.either", all(parts)?, span)),
            typed::Goal::Not(&typed::Goal::Exists([], &inner), _) => {
                return Some(self.connective("Goal.unless", &all(&[inner])?, span));
            }
            typed::Goal::Fail => self.connective("fail", &[], span),
            typed::Goal::Unify(sides) => self.connective("Goal.equal", sides, span),
            typed::Goal::Call(application) => {
                typed::Term { kind: TermKind::Apply(application), ty: Ty::of(TypeName::PROP), span }
            }
            typed::Goal::CallClosure(&[closure, ref arguments @ ..]) => {
                arguments.iter().try_fold(closure, |closure, &argument| {
                    let Ty::Apply(_, &[_, ty]) = self.typed.resolve(closure.ty) else { return None };
                    Some(typed::Term { kind: TermKind::Applied(self.arena.alloc([closure, argument])), ty, span })
                })?
            }
            _ => return None,
        };
        if calls_function(self.typed, atom) { None } else { Some(atom) }
    }

    /// Lets a check of a program that reflects enumerate goals and predicates: those that the program names.
    pub(super) fn list_goals(&mut self) {
        if !self.typed.reflects {
            return;
        }
        let module = &mut self.core.module;
        for closure in self.view.closures.all.iter().filter(|it| it.named.is_some()) {
            let id = closure.functor.id();
            match &mut module.types[module.constructors[id.index()].ty.index()].shape {
                Shape::Goals { constructors } => constructors.push(id.0),
                shape => *shape = Shape::Goals { constructors: vec![id.0] },
            }
        }
    }
}
