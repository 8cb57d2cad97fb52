//! Which checks can be divided among shards.

use gainsay_compiler::{Check, Program};

use crate::engine::options::{Backend, CheckOptions};
use crate::engine::reachable::{ReachableCode, has_independent_branches};

/// Whether each shard has something of its own to do for `check`: some tasks, or a random search. If not, one of
/// them must search it whole.
pub(crate) fn is_divisible(program: &Program, check: &Check, options: &CheckOptions) -> bool {
    let is_unbounded = options.is_unbounded(check);
    if options.backend == Backend::Random || (is_unbounded && options.backend == Backend::Auto && !options.is_plain) {
        return true;
    }
    let module = program.code.module();
    let goals = if options.is_plain { check.written } else { check.simplified };
    !is_unbounded
        && !options.needs_confirming(check)
        && has_independent_branches(
            ReachableCode::of(module, goals.search),
            ReachableCode::of(module, goals.conclusion),
        )
}
