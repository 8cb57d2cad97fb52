//! From the words of a production to its elements.
//!
//! A list is written as a comprehension, `</ li : Ti // , // i />`, or with dots, `l1 : T1 , .. , ln : Tn`. The entry
//! of a dot form is the longest run of words that stands on both sides of the dots, with another index.

use bumpalo::Bump;

use super::{Element, Field, Grammar, ListElement, Symbolic};
use crate::front::ott::source::Word;
use crate::ir::diagnostic::Diagnostic;

/// A word, or a comprehension, before the dot forms are found.
#[derive(Clone)]
enum Part<'a> {
    Element(Element<'a>, Option<Symbolic<'a>>),
    Dots(Word<'a>),
}

fn is(word: &Word<'_>, sign: &str) -> bool {
    word.text == sign && !word.is_quoted
}

fn is_dots(word: &Word<'_>) -> bool {
    ["..", "...", "...."].iter().any(|dots| is(word, dots))
}

impl<'a> Part<'a> {
    fn as_terminal(&self) -> Option<&'a str> {
        if let Self::Element(element, _) = self { element.as_terminal() } else { None }
    }
}

/// Whether two runs are the same but for an index, which differs somewhere.
fn are_ends_of_a_list(first: &[Part<'_>], last: &[Part<'_>]) -> bool {
    let mut differs = false;
    for pair in first.iter().zip(last) {
        match pair {
            (Part::Element(_, Some(left)), Part::Element(_, Some(right))) if left == right => {}
            (Part::Element(_, Some(left)), Part::Element(_, Some(right))) if left.differing_index(*right).is_some() => {
                differs = true;
            }
            (left, right) if left.as_terminal().is_some() && left.as_terminal() == right.as_terminal() => {}
            _ => return false,
        }
    }
    differs
}

impl<'a> Grammar<'a> {
    pub(super) fn elements(&self, words: &[Word<'a>], arena: &'a Bump) -> Result<Vec<Element<'a>>, Diagnostic> {
        let mut parts = Vec::new();
        let mut rest = words;
        while let [word, after @ ..] = rest {
            rest = after;
            parts.push(if is(word, "</") {
                Part::Element(Element::List(self.comprehension(word, &mut rest, arena)?), None)
            } else if is_dots(word) {
                Part::Dots(*word)
            } else {
                let (element, variable) = self.element(word, arena);
                Part::Element(element, variable)
            });
        }
        let mut place = 0;
        while let Some(part) = parts.get(place) {
            if let Part::Dots(dots) = *part {
                place = fold_dot_form(&mut parts, place, dots)?;
            }
            place += 1;
        }
        Ok(elements_of(&parts))
    }

    fn element(&self, word: &Word<'a>, arena: &'a Bump) -> (Element<'a>, Option<Symbolic<'a>>) {
        // A declared terminal such as `in` is not the root `i` with the suffix `n`.
        let is_terminal = self.terminals.contains_key(word.text) && !self.roots.contains_key(word.text);
        match self.variable(word.text, arena).filter(|_| !is_terminal) {
            Some(variable) => (Element::Field(Field { sort: variable.sort, word: word.text }), Some(variable)),
            None => (Element::Terminal(word.text), None),
        }
    }

    /// Takes the words after `opener` off `rest`, up to the `/>`.
    fn comprehension(
        &self,
        opener: &Word<'a>,
        rest: &mut &[Word<'a>],
        arena: &'a Bump,
    ) -> Result<ListElement<'a>, Diagnostic> {
        let malformed = || {
            Diagnostic::error(opener.span, "this comprehension is not well formed")
                .help("write `</ elements // i />`, or `</ elements // separator // i IN 1 .. n />`")
        };
        let length = rest.iter().position(|word| is(word, "/>")).ok_or_else(malformed)?;
        let sections: Vec<&[Word<'a>]> = rest[..length].split(|word| is(word, "//")).collect();
        *rest = &rest[length + 1..];
        let (entry, separator, bound) = match sections[..] {
            [entry, bound] => (entry, None, bound),
            [entry, [separator], bound] => (entry, Some(separator.text), bound),
            _ => return Err(malformed()),
        };
        if entry.is_empty() || bound.is_empty() || entry.iter().any(|word| is(word, "</") || is_dots(word)) {
            return Err(malformed());
        }
        let least_length = bound.iter().find(|word| is_dots(word)).map_or(0, |dots| dots.text.len() - 2);
        let entry = entry.iter().map(|word| self.element(word, arena).0).collect();
        Ok(ListElement { entry, separator, least_length })
    }
}

fn elements_of<'a>(parts: &[Part<'a>]) -> Vec<Element<'a>> {
    parts
        .iter()
        .filter_map(|part| if let Part::Element(element, _) = part { Some(element.clone()) } else { None })
        .collect()
}

/// Puts one list in the place of the dots at `place` and the entries around them. Returns where that is.
fn fold_dot_form<'a>(parts: &mut Vec<Part<'a>>, place: usize, dots: Word<'a>) -> Result<usize, Diagnostic> {
    let before = place.checked_sub(1).and_then(|before| parts[before].as_terminal());
    let separator = before.filter(|_| before == parts.get(place + 1).and_then(Part::as_terminal));
    for separator in [separator, None] {
        let gap = usize::from(separator.is_some());
        let (first_end, last_start) = (place - gap, place + 1 + gap);
        for length in (1..=first_end.min(parts.len() - last_start)).rev() {
            let first = &parts[first_end - length..first_end];
            if are_ends_of_a_list(first, &parts[last_start..last_start + length]) {
                let list = ListElement { entry: elements_of(first), separator, least_length: dots.text.len() - 2 };
                parts.splice(first_end - length..last_start + length, [Part::Element(Element::List(list), None)]);
                return Ok(first_end - length);
            }
        }
    }
    Err(Diagnostic::error(dots.span, "the two sides of these dots do not differ in just an index")
        .help("write `t1 , .. , tn`, with `n` declared by `indexvar`; or write `'..'` for a terminal"))
}
