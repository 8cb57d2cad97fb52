//! Names and terms cannot break out of what they are written into. `page` has the HTML, and `latex` the LaTeX.

use crate::support::{Project, Run, text};

/// Clears the screen in two ways, reverses the text, and means something in each format.
const NASTY: &str = "\u{1b}[2J\u{9b}2J\u{202e}]]></x>&'$(x)%}";
const FORGED: &str = "ok forged";

fn file() -> String {
    format!("{}\n{FORGED}.apl", NASTY.replace('/', ""))
}

fn project() -> Project {
    let source = format!(
        "pred says(string). says(\"{NASTY}\"). says(\"b\") :- false, Unused = 1. % {NASTY}
         #check \"{NASTY}\\n{FORGED}\" 40 : says(S) => S = \"\".
         #check \"{NASTY}\\n{FORGED}\" 40 : says(S) => says(S).
         ? says(S), S = \"{NASTY}\"."
    );
    let [name, file] = [format!("../{NASTY}\n{FORGED}"), file()].map(toml::Value::from);
    Project::empty()
        .with(&self::file(), source)
        .with("broken.apl", format!("#use \"{NASTY}\".\n#check \"{NASTY}\" : true.\n{NASTY}"))
        .with("gainsay.toml", format!("[[suite]]\nname = {name}\nfiles = [{file}]"))
}

#[track_caller]
fn assert_inert(said: &str) {
    assert!(said.contains("2J"), "the text is not there: {said}");
    assert!(!said.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{said:?}");
    assert!(!said.lines().any(|line| line.starts_with(FORGED)), "{said}");
}

#[test]
fn no_command_steers_the_terminal_or_forges_a_line() {
    let (project, file, missing) = (project(), &*file(), &*format!("no{}", file()));
    let shard = project.run(&["check", file, "--shard", "1/1"]).stdout;
    let project = project.with("shard.json", shard);
    for arguments in [
        &["check", file, "--explain", "--stats"][..],
        &["check", file, "--explain=latex"],
        &["check", file, "--format", "json"],
        &["check", file, "--format", "junit"],
        &["check", file, "--only", "other"],
        &["check", missing],
        &["check", "broken.apl"],
        &["run", file],
        &["disasm", file],
        &["mutate", file],
        &["merge", "shard.json"],
        &["test"],
        &["aprolog", "-q", "-v", "-check-nf", file],
    ] {
        let Run { stdout, stderr, .. } = project.run(arguments);
        assert_inert(&(stdout + &stderr));
    }
}

#[test]
fn negate_is_exact_except_on_a_terminal() {
    let project = project();
    let arguments = ["negate", &file(), "--no-warnings"];
    assert!(project.run(&arguments).stdout.contains(NASTY));
    let mut terminal = rexpect::session::spawn_command(project.command(&arguments), Some(30_000)).unwrap();
    assert_inert(&terminal.exp_eof().unwrap());
}

#[test]
fn json_and_snapshots_keep_the_exact_text_in_their_own_folder() {
    let project = project();
    let line = &project.run(&["check", &file(), "--format", "json"]).lines()[0];
    assert_eq!((text(line, "check"), text(line, "file")), (&*format!("{NASTY}\n{FORGED}"), &*file()));
    assert_eq!([&["test", "--accept"][..], &["test", "--no-cache"]].map(|it| project.run(it).code), [0, 0]);
    let stored: Vec<_> = std::fs::read_dir(project.path("snapshots")).unwrap().map(|it| it.unwrap()).collect();
    let name = stored[0].file_name().into_string().unwrap();
    assert!(stored.len() == 1 && name.chars().all(|char| char.is_alphanumeric() || "%.".contains(char)), "{name}");
}

#[test]
fn junit_tells_checks_of_one_name_apart() {
    let xml = project().run(&["check", &file(), "--format", "junit"]).stdout;
    let report = quick_junit::Report::deserialize_from_str(&xml).unwrap();
    let [suite] = &report.test_suites[..] else { panic!("{xml}") };
    let [first, second] = &suite.test_cases[..] else { panic!("{xml}") };
    assert!(first.name.contains("]]></x>&'") && suite.failures == 1 && suite.time.is_some(), "{xml}");
    assert_eq!(second.name.as_str(), format!("{} (2)", first.name.as_str()));
}
