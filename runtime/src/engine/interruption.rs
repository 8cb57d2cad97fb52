//! What ends a search early. It travels as the error of a `Result`, so that `?` unwinds the search.

use gainsay_vm::Halt;

use super::case::Witness;
use super::stop::SearchError;

pub(crate) enum Interruption {
    /// It has been replayed.
    Counterexample(Box<Witness>),
    /// The solver stopped. Some callers expect that, as when they have set a step limit.
    Halted(Halt),
    /// Boxed, since every step of the search returns one of these.
    Failed(Box<SearchError>),
}

impl Interruption {
    /// Whether it depends on the host and the moment, and not on the place in the search.
    pub fn is_limit(&self) -> bool {
        self.is_external() || matches!(self, Self::Halted(Halt::Memory | Halt::StepLimit))
    }

    /// Whether it comes from outside, so that no other search would get further.
    pub fn is_external(&self) -> bool {
        matches!(self, Self::Halted(halt) if halt.is_external())
    }
}

impl From<Halt> for Interruption {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

impl From<SearchError> for Interruption {
    fn from(error: SearchError) -> Self {
        Self::Failed(Box::new(error))
    }
}
