//! The arguments of the commands that work on one program.
//!
//! | module | job |
//! |---|---|
//! | `check` | those of `check` |
//! | `query` | those of the commands that solve goals: `run`, `repl`, `graph` and `unify` |
//! | `input` | the program's files and how to read them; `import` |
//! | `running` | the flags that commands share: limits, formats and explanations |

mod check;
mod input;
mod query;
mod running;

pub(crate) use self::check::CheckArguments;
pub(super) use self::input::FILES_OR_MANIFEST;
pub(crate) use self::input::{ImportArguments, Input, OttArguments};
pub(crate) use self::query::{GraphArguments, ReplArguments, RunArguments, UnifyArguments};
pub(crate) use self::running::{Execution, ExplainArguments};
