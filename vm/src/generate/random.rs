//! Filling a hole at random, for a machine that draws. The cursor counts the tries.

use super::bound::Filling;
use super::fill::Position;
use super::plan::Values;
use super::{Entry, Survey};
use crate::machine::{Halt, Machine};
use crate::module::{Shape, SiteId, TypeId};
use crate::nominal::Scope;
use crate::word::{Origin, Word};

/// How often backtracking comes back to an integer, a character or a name.
const TRIES: usize = 3;
/// Half of all integers and characters are among the first few, so that they often coincide.
const COMMON_VALUES: usize = 4;

impl Machine<'_> {
    /// Makes the surveyed terms ground in one random way, if a few tries find one.
    ///
    /// # Errors
    /// Returns why the machine stopped early.
    pub fn generate_randomly(&mut self, survey: Survey) -> Result<bool, Halt> {
        self.deriving = true;
        self.generate(survey)
    }

    /// Gives an open variable its outermost form, and returns the list of holes that is left.
    #[inline(never)]
    pub(super) fn draw_hole(&mut self, hole: Word, entry: Entry, at: &mut Position, rest: usize) -> Option<usize> {
        let ty = match entry {
            Entry::Hole(ty) | Entry::Layer(ty) => ty,
            Entry::Loose(site) => return self.draw_name(hole, site, true, *at).then_some(rest),
            Entry::Slack => return Some(rest),
        };
        if self.generator.has_variables[ty.index()]
            && let Filling::Done(rest) = self.draw_bound(hole, ty, at, rest)
        {
            return rest;
        }
        match self.module.types[ty.index()].shape {
            Shape::Data { .. } | Shape::Goals { .. } => self.draw_data(hole, ty, at, rest),
            Shape::Name { site } => self.draw_name(hole, site, false, *at).then_some(rest),
            ref shape @ (Shape::Int | Shape::Char) => {
                self.try_again_later(*at);
                let Values { ints, chars, .. } = &self.generator.values;
                let values = if *shape == Shape::Int { ints } else { chars };
                let among = if self.random.bool() { values.len() } else { values.len().min(COMMON_VALUES) };
                let value = values[self.random.usize(..among)];
                self.assign(hole, value);
                Some(rest)
            }
            Shape::Abstraction { .. } | Shape::Opaque => self.fill_hole(hole, entry, at, rest),
        }
    }

    fn try_again_later(&mut self, at: Position) {
        if at.cursor + 1 < TRIES {
            self.leave_alternative(at, at.cursor + 1);
        }
    }

    fn draw_data(&mut self, hole: Word, ty: TypeId, at: &mut Position, rest: usize) -> Option<usize> {
        at.slack = at.slack.min(self.room().into());
        let alternatives = &self.generator.alternatives[ty.index()];
        let fitting = alternatives.partition_point(|it| it.extra <= at.slack);
        // The larger of two draws keeps a term from ending long before its room does.
        let draws = if at.slack > 2 { 2 } else { 1 };
        let chosen = *alternatives.get((0..draws).map(|_| self.random.usize(..fitting.max(1))).max()?)?;
        at.slack -= chosen.extra;
        self.exert().then(|| self.put_layer(hole, chosen.functor, true, rest))
    }

    fn draw_name(&mut self, hole: Word, site: SiteId, loose: bool, at: Position) -> bool {
        self.try_again_later(at);
        let (scope, goals) = self.split_waiting(Scope::of(hole));
        let candidates: Vec<Word> = self.names().filter(|&name| self.may_stand_for(name, site, scope, loose)).collect();
        // The last try is a new name, which meets the most constraints.
        let is_new = at.cursor + 1 == TRIES || self.random.usize(..if loose { 2 } else { 4 }) == 0;
        let existing = self.random.choice(candidates).filter(|_| !is_new);
        let name = existing.unwrap_or_else(|| self.new_name(site, Origin::Free));
        self.give_name(hole, name, goals)
    }
}
