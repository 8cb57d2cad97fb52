//! Running a goal again with wider bounds than its depth gives, and a limit on its steps instead.

use super::{Halt, Machine};
use crate::generate::Choices;

/// The bounds on a conclusion, and on a trial in a hypothesis.
#[derive(Clone, Copy)]
pub struct Bounds {
    /// Clause uses along one branch.
    pub budget: i64,
    /// The size of a term that is chosen, and the magnitude of an integer.
    pub reach: u32,
}

impl Bounds {
    pub fn of_depth(depth: u32) -> Self {
        Self { budget: 3 * i64::from(depth) + 10, reach: depth }
    }
}

impl Machine<'_> {
    /// Runs `work` under `bounds`, and undoes it.
    pub fn with_bounds<T>(&mut self, bounds: Bounds, choices: &Choices, work: impl FnOnce(&mut Self) -> T) -> T {
        let (start, rigid) = (self.checkpoint(), self.rigid);
        let budget = std::mem::replace(&mut self.conclusion_budget, bounds.budget);
        let values = std::mem::take(&mut self.generator.values);
        self.set_choices(bounds.reach, choices);
        let result = work(self);
        self.rewind(start);
        (self.conclusion_budget, self.generator.values, self.rigid) = (budget, values, rigid);
        result
    }

    /// Runs `work`, which must undo itself, for at most about `steps`. Returns `None` if those were not enough,
    /// or the memory was not. The machine may then go on.
    ///
    /// # Errors
    /// Returns why the machine stopped for any other reason.
    pub fn within_steps<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<Option<T>, Halt> {
        let outer = self.allowance();
        let allowed = steps.min(outer);
        self.allow(allowed);
        let result = work(self);
        self.allow(outer - self.steps_of(allowed));
        match result {
            Err(halt) if halt == Halt::Memory || (halt == Halt::Allowance && steps < outer) => {
                self.halt = None;
                Ok(None)
            }
            result => result.map(Some),
        }
    }
}
