//! Terms as flat lists of pieces, each before its parts, which are quick to cut up and to build.
//!
//! A sketch has no constraints and shares no variables. Running the hypotheses on it restores both.

use crate::bytecode::{Functor, Origin, Shape, Tag, TypeId, Word};
use crate::store::Store;

/// A name with a label below this refers to the nearest binder with that label. From here on it is a free name.
pub const FIRST_FREE_LABEL: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Hole,
    Constructor(Functor),
    /// An integer or a character.
    Value(Word),
    Binder(u32),
    /// It is a hole if no binder of its type has its label.
    Name(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Piece {
    pub symbol: Symbol,
    pub ty: TypeId,
}

impl Piece {
    #[inline]
    pub fn parts(self) -> usize {
        match self.symbol {
            Symbol::Constructor(functor) => functor.arity(),
            Symbol::Binder(_) => 1,
            Symbol::Hole | Symbol::Value(_) | Symbol::Name(_) => 0,
        }
    }
}

impl Store<'_> {
    pub(crate) fn is_open(&self, term: Word) -> bool {
        self.deref(term).tag() == Tag::Ref
    }

    /// The free names are labelled in order, starting with `given`, and the binders by their level.
    /// Returns `None` if there would be more than `most` pieces.
    pub(crate) fn sketch(&mut self, terms: &[(Word, TypeId)], given: &[Word], most: usize) -> Option<Vec<Piece>> {
        let (module, start) = (self.module, self.checkpoint());
        let (mut pieces, mut free, mut binders) = (Vec::new(), given.to_vec(), Vec::<Word>::new());
        let mut pending: Vec<(Word, TypeId, usize)> = terms.iter().rev().map(|&(term, ty)| (term, ty, 0)).collect();
        while pieces.len() <= most
            && self.meter.halt.is_none()
            && let Some((term, ty, level)) = pending.pop()
        {
            binders.truncate(level);
            let term = self.resolve(term);
            let symbol = match (term.tag(), &module.types[ty.index()].shape) {
                // A variation must not put anything but a bound variable at its head.
                (Tag::Struct, _) if self.is_application(term) => Symbol::Hole,
                (Tag::Struct, _) => {
                    let fields = module.constructors[term.functor().id().index()].fields.iter().enumerate().rev();
                    pending.extend(fields.map(|(offset, &field)| (self.heap.get(term.index() + offset), field, level)));
                    Symbol::Constructor(term.functor())
                }
                (Tag::Abstraction, &Shape::Abstraction { body, .. }) => {
                    let (binder, inner) = self.heap.cells.pair(term);
                    binders.push(binder);
                    pending.push((inner, body, level + 1));
                    Symbol::Binder(level as u32)
                }
                (Tag::Name, _) => Symbol::Name(match binders.iter().rposition(|&binder| binder == term) {
                    Some(level) => level as u32,
                    None => {
                        if !free.contains(&term) {
                            free.push(term);
                        }
                        FIRST_FREE_LABEL + free.iter().take_while(|&&name| name != term).count() as u32
                    }
                }),
                (Tag::Int | Tag::Char, _) => Symbol::Value(term),
                _ => Symbol::Hole,
            };
            pieces.push(Piece { symbol, ty });
        }
        self.rewind(start);
        (pieces.len() <= most && self.meter.halt.is_none()).then_some(pieces)
    }

    /// Puts the terms of a sketch, which have these `types`, in `terms`.
    pub(crate) fn build_sketch(&mut self, pieces: &[Piece], types: &[TypeId], given: &[Word], terms: &mut Vec<Word>) {
        let (module, scope) = (self.module, self.current_scope());
        terms.clear();
        for &ty in types {
            terms.push(self.new_variable(self.scope_for(ty, scope)));
        }
        let mut pending: Vec<(Word, usize)> = terms.iter().rev().map(|&term| (term, 0)).collect();
        let (mut free, mut binders) = ((FIRST_FREE_LABEL..).zip(given.iter().copied()).collect::<Vec<_>>(), Vec::new());
        for piece in pieces {
            let Some((variable, level)) = pending.pop() else { return };
            binders.truncate(level);
            match (piece.symbol, &module.types[piece.ty.index()].shape) {
                (Symbol::Constructor(functor), _) if functor.arity() > 0 => {
                    let first = self.instantiate(variable, functor).index();
                    pending.extend((first..first + functor.arity()).rev().map(|field| (self.heap.get(field), level)));
                }
                (Symbol::Constructor(functor), _) => self.assign(variable, Word::constant(functor)),
                (Symbol::Value(value), _) => self.assign(variable, value),
                (Symbol::Binder(label), &Shape::Abstraction { binder, .. }) => {
                    let name = self.new_name(binder, Origin::Binder);
                    binders.push((label, name));
                    pending.push((self.abstract_over(variable, name, self.abstraction_bits(piece.ty)), level + 1));
                }
                (Symbol::Name(label), shape) => {
                    let fits = |it: &&(u32, Word)| it.0 == label && self.sites[it.1.site().index()].ty == piece.ty;
                    match (binders.iter().rev().chain(&free).find(fits), shape) {
                        (Some(&(_, name)), _) => self.assign(variable, name),
                        (None, &Shape::Name { site }) if label >= FIRST_FREE_LABEL => {
                            let name = self.new_name(site, Origin::Free);
                            free.push((label, name));
                            self.assign(variable, name);
                        }
                        (None, _) => {}
                    }
                }
                _ => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::store::fixture::{TM, store};

    #[test]
    fn a_term_comes_back_from_its_sketch_without_its_sharing() {
        let mut store = store();
        let (a, x) = (store.name("a"), store.variable());
        let (var, shared) = (store.term("var", &[a]), store.term("app", &[x, x]));
        let body = store.term("app", &[var, shared]);
        let lam = store.lam(a, body);
        assert_eq!(store.sketch(&[(lam, TM)], &[], 7), None);
        let pieces = store.sketch(&[(lam, TM)], &[], 8).unwrap();
        let mut terms = Vec::new();
        store.build_sketch(&pieces, &[TM], &[], &mut terms);
        assert_eq!(store.show(&terms), r"lam(n\app(var(n),app(X0,X1)))");
    }
}
