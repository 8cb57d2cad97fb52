//! The instructions that call on the generator. Each is followed by a `Restore` of the live
//! registers, which it either skips or returns through.

use super::Entry;
use crate::instr::{Address, Instr, Reg, stub};
use crate::machine::{ClauseNames, Machine};
use crate::module::{Shape, SiteId, TypeId};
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
        // In a hypothesis the bound is part of what a case is. Elsewhere it cuts a proof short.
        if !self.is_deriving_outside_trials() && !holes.iter().all(|&(_, ty)| self.is_enumerated_whole(ty)) {
            self.run_out();
        }
        let Some(survey) = self.survey(&holes) else { return stub::FAIL };
        self.save_live_registers(pc);
        if self.fill_list(survey.0) { pc + 1 } else { stub::FAIL }
    }

    fn is_enumerated_whole(&self, ty: TypeId) -> bool {
        match self.module.types[ty.index()].shape {
            Shape::Name { .. } => true,
            Shape::Data { .. } if !self.generator.has_variables[ty.index()] => {
                self.generator.alternatives[ty.index()].iter().all(|it| it.functor.arity() == 0)
            }
            _ => false,
        }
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
