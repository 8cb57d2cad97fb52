//! The user's own notation for a constructor, a predicate or a function, such as `\ x : T . e`.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Mixfix {
    pub name: String,
    /// Where each argument of the notation is among the fields.
    pub slots: Vec<Slot>,
    pub writing: Writing,
    /// For a constructor that adds an entry to a sequence: the argument that is the rest, and the notation to use when
    /// that is empty.
    pub alone: Option<(usize, Writing)>,
    /// It starts or ends with an argument, so what stands beside it could take it apart.
    pub is_open: bool,
}

/// Each number is that of an argument.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Slot {
    Argument(usize),
    /// A binder, and what is in its scope. Several of those make a tuple.
    Abstraction(usize, Vec<Slot>),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Writing {
    pub text: Vec<Piece>,
    /// For mathematics mode. It has only the commands that [`tex`](super::tex) knows.
    pub tex: Vec<Piece>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Piece {
    Word(String),
    /// One that `is_exposed` needs parentheses if it is open.
    Argument {
        number: usize,
        is_exposed: bool,
    },
    /// The arguments in `entry` are the `width` parts of one entry.
    List {
        number: usize,
        width: usize,
        entry: Vec<Piece>,
        separator: Option<String>,
    },
}

impl Slot {
    pub fn first_argument(&self) -> usize {
        match self {
            Self::Argument(number) => *number,
            Self::Abstraction(_, scope) => scope.first().map_or(0, Self::first_argument),
        }
    }

    /// How many arguments `slots` have, with their binders.
    pub fn count(slots: &[Self]) -> usize {
        slots.iter().map(|slot| if let Self::Abstraction(_, scope) = slot { 1 + Self::count(scope) } else { 1 }).sum()
    }
}
