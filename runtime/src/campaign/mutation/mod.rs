//! Mutation testing: plants one fault at a time in the rules, and sees which checks notice.
//!
//! The compiler makes the faults, as edits of the text. No file is ever changed.
//!
//! | module | job |
//! |---|---|
//! | `run` | running the checks on each mutant |
//! | `score` | what became of the mutants, and the report of that |

mod run;
mod score;

pub(crate) use self::run::{MutationError, MutationOptions, MutationTarget, test_mutants};
pub(crate) use self::score::merge_mutants;
