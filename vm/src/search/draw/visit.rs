//! The derivation on the current branch, as a list of clause uses that each know their caller.

use super::{Delaying, Drawable, Drawer};
use crate::bytecode::{Tag, Word};
use crate::exec::Machine;
use crate::store::{Store, cell};

pub(super) const NOTED_ARGUMENTS: usize = 6;
/// The argument itself, and its first fields.
pub(super) const PLACES_PER_ARGUMENT: usize = 8;

/// A call of one rule. The default is a call from outside.
#[derive(Clone, Copy, Default)]
pub struct Caller {
    /// The number of the calling visit, from 1.
    pub visit: u32,
    /// Which of its calls this is.
    pub premise: u16,
}

/// A call, and what it inherits.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub caller: Caller,
    pub room: i16,
    pub may_delay: bool,
    /// The number of the hypothesis that it is under.
    pub hypothesis: u16,
}

#[derive(Clone, Copy)]
pub struct Visit {
    /// `None` marks where a goal began to wait, or was taken up again.
    pub rule: Option<u32>,
    pub caller: Caller,
    /// It was drawn to give an open argument its value.
    pub is_growing: bool,
    /// The call that follows it: its first premise, if it has any.
    next: Call,
    /// The call that follows all of its premises.
    sequel: Call,
    calls: u16,
}

/// A compound term that is an argument of a visit, or a field of one.
#[derive(Clone, Copy)]
pub struct Operand {
    /// Tells it from the other operands of the visit.
    pub place: usize,
    /// The argument was open when the call was made.
    pub is_result: bool,
    pub is_field: bool,
    /// Tells it from every other term on the current branch.
    pub identity: usize,
}

#[derive(Default)]
pub(super) struct Log {
    /// Those beyond `cell::EVENT` are from branches that have been left.
    visits: Vec<Visit>,
    /// By visit: the first arguments of the call that it answers.
    arguments: Vec<[Word; NOTED_ARGUMENTS]>,
    /// The clause being entered was drawn to give an open argument its value.
    pub is_growing: bool,
    /// The most visits that a branch of the hypotheses has had in this attempt.
    pub longest: u32,
}

/// `term` without the binders and swappings around it.
#[inline(always)]
pub(super) fn unwrapped(store: &Store<'_>, term: Word) -> Word {
    let mut term = store.deref(term);
    while matches!(term.tag(), Tag::Suspension | Tag::Abstraction) {
        term = store.deref(store.heap.get(term.index() + 1));
    }
    term
}

impl Log {
    /// Returns `None` for a visit that only marks where a goal waited.
    #[inline]
    pub fn rule_and_arguments(&self, visit: usize) -> Option<(u32, &[Word; NOTED_ARGUMENTS])> {
        self.visits[visit].rule.zip(self.arguments.get(visit))
    }
}

