//! Whether a machine has native code, and the machines that it shares that with.

#[cfg(feature = "jit")]
use std::sync::Arc;

#[cfg(feature = "jit")]
use super::jit::{Jit, Library};
use crate::bytecode::Verified;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JitMode {
    /// Compile the predicates that prove hot.
    Auto,
    /// Compile everything that a search can reach before it starts.
    On,
    Off,
}

/// When `JitMode::Auto` compiles, and how much at once.
#[derive(Clone, Copy)]
pub struct JitTuning {
    /// Compiling starts after this many polls in code that is not native, and `polls_per_instruction` more for each
    /// instruction that would be compiled.
    pub polls_per_region: usize,
    pub polls_per_instruction: usize,
    /// A longer predicate stays interpreted.
    pub max_region_instructions: u16,
    /// Direct code is compiled after at least this many calls in one mode, and this many for each of its steps.
    pub calls_before_direct: usize,
    pub calls_per_direct_step: usize,
    /// Whether another thread could run just now, and not hold up a search. That one then compiles: a region after
    /// just so many polls, and direct code so many times sooner.
    pub has_free_core: fn() -> bool,
    pub polls_on_free_core: usize,
    pub direct_haste_on_free_core: usize,
}

/// A module, with the native code that its machines have compiled. A clone shares that.
#[derive(Clone)]
pub struct Executable<'m> {
    verified: &'m Verified,
    #[cfg(feature = "jit")]
    native: Option<(JitMode, Arc<Library>)>,
}

impl<'m> Executable<'m> {
    #[cfg_attr(not(feature = "jit"), expect(unused_variables))]
    pub fn new(verified: &'m Verified, mode: JitMode, tuning: JitTuning) -> Self {
        Self {
            verified,
            #[cfg(feature = "jit")]
            native: (mode != JitMode::Off).then(|| (mode, Arc::new(Library::new(verified.shared_module(), tuning)))),
        }
    }

    pub fn verified(&self) -> &'m Verified {
        self.verified
    }

    #[cfg(feature = "jit")]
    pub(super) fn new_jit(&self) -> Option<Box<Jit>> {
        self.native.clone().map(|(mode, library)| Box::new(Jit::new(mode, library)))
    }
}
