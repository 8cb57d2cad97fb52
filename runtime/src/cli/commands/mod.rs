//! What each command does: it makes options of its arguments, calls the layers below, and prints what they give.
//!
//! | module | commands |
//! |---|---|
//! | `check` | `check` |
//! | `query`, `graph`, `unify` | `run`; `graph`; `unify` |
//! | `campaign` | `test`, `merge`, `mutate` and `init` |
//! | `compile` | `compile` |
//! | `import` | `import`, and `check` of Ott files that have no lemma |
//! | `inspect` | `disasm` and `negate` |

mod campaign;
mod check;
mod compile;
mod graph;
mod import;
mod inspect;
mod query;
mod unify;

pub(crate) use self::campaign::{init_command, merge_command, mutate_command, test_command};
pub(crate) use self::check::{CheckRequest, Selected, check_command, report_checks};
pub(crate) use self::compile::compile_command;
pub(crate) use self::graph::graph_command;
pub(crate) use self::import::import_command;
pub(crate) use self::inspect::{disasm_command, negate_command};
pub(crate) use self::query::run_queries_command;
pub(crate) use self::unify::unify_command;
