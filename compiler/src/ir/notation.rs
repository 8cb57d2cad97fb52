//! How terms and calls are written as source: what the front ends record, and the printer and the reader go by.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::ir::mixfix::Mixfix;
use crate::ir::source::Span;

/// What it takes to write terms as source.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Notation {
    /// By constructor.
    pub forms: Vec<Form>,
    /// Declared identifiers, which a made-up name must avoid.
    pub taken: BTreeSet<String>,
    /// The declared symbols, with their namespaces.
    pub paths: Vec<String>,
    pub naming: Naming,
}

/// What the user calls the things that have no name in αProlog itself.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Naming {
    /// By the span of the clause.
    pub rules: BTreeMap<Span, String>,
    /// Some of those are rules of an Ott file.
    pub has_ott_rules: bool,
    /// By name type.
    pub names: BTreeMap<String, NameStem>,
}

/// The spelling of a name of one type is this, and perhaps a number.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct NameStem {
    pub text: String,
    pub tex: String,
}

/// How the terms of one constructor are written. `below_comma` says that an operator binds more loosely than `,`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Form {
    /// `groups` gives the number of fields in each curried argument.
    Prefix {
        name: String,
        groups: Vec<usize>,
    },
    Infix {
        name: String,
        below_comma: bool,
    },
    Nil,
    Cons,
    Pair,
    Substitution,
    /// A function and one more argument.
    Application,
    /// Its first field applied to all the others, as in `f(a,b)`.
    Call,
    /// A constant that is written between its arguments when it is applied to two.
    Operator {
        name: String,
        below_comma: bool,
    },
    /// It is written as its one field.
    Wrapper,
    /// Its fields are a variable and a body.
    Quantifier(String),
    /// A closure as it is written: pieces of text, each before the field of its number.
    Source(Vec<(String, Option<usize>)>),
    Mixfix(Box<Mixfix>),
    /// A constructor of the unary numbers, which are written as numerals.
    Numeral,
}

impl Form {
    /// The form of a constant that has no declaration.
    pub fn constant(spelling: &str, fixity: Option<&Fixity>) -> Self {
        let is_symbolic = spelling.starts_with(|first: char| !first.is_alphabetic() && !"_(!".contains(first));
        match fixity {
            Some(fixity) => Self::Operator { name: spelling.to_owned(), below_comma: fixity.level < 3 },
            None if is_symbolic => Self::Prefix { name: format!("({spelling})"), groups: Vec::new() },
            None => Self::Prefix { name: spelling.to_owned(), groups: Vec::new() },
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Prefix { name, .. }
            | Self::Infix { name, .. }
            | Self::Operator { name, .. }
            | Self::Quantifier(name) => name,
            Self::Mixfix(mixfix) => &mixfix.name,
            Self::Numeral => "<numeral>",
            Self::Nil => "[]",
            Self::Cons => "cons",
            Self::Pair | Self::Wrapper => "",
            Self::Application | Self::Call => "<apply>",
            Self::Source(_) => "<closure>",
            Self::Substitution => "{/}",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    Neither,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fixity {
    pub associativity: Associativity,
    pub level: u8,
}

pub(crate) const KEYWORDS: [&str; 18] = [
    "type",
    "name_type",
    "pred",
    "func",
    "cnst",
    "prop",
    "namespace",
    "infixl",
    "infixr",
    "infixn",
    "forall",
    "exists",
    "new",
    "lambda",
    "true",
    "false",
    "not",
    "is",
];

pub(crate) fn is_keyword(text: &str) -> bool {
    KEYWORDS.contains(&text)
}

/// Whether `spelling` reads as a name where nothing declares it.
pub(crate) fn is_name(spelling: &str) -> bool {
    spelling.starts_with(|first: char| first.is_alphabetic() && !first.is_uppercase())
        && spelling.chars().all(|char| char.is_alphanumeric() || char == '_' || char == '\'')
        && !is_keyword(spelling)
}

/// How a call of a predicate is written in an explanation.
#[derive(Clone, Default)]
pub(crate) enum CallForm {
    /// With the name and the grouping of its declaration.
    #[default]
    Declared,
    /// As its first argument, applied to the others if there are any.
    FirstArgumentApplied,
    /// As its first argument, which is a closure, and then each other as a curried argument.
    Closure,
    /// With this name, and one list of arguments.
    Named(&'static str),
    /// A function's result follows it, after `=`.
    Mixfix(Box<Mixfix>),
    /// Only the source text of the goal can show it.
    Hidden,
}
