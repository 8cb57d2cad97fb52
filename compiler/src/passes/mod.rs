//! The passes over [core clauses](crate::ir::core). [`run`] shows their order.
//!
//! A pass sees only `Core`: never the syntax, the typed tree or the bytecode, and never another pass. It may add
//! predicates, and redirect calls to them. It never removes or renumbers one, because checks and queries refer to
//! predicates by number. Only `negate` can report an error, and `constraints` says when values are chosen. The others
//! change only speed, or decide what a depth-first search would not.
//!
//! | pass | job |
//! |---|---|
//! | [`negate`] | negation elimination: writes the clauses of `not_p` |
//! | [`known_closures`] | copies a higher-order predicate for the closures that a call names |
//! | [`green_cuts`] | copies a check's predicates without the cuts and conditions that change nothing |
//! | [`tabling`] | finds recursion that may not end, and adds copies that decide it with tables |
//! | [`constraints`] | copies a check's predicates with comparisons and `\=` that wait, and choose no values |
//! | [`plan_hypotheses`] | adds a version of each check's hypotheses that is pruned, and can run in any order |

mod constraints;
mod green_cuts;
mod known_closures;
mod negate;
mod plan_hypotheses;
mod tabling;
#[cfg(test)]
mod testing;

use bumpalo::Bump;

pub(crate) use self::negate::Listing;
pub use self::negate::Negating;
use crate::ir::core::Core;
use crate::ir::diagnostic::{Diagnostics, Reported};

/// Runs every pass. For `Negating::Everything`, returns the negations to write out.
pub(crate) fn run<'a>(
    arena: &'a Bump,
    core: &mut Core<'a>,
    negating: Negating,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Listing>, Reported> {
    let listing = negate::negate(arena, core, negating, diagnostics)?;
    // An explanation names the predicates as they are written, so a traced program keeps them.
    if core.annotations.is_none() {
        known_closures::copy_for_known_closures(arena, core);
    }
    green_cuts::remove_green_cuts(core);
    tabling::add_tables(arena, core);
    constraints::add_constraints(arena, core);
    plan_hypotheses::plan_hypotheses(arena, core);
    Ok(listing)
}

/// Runs just the passes without which a program would mean something else.
pub(crate) fn run_those_for_meaning<'a>(
    arena: &'a Bump,
    core: &mut Core<'a>,
    diagnostics: &mut Diagnostics,
) -> Result<(), Reported> {
    negate::negate(arena, core, Negating::default(), diagnostics)?;
    constraints::add_constraints(arena, core);
    Ok(())
}
