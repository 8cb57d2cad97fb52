//! The instructions that call on the generator. Each is followed by a `Restore` of the live
//! registers, which it either skips or returns through.

use super::holes::room_for;
use super::{Entry, Generator, HoleList};
use crate::bytecode::{Address, Instr, Reg, Shape, SiteId, TypeId, Word, stub};
use crate::exec::Machine;
use crate::store::{Store, TypedTerm, cell};
use crate::support::deep;

/// What a query may have missed by trying the values of an open variable only up to a size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LeftOut {
    Nothing,
    Answers,
    /// It was under a `not`, a condition or a cut, so an answer that was given may be wrong too.
    Refutations,
}

impl Generator {
    /// Asking starts the record afresh.
    pub fn take_left_out(&mut self) -> LeftOut {
        std::mem::replace(&mut self.left_out, LeftOut::Nothing)
    }

    /// Makes the open variables of `term` ground, each up to the depth, for `not` or `is`.
    pub fn choose(&mut self, machine: &mut Machine<'_>, pc: Address, term: TypedTerm, in_queries: bool) -> Address {
        let mut holes = Vec::new();
        if machine.store.meter.depth.is_some() || in_queries {
            machine.store.holes(&[term], &mut holes);
        }
        if holes.is_empty() {
            return pc + 2;
        }
        if let Some(&(rigid, _)) = holes.iter().find(|&&(hole, _)| machine.store.is_rigid(hole)) {
            machine.store.get_stuck(rigid);
            return stub::FAIL;
        }
        let size = self.size_to_choose(&machine.store);
        let list = self.list_holes_within(&mut machine.store, &holes, size);
        let is_whole = list.is_some()
            && holes
                .iter()
                .all(|&(_, ty)| self.greatest_size(&machine.store, ty).is_some_and(|greatest| greatest <= size.into()));
        self.fill_and_resume(machine, pc, list, is_whole)
    }

    /// Gives `variable`, which is a part of `root`, each outermost constructor that keeps `root` within the depth.
    pub fn choose_layer(&mut self, machine: &mut Machine<'_>, pc: Address, root: TypedTerm, variable: Word) -> Address {
        let size = self.size_to_choose(&machine.store);
        let list = self.list_holes_within(&mut machine.store, &[root], size);
        let room = list.and_then(|list| room_for(&machine.store, list, variable));
        let is_whole = room
            .is_some_and(|(slack, ty)| self.has_room_for_every_layer(&mut machine.store, variable, ty, slack as i64));
        let layer = list.and_then(|list| super::list_layer(&mut machine.store, list, variable));
        self.fill_and_resume(machine, pc, layer, is_whole)
    }

    pub(super) fn size_to_choose(&self, store: &Store<'_>) -> u32 {
        match store.meter.depth {
            Some(depth) if store.is_building_case() => depth,
            _ => self.values.reach,
        }
    }

    /// `is_whole` says that the list of holes leaves no value out.
    pub(super) fn fill_and_resume(
        &mut self,
        machine: &mut Machine<'_>,
        pc: Address,
        list: Option<HoleList>,
        is_whole: bool,
    ) -> Address {
        save_live_registers(&mut machine.store, pc);
        let is_filled = list.is_some_and(|list| self.fill_list(machine, list.0));
        // In a hypothesis, values beyond the bound belong to greater depths. Elsewhere, leaving them out cuts a proof
        // short. That is noted after the first value is given, so that a trial sees if a watched variable got it.
        if !is_whole && machine.store.meter.depth.is_none() {
            // A query has no `undecided`. It goes by the values that it tried, and says so.
            let left_out = if machine.store.state(cell::TRIAL) == 0 { LeftOut::Answers } else { LeftOut::Refutations };
            self.left_out = self.left_out.max(left_out);
        } else if !is_whole && !machine.store.is_building_case() {
            machine.store.note_out_of_budget();
        }
        if is_filled { pc + 1 } else { stub::FAIL }
    }

    fn has_room_for_every_layer(&mut self, store: &mut Store<'_>, hole: Word, ty: TypeId, slack: i64) -> bool {
        let has_layers = !matches!(store.module.types[ty.index()].shape, Shape::Int | Shape::Char | Shape::Opaque);
        has_layers
            && self.alternatives[ty.index()].iter().all(|it| it.extra <= slack)
            && (!self.has_variables[ty.index()] || self.every_head_fits(store, hole, ty, slack))
    }

    /// The size of the largest term of `ty`. It is `None` if there is no largest, or the search cannot list them all.
    pub(super) fn greatest_size(&mut self, store: &Store<'_>, ty: TypeId) -> Option<i64> {
        if let Some(&known) = self.greatest.get(&ty) {
            return known;
        }
        // A type that is met again while this stands is recursive.
        self.greatest.insert(ty, None);
        let module = store.module;
        let greatest = match module.types[ty.index()].shape {
            Shape::Name { .. } => 0,
            _ if self.has_variables[ty.index()] || module.types[ty.index()].application.is_some() => {
                return None;
            }
            Shape::Abstraction { body, .. } => deep(|| self.greatest_size(store, body))?,
            Shape::Data { .. } => {
                let mut greatest = 0;
                for functor in self.constructors(ty).collect::<Vec<_>>() {
                    let constructor = &module.constructors[functor.id().index()];
                    let mut size = i64::from(constructor.size);
                    for &field in &constructor.fields {
                        size = size.saturating_add(deep(|| self.greatest_size(store, field))?);
                    }
                    greatest = greatest.max(size);
                }
                greatest
            }
            _ => return None,
        };
        self.greatest.insert(ty, Some(greatest));
        Some(greatest)
    }

    /// Gives a loose name of a clause each value that differs from the names in `others`. The hole to fill is the
    /// slot of `dst` in the frame, so that restoring the frame loads the name itself.
    pub fn choose_name(
        &mut self,
        machine: &mut Machine<'_>,
        pc: Address,
        dst: Reg,
        site: SiteId,
        others: &[Reg],
    ) -> Address {
        let live = save_live_registers(&mut machine.store, pc);
        let Some(slot) = live.iter().position(|&reg| reg == dst) else { return pc + 1 };
        let variable = Word::pack(machine.store.frame + 1 + slot, machine.store.current_scope().0);
        machine.store.heap.set(variable.index(), variable);
        for &other in others {
            machine.store.deny(machine.store.deref(variable), machine.store.reg(other));
        }
        let list = machine.store.cons(variable, Entry::Loose(site).encode(), 0);
        if self.fill_list(machine, list) { pc + 1 } else { stub::FAIL }
    }
}

/// Pushes a frame that returns to the `Restore` after `pc`, and gives its registers.
fn save_live_registers<'m>(store: &mut Store<'m>, pc: Address) -> &'m [Reg] {
    let live: &[Reg] = match &store.module.code[pc as usize + 1] {
        Instr::Restore { regs } => regs,
        _ => &[],
    };
    store.push_frame(live, pc + 1);
    live
}
