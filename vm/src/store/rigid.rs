//! Rigid variables, which a proof may not bind.
//!
//! A conclusion is run with the open variables of its case rigid. A proof that leaves them alone then holds for all
//! their values. One that needs a value is *stuck* on that variable: it fails, and whoever made the variable rigid
//! gives it each constructor in turn. That is the caller of the conclusion, or else a *split*: a case analysis in
//! the bytecode, whose record is laid out here.

use super::{Store, TypedTerm, cell};
use crate::bytecode::{TypeId, Word, stub};

#[derive(Default)]
pub(crate) struct Rigid {
    /// The variables whose words are below this are rigid. A word starts with its heap index, so those are the oldest.
    pub boundary: u64,
    /// The variable that a conclusion got stuck on first.
    pub stuck_on: Option<Word>,
    /// For how many polls to look for another proof after getting stuck. With `None` the conclusion ends at once. With
    /// `NO_LIMIT` it goes on.
    pub polls_after_stuck: Option<u8>,
}

pub(crate) const NO_LIMIT: u8 = u8::MAX;

/// A split is a mark with these cells after its own. Backtracking does not restore them.
const OUTER_BOUNDARY: usize = 4;
const OUTER_SPLIT: usize = 5;
/// The top of the choice stack when its goal began.
const CHOICES: usize = 6;
/// Its `SplitOutcome`: a small integer, or the variable.
const OUTCOME: usize = 7;
/// The list of the variables that earlier rounds began to split. The size of each is bounded.
const ROOTS: usize = 8;

/// How the goal of a split came out in one round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SplitOutcome {
    Failed,
    Held,
    /// It held, but on a branch that went on from a tainted trial.
    Presumed,
    Stuck(Word),
}

impl SplitOutcome {
    fn encode(self) -> Word {
        match self {
            Self::Failed => Word::int(0),
            Self::Held => Word::int(1),
            Self::Presumed => Word::int(2),
            Self::Stuck(variable) => variable,
        }
    }

    fn decode(word: Word) -> Self {
        match word.as_int() {
            Some(0) => Self::Failed,
            Some(1) => Self::Held,
            Some(_) => Self::Presumed,
            None => Self::Stuck(word),
        }
    }
}

