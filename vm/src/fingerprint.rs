//! Terms written out as words, so that those which differ only by a renaming come out the same.

use crate::machine::Machine;
use crate::nominal::Scope;
use crate::word::{Tag, Word};

/// Longer ones would seldom be met twice.
const MAX_WORDS: usize = 256;

impl Machine<'_> {
    /// Terms of given types have the same fingerprint only if they are equal but for a renaming of
    /// names and variables. Returns `None` if they are large, or have an open variable that may hold names.
    pub fn fingerprint(&mut self, terms: impl Iterator<Item = Word>) -> Option<Vec<Word>> {
        let (mut pending, mut seen, mut words): (Vec<Word>, Vec<Word>, _) = (terms.collect(), Vec::new(), Vec::new());
        while let Some(term) = pending.pop() {
            let term = self.resolve(term);
            let fields = |count: usize| (term.index()..term.index() + count).map(|index| self.heap.get(index));
            words.push(match term.tag() {
                _ if words.len() == MAX_WORDS => return None,
                Tag::Int | Tag::Char => term,
                Tag::Struct => {
                    pending.extend(fields(term.functor().arity()));
                    Word::constant(term.functor())
                }
                Tag::Abstraction => {
                    pending.extend(fields(2));
                    Word::pointer(Tag::Abstraction, 0)
                }
                Tag::Ref if Scope::of(term) != Scope::NAMELESS => return None,
                Tag::Suspension | Tag::Parameter => return None,
                Tag::Ref | Tag::Name => {
                    let number = seen.iter().position(|&other| other == term).unwrap_or_else(|| {
                        seen.push(term);
                        seen.len() - 1
                    });
                    Word::pointer(term.tag(), number)
                }
            });
        }
        Some(words)
    }
}
