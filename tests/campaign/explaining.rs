//! `test` explains a failure as `check` does, and `check` and `mutate` read the manifest.

use serde_json::Value;

use super::{MANIFEST, accepted, lines};
use crate::explanations::faulty_pairs;
use crate::support::{NATURALS, Project, Run, text, verdict};

fn failing() -> Project {
    Project::new(faulty_pairs()).with("gainsay.toml", MANIFEST)
}

#[test]
fn a_failure_has_the_explanation_of_check_even_from_the_cache_or_a_shard() {
    let project = failing();
    let explanation =
        |line: &Value| ["suspects", "evidence", "mend", "general", "explanation"].map(|it| line[it].clone());
    for flags in [&[][..], &["--explain"]] {
        let expected = explanation(&project.json("check", flags)[0]);
        assert_eq!((expected[0][0]["name"].as_str(), expected[4].is_null()), (Some("E-Snd"), flags.is_empty()));
        for _ in 0..2 {
            assert_eq!(explanation(&lines(&project, flags)[0]), expected, "{flags:?}");
        }
        let shard = project.run(&[&["test", "--shard", "1/1"], flags].concat()).stdout;
        std::fs::write(project.path("1.json"), shard).unwrap();
        assert_eq!(explanation(&project.run(&["merge", "1.json", "--format", "json"]).lines()[0]), expected);
    }
    assert!(project.run(&["test"]).stdout.contains("      E-Snd, test.apl:15"));
    assert!(!project.run(&["test", "--explain=off"]).stdout.contains("suspects"));
}

#[test]
fn a_known_counterexample_is_explained_only_on_request() {
    let project = accepted();
    let explained = |flags| lines(&project, flags).iter().filter(|line| !line["suspects"].is_null()).count();
    assert_eq!((explained(&[]), explained(&["--explain"])), (0, 2));
}

#[test]
fn the_page_is_written_where_it_was_asked_for_and_over_no_input() {
    let project = failing().with("below/note", "");
    let run = Run::of(project.command(&["test", "--report", "out.html"]).current_dir(project.path("below")));
    let page = project.read("below/out.html");
    assert!(run.code == 1 && ["The rules of nat", "The hypotheses hold", "E-Snd"].iter().all(|it| page.contains(it)));
    for input in ["test.apl", "gainsay.toml"] {
        let before = project.read(input);
        project.refuses(&["test", "--report", input], input);
        assert_eq!(project.read(input), before);
    }
}

const TWO_SUITES: &str = "[[suite]]\nname = 'nat'\nfiles = ['test.apl']\ndepth = 3
[[suite]]\nname = 'pairs'\nfiles = ['pairs.apl']\n";

#[test]
fn check_with_no_files_runs_each_suite_with_its_options_unless_a_flag_is_given() {
    let project = Project::new(NATURALS).with("pairs.apl", faulty_pairs()).with("gainsay.toml", TWO_SUITES);
    let results = |flags: &[&str]| -> Vec<String> {
        let run = project.run(&[&["check", "--format", "json", "--only", "sum", "--only", "progress"], flags].concat());
        run.lines().iter().map(|line| format!("{} {}", text(line, "suite"), verdict(line))).collect()
    };
    assert_eq!(results(&[]), ["nat none 3", "pairs none 5"]);
    assert_eq!(results(&["--depth", "2"]), ["nat none 2", "pairs none 2"]);
    assert_eq!(project.run(&["check"]).code, 1);
    assert!(!project.path("snapshots").exists());

    project.edit("test.apl", "even(z).", "even(.");
    let run = project.run(&["check"]);
    assert!(run.code == 2 && run.stderr.contains("test.apl") && run.stdout.contains("FAIL pairs preservation"));
    assert!(project.run(&["check", "--format", "junit"]).stdout.contains("<error"));
}

#[test]
fn mutate_with_no_files_counts_a_fault_once_and_any_suite_may_catch_it() {
    let rules = "nat : type. z : nat. s : nat -> nat.\npred even(nat).\neven(z).\neven(s(s(N))) :- even(N).\n";
    let suite = |name: &str| format!("[[suite]]\nname = '{name}'\nfiles = ['test.apl', '{name}.apl']\n");
    let project = Project::new(rules)
        .with("some.apl", "#check \"two\" 3 : even(s(s(z))).")
        .with(
            "only.apl",
            "#check \"apart\" 4 : even(N), even(s(N)) => false ; even(z).\n#check \"three\" 3 : not even(s(s(s(z)))).",
        )
        .with("gainsay.toml", suite("some") + &suite("only"));
    let statuses = |files: &[&str]| -> Vec<Value> {
        let lines = project.run(&[&["mutate", "--format", "json"], files].concat()).lines();
        lines.iter().filter(|line| !line["diff"].is_null()).map(|line| line["status"].clone()).collect()
    };
    assert_eq!(statuses(&[]), statuses(&["test.apl", "some.apl", "only.apl"]));
    assert_ne!(statuses(&[]), statuses(&["test.apl", "some.apl"]));
}

#[test]
fn with_no_files_and_no_manifest_the_error_says_so() {
    for command in ["check", "mutate"] {
        Project::empty().refuses(&[command], "no file is given, and there is no gainsay.toml");
    }
}
