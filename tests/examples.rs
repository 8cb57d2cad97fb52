//! Each example has one planted bug, with its repair in a `% FIX:` comment on the next line.

use serde_json::Value;

use crate::support::{Project, examples, repaired, text};

#[test]
fn each_bug_is_found_and_each_fix_passes() {
    for (path, source) in examples() {
        for flags in [&[][..], &["--plain", "--jit", "off"]] {
            let lines = Project::new(&source).json("check", flags);
            let mut verdicts: Vec<&str> = lines.iter().map(|line| text(line, "verdict")).collect();
            verdicts.retain(|&verdict| verdict != "none");
            assert_eq!(verdicts, ["counterexample"], "{path:?} {flags:?}");
        }
        let fixed = Project::new(repaired(&source));
        let run = fixed.run(&["check", "test.apl"]);
        assert!(run.code == 0 && run.stderr.is_empty(), "{path:?}\n{}{}", run.stdout, run.stderr);
        let is_right = |line: &Value| line["answer"] == "yes" || (line["answer"] == "no" && source.contains("#eval"));
        assert!(fixed.json("run", &[]).iter().all(is_right), "{path:?}");
    }
}

#[test]
fn no_example_gets_a_warning() {
    for (path, source) in examples() {
        assert_eq!(Project::new(source).run(&["check", "test.apl"]).stderr, "", "{path:?}");
    }
}
