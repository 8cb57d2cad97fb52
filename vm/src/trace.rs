//! A record of the `note` instructions that have run, for explaining a result.
//!
//! Each event points at the one before it on its branch, so together they are the search tree.

use crate::instr::Reg;
use crate::machine::{Machine, cell};
use crate::support::{Few, Set};
use crate::terms::Terms;
use crate::word::Word;

/// What a whole tree may hold, in events and in the nodes of their terms.
const MAX_EVENTS: usize = 100_000;
const MAX_NODES: usize = 2_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recording {
    /// Only the branch that the last event is on.
    Branch,
    /// Every branch.
    Outline,
    /// Every branch, with each event's terms as they were then.
    Tree,
}

#[derive(Clone)]
pub struct Event {
    pub note: u32,
    /// The number of the event before it, counting from 1. The first on a branch has 0.
    pub previous: usize,
    /// They last while the machine is on the event's branch.
    pub words: Few<Word>,
    pub terms: Option<Terms>,
    /// Names made later have an `identity` of this or more.
    pub heap_top: usize,
    pub has_budget: bool,
}

pub struct Trace {
    recording: Recording,
    pub events: Vec<Event>,
    /// The notes that ran under a `not` or in a condition, where a branch that is dropped still counts.
    pub tested: Set<u32>,
    /// Later events were left out.
    pub is_full: bool,
    nodes_left: usize,
}

impl Machine<'_> {
    /// Records the notes that run until the next `reset`.
    pub fn record(&mut self, recording: Recording) {
        let (events, tested) = Default::default();
        self.trace = Some(Box::new(Trace { recording, events, tested, is_full: false, nodes_left: MAX_NODES }));
    }

    pub fn trace(&self) -> Option<&Trace> {
        self.trace.as_deref()
    }

    /// Ends the recording, and gives its events.
    pub fn take_events(&mut self) -> Vec<Event> {
        let length = self.state(cell::EVENT);
        self.set_state(cell::EVENT, 0);
        let Some(mut trace) = self.trace.take() else { return Vec::new() };
        if trace.recording == Recording::Branch {
            trace.events.truncate(length);
        }
        trace.events
    }

    /// The number of the last event on the branch at hand.
    pub fn last_event(&self) -> usize {
        self.state(cell::EVENT)
    }

    pub(crate) fn note(&mut self, note: u32, regs: &[Reg]) {
        let Some(mut trace) = self.trace.take() else { return };
        let previous = self.state(cell::EVENT);
        if trace.recording == Recording::Branch {
            trace.events.truncate(previous);
        }
        trace.is_full |= trace.events.len() >= MAX_EVENTS;
        if !trace.is_full {
            let words: Few<Word> = regs.iter().map(|&reg| self.reg(reg)).collect();
            let is_copied = trace.recording == Recording::Tree && trace.nodes_left > 0;
            let terms = is_copied.then(|| self.export(&words)).flatten();
            if is_copied {
                trace.nodes_left =
                    trace.nodes_left.saturating_sub(terms.as_ref().map_or(usize::MAX, |it| it.nodes.len()));
            }
            trace.events.push(Event {
                note,
                previous,
                words,
                terms,
                heap_top: self.heap.top,
                has_budget: self.budget > 0,
            });
            trace.tested.extend((self.state(cell::TRIAL) != 0).then_some(note));
            self.set_state(cell::EVENT, trace.events.len());
        }
        self.trace = Some(trace);
    }
}
