use std::process::{Command, Stdio};

use super::{MANIFEST, SNAPSHOT, accepted, accepted_with, having, lines};
use crate::properties::faults::mutate;
use crate::support::{ENDLESS, NATURALS, Project, Run, examples, steady, wait_until};

fn rerun(project: &Project) -> Vec<String> {
    having(&lines(project, &[]), "cached", false)
}

#[test]
fn only_what_depends_on_a_change_runs_again() {
    let project = accepted();
    assert!(rerun(&project).is_empty());
    let unrelated = "% moved\nhue : type. red : hue. pred warm(hue). warm(red).\n? warm(X).\nnat : type.";
    project.edit("test.apl", "nat : type.", unrelated);
    assert_eq!(rerun(&project), ["warm(X)"]);
    assert_eq!(lines(&project, &[])[1]["line"], 11);
    project.edit("test.apl", "even(z).", "even(z). even(s(s(z))).");
    assert_eq!(rerun(&project), ["sum", "all"]);
    project.edit("test.apl", "\"sum\" 6", "\"sum\" 5");
    assert_eq!(rerun(&project), ["sum"]);
    project.edit("test.apl", "z : nat.", "z : nat. many : nat.");
    assert_eq!(rerun(&project).len(), 4);
    project.edit("gainsay.toml", "files", "backend = 'nf'\nfiles");
    assert_eq!(rerun(&project).len(), 5);
    assert_eq!(having(&lines(&project, &["--no-cache"]), "cached", false).len(), 5);
}

#[test]
fn a_used_file_counts_and_so_does_one_that_comes_to_hide_it() {
    let manifest = format!("{MANIFEST}libraries = ['lib']\n");
    let project =
        Project::new("#use \"p.apl\".\n? p(X).").with("lib/p.apl", "pred p(int). p(1).").with("gainsay.toml", manifest);
    assert_eq!(lines(&project, &[])[0]["bindings"]["X"], "1");
    project.edit("lib/p.apl", "p(1)", "p(2)");
    assert_eq!(lines(&project, &[])[0]["bindings"]["X"], "2");
    assert_eq!(lines(&project.with("p.apl", "pred p(int). p(3)."), &[])[0]["bindings"]["X"], "3");
}

#[test]
fn the_cache_never_changes_a_verdict() {
    let rng = &mut fastrand::Rng::with_seed(3);
    let verdicts = |project: &Project, flags: &[&str]| -> Vec<_> {
        lines(project, flags).iter().map(|it| [&it["verdict"], &it["depth"], &it["answer"]].map(Clone::clone)).collect()
    };
    for (_, source) in examples() {
        let manifest = format!("{MANIFEST}depth = 3\nmemory = 8\ntimeout = 5");
        let mut project = Project::empty().with("gainsay.toml", manifest);
        for _ in 0..12 {
            project = project.with("test.apl", mutate(rng, &source).0);
            assert_eq!(verdicts(&project, &[]), verdicts(&project, &["--no-cache"]));
        }
    }
}

#[test]
fn a_damaged_cache_is_ignored() {
    let project = accepted();
    let expected = steady(lines(&project, &["--no-cache"]));
    let file = std::fs::read_dir(project.path(".gainsay/cache")).unwrap().next().unwrap().unwrap().path();
    let text = std::fs::read_to_string(&file).unwrap();
    let still_json = text.replace("\"verdict\":\"counterexample\"", "\"verdict\":\"none\"");
    for spoilt in ["", &text[..text.len() / 2], &"\0".repeat(text.len()), &still_json] {
        std::fs::write(&file, spoilt).unwrap();
        let results = lines(&project, &[]);
        assert!(having(&results, "cached", true).is_empty());
        assert_eq!(steady(results), expected);
    }
}

/// Linux runs a binary with more bytes after it. A child writes it, since one that this process had open could not run.
#[cfg(target_os = "linux")]
#[test]
fn another_builds_cache_is_ignored() {
    let project = accepted();
    let script = "cp \"$0\" other && echo >>other && ./other test --format json";
    let run =
        Run::of(Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_gainsay")]).current_dir(project.path(".")));
    assert_eq!(having(&run.lines(), "cached", false).len(), 4);
}

#[test]
fn a_run_that_is_killed_resumes() {
    let project = Project::new(format!("{ENDLESS}\n{NATURALS}")).with("gainsay.toml", MANIFEST);
    let mut child = project.command(&["test", "--accept", "--jobs", "2"]).stdout(Stdio::null()).spawn().unwrap();
    wait_until(|| {
        let mut files = std::fs::read_dir(project.path(".gainsay/cache")).into_iter().flatten().flatten();
        files.any(|it| {
            it.path().extension().is_some()
                && std::fs::read_to_string(it.path()).is_ok_and(|it| it.contains("\"answer\""))
        })
    });
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(having(&lines(&project, &["--timeout", "0.1"]), "cached", false), ["endless"]);
}

/// A limit on the size of files fails a write as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_every_file_as_it_was() {
    let project = accepted_with(NATURALS, MANIFEST);
    let before = project.read(SNAPSHOT);
    project.edit("test.apl", "\"sum\" 6", "\"sum\" 5");
    let script = "trap '' XFSZ; ulimit -f 0; exec \"$0\" test --accept";
    let run =
        Run::of(Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_gainsay")]).current_dir(project.path(".")));
    assert!(run.code == 2 && run.stderr.contains("cannot write `snapshots/nat.toml`"), "{}", run.stderr);
    assert_eq!(project.read(SNAPSHOT), before);
    assert_eq!(std::fs::read_dir(project.path("snapshots")).unwrap().count(), 1);
    assert_eq!(rerun(&project), ["sum"]);
}
