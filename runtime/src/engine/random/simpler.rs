//! The changes that may make a failing case smaller.
//!
//! | change | from | to |
//! |---|---|---|
//! | a subterm or a hole for a term | `seq(skip,c)`, `[a,b,c]` | `c`, `[a,c]` |
//! | a subterm with another type | `if(let(a,x\tt),u,u)` | `let(a,x\_)` |
//! | a binding, with its uses | `let(unit,x\pair(var(x),var(x)))` | `pair(unit,unit)`, `pair(_,_)` |
//! | one constructor for two | `app(lam(x\b),a)` | `let(a,x\b)` |
//! | the same change in lockstep | `[pop,add]` and `[pop,halt]` | `[add]` and `[halt]` |
//! | the same change to every copy | `pair(s(z),s(z))` | `pair(z,z)` |
//!
//! Positions are those of a whole [sketch](super::sketch), in which the terms of all parameters stand side by side.

use std::ops::Range;

use gainsay_vm::{Module, Piece, Symbol, Word};

use super::sketch::{extent, hole, terms};

const MAX_LEAVES: usize = 6;
const MAX_LEAF_PIECES: usize = 4;

/// Other pieces in the place of one subterm.
pub(super) type Splice = (Range<usize>, Vec<Piece>);

/// Returns `None` if two of them overlap.
pub(super) fn spliced<'s>(pieces: &[Piece], splices: impl Iterator<Item = &'s Splice>) -> Option<Vec<Piece>> {
    let mut splices: Vec<&Splice> = splices.collect();
    splices.sort_by_key(|(place, _)| place.start);
    let (mut changed, mut done) = (Vec::new(), 0);
    for (place, new) in splices {
        changed.extend(pieces.get(done..place.start)?);
        changed.extend(new);
        done = place.end;
    }
    changed.extend(&pieces[done..]);
    Some(changed)
}

/// What may stand for a subterm.
#[derive(Clone)]
pub(super) enum Simpler {
    /// Its own subterm that starts so many pieces in.
    Part(usize),
    Other(Vec<Piece>),
}

impl Simpler {
    pub fn pieces<'p>(&'p self, old: &'p [Piece]) -> &'p [Piece] {
        match self {
            Self::Part(offset) => &old[extent(old, *offset)],
            Self::Other(pieces) => pieces,
        }
    }
}

/// All that might stand for `old`, with the smallest and simplest first.
pub(super) fn simpler(old: &[Piece]) -> Vec<Simpler> {
    let mut candidates = least_and_parts(old, usize::MAX);
    candidates.extend(inlinings(old).into_iter().map(Simpler::Other));
    candidates.sort_by_key(|it| it.pieces(old).len());
    for nearest in least_and_parts(old, 1) {
        candidates.extend(with_a_leaf_open(nearest.pieces(old)).into_iter().map(Simpler::Other));
    }
    candidates
}

/// A hole or a number nearer to 0, and the subterms of its own type that have fewer than `levels` such terms between.
pub(super) fn least_and_parts(old: &[Piece], levels: usize) -> Vec<Simpler> {
    let ty = old[0].ty;
    if let Symbol::Value(value) = old[0].symbol {
        let Some(int) = value.as_int().filter(|&int| int != 0) else { return Vec::new() };
        let number = |int: i64| Simpler::Other(vec![Piece { symbol: Symbol::Value(Word::int(int)), ty }]);
        return [0, int / 2, int - int.signum()].map(number).into();
    }
    let mut candidates = Vec::from_iter((old.len() > 1).then(|| Simpler::Other(vec![hole(ty)])));
    // Where the subterms around the one at hand end.
    let mut ends: Vec<usize> = Vec::new();
    for at in (1..old.len()).filter(|&at| old[at].ty == ty) {
        ends.retain(|&end| end > at);
        if ends.len() < levels {
            candidates.push(Simpler::Part(at));
        }
        ends.push(extent(old, at).end);
    }
    candidates
}

/// `term` with a hole for one of its small subterms, such as `unit` or `lam(x\var(x))`, in each way. That lets it take on
/// the type of the term around it.
fn with_a_leaf_open(term: &[Piece]) -> Vec<Vec<Piece>> {
    let ty = term[0].ty;
    let (mut found, mut at) = (Vec::new(), 1);
    while at < term.len() && found.len() < MAX_LEAVES {
        let place = extent(term, at);
        let is_leaf = term[at].ty == ty && term[at].symbol != Symbol::Hole && place.len() <= MAX_LEAF_PIECES;
        found.extend(is_leaf.then(|| [&term[..at], &[hole(ty)], &term[place.end..]].concat()));
        at = if is_leaf { place.end } else { at + 1 };
    }
    found
}

