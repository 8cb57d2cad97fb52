//! The machine: it runs bytecode on a [`Store`], interpreted or as native code.
//!
//! It never decides how to search. Where an instruction needs a value chosen, a clause drawn or a branch probed, the
//! machine asks the [`Aids`] that its caller has passed in. Interpreted and native code leave the store in the same
//! state at every call, return and retry, so either can take over from the other there.
//!
//! | module | job |
//! |---|---|
//! | [`goal`] | running a goal: for its answers, or to decide it |
//! | [`nested`] | running goals in the middle of an instruction |
//! | [`interpreter`], `jit` | the two ways to run instructions |
//! | [`native`] | choosing between those, and sharing native code |
//! | [`aids`], [`metering`] | what the machine asks of a search, and the counts that say when |
//! | [`guard`], [`split`], [`cases`] | cuts, conditions and `not`; case analysis; `forall*` |
//! | [`builtin`], [`quantified`] | the operations of `is`; instances of a formula that is a term |
//! | [`constrain`] | the instructions that make constraints |
//! | [`collect`] | dropping dead choice points, and calling the collector |
//! | [`record`] | traces, profiles, and where the time has gone |

mod aids;
mod builtin;
mod cases;
mod collect;
mod constrain;
mod goal;
mod guard;
mod interpreter;
#[cfg(feature = "jit")]
mod jit;
mod metering;
mod native;
mod nested;
mod quantified;
mod record;
mod split;

pub(crate) use self::aids::Aids;
pub use self::goal::Outcome;
pub(crate) use self::metering::PROBE_LEVELS;
pub use self::native::{Executable, JitMode, JitTuning};
pub(crate) use self::nested::Ending;
pub use self::record::{Event, Recording, Trace, Usage};
use crate::bytecode::{PredicateId, Word};
use crate::store::{Limits, Store};

/// What a name written in a clause stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseNames {
    /// A new name.
    New,
    /// A new name and, where the compiler marked it loose, each existing one.
    Loose,
    /// A new name and each existing one, whatever the compiler concluded. Interpreter only.
    AllLoose,
}

/// What holds for one query or one check.
#[derive(Clone, Copy)]
pub struct Settings {
    pub clause_names: ClauseNames,
    /// A `forall*` may split its cases, and not only try the generic proof.
    pub splits_cases: bool,
    /// Tables are taken to be complete only once a second, simpler procedure has confirmed it.
    pub confirms_tables: bool,
    pub seed: u64,
    pub deadline: Option<std::time::Instant>,
    pub interrupt: &'static std::sync::atomic::AtomicBool,
}

pub(crate) struct Machine<'m> {
    pub store: Store<'m>,
    /// The terms that the last answer yielded.
    pub yielded: Vec<Word>,
    /// The function `random` and the random search share one sequence, so that one seed gives both.
    pub random: fastrand::Rng,
    pub probes: metering::ProbeCountdowns,
    pub guesses: guard::Guesses,
    pub records: record::Records,
    pub confirms_tables: bool,
    clause_names: ClauseNames,
    cases: cases::CaseAnalysis,
    code: interpreter::Code,
    #[cfg(feature = "jit")]
    jit: Option<Box<jit::Jit>>,
    #[cfg(feature = "jit")]
    direct: jit::Run,
}

impl<'m> Machine<'m> {
    /// Makes a machine that may use `memory` bytes. Returns `None` if the system refuses memory.
    pub fn new(executable: &Executable<'m>, memory: usize) -> Option<Self> {
        let verified = executable.verified();
        Some(Self {
            store: Store::new(verified, memory)?,
            yielded: Vec::new(),
            random: fastrand::Rng::with_seed(0),
            probes: metering::ProbeCountdowns::NEVER,
            guesses: guard::Guesses::default(),
            records: record::Records::default(),
            confirms_tables: false,
            clause_names: ClauseNames::New,
            cases: cases::CaseAnalysis::new(true),
            code: interpreter::Code::decode(verified.module()),
            #[cfg(feature = "jit")]
            jit: executable.new_jit(),
            #[cfg(feature = "jit")]
            direct: jit::Run::IDLE,
        })
    }

    /// Forgets every term and search. Native code is kept.
    pub fn reset(&mut self, settings: Settings) {
        #[cfg(feature = "jit")]
        assert!(self.jit.is_none() || settings.clause_names != ClauseNames::AllLoose);
        self.store.reset(Limits { deadline: settings.deadline, interrupt: settings.interrupt });
        self.random.seed(settings.seed);
        self.probes = metering::ProbeCountdowns::NEVER;
        self.guesses = guard::Guesses::default();
        self.records.reset();
        self.confirms_tables = settings.confirms_tables;
        self.clause_names = settings.clause_names;
        self.cases = cases::CaseAnalysis::new(settings.splits_cases);
    }

    /// Whether a name in a clause may stand for an existing one.
    pub fn has_loose_names(&self) -> bool {
        self.clause_names != ClauseNames::New
    }

    /// Says which predicates the searches from now on start from, and forgets where earlier ones spent their time.
    #[cfg_attr(not(feature = "jit"), expect(unused_variables))]
    pub fn prepare(&mut self, goals: &[PredicateId]) {
        self.probes = metering::ProbeCountdowns::NEVER;
        self.store.meter.restart_polls();
        self.records.forget_hot_spots();
        #[cfg(feature = "jit")]
        self.prepare_native(goals);
    }
}