impl Store<'_> {
    #[inline(always)]
    pub(crate) fn is_rigid(&self, variable: Word) -> bool {
        variable.0 < self.rigid.boundary
    }

    /// Makes every variable so far rigid.
    #[inline(always)]
    pub(crate) fn make_all_rigid(&mut self) {
        self.rigid.boundary = Word::pack(self.heap.top, 0).0;
    }

    /// Notes that a proof needs the value of a rigid variable. Returns `false`.
    #[cold]
    pub(crate) fn get_stuck(&mut self, variable: Word) -> bool {
        if let Some(split) = self.split_that_holds(variable) {
            self.end_round(split, SplitOutcome::Stuck(variable));
            return false;
        }
        self.rigid.stuck_on.get_or_insert(variable);
        match self.rigid.polls_after_stuck {
            Some(NO_LIMIT) => {}
            Some(polls) => _ = self.meter.polls_until_abandoned.get_or_insert(polls),
            None => self.set_alternative(stub::HALT),
        }
        false
    }

    /// The split that made `variable` rigid, if one did.
    fn split_that_holds(&self, variable: Word) -> Option<usize> {
        let mut split = self.state(cell::SPLIT);
        while split != 0 && variable.0 < self.heap.get(split + OUTER_BOUNDARY).0 {
            split = self.heap.get(split + OUTER_SPLIT).0 as usize;
        }
        (split != 0).then_some(split)
    }

    /// `last` is the split of the round before, or an integer.
    pub(crate) fn new_split(&mut self, last: Word) -> Word {
        let roots = if last.as_record().is_some() { self.heap.get(last.index() + ROOTS) } else { Word(0) };
        let split = self.mark();
        let outer_split = Word(self.state(cell::SPLIT) as u64);
        let choices = Word(self.choices.top as u64);
        self.push_cells([Word(self.rigid.boundary), outer_split, choices, SplitOutcome::Failed.encode(), roots]);
        split
    }

    /// Makes every variable so far rigid for the goal of `split`.
    pub(crate) fn begin_round(&mut self, split: usize) {
        self.heap.set(split + CHOICES, Word(self.choices.top as u64));
        self.make_all_rigid();
        self.set_state(cell::SPLIT, split);
    }

    /// Records the outcome and drops the goal's alternatives, so that the next failure leaves the goal.
    pub(crate) fn end_round(&mut self, split: usize, outcome: SplitOutcome) {
        self.heap.set(split + OUTCOME, outcome.encode());
        self.choices.top = self.choices.top.min(self.heap.get(split + CHOICES).0 as usize);
    }

    /// Frees the variables that `split` made rigid.
    pub(crate) fn release_variables(&mut self, split: usize) {
        self.rigid.boundary = self.heap.get(split + OUTER_BOUNDARY).0;
    }

    pub(crate) fn split_outcome(&self, split: usize) -> SplitOutcome {
        SplitOutcome::decode(self.heap.get(split + OUTCOME))
    }

    /// The variable, split in an earlier round, whose value `variable` is a part of. If there is none, `variable`
    /// becomes such a *root* itself. It is a root's size that the depth bounds.
    pub(crate) fn root_of(&mut self, split: usize, variable: Word) -> Option<TypedTerm> {
        let roots = self.heap.get(split + ROOTS).0 as usize;
        let mut node = roots;
        while node != 0 {
            let (root, ty, rest) = self.uncons(node);
            if self.type_within(&[(root, TypeId(ty))], variable).is_some() {
                return Some((root, TypeId(ty)));
            }
            node = rest;
        }
        // A goal reaches a variable through its arguments, which are watched, or through an assumed clause.
        let mut reachable: Vec<TypedTerm> = self.watched(usize::MAX, self.rigid.boundary).collect();
        reachable.push((self.assumed(Word::FALSE), TypeId::BOOL));
        let ty = self.type_within(&reachable, variable)?;
        let roots = self.cons(variable, ty.0, roots);
        self.heap.set(split + ROOTS, Word(roots as u64));
        Some((variable, ty))
    }

    fn type_within(&mut self, terms: &[TypedTerm], variable: Word) -> Option<TypeId> {
        let mut holes = Vec::new();
        self.holes(terms, &mut holes);
        holes.into_iter().find(|(hole, _)| hole.index() == variable.index()).map(|(_, ty)| ty)
    }

    /// Whether a failure here will be taken for the goal's having no answer.
    pub(crate) fn relies_on_failure(&self) -> bool {
        self.state(cell::TRIAL) != 0 || self.state(cell::SPLIT) != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::fixture::store;

    #[test]
    fn a_proof_gets_stuck_on_an_older_variable_and_may_bind_its_own() {
        let mut store = store();
        let (old, c) = (store.variable(), store.term("c", &[]));
        store.make_all_rigid();
        let new = store.variable();
        assert!(store.unify(new, old));
        assert_eq!(store.rigid.stuck_on, None);
        assert!(!store.unify(new, c));
        assert_eq!(store.rigid.stuck_on, Some(old));
        assert_eq!(store.backtrack(), stub::HALT);
    }

    #[test]
    fn a_split_takes_the_variables_that_it_made_rigid() {
        let mut store = store();
        let (x, c) = (store.variable(), store.term("c", &[]));
        let split = store.new_split(Word::int(0)).index();
        store.begin_round(split);
        assert!(!store.unify(x, c));
        assert_eq!((store.split_outcome(split), store.rigid.stuck_on), (SplitOutcome::Stuck(x), None));
    }
}
