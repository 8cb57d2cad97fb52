//! A case with holes, as one flat list of pieces.
//!
//! Each term is in prefix order, and the terms of the check's parameters stand side by side. So `M = app(_,unit)` and
//! `T = _` are `app`, a hole, `unit` and a hole. A subterm is then a range, and to replace it is a splice.

use std::ops::Range;

use fastrand::Rng;
use gainsay_vm::{Piece, Symbol, TypeId};

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Sketch(pub Vec<Piece>);

pub(super) fn hole(ty: TypeId) -> Piece {
    Piece { symbol: Symbol::Hole, ty }
}

/// The pieces of the subterm that starts at `start`.
pub(super) fn extent(pieces: &[Piece], start: usize) -> Range<usize> {
    let mut end = start;
    // The subterms that are still to come.
    let mut missing = 1;
    while missing > 0 {
        missing = missing - 1 + pieces[end].parts();
        end += 1;
    }
    start..end
}

/// The terms that `pieces` has side by side.
pub(super) fn terms(mut pieces: &[Piece]) -> impl Iterator<Item = &[Piece]> {
    std::iter::from_fn(move || if pieces.is_empty() { None } else { pieces.split_off(..extent(pieces, 0).end) })
}

/// Which of the other parameters keep their values when one is changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    None,
    /// Hypotheses tend to compute later parameters from earlier ones.
    Earlier,
    /// Each at random.
    Some,
    All,
}

impl Sketch {
    pub fn term(&self, parameter: usize) -> &[Piece] {
        terms(&self.0).nth(parameter).unwrap_or_default()
    }

    /// Where the term of each parameter is.
    pub fn ranges(&self) -> Vec<Range<usize>> {
        let mut end = 0;
        let next = |term: &[Piece]| {
            end += term.len();
            end - term.len()..end
        };
        terms(&self.0).map(next).collect()
    }

    /// With a hole for each of these parameters.
    pub fn opened(&self, parameters: &[usize]) -> Self {
        let mut pieces = Vec::with_capacity(self.0.len());
        for (number, term) in terms(&self.0).enumerate() {
            if parameters.contains(&number) { pieces.push(hole(term[0].ty)) } else { pieces.extend(term) }
        }
        Self(pieces)
    }

    /// With `term` for one parameter. The others are kept or left open.
    pub fn with(&self, parameter: usize, term: &[Piece], keep: Keep, random: &mut Rng) -> Self {
        let mut pieces = Vec::with_capacity(self.0.len() + term.len());
        for (number, old) in terms(&self.0).enumerate() {
            match keep {
                _ if number == parameter => pieces.extend(term),
                Keep::Earlier if number < parameter => pieces.extend(old),
                Keep::Some if random.bool() => pieces.extend(old),
                Keep::All => pieces.extend(old),
                _ => pieces.push(hole(old[0].ty)),
            }
        }
        Self(pieces)
    }
}
