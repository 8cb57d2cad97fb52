//! The *state cells*: the first cells of the heap, which hold the state that backtracking must restore.
//!
//! Like an open variable, each holds its own index in its high half, so the one trail restores them too. The value
//! is in the low half. A cell whose value is a heap index needs a role in `collect::layout`.

/// The scope of a new variable, which is also the head of the list of names.
pub const LEVEL: usize = 0;
/// The list of *hard* name variables: those whose freshness goals no new name can satisfy.
pub const HARD: usize = 1;
/// The innermost trial of a cut, a condition or a `not`.
pub const TRIAL: usize = 2;
/// The cell that holds the assumed clauses.
pub const ASSUMED: usize = 3;
/// The list of the variables that stand for every ground term.
pub const WATCHED: usize = 4;
/// How many characters other than literals have been chosen.
pub const CHARACTERS: usize = 5;
/// In a shared search, the clause uses and splits left before this branch becomes a task. It is 0 inside a task.
pub const TASK_DISTANCE: usize = 6;
/// Where the current hypothesis's row starts in the table of probe countdowns.
pub const PROBE_ROW: usize = 7;
/// In a trace, the number of the last event. In a random derivation, that of the last visit.
pub const EVENT: usize = 8;
/// In a random derivation, how many goals have been delayed.
pub const DELAYED: usize = 9;
/// While tables are filled, the list of the premises of the rule at hand. No goal is delayed then, and no garbage is
/// collected.
pub const PREMISES: usize = DELAYED;
/// The delayed goals before this one have all been resumed.
pub const RESUMED: usize = 10;
/// The list of equations that are outside the pattern fragment.
pub const EQUATIONS: usize = 11;
/// Not 0 if this branch has passed a shadowed mark, and so may be right for only some of its instances.
pub const PROVISIONAL: usize = 12;
/// Not 0 if this branch of a hypothesis has passed a tainted mark, and so may be right for none.
pub const PRESUMED: usize = 13;
/// The innermost split whose goal is running.
pub const SPLIT: usize = 14;
/// The version of the constraints, and whether some wait.
pub const CONSTRAINTS: usize = 15;
/// In a random derivation, not 0 once the hypotheses have ended, so that no goal may wait any more.
pub const STEERING_ENDED: usize = 16;
/// The frame that the outermost call returns through.
pub const ROOT_FRAME: usize = 17;
/// The registers follow the state cells.
pub const REGISTERS: usize = 18;
