//! *Fair* copies of a conclusion or a query, and of the impure predicates that it calls.
//!
//! In a fair copy, each run of logical goals that may not end is one `table` instruction. The run is solved as a whole,
//! so its goals may go in any order, and a variable that only they mention needs no value outside. What is around the
//! runs, such as a `not` or a quantifier, stays as it was.

use gainsay_vm::support::Set;
use gainsay_vm::{Constructor, ConstructorId, Functor, GuardAction, PredicateId, Shape, TableCall, Type, TypeId};

use super::logic::is_negation;
use super::{Pending, Tabling};
use crate::ir::annotations::Note;
use crate::ir::core::{Clause, Step, Term, Var, VarInfo};
use crate::ir::notation::Form;

impl<'a> Tabling<'_, 'a> {
    /// With `keeps_order`, a cut or a condition around the call takes its first answer.
    pub(super) fn fair_copy(&mut self, original: PredicateId, keeps_order: bool) -> PredicateId {
        if !self.reach_endless.contains(&original) {
            return original;
        }
        *self.fair.entry((original, keeps_order)).or_insert_with(|| {
            let copy = self.core.define_copy(original, "fair");
            self.pending.push((copy, Pending::Fair { original, keeps_order }));
            copy
        })
    }

    pub(super) fn fair_clauses(&mut self, original: PredicateId, keeps_order: bool) -> Vec<Clause<'a>> {
        let clauses = self.core.definition(original).clauses.clone();
        clauses.iter().map(|it| Clause { body: self.fair_body(original, it, keeps_order), ..it.clone() }).collect()
    }

    /// The hypotheses of `confirm` as one `table` instruction, if they are all logical and can reach a circular rule.
    pub(super) fn fair_hypotheses(&mut self, confirm: PredicateId) -> Option<PredicateId> {
        let [clause] = &self.core.definition(confirm).clauses[..] else { return None };
        let mut clause = clause.clone();
        clause.body.retain(|step| !matches!(step, Step::Refuel));
        if !self.reach_circular.contains(&confirm) || self.length_of_run(&clause.body) < clause.body.len() {
            return None;
        }
        let copy = self.core.define_copy(confirm, "fair");
        let body = vec![self.table_call(confirm, &clause, 0..clause.body.len(), false)];
        self.core.definition(copy).clauses = vec![Clause { body, ..clause }];
        Some(copy)
    }

    /// A copy of some hypotheses, or of a logical predicate that they call, in which only the `not`s are fair.
    pub(super) fn plain_copy(&mut self, original: PredicateId) -> PredicateId {
        if !self.deny_circular.contains(&original) {
            return original;
        }
        *self.plain.entry(original).or_insert_with(|| {
            let copy = self.core.define_copy(original, "plain");
            self.pending.push((copy, Pending::Plain { original }));
            copy
        })
    }

    pub(super) fn plain_clauses(&mut self, original: PredicateId) -> Vec<Clause<'a>> {
        let mut clauses = self.core.definition(original).clauses.clone();
        for callee in clauses.iter_mut().flat_map(Clause::callees_mut) {
            *callee = if self.logic.has(*callee) { self.plain_copy(*callee) } else { self.fair_if_negation(*callee) };
        }
        clauses
    }

    /// What a hypothesis calls in place of a predicate that is not logical. A `not` costs it no clause use, so tables
    /// may decide that.
    pub(super) fn fair_if_negation(&mut self, callee: PredicateId) -> PredicateId {
        let needs_tables = self.reach_circular.contains(&callee) && is_negation(self.core, callee);
        if needs_tables { self.fair_copy(callee, false) } else { callee }
    }

    fn fair_body(&mut self, owner: PredicateId, clause: &Clause<'a>, is_called_in_order: bool) -> Vec<Step<'a>> {
        let commits = clause.body.iter().any(|step| matches!(step, Step::Guard(GuardAction::Commit, _)));
        let mut keeps_order = is_called_in_order;
        let mut body = Vec::new();
        let mut start = 0;
        while let Some(&step) = clause.body.get(start) {
            let run = start..start + self.length_of_run(&clause.body[start..]);
            if !run.is_empty() {
                start = run.end;
                let mut callees = clause.body[run.clone()].iter().filter_map(|step| step.callee());
                if callees.any(|callee| self.reach_endless.contains(&callee)) {
                    body.push(self.table_call(owner, clause, run, keeps_order));
                } else {
                    body.extend(&clause.body[run]);
                }
                continue;
            }
            keeps_order = match step {
                Step::Guard(GuardAction::CutTrial, _) => true,
                // It is a condition's, or else that of a `not`, for which any answer will do.
                Step::Guard(GuardAction::Trial, _) => commits,
                Step::Guard(GuardAction::Commit | GuardAction::Release, _) => is_called_in_order,
                _ => keeps_order,
            };
            body.push(match step {
                Step::Call(callee, arguments) => Step::Call(self.fair_copy(callee, keeps_order), arguments),
                _ => step,
            });
            start += 1;
        }
        body
    }

    /// How many of the first `steps` are logical goals, or the notes before those.
    fn length_of_run(&self, steps: &[Step<'a>]) -> usize {
        let mut length = 0;
        for (position, step) in steps.iter().enumerate() {
            match (*step, &self.core.annotations) {
                (Step::Note(note, _), Some(it)) if matches!(it.notes[note as usize], Note::Premise(_)) => {}
                (Step::Call(callee, _), _) if self.logic.has(callee) => length = position + 1,
                (Step::Unify(..) | Step::Fresh(..), _) => length = position + 1,
                _ => break,
            }
        }
        length
    }

    /// The call that stands for the steps of `clause` in `run`.
    fn table_call(
        &mut self,
        owner: PredicateId,
        clause: &Clause<'a>,
        run: std::ops::Range<usize>,
        keeps_order: bool,
    ) -> Step<'a> {
        let shared = self.shared(clause, run.clone());
        let goal = self.move_to_helper(owner, "goal", shared, clause.body[run].to_vec());
        let (enumerator, link) = self.enumerator(owner);
        let is_circular = self.reach_circular.contains(&goal);
        let call = TableCall { tabled: self.tabled(goal), is_circular, keeps_order, enumerator, link };
        Step::Call(self.move_to_helper(goal, "table", shared, vec![Step::Table(call, shared)]), shared)
    }

    /// The variables and names that the steps in `run` share with the rest of `clause`, oldest first.
    pub(super) fn shared(&self, clause: &Clause<'a>, run: std::ops::Range<usize>) -> &'a [Term<'a>] {
        let mut outside: Set<Var> = clause.names.iter().map(|name| name.var).collect();
        for argument in clause.head {
            argument.each_var(&mut |var| _ = outside.insert(var));
        }
        let mut inside = Vec::new();
        for (position, step) in clause.body.iter().enumerate() {
            if run.contains(&position) {
                step.each_var(&mut |var| inside.push(var));
            } else {
                step.each_var(&mut |var| _ = outside.insert(var));
            }
        }
        inside.retain(|var| outside.contains(var));
        inside.sort_unstable();
        inside.dedup();
        self.arena.alloc_slice_fill_iter(inside.into_iter().map(Term::Var))
    }

    /// The predicate that goes through the answers which a table has listed, and the constructor of that list:
    ///
    /// ```text
    /// answers(link(link(Same,Same),_)).
    /// answers(link(_,Rest)) :- answers(Rest).
    /// ```
    fn enumerator(&mut self, owner: PredicateId) -> (PredicateId, Functor) {
        if let Some(known) = self.enumerator {
            return known;
        }
        let (arena, core) = (self.arena, &mut *self.core);
        let ty = TypeId(core.module.types.len() as u32);
        core.module.types.push(Type::new("answers".to_owned(), Shape::Opaque, false));
        let link = Functor::new(ConstructorId(core.module.constructors.len() as u32), 2, false);
        core.module.constructors.push(Constructor { functor: link, ty, fields: vec![ty; 2], size: 0, operation: None });
        core.notation.forms.push(Form::Prefix { name: "<link>".to_owned(), groups: vec![2] });

        let span = core.definition(owner).span;
        let enumerator = core.define("<answers>".to_owned(), 1, false, span);
        let [same, first, rest] = [(); 3].map(|()| Term::Var(core.add_var(VarInfo { ty, site: None })));
        let head = |first: Term<'a>| &*arena.alloc([Term::structure(arena, link, &[first, rest])]);
        core.definition(enumerator).clauses = vec![
            Clause::new(head(Term::structure(arena, link, &[same, same])), Vec::new()),
            Clause::new(head(first), vec![Step::Call(enumerator, arena.alloc([rest]))]),
        ];
        *self.enumerator.insert((enumerator, link))
    }
}
