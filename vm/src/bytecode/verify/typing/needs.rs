//! Which arguments must be names or marks themselves.
//!
//! `Swap` takes two names as they are: an open variable of the right type would not do. Likewise `Guard` takes a mark.
//! If such an operand is an argument, the *need* passes to each caller, and so on until it meets the instruction that
//! made the value.

use crate::bytecode::Address;
use crate::bytecode::verify::{Flaw, FlawKind};

/// An argument of a predicate. They are numbered through the whole module.
pub(super) type Slot = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    Name,
    Mark,
    /// A split is a mark with more to it.
    Split,
    /// Either of those. A guard that cuts needs a plain mark, since a split keeps a height of the choice stack to itself.
    MarkOrSplit,
}

/// Where the value in a register comes from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Made(Need, Address),
    Argument(Slot),
    Other,
}

/// One argument of one call.
struct Passing {
    source: Source,
    call: Address,
    /// The one before it to the same slot.
    previous: Option<u32>,
}

pub(super) struct Needs {
    /// By slot: a bit for each need, and the newest passing to it.
    bits: Vec<u8>,
    newest: Vec<Option<u32>>,
    passings: Vec<Passing>,
    /// The needs that have not reached the callers yet.
    pending: Vec<(Slot, Need)>,
}

impl Needs {
    pub fn new(slots: usize) -> Self {
        Self { bits: vec![0; slots], newest: vec![None; slots], passings: Vec::new(), pending: Vec::new() }
    }

    pub fn has(&self, slot: Slot, need: Need) -> bool {
        self.bits[slot as usize] >> need as u8 & 1 == 1
    }

    pub fn pass(&mut self, source: Source, slot: Slot, call: Address) {
        let previous = self.newest[slot as usize].replace(self.passings.len() as u32);
        self.passings.push(Passing { source, call, previous });
    }

    pub fn require(&mut self, source: Source, need: Need) -> Result<(), FlawKind> {
        match source {
            Source::Made(made, _) if made == need => {}
            Source::Made(Need::Mark | Need::Split, _) if need == Need::MarkOrSplit => {}
            Source::Argument(slot) if self.has(slot, need) => {}
            Source::Argument(slot) => {
                self.bits[slot as usize] |= 1 << need as u8;
                self.pending.push((slot, need));
            }
            Source::Made(..) | Source::Other => return Err(FlawKind::NotANameOrMark),
        }
        Ok(())
    }

    /// Hands every need on to the callers.
    pub fn spread(&mut self) -> Result<(), Flaw> {
        while let Some((slot, need)) = self.pending.pop() {
            let mut next = self.newest[slot as usize];
            while let Some(number) = next {
                let Passing { source, call, previous } = self.passings[number as usize];
                self.require(source, need).map_err(|kind| Flaw { address: call, kind })?;
                next = previous;
            }
        }
        Ok(())
    }
}
