//! The bound variables of λ-terms, as values for a hole under their binders.
//!
//! Each counts 1, as a constructor does. How small a term can be depends on which are in
//! scope, so the generator's own least sizes take them all to be.

use super::Entry;
use super::fill::Position;
use super::least::{applied, constructor_least};
use crate::machine::Machine;
use crate::module::{Shape, TypeId};
use crate::nominal::Scope;
use crate::word::{Functor, Word};

/// A cursor from here on counts the bound variables. Once they are used up it is `CONSTRUCTORS`.
const VARIABLES: usize = 1 << 40;
const CONSTRUCTORS: usize = 1 << 41;

/// A bound variable that gives a term of some type, and by how much that exceeds the type's least.
#[derive(Clone, Copy)]
struct Head {
    name: Word,
    extra: i64,
}

pub(super) enum Filling {
    /// The list of holes that is left, or `None` for no value.
    Done(Option<usize>),
    UseConstructor,
}

impl Machine<'_> {
    fn heads(&mut self, hole: Word, ty: TypeId, slack: i64) -> Vec<Head> {
        let least = &self.generator.least;
        let head = |name: Word| {
            let (target, size) = applied(self.module, self.type_of_name(name), least);
            (target == ty).then(|| Head { name, extra: (size - least[ty.index()]).max(0) })
        };
        let mut heads: Vec<Head> = self.context(hole).into_iter().rev().filter_map(head).collect();
        let all = heads.len();
        heads.retain(|head| head.extra <= slack);
        self.shortfall.bounded |= heads.len() < all;
        heads
    }

    pub(super) fn every_head_fits(&mut self, hole: Word, ty: TypeId, slack: i64) -> bool {
        self.heads(hole, ty, i64::MAX).iter().all(|head| head.extra <= slack)
    }

    fn constructor_fits(&mut self, ty: TypeId, slack: i64) -> bool {
        let first = self.generator.alternatives[ty.index()].first();
        self.shortfall.bounded |= first.is_some_and(|it| it.extra > slack);
        !matches!(self.module.types[ty.index()].shape, Shape::Data { .. }) || first.is_some_and(|it| it.extra <= slack)
    }

    /// Tries each bound variable that a hole may be, the innermost first, before any constructor.
    #[inline(never)]
    pub(super) fn fill_bound(
        &mut self,
        hole: Word,
        (ty, whole): (TypeId, bool),
        at: &mut Position,
        rest: usize,
    ) -> Filling {
        match at.cursor {
            CONSTRUCTORS => at.cursor = 0,
            0 | VARIABLES.. => {
                let (heads, number) = (self.heads(hole, ty, at.slack), at.cursor.saturating_sub(VARIABLES));
                let fits = self.constructor_fits(ty, at.slack);
                match heads.get(number..).unwrap_or_default() {
                    [] if fits => return Filling::UseConstructor,
                    [] => return Filling::Done(None),
                    [_] if fits => self.leave_alternative(*at, CONSTRUCTORS),
                    [_] => {}
                    _ => self.leave_alternative(*at, VARIABLES + number + 1),
                }
                return Filling::Done(self.put_head(hole, heads[number], whole, at, rest));
            }
            _ => {}
        }
        Filling::UseConstructor
    }

    /// The less room there is, the likelier a bound variable.
    pub(super) fn draw_bound(&mut self, hole: Word, ty: TypeId, at: &mut Position, rest: usize) -> Filling {
        let room = at.slack.min(self.room().into()).max(0);
        let (heads, fits) = (self.heads(hole, ty, room), self.constructor_fits(ty, room));
        match self.random.choice(heads) {
            Some(head) if !fits || self.random.i64(0..=room) == 0 => {
                Filling::Done(self.put_head(hole, head, true, at, rest))
            }
            _ if fits => Filling::UseConstructor,
            _ => {
                let smallest = self.smallest_constructor(hole, ty).filter(|_| self.exert());
                Filling::Done(smallest.map(|functor| self.put_layer(hole, functor, true, rest)))
            }
        }
    }

    fn smallest_constructor(&mut self, hole: Word, ty: TypeId) -> Option<Functor> {
        let (module, least) = (self.module, self.least_sizes_at(hole));
        self.generator.constructors(ty).min_by_key(|functor| constructor_least(module, &least, functor.id().0))
    }

    /// By type: the size of the least term that could stand in the place of `hole`.
    pub(super) fn least_sizes_at(&mut self, hole: Word) -> std::sync::Arc<[i64]> {
        let bound = self.context(hole).into_iter().map(|name| self.type_of_name(name)).collect();
        self.generator.contexts.least_sizes(self.module, &bound)
    }

    fn put_head(&mut self, hole: Word, head: Head, whole: bool, at: &mut Position, mut rest: usize) -> Option<usize> {
        let (mut term, mut ty, mut arguments) = (head.name, self.type_of_name(head.name), Vec::new());
        while let Some((binder, result)) = self.function_parts(ty) {
            let argument = self.new_variable(Scope::of(hole));
            arguments.push((argument, self.sites[binder.index()].ty));
            (term, ty) = (self.build(self.module.types[ty.index()].application?.0, &[term, argument]), result);
        }
        self.assign(hole, term);
        for (argument, ty) in arguments.into_iter().rev().filter(|_| whole) {
            rest = self.cons(argument, Entry::Hole(ty).encode(), rest);
        }
        at.slack -= head.extra;
        Some(rest)
    }
}
