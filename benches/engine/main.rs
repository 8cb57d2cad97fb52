// Speed and memory. `docs/performance.md` has the method.
//
// `cargo bench --bench engine` prints the usual tables. For others, add `--` and their names.

mod by_hand;
mod campaign;
mod compute;
mod correct;
mod declarative;
mod deep;
mod depths;
mod editor;
mod effort;
#[expect(dead_code, reason = "the faults are for the tests")]
#[path = "../../tests/properties/faults.rs"]
mod faults;
mod growth;
mod higher_order;
mod interrupt;
mod lambda;
mod measure;
#[path = "../../tests/redex/models.rs"]
mod models;
mod negation;
mod orders;
mod ott;
mod pairs;
#[path = "../../tests/planted.rs"]
#[expect(dead_code, reason = "the tests read more of a bug")]
mod planted;
mod prolog;
mod random;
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
mod tasks;
mod threads;

use std::path::Path;
use std::process::ExitCode;

use self::Table::{ByName, Shared, Usual};
use self::measure::{Outcome, in_repository};

enum Table {
    /// It is quick, and needs nothing outside the repository.
    Usual(fn() -> Outcome<()>),
    /// It takes long, or needs another program.
    ByName(fn() -> Outcome<()>),
    /// It reads other people's files, from this folder.
    Shared(fn(&Path) -> Outcome<()>),
}

const TABLES: [(&str, Table); 31] = [
    ("compute", Usual(compute::table)),
    ("pairs", Usual(pairs::table)),
    ("native", Usual(threads::native)),
    ("threads", Usual(threads::table)),
    ("random", Usual(random::table)),
    ("declarative", Usual(declarative::table)),
    ("effort", Usual(effort::table)),
    ("campaign", Usual(campaign::table)),
    ("growth", Usual(growth::table)),
    ("interrupt", Usual(interrupt::table)),
    ("start-up", Usual(start_up::table)),
    ("editor", Usual(editor::table)),
    ("deep", ByName(deep::table)),
    ("held-out", ByName(deep::held_out)),
    ("suspects", ByName(suspects::table)),
    ("correct", ByName(correct::table)),
    ("redex", ByName(redex::table)),
    ("elpi", ByName(higher_order::elpi)),
    ("closures", ByName(higher_order::closures)),
    ("unify", ByName(higher_order::unify)),
    ("search", Shared(search::table)),
    ("bounds", Shared(search::full_bounds)),
    ("negation", Shared(negation::table)),
    ("lambda", Shared(lambda::table)),
    ("prolog", Shared(prolog::table)),
    ("depths", Shared(depths::table)),
    ("orders", Shared(orders::table)),
    ("endurance", Shared(depths::endurance)),
    ("ott", Shared(ott::table)),
    ("mutants", Shared(campaign::mutants)),
    ("shards", Shared(shards::table)),
];

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            eprintln!("error: {cause}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Outcome<()> {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if let Some(unknown) = wanted.iter().find(|&name| TABLES.iter().all(|(known, _)| known != name)) {
        let names = TABLES.map(|(name, _)| name).join(", ");
        return Err(format!("there is no table called {unknown}; there are {names}").into());
    }
    let shared = in_repository("../shared");
    for (name, table) in TABLES {
        let is_wanted = if wanted.is_empty() { matches!(table, Usual(_)) } else { wanted.iter().any(|it| it == name) };
        match table {
            _ if !is_wanted => {}
            Usual(print) | ByName(print) => print()?,
            Shared(print) if shared.is_dir() => print(&shared)?,
            Shared(_) => println!("Skipped {name}: there is no {}.\n", shared.display()),
        }
    }
    Ok(())
}
