//! Type-directed generation: giving ground terms to open variables, up to a size.
//!
//! A *survey* walks terms once and lists their holes. *Filling* then enumerates the holes, on
//! the machine's own choice stack, so that bytecode and search strategies can both drive it.

mod bound;
mod choose;
mod fill;
mod least;
mod plan;
mod random;
mod survey;

pub(crate) use fill::POSITION_CELLS;
pub use plan::Choices;
pub(crate) use plan::Generator;
pub use survey::{Bounded, Survey};

use crate::module::{SiteId, TypeId};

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
}

impl Entry {
    #[inline(always)]
    fn encode(self) -> u32 {
        match self {
            Self::Hole(ty) => ty.0 << 2,
            Self::Layer(ty) => ty.0 << 2 | 1,
            Self::Loose(site) => site.0 << 2 | 2,
            Self::Slack => 3,
        }
    }

    #[inline(always)]
    fn decode(note: u32) -> Self {
        match note & 3 {
            0 => Self::Hole(TypeId(note >> 2)),
            1 => Self::Layer(TypeId(note >> 2)),
            2 => Self::Loose(SiteId(note >> 2)),
            _ => Self::Slack,
        }
    }
}
