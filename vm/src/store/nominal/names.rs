//! Making names.
//!
//! A name is identified by the index of its one heap cell, which holds the low half of its word
//! and the index of the name made before it. So names are ordered by age, and those of the
//! current branch form a list.

use crate::bytecode::{Origin, SiteId, Tag, Word};
use crate::store::{Scope, Store, cell};

impl Store<'_> {
    #[inline(always)]
    pub(crate) fn new_name(&mut self, site: SiteId, origin: Origin) -> Word {
        self.new_atom(Word::name_bits(site, origin))
    }

    pub(crate) fn new_parameter(&mut self, nameless: bool) -> Word {
        self.new_atom(Word::parameter_bits(None, nameless))
    }

    #[inline(always)]
    pub(crate) fn new_atom(&mut self, bits: u32) -> Word {
        let atom = self.push_atom(bits);
        self.keep_heap_room();
        atom
    }

    /// The same with no test for room, for an instruction.
    #[inline(always)]
    pub(crate) fn push_atom(&mut self, bits: u32) -> Word {
        let index = self.heap.top;
        self.heap.push(Word::pack(self.current_scope().index(), bits));
        self.set_state(cell::LEVEL, Scope::level(index).0 as usize);
        Word::pack(index, bits)
    }

    /// The *atoms* of this branch, its names and parameters, from the one at `index` back to the oldest.
    #[inline(always)]
    pub(crate) fn atoms_from(&self, mut index: usize) -> impl Iterator<Item = Word> {
        std::iter::from_fn(move || {
            if index == Scope::OUTERMOST.index() {
                return None;
            }
            let entry = self.heap.get(index);
            let atom = Word::pack(index, entry.low());
            index = entry.index();
            Some(atom)
        })
    }

    #[inline(always)]
    pub(crate) fn names_from(&self, index: usize) -> impl Iterator<Item = Word> {
        self.atoms_from(index).filter(|atom| atom.tag() == Tag::Name)
    }

    /// Until backtracking, it is as if no name had been made. No older term may be used meanwhile.
    pub(crate) fn forget_names(&mut self) {
        self.set_state(cell::LEVEL, Scope::OUTERMOST.0 as usize);
    }

    /// The names of this branch, newest first.
    pub(crate) fn names(&self) -> impl Iterator<Item = Word> {
        self.names_from(self.current_scope().index())
    }
}
