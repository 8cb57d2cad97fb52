//! Instances of a quantified formula that is a term, for ambivalent programs.
//!
//! Such a formula is a constructor with two fields, a *mark* and a body. Its variable is a constructor
//! with one field, the same mark. Marks are constants, so formulas differ if their variables do.

use crate::machine::Machine;
use crate::support::{Set, deep};
use crate::word::{Tag, Word};

impl Machine<'_> {
    /// `body`, with `value` wherever the variable of `mark` is free. An open part stays as it is.
    pub(crate) fn instance(&mut self, mark: Word, body: Word, value: Word) -> Option<Word> {
        let mut open = Set::default();
        let mark = self.settled(mark, &mut open)?;
        let instance = self.replace_mark(body, (mark, value), &mut open)?;
        // Some case may have had the variable in there.
        if !open.is_empty() && self.is_in_a_watched_variable(usize::MAX, |index| open.contains(&index)) {
            self.shortfall.instantiated |= self.deriving;
            self.run_out();
        }
        Some(instance)
    }

    /// The outermost form of `term`, unless it is rigid. If it is open, its cell goes into `open`.
    fn settled(&mut self, term: Word, open: &mut Set<usize>) -> Option<Word> {
        let term = self.deref(term);
        if term.tag() == Tag::Ref && self.is_rigid(term) {
            return self.get_stuck(term).then_some(term);
        }
        open.extend((term.tag() == Tag::Ref).then_some(term.index()));
        Some(term)
    }

    fn replace_mark(&mut self, term: Word, (mark, value): (Word, Word), open: &mut Set<usize>) -> Option<Word> {
        let term = self.settled(term, open)?;
        if term.tag() != Tag::Struct || term.index() == 0 {
            return Some(term);
        }
        if self.deref(self.heap.get(term.index())) == mark {
            return Some(if term.functor().arity() == 1 { value } else { term });
        }
        self.map_parts(term, |machine, part| deep(|| machine.replace_mark(part, (mark, value), open)))
    }
}
