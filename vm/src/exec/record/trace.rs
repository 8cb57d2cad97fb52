//! A record of the `note` instructions that have run, for explaining a result.
//!
//! Each event points at the one before it on its branch, so together they are the search tree.

use crate::bytecode::{Reg, Word};
use crate::exec::Machine;
use crate::store::{Terms, cell};
use crate::support::{Few, Set};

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
    pub(crate) fn record(&mut self, recording: Recording) {
        // Events hold words of the heap.
        self.store.pin_heap(true);
        let (events, tested) = (Vec::new(), Set::default());
        self.records.trace = Some(Box::new(Trace { recording, events, tested, is_full: false, nodes_left: MAX_NODES }));
    }

    pub(crate) fn trace(&self) -> Option<&Trace> {
        self.records.trace.as_deref()
    }

    pub(crate) fn records_every_branch(&self) -> bool {
        self.trace().is_some_and(|trace| trace.recording == Recording::Tree)
    }

    /// Records nothing until the result is given to `resume_recording`.
    pub(crate) fn suspend_recording(&mut self) -> Option<Box<Trace>> {
        self.records.trace.take()
    }

    pub(crate) fn resume_recording(&mut self, trace: Option<Box<Trace>>) {
        self.records.trace = trace;
    }

    /// Ends the recording, and gives its events.
    pub(crate) fn take_events(&mut self) -> Vec<Event> {
        let length = self.store.state(cell::EVENT);
        self.store.set_state(cell::EVENT, 0);
        self.store.pin_heap(false);
        let Some(mut trace) = self.records.trace.take() else { return Vec::new() };
        if trace.recording == Recording::Branch {
            trace.events.truncate(length);
        }
        trace.events
    }

    pub(crate) fn block_note(&mut self, note: u32, is_blocked: bool) {
        let blocked = &mut self.records.blocked;
        blocked.resize(blocked.len().max(note as usize + 1), false);
        blocked[note as usize] = is_blocked;
    }

    /// Returns `false` if the note is blocked.
    pub(in crate::exec) fn note(&mut self, note: u32, regs: &[Reg]) -> bool {
        if self.records.blocked.get(note as usize) == Some(&true) {
            self.records.times_blocked += 1;
            return false;
        }
        self.add_event(note, regs);
        true
    }

    fn add_event(&mut self, note: u32, regs: &[Reg]) {
        let Some(mut trace) = self.records.trace.take() else { return };
        let previous = self.store.state(cell::EVENT);
        if trace.recording == Recording::Branch {
            trace.events.truncate(previous);
        }
        trace.is_full |= trace.events.len() >= MAX_EVENTS;
        if !trace.is_full {
            let words: Few<Word> = regs.iter().map(|&reg| self.store.reg(reg)).collect();
            let mut terms = None;
            if trace.recording == Recording::Tree && trace.nodes_left > 0 {
                terms = self.store.export(&words);
                trace.nodes_left = terms.as_ref().map_or(0, |terms| trace.nodes_left.saturating_sub(terms.nodes.len()));
            }
            trace.events.push(Event {
                note,
                previous,
                words,
                terms,
                heap_top: self.store.heap.top,
                has_budget: self.store.meter.clause_budget > 0,
            });
            if self.store.state(cell::TRIAL) != 0 {
                trace.tested.insert(note);
            }
            self.store.set_state(cell::EVENT, trace.events.len());
        }
        self.records.trace = Some(trace);
    }
}
