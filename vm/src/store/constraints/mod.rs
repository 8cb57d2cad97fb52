//! Constraints: comparisons, sums and disequalities that wait for their variables, so that values are chosen last.
//!
//! With `X` and `Y` open, `X < Y, Y \= 3` succeeds and leaves two constraints. No variable points to them, so binding
//! one costs nothing more, and code that can meet constraints *wakes* them before each call. The generator *labels*
//! whatever still waits at the end: it gives those variables values.
//!
//! In a conclusion the variables of the case are [rigid](super::rigid). A constraint on them cannot be added. It holds
//! or fails if the case's own constraints say so, and otherwise the proof is stuck on a [`Question`].
//!
//! They are kept outside the heap. The state cell holds the number of their *version*, so backtracking goes back to an
//! earlier one, and each operation first undoes what came after that. Only checks have constraints, so the collector
//! never meets one.
//!
//! | module | job |
//! |---|---|
//! | [`integers`] | inequalities over numbered variables. It knows nothing of terms |
//! | [`linear`] | comparisons and sums of terms |
//! | [`disequality`] | `t \= u` |
//! | [`question`] | what a proof needs to know of rigid variables, and assuming an answer |

mod disequality;
mod integers;
mod linear;
mod question;

use self::disequality::Disequality;
use self::integers::Integers;
pub(crate) use self::integers::Interval;
pub(crate) use self::linear::Linear;
use self::linear::Sum;
pub use self::question::Question;
use super::{Store, TypedTerm, cell};
use crate::bytecode::{Tag, Word};

/// The bit of `cell::CONSTRAINTS` which says that some constraint still waits. The version is in the bits above it.
pub(crate) const SOME_WAIT: usize = 1;

enum Change {
    NewInteger,
    /// With the word that it had.
    Moved(usize, Word),
    NewSum,
    Computed(usize),
    NewDisequality,
    /// With the variables that it watched.
    Watched(usize, Option<[Word; 2]>),
}

#[derive(Default)]
pub(crate) struct Constraints {
    integers: Integers,
    /// By variable of `integers`: the open variable that it stands for, as that was at the last waking. Once it has a
    /// value or has been merged with another, this is no reference.
    variables: Vec<Word>,
    sums: Vec<Sum>,
    disequalities: Vec<Disequality>,
    changes: Vec<Change>,
    /// The length of `changes`, and the version of `integers`.
    versions: Vec<(usize, usize)>,
    /// What the stuck proof asked.
    pub question: Option<Question>,
    /// An equation between rigid variables is put to the constraints, and then becomes a question.
    pub decides_equations: bool,
}

impl Constraints {
    fn current(&self) -> (usize, usize) {
        (self.changes.len(), self.integers.version())
    }

    fn saved(&self) -> (usize, usize) {
        self.versions.last().copied().unwrap_or_default()
    }

    fn undo_to(&mut self, version: usize) {
        self.versions.truncate(version);
        let (changes, integers) = self.saved();
        self.integers.undo_to(integers);
        for change in self.changes.drain(changes..).rev() {
            match change {
                Change::NewInteger => _ = self.variables.pop(),
                Change::Moved(number, old) => self.variables[number] = old,
                Change::NewSum => _ = self.sums.pop(),
                Change::Computed(number) => self.sums[number].is_computed = false,
                Change::NewDisequality => _ = self.disequalities.pop(),
                Change::Watched(number, old) => self.disequalities[number].watched = old,
            }
        }
    }
}

impl Store<'_> {
    #[inline(always)]
    pub(crate) fn has_constraints(&self) -> bool {
        self.state(cell::CONSTRAINTS) & SOME_WAIT != 0
    }

    /// Undoes what backtracking has left behind.
    fn restore_constraints(&mut self) {
        let version = self.state(cell::CONSTRAINTS) >> 1;
        if self.constraints.versions.len() != version || self.constraints.current() != self.constraints.saved() {
            self.constraints.undo_to(version);
        }
    }

    /// Makes a version of the changes so far. Returns `true`.
    fn save_constraints(&mut self) -> bool {
        let constraints = &mut self.constraints;
        self.meter.nodes_walked =
            self.meter.nodes_walked.saturating_add(std::mem::take(&mut constraints.integers.work));
        if constraints.current() != constraints.saved() {
            constraints.versions.push(constraints.current());
            let some_wait = constraints.variables.iter().any(|variable| variable.tag() == Tag::Ref)
                || constraints.disequalities.iter().any(|it| it.watched.is_some());
            let state = constraints.versions.len() << 1 | usize::from(some_wait);
            self.set_state(cell::CONSTRAINTS, state);
            self.keep_room();
        }
        true
    }

    /// Takes in what has been bound since the last waking. Returns `false` if a constraint then fails.
    #[inline(always)]
    pub(crate) fn wake_constraints(&mut self) -> bool {
        !self.has_constraints() || self.restore_and_wake()
    }

    fn restore_and_wake(&mut self) -> bool {
        self.restore_constraints();
        self.wake_integers() && self.wake_disequalities() && self.save_constraints()
    }

    /// Whether the constraints allow what `bind` does, with no variable rigid. It changes nothing, and may be called in
    /// the middle of a walk.
    fn is_possible(&mut self, bind: impl FnOnce(&mut Self) -> bool) -> bool {
        self.save_constraints();
        let start = self.checkpoint();
        let boundary = std::mem::take(&mut self.rigid.boundary);
        let walk = std::mem::take(&mut self.walk);

        let is_possible = bind(self) && self.wake_constraints();

        self.walk = walk;
        self.rigid.boundary = boundary;
        self.rewind(start);
        self.restore_constraints();
        is_possible
    }

    /// Whether a constraint that may be labelled has an open variable of `term`, or with `None` whether there is any.
    /// The constraints must be awake.
    pub(crate) fn is_constrained(&mut self, term: Option<TypedTerm>) -> bool {
        let mut waiting: Vec<usize> = self.open_integers().map(|(_, variable)| variable.index()).collect();
        waiting.extend(self.variables_of_disequalities().into_iter().map(|(variable, _)| variable.index()));
        let Some(term) = term else { return !waiting.is_empty() };
        let mut holes = Vec::new();
        self.holes(&[term], &mut holes);
        holes.iter().any(|(hole, _)| waiting.contains(&hole.index()))
    }
}

#[cfg(test)]
mod tests;
