//! Dropping the choice points that can only fail.
//!
//! `f(0,1). f(N,R) :- N > 0, ...` is deterministic, but leaves one behind at 0, and with it all that
//! was live then. So each is tried as far as its clauses' first calls, in the state that it would restore.

use super::survivors::Survivors;
use super::{Floor, STRIDE};
use crate::builtin::arithmetic;
use crate::instr::{Address, EquationsAction, GuardAction, Instr, Reg, stub};
use crate::machine::{CHOICE_CELLS, ClauseNames, Machine, cell};
use crate::nominal::Scope;
use crate::word::{Origin, Word};

impl Machine<'_> {
    /// Returns the cells of the choice stack that stay, or `None` if the machine must stop.
    /// The marks on the heap still have to be told.
    pub(super) fn prune(&mut self, floor: Floor, arity: usize) -> Option<Survivors> {
        let registers: Vec<Word> = (0..arity).map(|reg| self.heap.get(cell::REGISTERS + reg)).collect();
        let mut kept = Survivors::none_between(floor.choices, self.choices.top);
        let (mut end, mut undone) = (self.choices.top, Vec::new());
        self.walk.steps = 0;
        while let Some(arguments) = self.arity_of_choice(end) {
            let first = end - arguments - CHOICE_CELLS;
            // Heads can be costly to match, and this must not take longer than the rest of the collection.
            let is_tried = !self.collector.has_cases && (self.walk.steps as usize) < self.cells_in_use();
            if is_tried {
                self.undo_for_now(self.choices.get(end - 2).low() as usize, &mut undone)?;
            }
            if !(is_tried && self.is_doomed(end, arguments)) {
                (first..end).for_each(|index| _ = kept.insert(index));
            }
            if end / STRIDE != first / STRIDE {
                self.may_go_on()?;
            }
            self.running().ok()?;
            end = first;
        }
        for (entry, word) in (self.trail.top - undone.len()..).zip(undone.into_iter().rev()) {
            self.heap.set(self.trail.get(entry).index(), word);
            self.may_go_on_at(entry)?;
        }
        registers.into_iter().enumerate().for_each(|(reg, word)| self.heap.set(cell::REGISTERS + reg, word));
        kept.count();
        for (to, from) in (floor.choices..).zip(kept.iter()) {
            self.choices.set(to, self.choices.get(from));
            self.may_go_on_at(to)?;
        }
        self.choices.top = kept.moved(self.choices.top);
        Some(kept)
    }

    /// Puts the heap back as it was at this point of the trail. `undone` has what the entries after it overwrote.
    fn undo_for_now(&mut self, to: usize, undone: &mut Vec<Word>) -> Option<()> {
        for entry in (to..self.trail.top - undone.len()).rev() {
            let old = self.trail.get(entry);
            undone.push(self.heap.get(old.index()));
            self.heap.set(old.index(), old);
            self.may_go_on_at(entry)?;
        }
        Some(())
    }

    fn is_doomed(&mut self, end: usize, arity: usize) -> bool {
        let module = self.module;
        for link in &module.code[self.choices.get(end - 1).low() as usize..] {
            let (Instr::Retry { clause, .. } | Instr::Trust { clause, .. }) = *link else { break };
            for argument in 0..arity {
                self.heap.set(cell::REGISTERS + argument, self.choices.get(end - CHOICE_CELLS - 1 - argument));
            }
            let start = self.checkpoint();
            let fails = std::iter::successors(Some(clause), |&pc| self.try_out(pc)).last() == Some(stub::FAIL);
            self.rewind(start);
            if !fails || matches!(link, Instr::Trust { .. }) {
                return fails;
            }
        }
        false
    }

    /// Carries out an instruction that does nothing but bind, build or fail, and returns the next address.
    fn try_out(&mut self, pc: Address) -> Option<Address> {
        self.walk.steps = self.walk.steps.saturating_add(1);
        let holds = match self.module.code[pc as usize] {
            _ if pc == stub::FAIL => return None,
            Instr::Fail => false,
            Instr::GetConst { src, value } => self.get_const(self.reg(src), value),
            Instr::Unify { left, right } | Instr::GetName { src: left, name: right } => {
                self.unify(self.reg(left), self.reg(right))
            }
            Instr::Concrete { dst, src, name } => self.get_body(dst, src, name),
            Instr::FreshTerm { name, term } => self.fresh_term(self.reg(name), self.reg(term)),
            Instr::FreshVar { var, term, ty, both_names } => {
                self.fresh_var(self.reg(var), self.reg(term), ty, both_names)
            }
            Instr::GetStruct { .. }
            | Instr::FreshName { .. }
            | Instr::PutStruct { .. }
            | Instr::PutAbs { .. }
            | Instr::Swap { .. }
            | Instr::Mark { .. } => return Some(self.execute(pc)),
            Instr::ClauseName { .. } if self.settings.clause_names == ClauseNames::New => {
                return Some(self.execute(pc));
            }
            Instr::Choose { in_queries: false, .. } => return Some(pc + 2),
            Instr::Guard { action: GuardAction::CutTrial, .. } | Instr::Refuel => true,
            Instr::Equations { action: EquationsAction::Wake } if self.state(cell::EQUATIONS) == 0 => true,
            ref other => {
                let (dst, value) = self.value_of(other)?;
                self.set_reg(dst, value);
                true
            }
        };
        Some(if holds { pc + 1 } else { stub::FAIL })
    }

    /// The register that an instruction writes, and what, if it cannot go wrong.
    fn value_of(&mut self, instr: &Instr) -> Option<(Reg, Word)> {
        Some(match *instr {
            Instr::Move { dst, src } => (dst, self.reg(src)),
            Instr::PutConst { dst, value } => (dst, value),
            Instr::PutVar { dst, nameless } => {
                (dst, self.new_variable(if nameless { Scope::NAMELESS } else { self.current_scope() }))
            }
            Instr::NewName { dst, site } => (dst, self.new_name(site, Origin::Scoped)),
            Instr::Arith { operation, dst, left, right, .. } => {
                let [left, right] = [left, right].map(|reg| self.deref(self.reg(reg)).as_int());
                (dst, arithmetic(operation, left?, right?).ok()?)
            }
            _ => return None,
        })
    }
}
