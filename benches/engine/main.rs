//! The engine's speed and memory: one thread, `--plain`. `docs/performance.md` has the method.
//!
//! Run with `cargo bench --bench engine`.

mod lambda;
mod measure;
mod pairs;
mod start_up;

use std::path::Path;
use std::process::ExitCode;

use measure::Outcome;

fn main() -> ExitCode {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared");
    match run(&shared) {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            eprintln!("error: {cause}");
            ExitCode::FAILURE
        }
    }
}

fn run(shared: &Path) -> Outcome<()> {
    if shared.is_dir() {
        pairs::table(shared)?;
        lambda::table(shared)?;
    } else {
        println!("Skipped the comparisons with other tools: there is no ../shared.\n");
    }
    start_up::table()
}
