//! Speed and memory, on one thread. `docs/performance.md` has the method.
//!
//! Run with `cargo bench --bench engine`.

mod lambda;
mod measure;
mod pairs;
mod search;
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
        search::table(shared, lambda::scale(shared)?)?;
    } else {
        println!("Skipped the comparisons with other tools: there is no ../shared.\n");
    }
    start_up::table()
}
