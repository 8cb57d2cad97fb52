//! The lemmas that run on a save.

use serde_json::json;

use super::client::{Editor, sums};
use crate::support::{ENDLESS, NATURALS, Project};

#[test]
fn a_counterexample_is_on_its_lemma_with_the_suspects_as_related_places() {
    let mut editor = Editor::new(
        sums().with("sums.apl", r#"#lemma "p" 7 : [[ empty |- e : T ]], [[ e --> e' ]] => [[ empty |- e' : T ]]."#),
    );
    editor.open("sums.ott");
    editor.save("sums.ott");
    editor.wait_until(|editor| !editor.problems("sums.apl").is_empty());
    assert_eq!(editor.problems("sums.apl"), [r#"error sums.apl:1: #lemma "p" | p: counterexample at depth 7"#]);
    let diagnostic = editor.diagnostics("sums.apl").remove(0);
    let message = diagnostic["message"].as_str().unwrap();
    assert!(message.contains("\ne = case ") && message.contains("this rests on"), "{message}");
    let suspects = diagnostic["relatedInformation"].as_array().unwrap();
    let case = suspects.iter().find(|it| it["message"].as_str().unwrap().ends_with(": T_Case")).unwrap();
    assert!(editor.show(&case["location"]).starts_with("sums.ott:81: G |- e : T1 + T2\n"));

    // To look at a file changes nothing. To edit one does.
    editor.open("sums.apl");
    assert_eq!(editor.hover("sums.apl", "#lem‸ma"), message);
    editor.replace("sums.ott", "G, y : T1", "G, y : T2");
    assert_eq!((editor.problems("sums.apl"), editor.hints("sums.apl")), (vec![], vec![]));
}

#[test]
fn each_verdict_is_that_of_the_command_and_none_is_silent() {
    let extra = "pred never(nat). never(N) :- even(N), even(s(N)).\n#lemma \"empty\" 3 : never(N) => even(N).\n";
    let mut editor = Editor::editing(&format!("{NATURALS}{extra}"));
    assert_eq!(editor.hints("test.apl"), [""; 0]);
    editor.save("test.apl");
    let printed = editor.project.run(&["check", "test.apl"]).stdout;
    let headings = printed.lines().filter(|line| line.contains(" (test.apl:") && !line.starts_with(' '));
    let without_name = |line: &str| {
        let (label, rest) = line.split_once(' ').unwrap();
        format!("{label}: {}", rest.split_once(": ").unwrap().1.split(" (test").next().unwrap())
    };
    assert_eq!(editor.verdicts("test.apl", 4), headings.map(without_name).collect::<Vec<_>>());
    let problems = editor.problems("test.apl");
    assert!(problems.len() == 2 && problems[0].starts_with("error test.apl:9: #check \"left\""), "{problems:?}");
    assert_eq!(problems[1], "warning test.apl:13: #lemma \"empty\" | empty: vacuous to depth 3");
}

#[test]
fn a_shallow_counterexample_does_not_wait_for_an_endless_search_which_an_edit_ends() {
    let mut editor = Editor::editing(&format!("{ENDLESS}\n#check \"leaves\" 3 : any(T) => T = leaf.\n"));
    editor.save("test.apl");
    assert_eq!(editor.verdicts("test.apl", 1), ["FAIL: counterexample at depth 3"]);
    // One search runs at a time, so these results show that the other has ended.
    editor.replace("test.apl", "-1", "1");
    editor.save("test.apl");
    assert_eq!(editor.verdicts("test.apl", 2)[0], "ok: none to depth 1, in 1 case");
    assert_eq!(editor.errors_shown, [""; 0]);
}

#[test]
fn a_search_that_reaches_the_time_limit_says_so() {
    let mut editor = Editor::start(Project::new(ENDLESS), &["--timeout", "0.2"], json!({}));
    editor.open("test.apl");
    editor.save("test.apl");
    assert!(editor.verdicts("test.apl", 1)[0].starts_with("OPEN: timeout"));
    assert!(
        editor.problems("test.apl")[0].starts_with("information test.apl:3: #check \"endless\" | endless: timeout")
    );
}

#[test]
fn a_result_goes_when_a_file_that_it_rests_on_changes_on_disk() {
    let project = Project::new("#use \"rules.apl\".\n#lemma \"p\" 2 : p.\n").with("rules.apl", "pred p. p.");
    let mut editor = Editor::new(project);
    editor.open("test.apl");
    editor.save("test.apl");
    assert_eq!(editor.verdicts("test.apl", 1), ["ok: none to depth 2, in 1 case"]);
    std::fs::write(editor.project.path("rules.apl"), "pred q. q. % longer").unwrap();
    editor.wait_until(|editor| editor.hints("test.apl").is_empty());
    assert_eq!(editor.problems("test.apl"), ["error test.apl:2: p | unknown predicate `p`"]);
}

#[test]
fn the_server_ends_during_a_search() {
    let mut editor = Editor::editing(ENDLESS);
    editor.save("test.apl");
    editor.diagnostics("test.apl");
    editor.request("shutdown", json!(null)).unwrap();
    editor.notify("exit", json!(null));
    assert_eq!(editor.hang_up(), Some(0));
}
