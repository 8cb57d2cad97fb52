//! Nominal terms: permutations, scopes, unification and freshness.
//!
//! Terms are equal up to the renaming of bound names. `a\X = b\Y` holds if `X` is `Y` with `a` and `b` swapped, and `a`
//! is *fresh* for `Y`, written `a # Y`. A swapping that meets an open variable is *suspended* on it. This is the
//! nominal unification that Cheney and Momigliano use in "αCheck: A mechanized metatheory model-checker". Here, though,
//! a freshness constraint is no separate object: it is a part of the variable's [scope].
//!
//! | module | job |
//! |---|---|
//! | [`names`], [`permute`] | making names; swapping them |
//! | [`scope`] | which names a variable's value may mention |
//! | [`unify`], [`bind`], [`matching`] | `t = u`; its occurs check; matching one layer of a clause's head |
//! | [`fresh`], [`waiting`] | `a # t`; and `X # t` while `X` is open |
//! | `inspect` | the same tests where they can be decided with no binding |
//! | [`walk`] | what keeps those polynomial, and off the native stack |

mod bind;
mod fresh;
#[cfg(feature = "jit")]
mod inspect;
mod matching;
mod names;
mod permute;
mod scope;
mod unify;
mod waiting;
mod walk;

#[cfg(feature = "jit")]
pub(crate) use inspect::Inspection;
pub(crate) use permute::Perm;
pub(crate) use scope::{Link, Scope};
pub(crate) use walk::{Walk, WalkItem};
