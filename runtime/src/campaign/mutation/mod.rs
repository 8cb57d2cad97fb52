//! Mutation testing: plants one fault at a time in the rules, and sees which checks notice.
//!
//! The compiler makes the faults, as edits of the text. No file is ever changed.
//!
//! | module | job |
//! |---|---|
//! | `options` | what a run is given |
//! | `run` | gathering the faults, and sharing them out |
//! | `baseline` | running one program's checks on a mutant |
//! | `score` | what became of the mutants, and the report of that |

mod baseline;
mod options;
mod run;
mod score;

pub(crate) use self::options::{MutationError, MutationOptions, MutationTarget};
pub(crate) use self::run::test_mutants;
pub(crate) use self::score::merge_mutants;
