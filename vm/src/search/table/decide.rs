//! Deciding one goal: an exact evaluation looks for its answers, in turns with approximate ones that look for a proof
//! that it has no others.

use super::evaluation::Evaluation;
use super::select::Preference;
use super::{Refutation, TableTuning, certificate, report};
use crate::bytecode::TabledId;
use crate::exec::{Aids, Machine};
use crate::store::{Halt, Store, Variant, cell};

/// Each step of precision doubles the answers of a table, so no memory would hold more.
const MAX_PRECISION: u32 = 24;

/// For the exact evaluation, once some instance of a goal with rigid variables seems to hold.
const LAST_TURNS: u64 = 3;

/// A goal. An answer must hold for every value of its rigid variables, and a failure must be one for every value too.
/// So the exact evaluation takes them for constants, and the approximate one for variables like any other.
pub(super) struct Question {
    pub tabled: TabledId,
    pub call: Variant,
    pub flexible_call: Variant,
}

#[derive(Default)]
pub(super) struct Answers {
    /// It has an answer that binds nothing. The other fields then do not matter.
    pub holds_outright: bool,
    /// Each is true.
    pub found: Vec<Variant>,
    /// Every true instance of the goal is an instance of one of those.
    pub is_complete: bool,
    pub refutation: Option<Refutation>,
}

impl Question {
    pub fn is_closed(&self) -> bool {
        self.call.variables == self.call.rigid_variables()
    }

    /// Works for at most about `effort` steps. With `explains`, a goal that has no answer gets a refutation.
    pub fn decide(
        &self,
        machine: &mut Machine<'_>,
        aids: &mut dyn Aids,
        effort: u64,
        explains: bool,
        tuning: TableTuning,
    ) -> Result<Answers, Halt> {
        let outer = machine.begin_nested();
        let trace = machine.suspend_recording();
        // A `not` in a rule may come to tables again. Halving the budget ends a recursion through it.
        machine.store.meter.conclusion_budget /= 2;
        // Tables work on copies, which have nothing to do with the names and the variables so far.
        machine.store.forget_names();
        for list in [cell::HARD, cell::WATCHED, cell::PREMISES] {
            machine.store.set_state(list, 0);
        }
        let answers = self.take_turns(machine, aids, effort, explains, tuning);
        machine.resume_recording(trace);
        machine.end_nested(outer, false);
        answers
    }

    fn take_turns(
        &self,
        machine: &mut Machine<'_>,
        aids: &mut dyn Aids,
        effort: u64,
        explains: bool,
        tuning: TableTuning,
    ) -> Result<Answers, Halt> {
        let has_rigid = self.call.rigid_variables() > 0;
        let mut end = machine.store.meter.work_left().saturating_sub(effort);
        let mut exact = Evaluation::new(self.tabled, &self.call, None, Preference::Larger, tuning);
        // A goal with rigid variables alone is false if no values of them will do, and it does not matter which would.
        let rough_call = self.flexible_call.hiding(|_| self.is_closed());
        let approximation = |precision, preference| {
            (precision, Evaluation::new(self.tabled, &rough_call, Some(precision), preference, tuning))
        };
        // A chain of steps is often finite from one end and not from the other, so there is one from each.
        let mut approximations = vec![approximation(0, Preference::Forward), approximation(0, Preference::Backward)];
        let mut turn = 0;
        while machine.store.meter.work_left() > end && !(approximations.is_empty() && exact.is_finished()) {
            exact.run(machine, aids, end)?;
            if exact.goal().is_solved {
                return Ok(Answers { holds_outright: true, ..Answers::default() });
            }
            if exact.is_finished() && !exact.has_gaps && !has_rigid {
                return conclude(machine, aids, exact.goal().answers.clone(), &exact, explains);
            }
            // The first gets two turns of three.
            let position = usize::from(turn % 3 == 2 && approximations.len() > 1);
            turn += 1;
            let Some((precision, rough)) = approximations.get_mut(position) else { continue };
            rough.run(machine, aids, end)?;
            if !rough.is_finished() {
                continue;
            }
            let (is_exact, is_whole) = (!rough.is_approximate, !rough.has_gaps);
            if has_rigid && self.is_closed() && rough.goal().is_solved {
                // It may hold for some values only. Splitting a variable is then cheaper than going on for long.
                approximations.clear();
                end = end.max(machine.store.meter.work_left().saturating_sub(LAST_TURNS * tuning.turn));
                continue;
            }
            if is_exact && rough.goal().is_solved {
                return Ok(Answers { holds_outright: true, ..Answers::default() });
            }
            let found = if is_exact { &rough.goal().answers } else { &exact.goal().answers };
            if is_whole && (is_exact || covers(&mut machine.store, found, &rough.goal().answers)) {
                let answers = conclude(machine, aids, found.clone(), rough, explains)?;
                // If their certificate is not accepted, that of more precise tables may be.
                if answers.is_complete || is_exact {
                    return Ok(answers);
                }
            }
            if !is_exact && !has_rigid && *precision < MAX_PRECISION {
                approximations[position] = approximation(*precision + 1, rough.preference);
            } else {
                approximations.remove(position);
            }
        }
        // A turn may have ended just as the steps did.
        if machine.store.meter.work_left() == 0 {
            machine.store.stop(Halt::StepLimit);
        }
        machine.store.running()?;
        Ok(Answers { found: exact.goal().answers.clone(), ..Answers::default() })
    }
}

/// `finished` shows that the goal has no answers but those `found`.
fn conclude(
    machine: &mut Machine<'_>,
    aids: &mut dyn Aids,
    found: Vec<Variant>,
    finished: &Evaluation,
    explains: bool,
) -> Result<Answers, Halt> {
    let is_complete = !machine.confirms_tables || certificate::is_closed(machine, aids, &finished.certificate())?;
    let refutation = if explains && found.is_empty() { report::refutation(&mut machine.store, finished) } else { None };
    Ok(Answers { holds_outright: false, found, is_complete, refutation })
}

/// Whether each of `others` is an instance of one of `answers`.
fn covers(store: &mut Store<'_>, answers: &[Variant], others: &[Variant]) -> bool {
    others.iter().all(|other| {
        store.holds_of_copy(other, |store, terms| {
            answers.contains(other) || answers.iter().any(|answer| store.is_instance(terms, answer))
        })
    })
}
