//! Nominal terms: permutations, scopes, unification and freshness.

mod bind;
mod fresh;
mod matching;
mod names;
mod permute;
mod scope;
mod unify;
mod waiting;
mod walk;

pub(crate) use permute::Perm;
pub(crate) use scope::{Link, Scope};
pub(crate) use walk::{Task, Walk};
