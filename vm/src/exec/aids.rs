//! What the machine asks of the search that it runs for.

use super::Machine;
use crate::bytecode::{Address, Functor, Reg, SiteId, TableCall, TypeId, Word};
use crate::store::{Store, TypedTerm};

/// The instructions whose effect is a matter of search strategy. The machine calls these, and the layer above it
/// implements them.
///
/// A method that returns an address gives the one to go on from, which is `stub::FAIL` to fail. One that returns
/// `bool` says whether the branch goes on. `pc` is the address of the instruction.
pub(crate) trait Aids {
    // Generating terms.

    /// `Choose`: gives the open variables of `term` each ground value.
    fn choose(&mut self, machine: &mut Machine<'_>, pc: Address, term: TypedTerm, in_queries: bool) -> Address;
    /// `Label`: gives values to the variables that constraints wait for.
    fn label(&mut self, machine: &mut Machine<'_>, pc: Address, term: Option<TypedTerm>) -> Address;
    /// `Split`: gives `variable`, which is a part of `root`, each outermost constructor.
    fn choose_layer(&mut self, machine: &mut Machine<'_>, pc: Address, root: TypedTerm, variable: Word) -> Address;
    /// `ClauseName`: puts a new name in `dst`, and then each existing one but those in `others`.
    fn choose_name(
        &mut self,
        machine: &mut Machine<'_>,
        pc: Address,
        dst: Reg,
        site: SiteId,
        others: &[Reg],
    ) -> Address;
    /// Backtracking has come to a choice point that one of those left.
    fn next_value(&mut self, machine: &mut Machine<'_>) -> bool;
    /// Whether there are names for the hard variables that satisfy their freshness goals. It binds nothing.
    fn can_name_hard_variables(&mut self, machine: &mut Machine<'_>) -> bool;
    /// The constructors of `ty` that have terms, in the order to try them.
    fn constructors(&self, ty: TypeId) -> Vec<Functor>;
    fn is_inhabited(&self, ty: TypeId) -> bool;

    // Probing.

    /// `AllowProbes`: `regs` hold the check's parameters.
    fn note_parameters(&mut self, store: &Store<'_>, regs: &[Reg]);
    /// `Probe`, when its countdown has run out. The first `arity` registers are live.
    fn probe(&mut self, machine: &mut Machine<'_>, arity: usize) -> bool;

    // Sharing a search.

    /// The branch has become a task.
    fn enter_task(&mut self, store: &mut Store<'_>) -> bool;

    // Tables.

    fn table(&mut self, machine: &mut Machine<'_>, call: TableCall) -> Address;

    // Random derivations.

    fn draw(&mut self, machine: &mut Machine<'_>, pc: Address, arity: Reg, chain: u32, clauses: &[Address]) -> Address;
    fn redraw(&mut self, machine: &mut Machine<'_>, arity: Reg, chain: u32, clauses: &[Address]) -> Address;
    fn arrive(&mut self, store: &mut Store<'_>, arity: Reg);
    fn visit(&mut self, machine: &mut Machine<'_>, rule: u32) -> bool;
    fn resume(&mut self, store: &mut Store<'_>) -> Address;
}
