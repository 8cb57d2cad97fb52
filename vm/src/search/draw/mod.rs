//! Random derivations of a check's hypotheses.
//!
//! They run on a [`Drawable`] copy of the bytecode, in which a call *draws* its clauses in a random, weighted order
//! ([`choose`]), and each clause whose head matches is logged as a [*visit*](visit).
//!
//! An attempt gives each open term some *room*. Take `of(G,M,T)` with `M` open and room 5. While there is room, the
//! recursive rules are likelier. If the rule for application is drawn, its two premises get about 2 each. With no room
//! left the axioms are likelier, and beyond `max_overshoot` they are all that is tried.

mod bindings;
mod choose;
mod delay;
mod drawable;
mod visit;

pub use self::bindings::Binding;
pub use self::choose::DrawTuning;
pub use self::drawable::Drawable;
pub use self::visit::{Caller, Operand, Visit};
use crate::store::Store;

/// How one attempt draws its clauses.
#[derive(Clone, Copy, Default)]
pub struct AttemptParameters {
    /// About how many recursive clauses go into each open term.
    pub room: i16,
    /// How many levels a term may grow beyond its room. A limit lets backtracking out of a hopeless goal.
    pub max_overshoot: i16,
    /// The odds that a recursion which builds nothing goes on.
    pub recursion_odds: u8,
    /// Unless it is 0, it picks some rules to favour and some to leave for last.
    pub bias_seed: u64,
    pub delaying: Delaying,
    /// Each time that the derivation gets longer than it has been, up to `max_length`, it earns this many visits.
    pub visits_per_length: u32,
    pub max_length: u32,
    /// A rule such as subsumption may prove its own premise.
    pub repeats_structural_rules: bool,
}

/// Which of the goals that would give an open term its value wait, and until when. They wait for the rest of their
/// hypothesis, unless it says otherwise.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Delaying {
    #[default]
    None,
    /// Those for the holes of a sketch. What is given then constrains what is drawn.
    Outermost,
    /// All, so that goals about one term build it layer by layer, in step.
    All,
    /// All those of the hypotheses before this one, counted from 0. They wait until it gives their term a constructor,
    /// so that it *steers* them.
    SteeredBy(u16),
}

pub(super) struct Drawer<'m> {
    tuning: DrawTuning,
    code: Option<&'m Drawable>,
    parameters: AttemptParameters,
    log: visit::Log,
    /// Those that wait on the current branch are among those from `cell::RESUMED` to `cell::DELAYED`.
    goals: Vec<delay::Goal>,
    /// The running sums of the weights of a chain.
    sums: [u32; choose::MAX_WEIGHED],
}

impl<'m> Drawer<'m> {
    pub fn new(tuning: DrawTuning) -> Self {
        Self {
            tuning,
            code: None,
            parameters: AttemptParameters::default(),
            log: visit::Log::default(),
            goals: Vec::new(),
            sums: [0; _],
        }
    }

    /// The store must be one for `code`. It draws until its next `reset`.
    pub fn start(&mut self, store: &mut Store<'_>, code: &'m Drawable) {
        assert!(std::ptr::eq(store.module, code.verified().module()));
        self.code = Some(code);
        store.meter.counts_visits = true;
    }

    pub fn begin_attempt(&mut self, parameters: AttemptParameters) {
        self.parameters = parameters;
        self.log.is_growing = false;
        self.log.longest = 0;
    }

    /// The code, during a random derivation.
    #[inline(always)]
    fn running_code(&self, store: &Store<'_>) -> Option<&'m Drawable> {
        if store.meter.counts_visits { self.code } else { None }
    }

    /// The code, where a choice may be random.
    #[inline(always)]
    fn drawing_code(&self, store: &Store<'_>) -> Option<&'m Drawable> {
        if store.is_drawing() { self.code } else { None }
    }
}
