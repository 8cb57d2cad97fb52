//! Where the interpreter, a return or a retry can enter a region.

use crate::bytecode::{Address, Instr, Module, PredicateId};

/// They are numbered in this order, from 1.
#[derive(Default)]
pub(super) struct EntryPoints {
    pub starts: Vec<Address>,
    pub returns: Vec<Address>,
    pub retries: Vec<Address>,
    /// By address: its number, or 0. Native code reads this.
    pub numbers: Box<[u16]>,
}

impl EntryPoints {
    pub fn find(module: &Module, predicates: &[PredicateId]) -> Self {
        let mut points = Self::default();
        for predicate in predicates {
            for address in module.predicates[predicate.index()].code.clone() {
                match module.code[address as usize] {
                    // Native code leaves a `Yield` to the interpreter, which must not hand it back.
                    Instr::Enter { .. } if !matches!(module.code[address as usize + 1], Instr::Yield { .. }) => {
                        points.starts.push(address + 1)
                    }
                    Instr::Restore { .. } if !is_skipped(module, address) => points.returns.push(address),
                    Instr::Retry { .. } | Instr::Trust { .. } | Instr::Redraw { .. } => points.retries.push(address),
                    _ => {}
                }
            }
        }
        let mut numbers: Box<[u16]> = vec![0; module.code.len()].into();
        for (address, number) in points.all().zip(1..) {
            numbers[address as usize] = number;
        }
        Self { numbers, ..points }
    }

    pub fn all(&self) -> impl Iterator<Item = Address> {
        self.starts.iter().chain(&self.returns).chain(&self.retries).copied()
    }
}

/// Whether this is the `Restore` of a clause name that native code never has to choose.
pub(super) fn is_skipped(module: &Module, address: Address) -> bool {
    matches!(module.code[address as usize - 1], Instr::ClauseName { loose: false, .. })
}
