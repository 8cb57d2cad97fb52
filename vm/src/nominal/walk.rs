//! What keeps a walk over terms off the native stack and polynomial.
//!
//! A walk recurses to a fixed depth and defers what lies deeper. It remembers nothing until it
//! has taken more steps than the heap has cells, which only shared subterms can cause; from
//! then on it visits each one once. Until then it goes in laps, and looks at the clock between them.

use super::{Perm, Scope};
use crate::limits::{LAP, MAX_MEMORY, WALK_DEPTH};
use crate::machine::Machine;
use crate::module::TypeId;
use crate::support::Set;
use crate::word::Word;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Task {
    Unify(Word, Perm, Word),
    Fresh { name: Word, term: Word },
    Admit { term: Word, variable: Word, scope: Scope },
    FindSelf { term: Word, variable: Word, ty: TypeId, disguised: bool },
    FindHoles { term: Word, ty: TypeId },
}

#[derive(Default)]
pub(crate) struct Walk {
    /// Steps left in this lap. It stays negative once the walk has started to remember.
    credit: isize,
    laps: usize,
    /// The nodes walked since random search last counted them as effort.
    pub steps: u32,
    visited: Set<Task>,
    deferred: Vec<Task>,
    /// Variables with waiting goals that the value being bound contains.
    pub woken: Vec<Word>,
    /// The binders that a substitution is under, each with its new name.
    pub renamed: Vec<(Word, Word)>,
    /// Room to reverse a long permutation in. It is empty between uses.
    pub swaps: Vec<(Word, Word)>,
}

impl Walk {
    /// Makes the walk in progress skip the rest of its work.
    pub fn abandon(&mut self) {
        self.credit = -1;
    }
}

impl Machine<'_> {
    /// Starts an operation. Those nested in it share its memory of what was visited.
    #[inline(always)]
    pub(crate) fn begin_walk(&mut self) {
        (self.walk.credit, self.walk.laps) = (self.heap.top.min(LAP) as isize, 1);
    }

    /// Runs a walk within a walk. On a large heap its steps are its own, or nested binders would
    /// pass for sharing, and every one of their quadratically many steps be remembered.
    #[inline(always)]
    pub(crate) fn aside(&mut self, inner: impl FnOnce(&mut Self) -> bool) -> bool {
        let before = (self.walk.credit, self.walk.laps);
        let ok = inner(self);
        if self.heap.top > LAP && self.walk.credit >= 0 {
            (self.walk.credit, self.walk.laps) = before;
        }
        ok
    }

    /// Whether the caller may skip `task`, because it is done already or has been deferred.
    #[inline(always)]
    pub(crate) fn skips(&mut self, depth: u32, task: impl FnOnce() -> Task) -> bool {
        self.walk.credit -= 1;
        self.walk.steps = self.walk.steps.wrapping_add(1);
        (self.walk.credit < 0 || depth >= WALK_DEPTH) && self.defers_or_recalls(depth, task())
    }

    #[cold]
    fn defers_or_recalls(&mut self, depth: u32, task: Task) -> bool {
        if self.walk.credit == -1 {
            let left = self.heap.top.saturating_sub(self.walk.laps * LAP);
            if left == 0 {
                self.walk.visited.clear();
            } else if self.look_up() {
                (self.walk.credit, self.walk.laps) = (left.min(LAP) as isize, self.walk.laps + 1);
                if depth < WALK_DEPTH {
                    return false;
                }
            }
        }
        if self.halt.is_some() || !self.tick() {
            return true;
        }
        if depth >= WALK_DEPTH {
            self.walk.deferred.push(task);
            return true;
        }
        if self.walk.visited.len() * size_of::<Task>() > MAX_MEMORY / 4 {
            self.out_of_memory();
        }
        !self.walk.visited.insert(task)
    }

    /// Runs `start`, then whatever it deferred.
    #[inline(always)]
    pub(crate) fn complete(&mut self, start: impl FnOnce(&mut Self) -> bool) -> bool {
        let base = self.walk.deferred.len();
        let ok = start(self);
        if self.walk.deferred.len() == base { ok } else { self.run_deferred(base, ok) }
    }

    #[cold]
    fn run_deferred(&mut self, base: usize, mut ok: bool) -> bool {
        while ok && self.walk.deferred.len() > base {
            let Some(task) = self.walk.deferred.pop() else { break };
            ok = match task {
                Task::Unify(left, perm, right) => self.unify_under(left, perm, right, 0),
                Task::Fresh { name, term } => self.keep_out(name, term, 0),
                Task::Admit { term, variable, scope } => self.admit(term, variable, scope, 0),
                Task::FindSelf { term, variable, ty, disguised } => self.find_self(term, variable, ty, disguised, 0),
                Task::FindHoles { term, ty } => self.find_holes(term, ty, 0),
            };
        }
        self.walk.deferred.truncate(base);
        ok
    }
}
