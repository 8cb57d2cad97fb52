//! Whatever goes wrong, the JUnit is one well-formed document, and the body of a test case says what it was.

use super::MANIFEST;
use crate::support::{ENDLESS, NATURALS, Project};

/// The command must exit with `code`, and have a failure or an error with `cause` in its body.
#[track_caller]
fn assert_body(project: &Project, command: &str, code: i32, cause: &str) {
    let arguments: Vec<&str> = command.split(' ').chain(["--format", "junit"]).collect();
    let run = project.run(&arguments);
    let xml = roxmltree::Document::parse(&run.stdout).unwrap_or_else(|error| panic!("{command}: {error}"));
    let mut bad = xml.descendants().filter(|node| node.has_tag_name("failure") || node.has_tag_name("error"));
    assert!(bad.any(|node| node.text().is_some_and(|body| body.contains(cause))), "{command}: {}", run.stdout);
    assert_eq!(run.code, code, "{command}: {}", run.stderr);
}

#[test]
fn every_bad_result_has_its_verdict_and_place_in_the_body() {
    for (source, code, cause) in [
        ("#invalidate \"c\" 2 : true.", 1, "but a counterexample was expected"),
        ("#check \"c\" 2 : false.", 1, "counterexample at depth"),
        ("#check \"c\" 2 : false => true.", 3, "vacuous to depth 2"),
        ("#check \"c\" 2 : X is div 1 0.", 2, "by zero"),
    ] {
        let project = Project::new(source).with("gainsay.toml", MANIFEST);
        let shard = project.run(&["check", "test.apl", "--shard", "1/1"]).stdout;
        let project = project.with("shard.json", shard);
        for command in ["check test.apl", "check", "merge shard.json", "test --accept"] {
            // A counterexample that is accepted is no failure.
            let command = if cause.starts_with("counter") { command.trim_end_matches(" --accept") } else { command };
            assert_body(&project, command, code, cause);
        }
    }
    assert_body(&Project::new(ENDLESS), "check test.apl --timeout 0.05", 3, "timeout");
    assert_body(&Project::new("? X is div 1 0."), "run test.apl", 2, "(test.apl:1)");
    assert_body(&Project::new(NATURALS), "mutate test.apl --only sum --depth 3", 1, "survived (test.apl:");
}

#[test]
fn what_does_not_load_is_an_error() {
    let project = Project::new("? evn(\"]]><\u{1b}\").").with("gainsay.toml", MANIFEST);
    let on_files = ["check", "check --shard 1/2", "run", "mutate"];
    for command in on_files {
        assert_body(&project, &format!("{command} test.apl"), 2, "test.apl:1:3");
        assert_body(&project, &format!("{command} absent.apl"), 2, "`absent.apl`: there is no such file");
    }
    assert_body(&project, "merge test.apl", 2, "test.apl:1");
    let broken = Project::new(NATURALS).with("gainsay.toml", format!("{MANIFEST}dpeth = 3"));
    for command in ["check", "test", "mutate"] {
        assert_body(&project, command, 2, "test.apl:1:3");
        assert_body(&broken, command, 2, "did you mean `depth`?");
        assert_body(&Project::empty(), command, 2, "there is no gainsay.toml");
    }
}

#[test]
fn so_is_a_run_with_nothing_to_check() {
    assert_body(&Project::new("? true."), "check test.apl", 3, "there is no #lemma");
    assert_body(&Project::new(NATURALS), "check test.apl --only other", 2, "no check is called \"other\"");
}
