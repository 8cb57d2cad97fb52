//! What must outlast a crash of the system reaches the disk, in the right order. `strace` shows the calls.

use std::process::Command;

use regex::Regex;

use crate::support::{Project, Run, has_program};

/// Each call that syncs, renames or removes, with its last path.
fn calls(project: &Project, arguments: &[&str]) -> Vec<String> {
    let mut strace = Command::new("strace");
    strace.args(["-f", "-y", "-o", "calls", "-e", "trace=/^(fsync|rename|unlink)", env!("CARGO_BIN_EXE_gainsay")]);
    let run = Run::of(strace.args(arguments).current_dir(project.path("")));
    assert_eq!(run.code, 0, "{}", run.stderr);
    let folder = project.path("").canonicalize().unwrap().display().to_string();
    let trace = project.read("calls").replace(&folder, ".");
    let call = Regex::new(r#"(fsync|rename|unlink).*["<]([^"<>]+)[">]"#).unwrap();
    let unfinished = Regex::new(r"\.gainsay-unfinished-\w+").unwrap();
    let found = call.captures_iter(&trace).map(|it| format!("{} {}", &it[1], unfinished.replace(&it[2], "NEW")));
    found.collect()
}

#[test]
fn files_and_their_folders_are_synced_but_the_cache_is_not() {
    if !has_program("strace") {
        return;
    }
    let project = Project::new("? true.");
    assert_eq!(calls(&project, &["init"]), ["fsync ./NEW", "rename ./gainsay.toml", "fsync ."]);
    assert_eq!(calls(&project, &["compile", "test.apl"]), ["fsync ./NEW", "rename ./test.gsb", "fsync ."]);
    project.run(&["test"]);
    let accepted = ["fsync .", "fsync ./snapshots/NEW", "rename ./snapshots/test.toml", "fsync ./snapshots"];
    assert_eq!(calls(&project, &["test", "--accept"]), accepted);
    let cached = calls(&project, &["test", "--no-cache"]);
    assert!(!cached.is_empty() && cached.iter().all(|call| call.starts_with("rename ./.gainsay/")), "{cached:?}");
    std::fs::copy(project.path("snapshots/test.toml"), project.path("snapshots/gone.toml")).unwrap();
    assert_eq!(calls(&project, &["test", "--accept"]), ["unlink snapshots/gone.toml", "fsync ./snapshots"]);
}

#[test]
fn many_snapshots_share_one_sync_of_their_folder() {
    if !has_program("strace") {
        return;
    }
    let project = Project::new("? true.").with("other.apl", "? true.");
    project.run(&["init"]);
    let calls = calls(&project, &["test", "--accept"]);
    assert_eq!(calls.iter().position(|call| call == "fsync ./snapshots"), Some(calls.len() - 1), "{calls:?}");
}
