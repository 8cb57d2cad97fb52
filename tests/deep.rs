//! The models in `benches/deep` and `benches/held_out`: each bug is real. Some are found here, and the benchmark has
//! the rest.

use crate::planted::{bugs_of, models};
use crate::support::{Project, answer, text};

#[test]
fn each_witness_holds_with_its_bug_and_not_without() {
    let mut count = 0;
    for model in ["deep", "held_out"].into_iter().flat_map(models) {
        let source = std::fs::read_to_string(&model).unwrap();
        for bug in bugs_of(&model) {
            let Some(witness) = &bug.witness else { continue };
            let is_shown = |rules: &str| {
                let lines = Project::new(format!("{rules}\n? {witness}.")).json("run", &[]);
                assert_ne!(lines[0]["answer"], "error", "{}", answer(&lines[0]));
                lines[0]["answer"] == "yes"
            };
            assert!(is_shown(&bug.planted_in(&source)) && !is_shown(&source), "{} {}", model.display(), bug.name);
            count += 1;
        }
    }
    assert!(count > 80, "{count}");
}

#[test]
fn bugs_that_need_large_trees_of_integers_or_two_runs_of_a_machine_are_found() {
    for (model, name, check) in [("rbt.apl", "swap_bc", "DeletePost"), ("ifc_basic.apl", "add", "eeni")] {
        let model = models("deep").into_iter().find(|path| path.ends_with(model)).unwrap();
        let bug = bugs_of(&model).into_iter().find(|bug| bug.name == name).unwrap();
        let project = Project::new(bug.planted_in(&std::fs::read_to_string(model).unwrap()));
        let lines = project.json("check", &["--only", check, "--backend", "random", "--timeout", "100"]);
        assert_eq!(text(&lines[0], "verdict"), "counterexample", "{name}");
    }
}
