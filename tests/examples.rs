//! Each example has one planted bug, with its repair in a `% FIX:` comment on the next line.

use crate::support::{Project, root, text};

fn repaired(source: &str) -> String {
    let mut lines: Vec<&str> = Vec::new();
    for line in source.lines() {
        match line.strip_prefix("% FIX: ") {
            Some(fix) => *lines.last_mut().unwrap() = fix,
            None => lines.push(line),
        }
    }
    lines.join("\n")
}

#[test]
fn each_bug_is_found_and_each_fix_passes() {
    let examples: Vec<_> =
        std::fs::read_dir(root().join("examples")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(examples.len() >= 3);
    for path in examples {
        let source = std::fs::read_to_string(&path).unwrap();
        for flags in [&[][..], &["--plain", "--jit", "off"]] {
            let lines = Project::new(&source).json("check", flags);
            let mut verdicts: Vec<&str> = lines.iter().map(|line| text(line, "verdict")).collect();
            verdicts.retain(|&verdict| verdict != "none");
            assert_eq!(verdicts, ["counterexample"], "{path:?} {flags:?}");
        }
        let fixed = Project::new(repaired(&source));
        let run = fixed.run(&["check", "test.apl"]);
        assert!(run.code == 0 && run.stderr.is_empty(), "{path:?}\n{}{}", run.stdout, run.stderr);
        assert!(fixed.json("run", &[]).iter().all(|line| line["answer"] == "yes"), "{path:?}");
    }
}
