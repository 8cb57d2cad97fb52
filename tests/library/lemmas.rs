//! The lemmas of the standard library hold, and would not if it were wrong.

use super::verdicts;
use crate::support::{Project, root, text};

/// Each part, with the planted faults that change no meaning. Those swap the arguments of a symmetric relation, or drop
/// a premise that only saves work.
const PARTS: [(&str, &[&str]); 5] = [
    ("nat", &["swap `M` and `N`"; 2]),
    (
        "list",
        &[
            "swap `Rest` and `Kept`",
            "drop `same_length(Items,Permuted)`",
            "swap `Items` and `Permuted`",
            "swap `Items` and `Permuted`",
            "swap `Items` and `Permuted`",
        ],
    ),
    ("map", &["swap `Left` and `Right`"]),
    (
        "set",
        &[
            r"drop `Item \= Other`",
            "swap `Rest` and `Right`",
            "swap `Rest` and `Right`",
            "swap `Left` and `Right`",
            "swap `Rest` and `Right`",
        ],
    ),
    ("closure", &[]),
];

fn library_file(path: &str) -> String {
    std::fs::read_to_string(root().join("compiler/library").join(path)).unwrap()
}

fn lemmas_of(part: &str) -> Project {
    Project::new(library_file(&format!("standard/lemmas/{part}.apl")))
}

#[test]
fn every_lemma_holds() {
    for (part, _) in PARTS {
        let found = verdicts(&lemmas_of(part), &[]);
        assert!(found.len() >= 5 && found.iter().all(|it| it.ends_with(" none")), "{part}: {found:#?}");
    }
}

#[test]
fn the_lemmas_catch_every_fault_that_changes_a_meaning() {
    let whole: String = PARTS.iter().map(|(part, _)| format!("#use \"standard/{part}.apl\".\n")).collect();
    for (part, harmless) in PARTS {
        // A copy beside the lemmas takes the place of the built-in library.
        let mut project = lemmas_of(part).with("standard.apl", format!("#use \"list.apl\".\n{whole}"));
        for path in PARTS.map(|(part, _)| format!("standard/{part}.apl")) {
            project = project.with(&path, library_file(&path));
        }
        let mut mutants = project.json("mutate", &["--rules", &format!("standard/{part}.apl"), "--timeout", "20"]);
        assert!(mutants.pop().unwrap()["caught"].as_u64() > Some(15));
        let missed = mutants.iter().filter(|it| it["status"] != "caught" && it["status"] != "invalid");
        assert_eq!(missed.map(|it| text(it, "description")).collect::<Vec<&str>>(), harmless, "{part}");
    }
}

#[test]
fn a_program_runs_only_its_own_lemmas() {
    let project = Project::new("#use \"standard.apl\".\n#lemma \"mine\" 3 : List.same_length(Xs,Xs).");
    assert_eq!(verdicts(&project, &[]), ["mine none"]);
}
