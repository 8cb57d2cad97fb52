//! Type-directed generation: giving ground terms to open variables, up to a size. It stands in for the predicates
//! `gen_t` of Cheney and Momigliano, "αCheck: A mechanized metatheory model-checker".
//!
//! One walk over a term lists its [holes], and works out its *slack*: by how much they may together exceed their least
//! sizes. With `nat ::= z | s(nat)`, the least instance of `pair(X,s(Y))` has size 4 if each constructor counts 1. So
//! within size 5 its slack is 1, and [filling](fill) the holes gives `X,Y` the values `z,z`, then `z,s(z)`, then
//! `s(z),z`.
//!
//! Filling leaves its alternatives on the store's own choice stack, so bytecode and the caller can both drive it.

mod bound;
mod choose;
mod fill;
mod holes;
mod integers;
mod label;
mod least;
mod names;
mod position;
mod random;
mod tables;

pub use self::choose::LeftOut;
pub use self::holes::HoleList;
pub(super) use self::holes::{list_hard_names, list_layer, room_for};
pub use self::random::RandomValueTuning;
use crate::bytecode::{SiteId, TypeId};
use crate::support::Map;

pub(super) struct Generator {
    /// By type: the size of its least term.
    least: Vec<i64>,
    /// The greatest sizes that have been asked for.
    greatest: Map<TypeId, Option<i64>>,
    contexts: least::Contexts,
    /// By type: whether a bound variable can be a term of it.
    has_variables: Vec<bool>,
    /// The constructors of each type that have terms, smallest first.
    alternatives: Vec<Vec<tables::Alternative>>,
    values: tables::Values,
    /// The most slack that a hole gets when it is filled at random.
    random_room: i16,
    /// The integers in the case that is being drawn.
    met_integers: Vec<i64>,
    tuning: RandomValueTuning,
    left_out: LeftOut,
}

/// An entry of a list of holes, kept as the note on its variable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Entry {
    /// To be made ground.
    Hole(TypeId),
    /// To be given its outermost constructor only.
    Layer(TypeId),
    /// A loose name of a clause.
    Loose(SiteId),
    /// No variable: by how much the holes after it may exceed their least sizes.
    Slack,
    /// No variable: the integers that constraints wait for get values.
    Integers,
    /// No variable: the disequalities that still wait are decided.
    Disequalities,
}

impl Entry {
    #[inline(always)]
    fn encode(self) -> u32 {
        match self {
            Self::Hole(ty) => ty.0 << 2,
            Self::Layer(ty) => ty.0 << 2 | 1,
            Self::Loose(site) => site.0 << 2 | 2,
            Self::Slack => 3,
            Self::Integers => 7,
            Self::Disequalities => 11,
        }
    }

    #[inline(always)]
    fn decode(note: u32) -> Self {
        match note & 3 {
            0 => Self::Hole(TypeId(note >> 2)),
            1 => Self::Layer(TypeId(note >> 2)),
            2 => Self::Loose(SiteId(note >> 2)),
            _ if note == Self::Slack.encode() => Self::Slack,
            _ if note == Self::Integers.encode() => Self::Integers,
            _ => Self::Disequalities,
        }
    }
}
