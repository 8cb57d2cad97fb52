//! The command line, as clap's structs, and their conversion to the options of the layers below.
//!
//! A doc comment on a struct, a field or a variant here is the text of `--help`, which is a contract.
//!
//! | module | job |
//! |---|---|
//! | `campaign` | the arguments of the commands that work on many programs or results |
//! | `lsp` | those of the language server |
//! | `program` | those of the commands that work on one program |
//! | `values` | the values that flags take |

mod campaign;
mod lsp;
mod program;
mod values;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Parser, Subcommand};

pub(crate) use self::campaign::{CompileArguments, MergeArguments, MutateArguments, TestArguments};
pub(crate) use self::lsp::LspArguments;
pub(crate) use self::program::{
    CheckArguments, ExplainArguments, GraphArguments, ImportArguments, Input, OttArguments, ReplArguments,
    RunArguments, UnifyArguments,
};
pub(crate) use self::values::{ExplainFlag, FormatFlag, GraphFormat, warnings_unless};

/// Finds the smallest counterexample to claims about rule sets with binders.
#[derive(Parser)]
#[command(name = "gainsay", version)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Run the lemmas and checks: #lemma, #check, #validate and #invalidate
    Check(CheckArguments),
    /// Run the queries
    Run(RunArguments),
    /// Draw all that a relation reaches from a term
    Graph(GraphArguments),
    /// Run a campaign, and compare its results with their snapshots
    Test(TestArguments),
    /// Write a gainsay.toml, with a suite for each program under this folder or one for the files given
    Init {
        #[arg(value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        ott: OttArguments,
    },
    /// Plant small faults in the rules, and show those that no check notices
    Mutate(MutateArguments),
    /// Join the results of shards
    Merge(MergeArguments),
    /// Write bytecode files
    Compile(CompileArguments),
    /// Print the rules of Ott files as .apl, with the meanings that were guessed
    Import(ImportArguments),
    /// Print the bytecode
    Disasm(Input),
    /// Print the program with the negations of its predicates, as source
    Negate(Input),
    /// Print the most general unifier of two terms, or why there is none
    Unify(UnifyArguments),
    /// Run queries and checks as you type them
    Repl(ReplArguments),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp(LspArguments),
    /// Take the flags of αProlog 0.4, and print its lines
    #[command(disable_help_flag = true)]
    Aprolog {
        #[arg(allow_hyphen_values = true, trailing_var_arg = true, value_name = "ARG")]
        arguments: Vec<OsString>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::CheckOptions;

    /// The Rust interface, manifests and `aprolog` start from the engine's defaults.
    #[test]
    fn no_flags_give_the_engines_defaults() {
        let Command::Check(arguments) = Arguments::parse_from(["gainsay", "check", "a.apl"]).command else {
            panic!("the command is `check`")
        };
        assert_eq!(
            format!("{:?}", arguments.options(CheckOptions::default())),
            format!("{:?}", CheckOptions::default())
        );
    }
}
