//! Each example has one planted bug, with its repair in a `% FIX:` comment on the next line.

use crate::support::{Project, Run, examples, gainsay, repaired, root, text};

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
        assert!(fixed.json("run", &[]).iter().all(|line| line["answer"] == "yes"), "{path:?}");
    }
}

#[test]
fn the_readme_shows_what_its_command_prints() {
    // Times and counts come after the first comma of a heading.
    let timeless = |text: &str| -> Vec<String> {
        let heading = |line: &str| Some(line.strip_suffix(" s)")?.split_once(", ")?.0.to_owned());
        text.lines().map(|line| heading(line).unwrap_or(line.to_owned())).collect()
    };
    let readme = std::fs::read_to_string(root().join("README.md")).unwrap();
    let shown = readme.split_once("```text\n").unwrap().1.split_once("```").unwrap().0;
    let run = Run::of(&mut gainsay(&root(), &["check", "examples/lambda.apl"]));
    assert_eq!(timeless(&run.stdout), timeless(shown));
}
