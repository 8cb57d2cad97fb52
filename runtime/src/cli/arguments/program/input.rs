//! The files of a program and how to read them, and the arguments of `import`.

use std::path::PathBuf;

use clap::Args;

use crate::cli::arguments::values::{FormatFlag, human_or_json, warnings_unless};
use crate::program::{FileLoader, OttFlags, Warnings};

pub(crate) const FILES_OR_MANIFEST: &str =
    "The program: .apl, .ott or .gsb files, read in order [default: each suite of the nearest gainsay.toml]";

#[derive(Args)]
pub(crate) struct Input {
    /// The program: .apl, .ott or .gsb files, read in order
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Look for the files that #use names in this folder too
    #[arg(short = 'L', value_name = "DIR")]
    pub libraries: Vec<PathBuf>,
    /// Show no warnings about the program
    #[arg(long)]
    pub no_warnings: bool,
    /// Does nothing: the code of a .gsb file is always verified, and then run
    #[arg(long, hide = true)]
    pub trust_bytecode: bool,
    #[command(flatten)]
    pub ott: OttArguments,
}

impl Input {
    pub fn loader(&self) -> FileLoader {
        FileLoader::new(&self.libraries).reading_ott(self.ott.into())
    }

    pub fn warnings(&self) -> Warnings {
        warnings_unless(self.no_warnings)
    }
}

#[derive(Args, Clone, Copy)]
pub(crate) struct OttArguments {
    /// Join the grammar rules and the definitions that have one name, as Ott's `-merge true` does
    #[arg(long)]
    merge: bool,
    /// Read the rules of Ott files literally: no binder is fresh for a variable unless a premise says so
    #[arg(long)]
    literal: bool,
}

impl From<OttArguments> for OttFlags {
    fn from(arguments: OttArguments) -> Self {
        Self { merges: arguments.merge, is_literal: arguments.literal }
    }
}

#[derive(Args)]
pub(crate) struct ImportArguments {
    #[command(flatten)]
    pub input: Input,
    /// Print how each line of each rule parses, in place of the rules
    #[arg(long)]
    pub parses: bool,
    /// With `json`, print the number of rules, the guesses and the undefined forms
    #[arg(long, default_value = "human", value_parser = human_or_json())]
    pub format: FormatFlag,
}
