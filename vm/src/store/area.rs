//! The machine's memory: stacks of words that are reserved once and never move.
//!
//! Accesses are unchecked in release builds. They stay in bounds because every index comes from
//! `take` or from a word built on one, and because each area is reserved with room for all that
//! can be taken between two of the machine's polls (see `Store::new`).

use std::ptr::NonNull;

use memmap2::{MmapMut, MmapOptions};

use crate::bytecode::{Tag, Word};

/// Access to an area's words. It is `Copy` so that a hot loop can keep it in a register.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Cells {
    base: NonNull<Word>,
    #[cfg(debug_assertions)]
    capacity: usize,
}

impl Cells {
    #[inline(always)]
    fn at(self, index: usize) -> NonNull<Word> {
        #[cfg(debug_assertions)]
        assert!(index < self.capacity);
        // SAFETY: indices stay inside the reservation, as the module comment explains.
        unsafe { self.base.add(index) }
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Word {
        // SAFETY: the cell is in the area, and cells are written when they are taken.
        unsafe { self.at(index).read() }
    }

    #[inline(always)]
    pub fn set(self, index: usize, word: Word) {
        // SAFETY: the cell is in the area, and no reference to a cell is ever handed out.
        unsafe { self.at(index).write(word) }
    }

    /// Follows references to a value or to an open variable's own word.
    #[inline(always)]
    pub fn deref(self, mut word: Word) -> Word {
        while word.tag() == Tag::Ref {
            let content = self.get(word.index());
            if content == word {
                break;
            }
            word = content;
        }
        word
    }

    /// The two cells of an abstraction or a suspension.
    #[inline(always)]
    pub fn pair(self, word: Word) -> (Word, Word) {
        (self.get(word.index()), self.get(word.index() + 1))
    }
}

// SAFETY: an area owns its cells, and copies of `Cells` do not outlast a call on its machine.
unsafe impl Send for Area {}

#[repr(C)]
pub(crate) struct Area {
    pub cells: Cells,
    pub top: usize,
    capacity: usize,
    /// Owns the memory behind `cells`. The system backs only the pages that are touched.
    _pages: MmapMut,
}

impl Area {
    pub fn reserve(capacity: usize) -> Option<Self> {
        let mut pages = MmapOptions::new().len(capacity.checked_mul(size_of::<Word>())?).map_anon().ok()?;
        let base = NonNull::new(pages.as_mut_ptr())?.cast();
        let cells = Cells {
            base,
            #[cfg(debug_assertions)]
            capacity,
        };
        Some(Self { cells, top: 0, capacity, _pages: pages })
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Word {
        self.cells.get(index)
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, word: Word) {
        self.cells.set(index, word);
    }

    /// Takes `count` cells, which the caller must write, and returns the index of the first.
    #[inline(always)]
    pub fn take(&mut self, count: usize) -> usize {
        let first = self.top;
        self.top = first + count;
        first
    }

    #[inline(always)]
    pub fn push(&mut self, word: Word) {
        let index = self.take(1);
        self.set(index, word);
    }

    /// The last defence of work that has passed the memory limit and is winding down.
    pub fn assert_room(&self) {
        assert!(self.top < self.capacity, "a store area overflowed its reservation");
    }
}
