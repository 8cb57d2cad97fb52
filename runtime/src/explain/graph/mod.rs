//! All the states that a relation reaches from one, and the steps between them.
//!
//! | module | job |
//! |---|---|
//! | `explore` | following the steps, breadth first |
//! | `relation` | from what the user asks for to a program that can run it |

mod explore;
mod relation;

use serde::Serialize;

pub(crate) use self::explore::explore;
pub(crate) use self::relation::{GraphError, GraphRequest, Relation};
use super::place::Place;

/// The field names are those of the JSON.
#[derive(Serialize)]
pub(crate) struct Graph {
    /// The first is the start.
    pub terms: Vec<GraphTerm>,
    pub steps: Vec<GraphStep>,
    /// The most terms that it may have.
    pub cap: usize,
    /// No term is `Unfinished`.
    pub complete: bool,
    /// A step led to one more term than the cap allows.
    pub capped: bool,
}

#[derive(Serialize)]
pub(crate) struct GraphTerm {
    pub term: String,
    pub kind: TermKind,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TermKind {
    Steps,
    /// It has no step, and is a value, or is not.
    Value,
    Stuck,
    /// It may have steps that are not shown.
    Unfinished,
}

#[derive(Serialize)]
pub(crate) struct GraphStep {
    /// Positions among the terms.
    pub from: usize,
    pub to: usize,
    /// The rule that does the step is last, after those that lift it into a context.
    pub rules: Vec<Place>,
}
