//! Hypothetical goals, `D => G`.
//!
//! No clause is added at run time. Each `D` is compiled in advance, as a clause of the helper `p/assumed`, which
//! matches one constructor of its own. Assuming `D` puts a term of that constructor on a list that the machine keeps,
//! with the variables and names that `D` shares with the clause around it. A call of `p` goes through that list first.

use gainsay_vm::{Functor, PredicateId, TypeId, Word};

use super::Specialiser;
use super::scope::Goals;
use crate::ir::core::{Goal, Step, Term, Var, older_than};
use crate::ir::notation::Form;
use crate::ir::source::Span;
use crate::ir::typed::{self, SymbolId, Ty, TypeName};

/// How one predicate gets its assumed clauses.
pub(super) struct Assumed {
    /// The helper that tries the assumptions in a list.
    predicate: PredicateId,
    /// The predicate whose first clause calls that helper.
    caller: Option<PredicateId>,
    /// For each place that assumes one: the argument that is a name from outside, as `x` is in `of(x,T)`.
    /// That name is the first field of the assumption.
    keys: Vec<Option<usize>>,
}

impl<'a> Specialiser<'a, '_> {
    pub(super) fn has_assumptions(&self) -> bool {
        self.view.sees(self.typed.assumptions_since)
    }

    /// Gives `caller` a first clause that tries the assumptions for `entry`. `caller` is `entry`, or the helper that
    /// has its clauses if they have a cut.
    pub(super) fn try_assumed_first(&mut self, symbol: SymbolId, entry: PredicateId, caller: PredicateId) {
        let head = self.passed_arguments(caller);
        let list = self.internal_variable();
        let mut body = vec![Step::GetAssumed(list, Word::constant(self.assumption_list()[0])).into()];
        let assumed = self.assumed_predicate(symbol, entry);
        self.call(assumed, &[&[Term::Var(list)], &head[..]].concat(), &mut body);
        self.add_clause(caller, &head, &[], &body);
        self.view.assumed.entry(entry).and_modify(|it| it.caller = Some(caller));
    }

    /// Where all the assumptions for a predicate have a name at the same argument, makes a call skip those about other
    /// names.
    pub(super) fn index_assumptions(&mut self) {
        for Assumed { predicate, caller, keys } in std::mem::take(&mut self.view.assumed).into_values() {
            let (Some(caller), Some(&Some(position))) = (caller, keys.first()) else { continue };
            if keys.iter().any(|&key| key != Some(position)) {
                continue;
            }
            let last = self.core.definition(predicate).clauses.len() - 1;
            for (owner, number) in [(caller, 0), (predicate, last)] {
                let found = self.internal_variable();
                let body = &mut self.core.definition(owner).clauses[number].body;
                let Some(Step::Call(_, &[list, ref arguments @ ..])) = body.pop() else { continue };
                let call =
                    Step::Call(predicate, self.arena.alloc_slice_copy(&[&[Term::Var(found)], arguments].concat()));
                body.extend([Step::FindAssumed(found, list, arguments[position]), call]);
            }
        }
    }

    /// The empty list of assumed clauses, and a link of it.
    fn assumption_list(&mut self) -> [Functor; 2] {
        if let Some(known) = self.view.assumption_list {
            return known;
        }
        let ty = self.monotype(Ty::of(TypeName::PROP));
        let empty = self.internal_constructor("no_assumptions", Vec::new(), Span::default());
        let link = self.internal_constructor("assumption", vec![ty, ty], Span::default());
        *self.view.assumption_list.insert([empty, link])
    }

    fn internal_constructor(&mut self, name: &str, fields: Vec<TypeId>, span: Span) -> Functor {
        let ty = self.monotype(Ty::of(TypeName::PROP));
        let form = Form::Prefix { name: format!("<{name}>"), groups: vec![1; fields.len()] };
        self.add_constructor(ty, fields, 0, None, form, span)
    }

    /// The predicate that tries the clauses in a list of assumptions for `entry`. Each place that
    /// assumes one puts a clause in front of the one that goes on down the list.
    fn assumed_predicate(&mut self, symbol: SymbolId, entry: PredicateId) -> PredicateId {
        if let Some(known) = self.view.assumed.get(&entry) {
            return known.predicate;
        }
        let predicate = self.helper(entry, "assumed", 1 + usize::from(self.has_cut(symbol)));
        self.view.assumed.insert(entry, Assumed { predicate, caller: None, keys: Vec::new() });
        let arguments = self.passed_arguments(predicate);
        let [_, link] = self.assumption_list();
        let skipped = Term::Var(self.internal_variable());
        let head = [&[self.structure(link, &[skipped, arguments[0]])], &arguments[1..]].concat();
        self.add_clause(
            predicate,
            &head,
            &[],
            &[Step::Call(predicate, self.arena.alloc_slice_copy(&arguments)).into()],
        );
        predicate
    }

    /// Compiles the left of a `=>`, and returns the term that stands for it in the list of
    /// assumptions: the variables and names that it shares with the clause around it.
    fn assumed_clause(&mut self, rule: typed::Rule<'a>) -> Term<'a> {
        let first = self.next_var();
        let own: Vec<Var> = rule.bound.iter().map(|&local| self.rebind(local)).collect();
        let names: Vec<Var> = own.into_iter().filter(|&var| self.core.is_name(var)).collect();
        let refuels = std::mem::take(&mut self.scope.refuels);
        let (head, body, _) = self.rule(rule, self.has_cut(rule.head.symbol));
        self.scope.refuels = refuels;

        let mut shared = older_than(first, &head, &body);
        let is_key = |var: Var| var < first && self.core.is_name(var) && !self.is_function_type(self.core.info(var).ty);
        let key = head.iter().enumerate().find_map(|(position, &argument)| match argument {
            Term::Var(var) if is_key(var) => Some((position, var)),
            _ => None,
        });
        // The key goes first.
        shared.sort_by_key(|&var| key.is_none_or(|(_, name)| name != var));
        let fields = shared.iter().map(|&var| self.core.info(var).ty).collect();
        let functor = self.internal_constructor(&self.typed.symbol(rule.head.symbol).path, fields, rule.head.span);
        let assumption = self.structure(functor, &shared.into_iter().map(Term::Var).collect::<Vec<_>>());
        let [_, link] = self.assumption_list();
        let rest = Term::Var(self.internal_variable());
        let entry = self.callee(rule.head);
        let predicate = self.assumed_predicate(rule.head.symbol, entry);
        self.add_clause(predicate, &[&[self.structure(link, &[assumption, rest])], &head[..]].concat(), &names, &body);
        self.core.definition(predicate).clauses.rotate_right(1);
        self.view.assumed.entry(entry).and_modify(|it| it.keys.push(key.map(|(position, _)| position)));
        assumption
    }

    pub(super) fn assume(&mut self, rules: &[typed::Rule<'a>], inner: typed::Goal<'a>, goals: &mut Goals<'a>) {
        let [empty, link] = self.assumption_list();
        let outer = self.internal_variable();
        let assumptions: Vec<Term<'a>> = rules.iter().map(|&rule| self.assumed_clause(rule)).collect();
        let list = assumptions
            .into_iter()
            .rfold(Term::Var(outer), |rest, assumption| self.structure(link, &[assumption, rest]));
        goals.extend([Step::GetAssumed(outer, Word::constant(empty)), Step::SetAssumed(list)].map(Goal::Step));
        self.goal(inner, goals);
        goals.push(Step::SetAssumed(Term::Var(outer)).into());
    }
}
