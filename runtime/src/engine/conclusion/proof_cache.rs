//! The conclusions that have held, up to renaming. They are kept from one depth to the next.
//!
//! Each depth meets all the cases of the one before it again, and one case may have many derivations. The cache is
//! consulted only while recent proofs have been slow enough to repay the look.

use gainsay_compiler::{Check, Role};
use gainsay_vm::support::Set;
use gainsay_vm::{Halt, Outcome, PredicateId, Solver, Word};

/// A look in the cache takes about as long as twenty steps, so quicker proofs are just done again.
const MIN_MEAN_STEPS: u64 = 200;
/// For each thread. The cache starts afresh when it is full.
const MAX_BYTES: usize = 8 << 20;
/// Longer keys would seldom be met twice.
const MAX_KEY_WORDS: usize = 256;
/// What the table and the allocator take for an entry, beside its words.
const ENTRY_BYTES: usize = 48;
/// The running mean of steps is over about this many proofs.
const WINDOW: u64 = 16;

#[derive(Default)]
pub(crate) struct ProofCache {
    known: Set<Box<[Word]>>,
    bytes: usize,
    /// `WINDOW` times the mean steps of a proof.
    recent_steps: u64,
    pub hits: u64,
}

impl ProofCache {
    pub fn is_in_use(&self) -> bool {
        self.recent_steps >= WINDOW * MIN_MEAN_STEPS
    }

    /// Runs the pure `conclusion` of `check`, unless it is known to hold.
    #[inline(always)]
    pub fn decide(
        &mut self,
        solver: &mut Solver<'_>,
        check: &Check,
        conclusion: PredicateId,
        arguments: &[Word],
    ) -> Result<Outcome, Halt> {
        let mut key = None;
        // Each thread has its own cache, and above the gate all threads must do the same. A key does not have the
        // constraints that a proof may rest on.
        if self.is_in_use() && !solver.is_above_tasks() && !solver.has_constraints() {
            let read =
                arguments.iter().zip(&check.parameters).filter(|(_, parameter)| parameter.role != Role::Unbounded);
            key = solver.fingerprint(read.map(|(&term, _)| term), MAX_KEY_WORDS);
            if key.as_deref().is_some_and(|key| self.known.contains(key)) {
                self.hits += 1;
                return Ok(Outcome::Holds);
            }
        }
        let before = solver.steps_left();
        let outcome = solver.decide(conclusion, arguments, true)?;
        if outcome == Outcome::Holds {
            self.recent_steps =
                self.recent_steps - self.recent_steps / WINDOW + before.saturating_sub(solver.steps_left());
            if let Some(key) = key {
                self.remember(key);
            }
        }
        Ok(outcome)
    }

    fn remember(&mut self, key: Vec<Word>) {
        if self.bytes > MAX_BYTES {
            self.known = Set::default();
            self.bytes = 0;
        }
        self.bytes += size_of_val(&key[..]) + ENTRY_BYTES;
        self.known.insert(key.into());
    }
}
