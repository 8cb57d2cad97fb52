//! Tests on terms that bind nothing.
//!
//! Each gives `None` where the answer depends on an open variable, a parameter or a function, or where the terms are
//! too large for it. Its caller then leaves the goal to unification.

use crate::bytecode::{Tag, Word};
use crate::limits::WALK_DEPTH;
use crate::store::Store;

/// Shared subterms can make a walk exponential, and this one remembers nothing.
const MAX_NODES: u32 = 1 << 18;

pub(crate) struct Inspection<'i, 'm> {
    store: &'i mut Store<'m>,
    nodes: u32,
}

fn is_binder(term: Word) -> bool {
    term.low() == Tag::Abstraction as u32
}

impl<'i, 'm> Inspection<'i, 'm> {
    pub fn new(store: &'i mut Store<'m>) -> Self {
        Self { store, nodes: 0 }
    }

    /// The compound terms that it has gone into.
    pub fn nodes(&self) -> u32 {
        self.nodes
    }

    pub fn are_equal(&mut self, left: Word, right: Word) -> Option<bool> {
        self.equal_at(left, right, 0)
    }

    /// `name` must be a name.
    pub fn is_fresh(&mut self, name: Word, term: Word) -> Option<bool> {
        self.fresh_at(name, term, 0)
    }

    /// Whether it is seen to have no open variable or parameter.
    pub fn is_ground(&mut self, term: Word) -> bool {
        self.ground_at(term, 0).is_some()
    }

    #[inline(always)]
    fn count_node(&mut self, depth: u32) -> Option<()> {
        self.nodes += 1;
        (self.nodes < MAX_NODES && depth < WALK_DEPTH && self.store.meter.halt.is_none()).then_some(())
    }

    fn equal_at(&mut self, mut left: Word, mut right: Word, depth: u32) -> Option<bool> {
        loop {
            (left, right) = (self.store.resolve(left), self.store.resolve(right));
            if left == right {
                return Some(true);
            }
            match (left.tag(), right.tag()) {
                (Tag::Struct, Tag::Struct) if left.low() == right.low() => {
                    self.count_node(depth)?;
                    let last = left.functor().arity() - 1;
                    for offset in 0..last {
                        let [mine, theirs] = [left, right].map(|term| self.store.heap.get(term.index() + offset));
                        if !self.equal_at(mine, theirs, depth + 1)? {
                            return Some(false);
                        }
                    }
                    [left, right] = [left, right].map(|term| self.store.heap.get(term.index() + last));
                }
                (Tag::Abstraction, Tag::Abstraction) if is_binder(left) && is_binder(right) => {
                    self.count_node(depth)?;
                    let (binder, body) = self.store.heap.cells.pair(left);
                    if !self.fresh_at(binder, right, depth + 1)? {
                        return Some(false);
                    }
                    (left, right) = (body, self.store.renamed_body(right, binder));
                }
                (Tag::Struct, Tag::Struct) | (Tag::Name, Tag::Name) | (Tag::Int, Tag::Int) | (Tag::Char, Tag::Char) => {
                    return Some(false);
                }
                _ => return None,
            }
        }
    }

    fn fresh_at(&mut self, mut name: Word, mut term: Word, depth: u32) -> Option<bool> {
        while !name.postdates(term) {
            term = self.store.deref(term);
            match term.tag() {
                Tag::Name => return Some(term != name),
                Tag::Int | Tag::Char => break,
                Tag::Struct if term.index() == 0 || term.functor().is_nameless() => break,
                Tag::Struct => {
                    self.count_node(depth)?;
                    let last = term.index() + term.functor().arity() - 1;
                    for field in term.index()..last {
                        if !self.fresh_at(name, self.store.heap.get(field), depth + 1)? {
                            return Some(false);
                        }
                    }
                    term = self.store.heap.get(last);
                }
                Tag::Abstraction => {
                    self.count_node(depth)?;
                    let (binder, body) = self.store.heap.cells.pair(term);
                    if binder == name {
                        break;
                    }
                    term = body;
                }
                Tag::Suspension => {
                    self.count_node(depth)?;
                    let (perm, inner) = self.store.suspension(term);
                    (name, term) = (self.store.preimage(perm, name), inner);
                }
                Tag::Ref | Tag::Parameter => return None,
            }
        }
        Some(true)
    }

    fn ground_at(&mut self, mut term: Word, depth: u32) -> Option<()> {
        loop {
            term = self.store.deref(term);
            let last = match term.tag() {
                Tag::Ref | Tag::Parameter => return None,
                Tag::Struct if term.index() != 0 => {
                    self.count_node(depth)?;
                    let last = term.index() + term.functor().arity() - 1;
                    for field in term.index()..last {
                        self.ground_at(self.store.heap.get(field), depth + 1)?;
                    }
                    last
                }
                Tag::Abstraction | Tag::Suspension => self.count_node(depth).map(|()| term.index() + 1)?,
                Tag::Struct | Tag::Name | Tag::Int | Tag::Char => return Some(()),
            };
            term = self.store.heap.get(last);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::fixture::store;

    #[test]
    fn binders_are_equal_up_to_renaming_and_an_open_variable_decides_nothing() {
        let mut store = store();
        let (a, b, x) = (store.name("a"), store.name("b"), store.variable());
        let (var_a, var_b) = (store.term("var", &[a]), store.term("var", &[b]));
        let (identity_a, identity_b, constant_b) = (store.lam(a, var_a), store.lam(b, var_b), store.lam(a, var_b));
        let open = store.lam(a, x);
        let trail = store.trail.top;
        let mut it = Inspection::new(&mut store);
        let pairs = [(identity_a, identity_b), (identity_b, constant_b), (open, identity_a), (open, open)];
        assert_eq!(pairs.map(|(left, right)| it.are_equal(left, right)), [Some(true), Some(false), None, Some(true)]);
        assert_eq!([identity_b, constant_b, open].map(|term| it.is_fresh(b, term)), [Some(true), Some(false), None]);
        assert_eq!([constant_b, open].map(|term| it.is_ground(term)), [true, false]);
        assert_eq!(store.trail.top, trail);
    }
}