impl Drawer<'_> {
    /// The derivation so far, each clause before its premises.
    pub fn visits(&self, store: &Store<'_>) -> &[Visit] {
        &self.log.visits[..store.state(cell::EVENT)]
    }

    /// The call that the next visit answers.
    #[inline]
    pub(super) fn next_call(&self, store: &Store<'_>) -> Call {
        let parameters = &self.parameters;
        let outermost = || Call {
            caller: Caller::default(),
            room: parameters.room,
            may_delay: parameters.delaying != Delaying::None,
            hypothesis: 0,
        };
        self.visits(store).last().map_or_else(outermost, |last| last.next)
    }

    /// Whether the next visit answers the recursive premise of a structural rule.
    #[inline]
    pub(super) fn is_under_structural_rule(&self, code: &Drawable, store: &Store<'_>) -> bool {
        let Caller { visit, premise } = self.next_call(store).caller;
        let rule = (visit as usize).checked_sub(1).and_then(|at| self.log.visits[at].rule);
        premise == 0 && rule.is_some_and(|rule| code.rules[rule as usize].is_structural)
    }

    /// The call that comes once `call` has been answered.
    #[inline]
    pub(super) fn call_after(&self, call: Call) -> Call {
        let Caller { visit, premise } = call.caller;
        match (visit as usize).checked_sub(1).map(|at| &self.log.visits[at]) {
            Some(above) if premise + 1 >= above.calls => above.sequel,
            Some(above) if visit == 1 => {
                Call { caller: Caller { visit, premise: premise + 1 }, hypothesis: premise + 1, ..above.next }
            }
            Some(above) => Call { caller: Caller { visit, premise: premise + 1 }, ..above.next },
            None => call,
        }
    }

    /// `inner` is what its own calls inherit, if it has any.
    #[inline]
    pub(super) fn push_visit(
        &mut self,
        store: &mut Store<'_>,
        rule: Option<u32>,
        caller: Caller,
        (calls, inner): (u16, Call),
        sequel: Call,
    ) {
        let count = store.state(cell::EVENT);
        let next =
            if calls > 0 { Call { caller: Caller { visit: count as u32 + 1, premise: 0 }, ..inner } } else { sequel };
        self.log.visits.truncate(count);
        self.log.visits.push(Visit { rule, caller, is_growing: false, next, sequel, calls });
        store.set_state(cell::EVENT, count + 1);
    }

    #[inline]
    pub fn arrive(&mut self, store: &mut Store<'_>, arity: u16) {
        let arguments =
            std::array::from_fn(
                |reg| if reg < arity.into() { store.deref(store.reg(reg as u16)) } else { Word::FALSE },
            );
        let count = store.state(cell::EVENT);
        self.log.arguments.resize(count, arguments);
        self.log.arguments.push(arguments);
        // Visit 1 is the check's own clause, so its premises are the hypotheses.
        if count > 0 && self.next_call(store).caller.visit == 1 {
            self.begin_hypothesis(store);
        }
    }

    pub fn visit(&mut self, machine: &mut Machine<'_>, rule: u32) -> bool {
        let Some(code) = self.running_code(&machine.store) else { return false };
        if !machine.store.count_visit() {
            return false;
        }
        // An attempt goes on for as long as it gets further, and so one that only backtracks is given up early.
        let length = machine.store.state(cell::EVENT) as u32;
        if length > self.log.longest && length <= self.parameters.max_length && machine.store.in_hypotheses {
            self.log.longest = length;
            machine.store.meter.allow_more_visits(self.parameters.visits_per_length);
        }
        let (call, it) = (self.next_call(&machine.store), &code.rules[rule as usize]);
        let is_growing = std::mem::take(&mut self.log.is_growing);
        let room = match (is_growing, it.branches as i16) {
            (false, _) | (_, 0) => call.room,
            // It has built nothing.
            _ if it.is_structural => call.room,
            _ if call.room <= 0 => call.room.saturating_sub(1),
            (true, branches) => (call.room - 1 + machine.random.i16(0..branches)) / branches,
        };
        let may_delay = call.may_delay || self.parameters.delaying == Delaying::All;
        self.push_visit(
            &mut machine.store,
            Some(rule),
            call.caller,
            (it.calls, Call { room, may_delay, ..call }),
            self.call_after(call),
        );
        if let Some(visit) = self.log.visits.last_mut() {
            visit.is_growing = is_growing;
        }
        true
    }

    /// Shows the operands of a visit as they are now. A result that is just an argument handed back is left out.
    #[inline]
    pub fn each_operand(&self, store: &Store<'_>, visit: usize, mut show: impl FnMut(Operand)) {
        let compound =
            |term: Word| Some(unwrapped(store, term)).filter(|it| it.tag() == Tag::Struct && it.index() != 0);
        let Some(arguments) = self.log.arguments.get(visit) else { return };
        for (position, &argument) in arguments.iter().enumerate() {
            let is_result = argument.tag() == Tag::Ref;
            let Some(term) = compound(argument).filter(|term| !is_result || !arguments.contains(term)) else {
                continue;
            };
            let operand =
                Operand { place: position * PLACES_PER_ARGUMENT, is_result, is_field: false, identity: term.index() };
            show(operand);
            for offset in 0..term.functor().arity().min(PLACES_PER_ARGUMENT - 1) {
                if let Some(field) = compound(store.heap.get(term.index() + offset)) {
                    show(Operand {
                        place: operand.place + 1 + offset,
                        is_field: true,
                        identity: field.index(),
                        ..operand
                    });
                }
            }
        }
    }
}
