//! The machine's memory: stacks of words that never move.
//!
//! Accesses are unchecked in release builds. They stay in bounds because every index comes from `take` or from a word
//! built on one, and because each area is committed ahead of its top (see [`room`](super::room)).

use std::ptr::NonNull;

use super::pages::Pages;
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
        // SAFETY: indices stay inside the committed cells, as the module comment explains.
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
    /// Once the top is past this, more must be committed.
    pub(super) mark: usize,
    /// Owns the memory behind `cells`.
    pages: Pages,
}

impl Area {
    /// An area that can grow to `capacity` cells, of which it has the first `committed`.
    pub(super) fn new(capacity: usize, committed: usize, mark: usize) -> Option<Self> {
        let pages = Pages::new(capacity.checked_mul(size_of::<Word>())?, committed.checked_mul(size_of::<Word>())?)?;
        let cells = Cells {
            base: pages.base().cast(),
            #[cfg(debug_assertions)]
            capacity,
        };
        Some(Self { cells, top: 0, mark, pages })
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

    #[inline(always)]
    pub fn is_past_mark(&self) -> bool {
        self.top > self.mark
    }

    /// Whether this many cells above the top are committed.
    pub(super) fn has_room(&self, cells: usize) -> bool {
        self.top + cells <= self.pages.committed() / size_of::<Word>()
    }

    /// Commits the first `cells`, or all if there are fewer. Returns `false` if that is refused.
    pub(super) fn commit(&mut self, cells: usize) -> bool {
        self.pages.grow_to(cells.saturating_mul(size_of::<Word>()))
    }

    pub(super) fn decommit_beyond(&mut self, cells: usize) {
        self.pages.shrink_to(cells * size_of::<Word>());
    }
}