/// The bodies of the outermost binders of `old`, with a term from beside the binder, or a hole, for each use of it.
fn inlinings(old: &[Piece]) -> Vec<Vec<Piece>> {
    let mut found = Vec::new();
    let mut at = 1;
    while at < old.len() {
        let Symbol::Binder(label) = old[at].symbol else {
            at += 1;
            continue;
        };
        let binding = extent(old, at);
        at = binding.end;
        let body = &old[binding.start + 1..binding.end];
        // A use is a constructor around the name alone, such as `var(x)`.
        let is_use = |&at: &usize| body[at].parts() == 1 && body[at + 1].symbol == Symbol::Name(label);
        let uses: Vec<usize> = (0..body.len()).filter(is_use).collect();
        let Some(ty) = uses.first().map(|&first| body[first].ty).filter(|_| body[0].ty == old[0].ty) else { continue };
        let beside = (1..old.len()).filter(|&at| old[at].ty == ty).map(|at| extent(old, at));
        let beside = beside.filter(|place| place.end <= binding.start || place.start >= binding.end);
        for value in beside.map(|place| old[place].to_vec()).chain([vec![hole(ty)]]) {
            let own = uses.iter().filter(|&&at| body[at].ty == ty);
            let splices: Vec<Splice> = own.map(|&at| (at..at + 2, value.clone())).collect();
            found.extend(spliced(body, splices.iter()));
        }
    }
    found
}

/// The arguments of the outermost constructor of `term`.
fn arguments(term: &[Piece]) -> Vec<&[Piece]> {
    terms(&term[1..]).collect()
}

/// `old` with one constructor in place of its own and that of one argument, around all that those two held.
pub(super) fn regroupings(old: &[Piece], module: &Module) -> Vec<Vec<Piece>> {
    let ty = old[0].ty;
    let outer = arguments(old);
    let mut found = Vec::new();
    for (position, inner) in outer.iter().enumerate().filter(|(_, it)| matches!(it[0].symbol, Symbol::Constructor(_))) {
        let held = [&outer[..position], &arguments(inner), &outer[position + 1..]].concat();
        let constructors = module.types[ty.index()].shape.constructors().map(|id| &module.constructors[id as usize]);
        for constructor in constructors.filter(|it| it.fields.len() == held.len()) {
            let mut left = held.clone();
            let mut new = vec![Piece { symbol: Symbol::Constructor(constructor.functor), ty }];
            for &field in &constructor.fields {
                let Some(first) = left.iter().position(|term| term[0].ty == field) else { break };
                new.extend(left.remove(first));
            }
            found.extend(left.is_empty().then_some(new));
        }
    }
    found
}

/// The place in `other` that the same path leads to as to `at` in `term`, if the two are alike along it.
fn counterpart(term: &[Piece], at: usize, other: &[Piece]) -> Option<usize> {
    let (mut here, mut there) = (0, 0);
    while here < at {
        if term[here] != other[there] {
            return None;
        }
        (here, there) = (here + 1, there + 1);
        while extent(term, here).end <= at {
            (here, there) = (extent(term, here).end, extent(other, there).end);
        }
    }
    (term[here].ty == other[there].ty).then_some(there)
}

/// The change of the subterm at `at` to `new`, with the same change in each other parameter that has such a place.
/// `ranges` has that of each parameter.
pub(super) fn in_lockstep(pieces: &[Piece], ranges: &[Range<usize>], at: usize, new: &Simpler) -> Vec<Splice> {
    let old = &pieces[extent(pieces, at)];
    let Some(own) = ranges.iter().find(|term| term.contains(&at)) else { return Vec::new() };
    let change = |other: &Range<usize>| {
        let place =
            extent(pieces, other.start + counterpart(&pieces[own.clone()], at - own.start, &pieces[other.clone()])?);
        let twin = &pieces[place.clone()];
        let new = match *new {
            Simpler::Part(offset) => &twin[extent(twin, counterpart(old, offset, twin)?)],
            Simpler::Other(ref new) => new,
        };
        Some((place, new.to_vec()))
    };
    ranges.iter().filter_map(change).collect()
}

/// The change of the subterm at `at` to `new`, wherever that subterm stands.
pub(super) fn in_every_copy(pieces: &[Piece], at: usize, new: &Simpler) -> Vec<Splice> {
    let old = &pieces[extent(pieces, at)];
    let copies = (0..pieces.len()).filter(|&start| pieces[start..].starts_with(old));
    copies.map(|start| (start..start + old.len(), new.pieces(old).to_vec())).collect()
}
