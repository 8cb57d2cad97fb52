//! Hands each request of the machine to the aid that answers it.

use super::draw::Drawer;
use super::generate::Generator;
use super::probe::Prober;
use super::share::Share;
use super::table::{TableTuning, Tabler};
use crate::bytecode::{Address, Functor, Reg, SiteId, TableCall, TypeId, Word};
use crate::exec::{Aids, Machine};
use crate::store::{Store, TypedTerm};

pub(super) struct SearchAids<'m> {
    pub generator: Generator,
    pub drawer: Drawer<'m>,
    pub prober: Prober,
    pub share: Option<Share>,
    pub tabler: Tabler,
    pub table_tuning: TableTuning,
}

impl Aids for SearchAids<'_> {
    fn choose(&mut self, machine: &mut Machine<'_>, pc: Address, term: TypedTerm, in_queries: bool) -> Address {
        self.generator.choose(machine, pc, term, in_queries)
    }

    fn label(&mut self, machine: &mut Machine<'_>, pc: Address, term: Option<TypedTerm>) -> Address {
        self.generator.label(machine, pc, term)
    }

    fn choose_layer(&mut self, machine: &mut Machine<'_>, pc: Address, root: TypedTerm, variable: Word) -> Address {
        self.generator.choose_layer(machine, pc, root, variable)
    }

    fn choose_name(
        &mut self,
        machine: &mut Machine<'_>,
        pc: Address,
        dst: Reg,
        site: SiteId,
        others: &[Reg],
    ) -> Address {
        self.generator.choose_name(machine, pc, dst, site, others)
    }

    fn next_value(&mut self, machine: &mut Machine<'_>) -> bool {
        self.generator.next_value(machine)
    }

    fn can_name_hard_variables(&mut self, machine: &mut Machine<'_>) -> bool {
        self.generator.can_name_hard_variables(machine)
    }

    fn constructors(&self, ty: TypeId) -> Vec<Functor> {
        self.generator.constructors(ty).collect()
    }

    fn is_inhabited(&self, ty: TypeId) -> bool {
        self.generator.is_inhabited(ty)
    }

    fn note_parameters(&mut self, store: &Store<'_>, regs: &[Reg]) {
        self.prober.note_parameters(store, regs);
    }

    fn probe(&mut self, machine: &mut Machine<'_>, arity: usize) -> bool {
        // Machines that share a search probe at different times, but must all meet the same tasks.
        if machine.is_above_tasks() {
            return true;
        }
        let generator = &mut self.generator;
        let mut probe = self.prober.begin(machine, |store, term| generator.least_size(store, term));
        // The conclusion runs with these same aids, so the prober cannot stay borrowed meanwhile.
        probe.try_conclusion(machine, self, arity);
        self.prober.finish(machine, probe)
    }

    fn enter_task(&mut self, store: &mut Store<'_>) -> bool {
        self.share.as_mut().is_none_or(|share| share.enter_task(store))
    }

    fn table(&mut self, machine: &mut Machine<'_>, call: TableCall) -> Address {
        // Rules run with these same aids, so the tabler cannot stay borrowed meanwhile.
        let (mut tabler, tuning) = (std::mem::take(&mut self.tabler), self.table_tuning);
        let next = tabler.call(machine, self, call, tuning);
        self.tabler = tabler;
        next
    }

    fn draw(&mut self, machine: &mut Machine<'_>, pc: Address, arity: Reg, chain: u32, clauses: &[Address]) -> Address {
        self.drawer.draw(machine, pc, arity, chain, clauses)
    }

    fn redraw(&mut self, machine: &mut Machine<'_>, arity: Reg, chain: u32, clauses: &[Address]) -> Address {
        self.drawer.redraw(machine, arity, chain, clauses)
    }

    fn arrive(&mut self, store: &mut Store<'_>, arity: Reg) {
        self.drawer.arrive(store, arity);
    }

    fn visit(&mut self, machine: &mut Machine<'_>, rule: u32) -> bool {
        self.drawer.visit(machine, rule)
    }

    fn resume(&mut self, store: &mut Store<'_>) -> Address {
        self.drawer.resume(store)
    }
}
