//! Confirms a counterexample on its ground terms.
//!
//! Replay shares nothing with the search that could be wrong in the same way: it has a machine of
//! its own, no native code, and no trust in the compiler's proofs that a name need not be loose.

use gainsay_compiler::Check;
use gainsay_vm::{ClauseNames, Outcome, Settings, Terms};

use super::Interruption;
use crate::worker::Slot;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Replay {
    Confirmed,
    /// A hypothesis fails, or the conclusion holds.
    Contradicted,
    Undecided,
}

pub(super) struct Replayer<'s, 'p> {
    pub slot: &'s mut Slot<'p>,
    pub check: &'s Check,
    pub settings: Settings,
}

impl Replayer<'_, '_> {
    pub fn replay(&mut self, instance: &Terms, depth: u32) -> Result<Replay, Interruption> {
        let settings = Settings { clause_names: ClauseNames::AllLoose, ..self.settings };
        let machine = self.slot.fresh(settings).map_err(Interruption::Stopped)?;
        machine.set_depth(depth, &self.check.choices);
        let Some(arguments) = machine.import(instance) else { return Ok(Replay::Contradicted) };
        let start = machine.checkpoint();
        if !machine.solve(self.check.confirm, &arguments)? {
            return Ok(Replay::Contradicted);
        }
        machine.rewind(start);
        Ok(match machine.decide(self.check.written.conclusion, &arguments, false)? {
            Outcome::Fails => Replay::Confirmed,
            Outcome::Holds => Replay::Contradicted,
            Outcome::Undecided | Outcome::Stuck(_) => Replay::Undecided,
        })
    }
}
