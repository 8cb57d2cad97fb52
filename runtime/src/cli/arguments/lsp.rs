//! The arguments of the language server.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::OttArguments;
use super::values::parse_seconds;

#[derive(Args)]
pub(crate) struct LspArguments {
    /// On a save, search each lemma for at most this long
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = parse_seconds)]
    pub timeout: Duration,
    /// Look for the files that #use names in this folder too
    #[arg(short = 'L', value_name = "DIR")]
    pub libraries: Vec<PathBuf>,
    #[command(flatten)]
    pub ott: OttArguments,
    /// Does nothing: some clients pass it to every server
    #[arg(long, hide = true)]
    pub stdio: bool,
}
