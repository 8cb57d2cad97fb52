//! Deciding a goal for each value of its open variables, by case analysis.
//!
//! The goal runs with every older variable rigid. If it has an answer, or has none, that is so for all their
//! values. If it gets stuck on a variable, that one is given each outermost constructor in turn, and the goal
//! runs again. So `not (N = s(z))`, with `N` open, has the answers `N = z` and `N = s(s(_))`. The compiler writes
//! three clauses, of which each but the last ends in failure or in another round:
//!
//! ```text
//! try(S) :- Hold(S), Goal, Answer(S).
//! try(S) :- Refine(S), Next = New(S), try(Next).
//! try(S) :- Held(S).                               % or Failed(S), for `not`
//! ```

use super::{Machine, cell};
use crate::generate::Bounded;
use crate::instr::{Address, SplitAction, stub};
use crate::module::TypeId;
use crate::word::{Tag, Word};

/// A split is a mark with these cells after its own. Backtracking does not restore them.
const OUTER_RIGID: usize = 4;
const OUTER_SPLIT: usize = 5;
/// The top of the choice stack, with the second clause as its alternative.
const CHOICES: usize = 6;
/// One of the three words below, or the variable that the goal was stuck on.
const OUTCOME: usize = 7;
/// The list of the variables that earlier rounds began to split. The size of each is bounded.
const ROOTS: usize = 8;

const FAILED: Word = Word::int(0);
const HELD: Word = Word::int(1);
const PRESUMED: Word = Word::int(2);

impl Machine<'_> {
    /// `last` is the split of the round before, or an integer.
    pub(crate) fn new_split(&mut self, last: Word) -> Word {
        let roots = if last.as_record().is_some() { self.heap.get(last.index() + ROOTS) } else { Word(0) };
        let split = self.mark();
        self.store([Word(self.rigid), Word(self.state(cell::SPLIT) as u64), Word(0), FAILED, roots]);
        split
    }

    /// Returns the address to go on from.
    pub(crate) fn act_on_split(&mut self, pc: Address, action: SplitAction, split: Word) -> Address {
        let split = split.index();
        let outcome = self.heap.get(split + OUTCOME);
        let holds = match action {
            SplitAction::Hold => self.hold(split),
            SplitAction::Answer => self.answer(split),
            SplitAction::Refine => return self.refine_split(pc, split, outcome),
            SplitAction::Failed => outcome == FAILED,
            SplitAction::Held => {
                self.set_state(cell::PROVISIONAL, 0);
                self.set_state(cell::PRESUMED, usize::from(outcome == PRESUMED));
                outcome != FAILED
            }
        };
        if holds { pc + 1 } else { stub::FAIL }
    }

    fn hold(&mut self, split: usize) -> bool {
        self.heap.set(split + CHOICES, Word(self.choices.top as u64));
        self.rigid = Word::pack(self.heap.top, 0).0;
        self.set_state(cell::SPLIT, split);
        self.set_state(cell::PROVISIONAL, 0);
        // The goal needs all its branches, so no gate lies inside it.
        self.set_state(cell::GATE, 0);
        true
    }

    fn answer(&mut self, split: usize) -> bool {
        if self.is_answer(split, true) {
            self.end_round(split, if self.is_presumed() { PRESUMED } else { HELD });
        }
        false
    }

    /// Makes the next failure go to the second clause.
    fn end_round(&mut self, split: usize, outcome: Word) {
        self.heap.set(split + OUTCOME, outcome);
        self.choices.top = self.choices.top.min(self.heap.get(split + CHOICES).0 as usize);
    }

    /// Ends the round of the split that made `variable` rigid. Returns `false` if no split did.
    pub(super) fn hand_to_split(&mut self, variable: Word) -> bool {
        let mut split = self.state(cell::SPLIT);
        while split != 0 && variable.0 < self.heap.get(split + OUTER_RIGID).0 {
            split = self.heap.get(split + OUTER_SPLIT).0 as usize;
        }
        if split != 0 {
            self.end_round(split, variable);
        }
        split != 0
    }

    fn refine_split(&mut self, pc: Address, split: usize, outcome: Word) -> Address {
        self.rigid = self.heap.get(split + OUTER_RIGID).0;
        if outcome.tag() != Tag::Ref {
            return stub::FAIL;
        }
        self.choices.top = self.barrier(split);
        match self.root_of(split, outcome) {
            Some(root) => self.choose_layer(pc, root, outcome),
            None => {
                self.give_up();
                stub::FAIL
            }
        }
    }

    /// The root that `variable` is a part of. If there is none, it becomes one itself.
    fn root_of(&mut self, split: usize, variable: Word) -> Option<Bounded> {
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
        let mut reachable: Vec<Bounded> = self.watched(usize::MAX, self.rigid).collect();
        reachable.push((self.assumed(Word::FALSE), TypeId::BOOL));
        let ty = self.type_within(&reachable, variable)?;
        let roots = self.cons(variable, ty.0, roots);
        self.heap.set(split + ROOTS, Word(roots as u64));
        Some((variable, ty))
    }

    fn type_within(&mut self, terms: &[Bounded], variable: Word) -> Option<TypeId> {
        let mut holes = Vec::new();
        self.holes(terms, &mut holes);
        holes.into_iter().find(|(hole, _)| hole.index() == variable.index()).map(|(_, ty)| ty)
    }

    /// Whether a failure here will be taken for the goal's having no answer.
    pub(crate) fn relies_on_failure(&self) -> bool {
        self.state(cell::TRIAL) != 0 || self.state(cell::SPLIT) != 0
    }
}
