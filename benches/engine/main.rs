//! Speed and memory. `docs/performance.md` has the method.
//!
//! Run with `cargo bench --bench engine`, and perhaps `--` and the names of some tables.

mod by_hand;
mod campaign;
mod compute;
mod correct;
mod declarative;
mod deep;
mod depths;
mod effort;
#[path = "../../tests/properties/faults.rs"]
mod faults;
mod growth;
mod higher_order;
mod interrupt;
mod lambda;
mod measure;
#[expect(dead_code, reason = "the witnesses are for the tests")]
#[path = "../../tests/redex/models.rs"]
mod models;
mod negation;
mod orders;
mod ott;
mod pairs;
#[expect(dead_code, reason = "the witnesses are for the tests")]
#[path = "../../tests/planted.rs"]
mod planted;
mod redex;
mod reference;
mod search;
mod shards;
#[expect(dead_code, reason = "the count of own forms is for the tests")]
#[path = "../../tests/ott/specifications.rs"]
mod specifications;
mod start_up;
mod suspects;
#[path = "../../tests/declarative/systems.rs"]
mod systems;
mod threads;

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

type Table = fn(&Path) -> Outcome<()>;

fn run(shared: &Path) -> Outcome<()> {
    let tables: [(&str, bool, Table); 27] = [
        ("search", true, search::table),
        ("bounds", true, search::full_bounds),
        ("depths", true, depths::table),
        ("orders", true, orders::table),
        ("threads", true, threads::table),
        ("endurance", true, depths::endurance),
        ("redex", false, |_| redex::table()),
        ("deep", false, |_| deep::table()),
        ("held-out", false, |_| deep::held_out()),
        ("declarative", false, declarative::table),
        ("ott", true, ott::table),
        ("correct", false, |_| correct::table()),
        ("effort", false, |_| effort::table()),
        ("negation", true, negation::table),
        ("suspects", true, suspects::table),
        ("campaign", false, |_| campaign::table()),
        ("mutants", true, campaign::mutants),
        ("shards", true, shards::table),
        ("compute", false, |_| compute::table()),
        ("pairs", true, pairs::table),
        ("lambda", true, lambda::table),
        ("elpi", false, |_| higher_order::elpi()),
        ("closures", false, |_| higher_order::closures()),
        ("unify", false, |_| higher_order::unify()),
        ("growth", false, |_| growth::table()),
        ("interrupt", false, |_| interrupt::table()),
        ("start-up", false, |_| start_up::table()),
    ];
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if let Some(unknown) = wanted.iter().find(|&name| tables.iter().all(|(known, ..)| known != name)) {
        return Err(format!("there is no table called {unknown}").into());
    }
    for (name, needs_shared, table) in tables {
        if !wanted.is_empty() && !wanted.iter().any(|wanted| wanted == name) {
            continue;
        }
        if needs_shared && !shared.is_dir() {
            println!("Skipped {name}: there is no ../shared.\n");
        } else {
            table(shared)?;
        }
    }
    Ok(())
}
