//! The list of clauses that `=>` has assumed. A link is a constructor with an assumption and the rest.

use super::{Store, cell};
use crate::bytecode::{Tag, Word};

impl Store<'_> {
    #[inline(always)]
    pub(crate) fn assumed(&self, empty: Word) -> Word {
        match self.state(cell::ASSUMED) {
            0 => empty,
            holder => self.heap.get(holder),
        }
    }

    #[inline(always)]
    pub(crate) fn set_assumed(&mut self, list: Word) {
        let holder = self.push_cells([list]);
        self.set_state(cell::ASSUMED, holder);
    }

    /// `list` from its first assumption whose first field may be `key`. The assumptions wanted have a name there.
    #[inline(always)]
    pub(crate) fn find_assumed(&mut self, mut list: Word, key: Word) -> Option<Word> {
        let key = self.resolve(key);
        match key.tag() {
            Tag::Name => {}
            Tag::Ref | Tag::Suspension | Tag::Parameter => return Some(list),
            _ => return None,
        }
        // No link that is older than a bound variable can be about it.
        let floor = if key.is_scoped() { key.index() } else { 1 };
        loop {
            list = self.deref(list);
            if list.index() < floor || list.as_functor()?.arity() != 2 {
                return None;
            }
            let (assumption, rest) = self.heap.cells.pair(list);
            if assumption.as_functor()?.arity() != 0 && self.resolve(self.heap.get(assumption.index())) == key {
                return Some(list);
            }
            list = rest;
        }
    }
}
