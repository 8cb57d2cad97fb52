//! What was made of a specification in another language, for the user to review.

use serde::{Deserialize, Serialize};

use crate::ir::obstacle::Obstacle;
use crate::ir::source::Span;

/// What is wanted of a program's Ott files, besides their rules.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Importing {
    #[default]
    RulesOnly,
    /// [`Import::source`] and [`Import::parses`].
    Listing,
    /// In the place of the program's checks: one for each rule, whose counterexample is a derivation that ends in it.
    Derivations,
}

#[derive(Default)]
pub struct Import {
    pub rules: Vec<ImportedRule>,
    /// Each form and each sort that got a meaning that the user did not give.
    pub guessed: Vec<Reliance>,
    /// Those that rules use, and nothing defines. The `meaning` of each is a definition to fill in.
    pub undefined: Vec<Reliance>,
    pub refused: Vec<Obstacle>,
    /// The whole program, as αProlog.
    pub source: String,
    /// Each line of each rule, with the structure of each of its parses.
    pub parses: Vec<(Span, Vec<String>)>,
}

pub struct ImportedRule {
    pub name: String,
    /// As it is declared, such as `G |- e : T`.
    pub judgement: String,
    pub span: Span,
    /// For `Importing::Derivations`: what has no meaning, if the rule can reach any such thing.
    pub lacks: Option<Obstacle>,
}

/// A meaning that the rules do not give themselves. The field names are those of the JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reliance {
    pub kind: RelianceKind,
    /// As it is declared, such as `x : T in G`.
    pub form: String,
    /// That of the production or the sort.
    pub name: String,
    pub meaning: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum RelianceKind {
    Guess,
    /// The user's clauses define it.
    Definition,
    /// A line has parses that differ in meaning, and one was chosen.
    Parse,
    Undefined,
}

/// All that a check or a query can reach, of the meanings that the rules do not give.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Basis {
    pub reliances: Vec<Reliance>,
    /// It can reach something that has no meaning, so it must not run.
    pub obstacle: Option<Obstacle>,
}
