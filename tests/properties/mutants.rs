//! The default search against the plain interpreter, on specifications with faults planted in them.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::faults::mutate;
use super::{PLAIN_SECONDS, is_settled_by_negation, only, pick, seeds};
use crate::support::{Project, examples, repaired, text, verdict};

/// What the examples leave out.
const SPECIFICATIONS: [&str; 3] = [
    include_str!("specifications/budgets.apl"),
    include_str!("specifications/counters.apl"),
    include_str!("specifications/names.apl"),
];

#[test]
fn the_default_search_loses_no_counterexample() {
    let mut sources: Vec<String> = examples().iter().map(|(_, source)| repaired(source)).collect();
    sources.extend(SPECIFICATIONS.map(str::to_owned));
    let mut seen: BTreeMap<String, usize> = BTreeMap::new();
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let source = &sources[seed as usize % sources.len()];
        let (mutant, project) = std::iter::repeat_with(|| mutate(rng, source).0)
            .map(|mutant| (mutant.clone(), Project::new(mutant)))
            .find(|(_, project)| project.run(&["disasm", "test.apl"]).code == 0)
            .unwrap();
        let (depth, jobs) = (pick(rng, &["3", "4", "4", "5"]), pick(rng, &["1", "9"]));
        let run = |flags: &[&str]| project.json("check", &[flags, &["--depth", depth]].concat());
        let mut plain = run(&["--plain", "--jit", "off", "--timeout", PLAIN_SECONDS]);
        plain.retain(|line| line["verdict"] != "timeout");
        if plain.is_empty() {
            continue;
        }
        for (plain, default) in plain.iter().zip(&run(&[&["--jobs", jobs], &only(&plain)[..]].concat())) {
            if is_settled_by_negation(default) {
                let is_no_later =
                    plain["verdict"] != "counterexample" || plain["depth"].as_u64() >= default["depth"].as_u64();
                assert!(is_no_later, "seed {seed}:\n{mutant}\n{default}\n{plain}");
            } else if default["verdict"] != "timeout" {
                assert_eq!(verdict(default), verdict(plain), "seed {seed}:\n{mutant}\n{default}\n{plain}");
                *seen.entry(text(plain, "verdict").to_owned()).or_default() += 1;
            }
        }
    }
    println!("{seen:?}");
    assert!(seen["none"] > 200 && seen["counterexample"] > 100, "{seen:?}");
    assert!(seen["undecided"] > 4 && seen["vacuous"] > 10 && !seen.contains_key("error"), "{seen:?}");
}
