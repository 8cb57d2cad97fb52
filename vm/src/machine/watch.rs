//! Open variables that stand for every ground term: those of a check, and of a classical quantifier.
//!
//! A cut must treat each of their values as a ground call would. Take `p(z) :- !. p(s(z)).` with `N` watched
//! and open. `p(N)` reaches the cut by binding `N` to `z`, which says nothing about its other values. So the cut
//! drops nothing, and its mark is *shadowed*. The second clause runs too, but its answer is *provisional*: it is
//! right only for the values on which the first clause fails. The compiler follows each such goal with a
//! [split](super::split), which runs it again on a provisional answer and keeps the values that it holds for.

use super::{Machine, cell};
use crate::generate::Bounded;
use crate::module::TypeId;
use crate::support::{Few, Set};
use crate::word::{Tag, Word};

/// A walk over the watched terms remembers what it has seen only after this many cells, which takes shared subterms.
const UNREMEMBERED_CELLS: usize = 1000;

impl Machine<'_> {
    /// A random derivation may lose cases, so it watches nothing.
    pub(crate) fn watch(&mut self, variable: Word, ty: TypeId) {
        if !self.is_drawing() {
            let list = self.cons(variable, ty.0, self.state(cell::WATCHED));
            self.set_state(cell::WATCHED, list);
        }
    }

    /// The watched variables that were made below the heap index `top`, and are not below `rigid`.
    pub(super) fn watched(&self, top: usize, rigid: u64) -> impl Iterator<Item = Bounded> {
        let (mut node, floor) = (self.state(cell::WATCHED), Word(rigid).index().max(1));
        let entries = std::iter::from_fn(move || {
            (node >= floor).then(|| {
                let (variable, ty, rest) = self.uncons(node);
                (std::mem::replace(&mut node, rest), variable, TypeId(ty))
            })
        });
        entries.filter(move |&(node, ..)| node < top).map(|(_, variable, ty)| (variable, ty))
    }

    /// The cells of the variables that are older than `mark`, and have been bound or constrained since.
    pub(super) fn changed_since(&self, mark: usize) -> impl Iterator<Item = usize> {
        let (heap_top, trail_top) = self.tops(mark);
        let changed = (trail_top..self.trail.top).map(|entry| self.trail.get(entry).index());
        changed.filter(move |index| (cell::REGISTERS..heap_top).contains(index))
    }

    /// Whether the branch since `mark` holds for only some values of the watched variables.
    pub(super) fn depends_on_watched(&self, mark: usize) -> bool {
        if self.watched(mark, self.rigid).next().is_none() {
            return false;
        }
        // A variable that was watched since may be what made the branch provisional. Its own split answers for that.
        if self.state(cell::PROVISIONAL) > mark && self.state(cell::WATCHED) < mark {
            return true;
        }
        let mut changed: Few<usize> = self.changed_since(mark).collect();
        changed.sort_unstable();
        !changed.is_empty() && self.is_in_a_watched_variable(mark, |index| changed.binary_search(&index).is_ok())
    }

    /// Whether one of the cells that `is_wanted` is a part of a variable that was watched below the heap index `top`.
    pub(crate) fn is_in_a_watched_variable(&self, top: usize, is_wanted: impl Fn(usize) -> bool) -> bool {
        let mut pending: Few<Word> = self.watched(top, self.rigid).map(|(variable, _)| variable).collect();
        let (mut count, mut seen) = (0, Set::default());
        while let Some(term) = pending.pop() {
            let first = term.index();
            let parts = match term.tag() {
                Tag::Ref => first..first + 1,
                Tag::Struct => first..first + term.functor().arity(),
                Tag::Suspension | Tag::Abstraction => first + 1..first + 2,
                _ => continue,
            };
            for index in parts {
                if is_wanted(index) {
                    return true;
                }
                count += 1;
                let part = self.heap.get(index);
                let is_open = part.tag() == Tag::Ref && part.index() == index;
                if !is_open && (count < UNREMEMBERED_CELLS || seen.insert(index)) {
                    pending.push(part);
                }
            }
        }
        false
    }

    /// The cell holds the top of the heap, so that a mark can tell whether this came after it.
    pub(super) fn make_provisional(&mut self) {
        self.set_state(cell::PROVISIONAL, self.heap.top);
    }

    pub(crate) fn is_provisional(&self) -> bool {
        self.state(cell::PROVISIONAL) != 0
    }
}
