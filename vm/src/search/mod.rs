//! The aids to a search, and the [`Solver`] that joins them to a machine.
//!
//! Each aid keeps its state to itself, and none knows another. The numbers that tune them come from the caller, as a
//! [`Tuning`]. Which goals to run, to what depth and in what order is the caller's business too.
//!
//! | module | aid |
//! |---|---|
//! | [`generate`] | gives open variables ground values: each in turn, or one at random |
//! | [`draw`] | tries the clauses of a hypothesis in a random order |
//! | [`probe`] | drops a branch whose case is too large already, or whose conclusion holds already |
//! | [`share`] | divides one search between machines |
//! | [`table`] | decides a goal on which a depth-first search may not end |

mod aids;
mod draw;
mod generate;
mod probe;
mod share;
mod solver;
mod table;

pub use self::draw::{AttemptParameters, Binding, Caller, Delaying, DrawTuning, Drawable, Operand, Visit};
pub use self::generate::{HoleList, LeftOut, RandomValueTuning};
pub use self::probe::{ProbeTests, ProbeTuning};
pub use self::share::Tickets;
pub use self::solver::{Bounds, Solver};
pub use self::table::{Refutation, TableReport, TableTuning};

/// The numbers that trade one cost against another. This crate has no values for them.
#[derive(Clone, Copy)]
pub struct Tuning {
    /// The bounds on a conclusion at each depth.
    pub bounds_of_depth: fn(u32) -> Bounds,
    /// The polls after which a proof about open terms is given up, if it is stuck or is only a short cut. It can
    /// stray into a vast search that no ground instance would reach.
    pub polls_for_short_cuts: u8,
    pub probes: ProbeTuning,
    pub draws: DrawTuning,
    pub random_values: RandomValueTuning,
    pub tables: TableTuning,
}
