//! Symbolic variables, such as `t`, `T1'` and `en-1`: a root, and a suffix of numbers, primes, underscores and index
//! variables.

use bumpalo::Bump;

use super::{Grammar, SortId};
use crate::front::ott::source::SortKind;
use crate::ir::syntax::MADE_UP;

/// No root is looked for beyond this many bytes.
const MAX_ROOT: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::front::ott) enum SuffixItem<'a> {
    Number(&'a str),
    /// `'` or `_`.
    Mark(&'a str),
    /// An index variable, and whether `-1` follows it.
    Index(&'a str, bool),
    /// In the entry of a list form: the index that runs over the list.
    Running,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::front::ott) struct Symbolic<'a> {
    pub sort: SortId,
    pub root: &'a str,
    pub suffix: &'a [SuffixItem<'a>],
}

impl SuffixItem<'_> {
    pub fn spelling(self) -> String {
        match self {
            Self::Number(text) | Self::Mark(text) | Self::Index(text, false) => text.to_owned(),
            Self::Index(index, true) => format!("{index}-1"),
            // No suffix has this letter, so the variable differs from every one that is written.
            Self::Running => MADE_UP.to_string(),
        }
    }

    pub fn is_position(self) -> bool {
        matches!(self, Self::Number(_) | Self::Index(..))
    }
}

impl<'a> Symbolic<'a> {
    pub fn spelling(self) -> String {
        self.suffix.iter().fold(self.root.to_owned(), |text, item| text + &item.spelling())
    }

    /// The place in their suffixes at which two variables differ, if that is all and both have a position there.
    pub fn differing_index(self, other: Self) -> Option<usize> {
        if self.root != other.root || self.suffix.len() != other.suffix.len() {
            return None;
        }
        let mut differences = (0..self.suffix.len()).filter(|&place| self.suffix[place] != other.suffix[place]);
        let place = differences.next()?;
        let are_positions = self.suffix[place].is_position() && other.suffix[place].is_position();
        (are_positions && differences.next().is_none()).then_some(place)
    }

    /// With the running index at `place`.
    pub fn running_at(self, place: usize, arena: &'a Bump) -> Self {
        let suffix = arena.alloc_slice_copy(self.suffix);
        suffix[place] = SuffixItem::Running;
        Self { suffix, ..self }
    }
}

impl<'a> Grammar<'a> {
    /// Each variable that `text` starts with, and its length. No letter or digit may follow one. Those with longer
    /// roots come first.
    pub fn variables_at(&self, text: &'a str, arena: &'a Bump) -> Vec<(Symbolic<'a>, usize)> {
        let mut found = Vec::new();
        let word = text.find(|char: char| !char.is_alphanumeric() && !"_'".contains(char)).unwrap_or(text.len());
        for length in (1..=word.min(MAX_ROOT)).rev() {
            let Some((&root, &sort)) = text.get(..length).and_then(|root| self.roots.get_key_value(root)) else {
                continue;
            };
            let mut suffix = Vec::new();
            let mut end = length;
            loop {
                if !text[end..].starts_with(|next: char| next.is_ascii_alphanumeric()) {
                    found.push((Symbolic { sort, root, suffix: arena.alloc_slice_copy(&suffix) }, end));
                }
                if let Some(SuffixItem::Index(_, is_lessened @ false)) = suffix.last_mut()
                    && text[end..].starts_with("-1")
                {
                    *is_lessened = true;
                    end += 2;
                    continue;
                }
                let Some(item) = self.suffix_item(&text[end..]).filter(|_| self[sort].kind != SortKind::Index) else {
                    break;
                };
                end += item.spelling().len();
                suffix.push(item);
            }
        }
        found
    }

    pub fn suffix_item(&self, text: &'a str) -> Option<SuffixItem<'a>> {
        let digits = text.find(|char: char| !char.is_ascii_digit()).unwrap_or(text.len());
        if digits > 0 {
            Some(SuffixItem::Number(&text[..digits]))
        } else if text.starts_with(['_', '\'']) {
            Some(SuffixItem::Mark(&text[..1]))
        } else {
            self.indices.iter().find(|&index| text.starts_with(index)).map(|index| SuffixItem::Index(index, false))
        }
    }

    /// The variable that the whole of `word` is.
    pub fn variable(&self, word: &'a str, arena: &'a Bump) -> Option<Symbolic<'a>> {
        self.variables_at(word, arena).into_iter().find(|&(_, length)| length == word.len()).map(|(found, _)| found)
    }
}
