//! Running a conclusion to its end.
//!
//! The budget that a depth gives is enough for most conclusions, and cuts off one that loops. Where it leaves a case
//! undecided, the conclusion runs again with ever wider bounds, until it ends or has taken a set number of steps.

use gainsay_vm::{Bounds, Choices, Halt, Machine, Outcome, PredicateId, Word};

/// The steps that each such case gets at first. A search raises that if it meets one that needs more.
pub(crate) const USUAL_STEPS: u64 = 10_000;
/// The most that it raises them to, at an effort of 1.
pub(super) const MOST_STEPS: u64 = 10_000_000;

/// Each attempt has four times the budget of the one before, so the last has more than any memory holds.
const ATTEMPTS: u32 = 12;
/// Each doubles what it adds to the size of a chosen term, but only up to this.
const MOST_ADDED_REACH: u32 = 64;

/// The bounds of each attempt after the one at `depth`.
pub(super) fn wider_bounds(depth: u32) -> impl Iterator<Item = Bounds> {
    let first = Bounds::of_depth(depth);
    (1..=ATTEMPTS).map(move |attempt| Bounds {
        budget: first.budget << (2 * attempt),
        reach: first.reach.saturating_add(MOST_ADDED_REACH.min(1 << attempt)),
    })
}

/// Whether wider bounds could change the outcome that the machine has just given.
pub(super) fn is_in_doubt(machine: &Machine<'_>, outcome: Outcome) -> bool {
    outcome == Outcome::Undecided || (outcome == Outcome::Holds && machine.has_guessed())
}

/// A conclusion, and the case to run it on.
#[derive(Clone, Copy)]
pub(crate) struct Question<'q> {
    pub goal: PredicateId,
    pub arguments: &'q [Word],
    pub choices: &'q Choices,
}

impl Question<'_> {
    /// Goes on from `outcome`, which the bounds of `depth` gave, for at most about `steps`.
    pub fn pursue(
        self,
        machine: &mut Machine<'_>,
        mut outcome: Outcome,
        depth: u32,
        steps: u64,
    ) -> Result<Outcome, Halt> {
        machine.within_steps(steps, |machine| self.widen(machine, depth, &mut outcome))?;
        Ok(outcome)
    }

    /// The narrowest bounds under which it ends, if they are found within about `steps`.
    pub fn sufficient_bounds(self, machine: &mut Machine<'_>, depth: u32, steps: u64) -> Result<Option<Bounds>, Halt> {
        let found = machine.within_steps(steps, |machine| {
            for bounds in std::iter::once(Bounds::of_depth(depth)).chain(wider_bounds(depth)) {
                let outcome = self.decide_under(bounds, machine)?;
                if !is_in_doubt(machine, outcome) {
                    return Ok(Some(bounds));
                }
            }
            Ok(None)
        });
        Ok(found?.flatten())
    }

    pub fn decide_under(self, bounds: Bounds, machine: &mut Machine<'_>) -> Result<Outcome, Halt> {
        machine.with_bounds(bounds, self.choices, |machine| machine.decide(self.goal, self.arguments, false))
    }

    /// Keeps `outcome` at that of the last attempt to finish. The caller must limit the work.
    pub fn widen(self, machine: &mut Machine<'_>, depth: u32, outcome: &mut Outcome) -> Result<(), Halt> {
        for bounds in wider_bounds(depth) {
            *outcome = self.decide_under(bounds, machine)?;
            if !is_in_doubt(machine, *outcome) {
                break;
            }
        }
        Ok(())
    }
}
