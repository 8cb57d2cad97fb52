//! Where the machine has been lately, so that a limit can be laid at some predicate's door.

use super::Machine;
use crate::instr::{Address, Instr};
use crate::module::{ConstructorId, PlaceId, PredicateId};
use crate::support::Map;
use crate::word::Tag;

/// How far into a first argument to look for the constant that it starts with.
const MAX_SPINE: usize = 4;

/// Polls are counted in periods that grow with the run. The last two are about a third of it.
#[derive(Default)]
pub(crate) struct Whereabouts {
    pub polls: u64,
    period_end: u64,
    /// By predicate: the polls that fell on a call of it or a return to it, in this period and in the one before.
    calls: [Map<PredicateId, u32>; 2],
    /// The same for calls, by the constant that the first argument starts with.
    subjects: [Map<(PredicateId, ConstructorId), u32>; 2],
    /// The evaluation or the application that was cut off.
    place: Option<PlaceId>,
    /// Where the predicate that was stopped would have returned to.
    pub resume: Address,
}

impl Whereabouts {
    pub fn note_poll(&mut self) {
        self.polls += 1;
        if self.polls > self.period_end {
            self.period_end = self.polls + self.polls / 4;
            self.calls.swap(0, 1);
            self.calls[0].clear();
            self.subjects.swap(0, 1);
            self.subjects[0].clear();
        }
    }

    pub fn note_call(&mut self, predicate: PredicateId) {
        let count = self.calls[0].entry(predicate).or_default();
        *count = count.saturating_add(1);
    }

    pub fn forget_place(&mut self) {
        self.place = None;
    }
}

impl Machine<'_> {
    /// Passes on the result of the operation at `place`.
    #[inline(always)]
    pub(crate) fn done_at<T>(&mut self, place: PlaceId, result: Option<T>) -> Option<T> {
        if result.is_none() && self.halt.is_some() {
            self.whereabouts.place = Some(place);
        }
        result
    }

    /// Notes a poll on entry to `predicate`.
    pub(super) fn note_entry(&mut self, predicate: PredicateId) {
        self.whereabouts.note_call(predicate);
        if let Some(subject) = self.subject(predicate) {
            let count = self.whereabouts.subjects[0].entry((predicate, subject)).or_default();
            *count = count.saturating_add(1);
        }
    }

    fn subject(&self, predicate: PredicateId) -> Option<ConstructorId> {
        // Only a predicate of the source is sure to have terms for its arguments.
        let is_written = matches!(self.module.code_of(predicate)[0], Instr::Enter { metered: true, .. });
        let has_argument = is_written && self.module.predicates[predicate.index()].arity > 0;
        let mut term = has_argument.then(|| self.deref(self.reg(0)))?;
        for _ in 0..MAX_SPINE {
            match term.tag() {
                Tag::Struct if term.index() == 0 => return Some(term.functor().id()),
                Tag::Struct => term = self.deref(self.heap.get(term.index())),
                _ => break,
            }
        }
        None
    }

    /// The constants that the first argument of `predicate` has started with lately, the commonest first.
    pub fn recent_subjects(&self, predicate: PredicateId) -> Vec<ConstructorId> {
        let mut counts: Map<ConstructorId, u64> = Map::default();
        for (&(_, subject), &count) in self.whereabouts.subjects.iter().flatten().filter(|it| it.0.0 == predicate) {
            *counts.entry(subject).or_default() += u64::from(count);
        }
        let mut subjects: Vec<ConstructorId> = counts.keys().copied().collect();
        subjects.sort_by_key(|subject| (std::cmp::Reverse(counts[subject]), subject.index()));
        subjects
    }

    /// How long it has run since `prepare`, in no exact unit.
    pub fn effort(&self) -> u64 {
        self.whereabouts.polls
    }

    /// The predicate whose operation was cut off, if any, and then those called lately, the busiest first.
    /// If one operation has taken all that time, the last call that has not returned stands in for them.
    pub fn recent_predicates(&self) -> Vec<PredicateId> {
        let Whereabouts { calls: [now, before], place, resume, .. } = &self.whereabouts;
        let count = |predicate| [now, before].map(|calls| u64::from(calls.get(predicate).copied().unwrap_or(0)));
        let mut called: Vec<&PredicateId> = now.keys().chain(before.keys()).collect();
        called.sort_by_key(|&predicate| (std::cmp::Reverse(count(predicate).iter().sum::<u64>()), predicate));
        called.dedup();
        let cut_off = place.and_then(|place| {
            let mut all = (0..self.module.predicates.len() as u32).map(PredicateId);
            all.find(|&predicate| self.module.code_of(predicate).iter().any(|instr| instr.place() == Some(place)))
        });
        let callee = match self.module.code.get((*resume as usize).wrapping_sub(1)) {
            Some(&Instr::Call { predicate }) if called.is_empty() => Some(predicate),
            _ => None,
        };
        cut_off.into_iter().chain(called.into_iter().copied()).chain(callee).collect()
    }
}
