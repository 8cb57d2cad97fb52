//! The instructions that call on the generator. Each is followed by a `Restore` of the live
//! registers, which it either skips or returns through.

use super::{Bounded, Entry, Survey};
use crate::instr::{Address, Instr, Reg, stub};
use crate::machine::{ClauseNames, LeftOut, Machine, cell};
use crate::module::{Shape, SiteId, TypeId};
use crate::support::deep;
use crate::word::{Origin, Word};

impl<'m> Machine<'m> {
    /// Makes the open variables of `term` ground, each up to the depth, for `not` or `is`.
    pub(crate) fn choose(&mut self, pc: Address, term: Word, ty: TypeId, in_queries: bool) -> Address {
        let mut holes = Vec::new();
        if self.depth.is_some() || in_queries {
            self.holes(&[(term, ty)], &mut holes);
        }
        if holes.is_empty() {
            return pc + 2;
        }
        if let Some(&(rigid, _)) = holes.iter().find(|&&(hole, _)| self.is_rigid(hole)) {
            self.get_stuck(rigid);
            return stub::FAIL;
        }
        let size = self.size_to_choose();
        let survey = self.survey_within(&holes, size);
        let is_whole = survey.is_some()
            && holes.iter().all(|&(_, ty)| self.greatest_size(ty).is_some_and(|greatest| greatest <= size.into()));
        self.fill_and_resume(pc, survey, is_whole)
    }

    /// Gives `variable`, which is a part of `root`, each outermost constructor that keeps `root` within the depth.
    pub(crate) fn choose_layer(&mut self, pc: Address, root: Bounded, variable: Word) -> Address {
        let survey = self.survey_within(&[root], self.size_to_choose());
        let room = survey.and_then(|survey| self.room_for(survey, variable));
        let is_whole = room.is_some_and(|(slack, ty)| self.has_room_for_every_layer(variable, ty, slack as i64));
        let layer = survey.and_then(|survey| self.layer(survey, variable));
        self.fill_and_resume(pc, layer, is_whole)
    }

    fn size_to_choose(&self) -> u32 {
        self.depth.filter(|_| self.is_deriving_outside_trials()).unwrap_or(self.generator.values.reach)
    }

    /// `is_whole` says that the survey leaves no value out.
    fn fill_and_resume(&mut self, pc: Address, survey: Option<Survey>, is_whole: bool) -> Address {
        self.save_live_registers(pc);
        let is_filled = survey.is_some_and(|survey| self.fill_list(survey.0));
        // In a hypothesis the bound is part of what a case is. Elsewhere it cuts a proof short. That is noted
        // after the first value is given, so that a trial sees whether it was a watched variable's.
        if !is_whole && self.depth.is_none() {
            // A query has no `undecided`. It goes by the values that it tried, and says so.
            let left_out = if self.state(cell::TRIAL) == 0 { LeftOut::Answers } else { LeftOut::Refutations };
            self.left_out = self.left_out.max(left_out);
        } else if !is_whole && !self.is_deriving_outside_trials() {
            self.run_out();
        }
        if is_filled { pc + 1 } else { stub::FAIL }
    }

    fn has_room_for_every_layer(&mut self, hole: Word, ty: TypeId, slack: i64) -> bool {
        let has_layers = !matches!(self.module.types[ty.index()].shape, Shape::Int | Shape::Char | Shape::Opaque);
        has_layers
            && self.generator.alternatives[ty.index()].iter().all(|it| it.extra <= slack)
            && (!self.generator.has_variables[ty.index()] || self.every_head_fits(hole, ty, slack))
    }

    /// The size of the largest term of `ty`. It is `None` if there is no largest, or the search cannot list them all.
    fn greatest_size(&mut self, ty: TypeId) -> Option<i64> {
        if let Some(&known) = self.generator.greatest.get(&ty) {
            return known;
        }
        // A type that is met again while this stands is recursive.
        self.generator.greatest.insert(ty, None);
        let module = self.module;
        let greatest = match module.types[ty.index()].shape {
            Shape::Name { .. } => 0,
            _ if self.generator.has_variables[ty.index()] || module.types[ty.index()].application.is_some() => {
                return None;
            }
            Shape::Abstraction { body, .. } => deep(|| self.greatest_size(body))?,
            Shape::Data { .. } => {
                let mut greatest = 0;
                for functor in self.generator.constructors(ty).collect::<Vec<_>>() {
                    let constructor = &module.constructors[functor.id().index()];
                    let mut size = i64::from(constructor.size);
                    for &field in &constructor.fields {
                        size = size.saturating_add(deep(|| self.greatest_size(field))?);
                    }
                    greatest = greatest.max(size);
                }
                greatest
            }
            _ => return None,
        };
        self.generator.greatest.insert(ty, Some(greatest));
        Some(greatest)
    }

    /// Gives a name of a clause its value. It differs from the names in `others`.
    pub(crate) fn clause_name(&mut self, pc: Address, dst: Reg, site: SiteId, loose: bool, others: &[Reg]) -> Address {
        let origin = match (self.settings.clause_names, loose) {
            (ClauseNames::New, true) => Origin::Free,
            // The compiler has shown that the name may as well be fresh for the whole call.
            (ClauseNames::New | ClauseNames::Loose, false) => Origin::Scoped,
            (ClauseNames::Loose, true) | (ClauseNames::AllLoose, _) => {
                return self.choose_name(pc, dst, site, others);
            }
        };
        let name = self.new_name(site, origin);
        self.set_reg(dst, name);
        pc + 2
    }

    /// The variable for the name is the register's own slot in the frame, so that restoring the
    /// frame loads the name itself.
    fn choose_name(&mut self, pc: Address, dst: Reg, site: SiteId, others: &[Reg]) -> Address {
        let live = self.save_live_registers(pc);
        let Some(slot) = live.iter().position(|&reg| reg == dst) else { return pc + 1 };
        let variable = Word::pack(self.frame + 1 + slot, self.current_scope().0);
        self.heap.set(variable.index(), variable);
        for &other in others {
            self.deny(self.deref(variable), self.reg(other));
        }
        let list = self.cons(variable, Entry::Loose(site).encode(), 0);
        if self.fill_list(list) { pc + 1 } else { stub::FAIL }
    }

    fn save_live_registers(&mut self, pc: Address) -> &'m [Reg] {
        let live: &[Reg] = match &self.module.code[pc as usize + 1] {
            Instr::Restore { regs } => regs,
            _ => &[],
        };
        self.push_frame(live, pc + 1);
        live
    }
}
