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
    pub outline: Outline,
    /// For a constructor that is written as just its argument: a root of that argument's sort.
    pub injected: Option<String>,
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
    Argument {
        number: usize,
        exposure: Exposure,
    },
    /// The arguments in `entry` are the `width` parts of one entry.
    List {
        number: usize,
        width: usize,
        entry: Vec<Piece>,
        separator: Option<String>,
    },
}

/// Whether what stands beside a term could take it apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Outline {
    /// It starts and ends with a word.
    Closed,
    /// It starts with a word and has no list, as `\ x . e` does.
    Prefix,
    Open,
}

/// What stands beside the place of an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Exposure {
    /// Nothing that it could be confused with.
    None,
    /// A word before it, and nothing after it.
    AtTheEnd,
    Full,
}

impl Exposure {
    pub fn needs_parentheses(self, outline: Outline) -> bool {
        matches!((self, outline), (Self::Full, Outline::Prefix | Outline::Open) | (Self::AtTheEnd, Outline::Open))
    }
}

impl Slot {
    /// Those of what has no binders.
    pub fn plain(count: usize) -> Vec<Self> {
        (0..count).map(Self::Argument).collect()
    }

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
