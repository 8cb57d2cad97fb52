//! Running the binary on files in a scratch folder.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub use crate::properties::faults::repaired;

/// Declarations that many tests start from.
pub const TERMS: &str = r"id : name_type.
tm : type.
unit : tm.
var : id -> tm.
app : (tm,tm) -> tm.
lam : id\tm -> tm.
nat : type.
z : nat.
s : nat -> nat.
";

/// `meet` is false of two numbers that differ, but no finite table shows it.
pub const MEET: &str = "pred twice(nat,nat). twice(z,z). twice(s(M),s(s(N))) :- twice(M,N).
pred meet(nat,nat). meet(N,N). meet(M,N) :- twice(s(M),A), twice(s(N),B), meet(A,B).\n";

pub const ENDLESS: &str = "tree : type. leaf : tree. node : (tree,tree) -> tree.
pred any(tree). any(leaf). any(node(A,B)) :- any(A), any(B).
#check \"endless\" -1 : any(T).";

/// A lemma, a claim with many counterexamples at depth 3, a known bug and a query.
pub const NATURALS: &str = r#"nat : type. z : nat. s : nat -> nat.
pred even(nat).
even(z).
even(s(s(N))) :- even(N).
func plus(nat,nat) = nat.
plus(z,N) = N.
plus(s(M),N) = s(plus(M,N)).
#check "sum" 6 : even(M), even(N) => even(plus(M,N)).
#check "left" 4 : plus(M,N) = M.
#invalidate "all" 3 : even(N).
? plus(s(z),s(z)) = N.
"#;

/// Without what may differ between two runs.
pub fn steady(mut lines: Vec<Value>) -> Vec<Value> {
    let varying = ["seconds", "cases", "undecided", "cached"];
    lines
        .iter_mut()
        .for_each(|line| line.as_object_mut().unwrap().retain(|field, _| !varying.contains(&field.as_str())));
    lines
}

#[track_caller]
pub fn wait_until(is_so: impl Fn() -> bool) {
    let mut tries = (0..3000).inspect(|_| std::thread::sleep(std::time::Duration::from_millis(20)));
    assert!(tries.any(|_| is_so()), "it never happened");
}

/// Says that the current test does nothing.
pub fn skip(reason: &str) {
    // Written directly, since the test harness hides what a passing test prints.
    let notice = format!("skipped {}: {reason}\n", std::thread::current().name().unwrap_or("a test"));
    std::io::stderr().write_all(notice.as_bytes()).unwrap();
}

/// Whether a program that the test needs is on the `PATH`. See `first_program`.
#[track_caller]
pub fn has_program(name: &str) -> bool {
    first_program(&[name]).is_some()
}

/// The first of a program's `names` that is on the `PATH`. If none is, it says that the test is skipped, or fails the
/// test if `GAINSAY_REQUIRE_PROGRAMS` is set, as it is in CI.
#[track_caller]
pub fn first_program<'n>(names: &[&'n str]) -> Option<&'n str> {
    let folders: Vec<PathBuf> = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
    let found = names.iter().copied().find(|name| {
        folders.iter().any(|folder| folder.join(format!("{name}{}", std::env::consts::EXE_SUFFIX)).is_file())
    });
    if found.is_none() {
        let reason = format!("there is no `{}` on the PATH", names[0]);
        assert!(std::env::var_os("GAINSAY_REQUIRE_PROGRAMS").is_none(), "{reason}");
        skip(&reason);
    }
    found
}

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let (stdout, stderr) = (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
        let code = output.status.code().filter(|code| (0..=3).contains(code));
        Self {
            code: code.unwrap_or_else(|| panic!("{command:?} crashed with {}:\n{stderr}", output.status)),
            stdout,
            stderr,
        }
    }

    /// The JSON lines, of which there must be some.
    #[track_caller]
    pub fn lines(&self) -> Vec<Value> {
        assert!(!self.stdout.is_empty(), "no results:\n{}", self.stderr);
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

pub fn gainsay(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gainsay"));
    command.current_dir(folder).args(arguments).env_remove("APROLOG_LIBS").env_remove("COLUMNS").env_remove("NO_COLOR");
    command
}

pub struct Project(TempDir);

impl Project {
    /// A folder with `source` in `test.apl`.
    pub fn new(source: impl AsRef<[u8]>) -> Self {
        Self::empty().with("test.apl", source)
    }

    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    #[track_caller]
    pub fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} has no {old:?}:\n{text}");
        std::fs::write(self.path(name), text.replacen(old, new, 1)).unwrap();
    }

    /// It must exit with 2, and say this.
    #[track_caller]
    pub fn refuses(&self, arguments: &[&str], cause: &str) {
        let run = self.run(arguments);
        let said = run.stderr + &run.stdout;
        assert!(run.code == 2 && said.contains(cause), "{arguments:?} exits with {} and says:\n{said}", run.code);
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        gainsay(self.0.path(), arguments)
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// Runs `command` on `test.apl` for its JSON.
    #[track_caller]
    pub fn json(&self, command: &str, flags: &[&str]) -> Vec<Value> {
        self.run(&[&[command, "test.apl", "--format", "json"], flags].concat()).lines()
    }
}

pub fn text<'v>(line: &'v Value, field: &str) -> &'v str {
    line[field].as_str().unwrap_or_else(|| panic!("no {field} in {line}"))
}

/// A check's verdict and depth, as in `none 5`.
pub fn verdict(line: &Value) -> String {
    format!("{} {}", text(line, "verdict"), line["depth"])
}

/// An answer in one line: `no`, `error: ...`, `yes`, or its bindings and constraints.
pub fn answer(line: &Value) -> String {
    let bindings = line["bindings"]
        .as_object()
        .unwrap()
        .iter()
        .map(|(name, value)| format!("{name} = {}", value.as_str().unwrap()));
    let constraints =
        line["constraints"].as_array().unwrap().iter().map(|constraint| constraint.as_str().unwrap().to_owned());
    let parts: Vec<String> = bindings.chain(constraints).collect();
    match text(line, "answer") {
        "error" => format!("error: {}", text(line, "message").rsplit(": ").next().unwrap()),
        word if parts.is_empty() => word.to_owned(),
        _ => parts.join(", "),
    }
}

/// Runs each goal after `program`, interpreted and native, and compares its first answer.
#[track_caller]
pub fn assert_answers(program: &str, expected: &[(&str, &str)]) {
    let queries: String = expected.iter().map(|(goal, _)| format!("? {goal}.\n")).collect();
    let project = Project::new(format!("{program}\n{queries}"));
    let timeout = std::env::var("GAINSAY_TEST_TIMEOUT").map(|seconds| format!("--timeout={seconds}")).ok();
    for jit in ["off", "on"] {
        let flags: Vec<&str> = ["--jit", jit].into_iter().chain(timeout.as_deref()).collect();
        let lines = project.json("run", &flags);
        assert_eq!(lines.len(), expected.len());
        let answers = lines.iter().map(answer).zip(expected).filter(|(given, (_, expected))| given != expected);
        let wrong: Vec<String> = answers
            .map(|(given, (goal, expected))| format!("{goal:.200} gives {given:.400}, not {expected:.400}"))
            .collect();
        assert!(wrong.is_empty(), "with --jit {jit}:\n{}", wrong.join("\n"));
    }
}

/// Snapshots what a command prints, under the source that it ran on.
pub fn snapshot(name: &str, source: &str, arguments: &[&str]) {
    let run = Project::new(source).run(&[arguments, &["test.apl"]].concat());
    let sections = [("source", source), ("standard output", &run.stdout), ("standard error", &run.stderr)];
    let shown: String = sections
        .iter()
        .filter(|(_, text)| !text.is_empty())
        .map(|(title, text)| format!("----- {title}\n{}\n\n", text.trim_matches('\n')))
        .collect();
    let mut settings = insta::Settings::clone_current();
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.add_filter(r", \d+\.\d{3} s\)", ", [time])");
    settings.add_filter(r"Total: [\d.]+", "Total: [time]");
    settings.add_filter(r#""seconds":[\d.e-]+"#, r#""seconds":[time]"#);
    settings.bind(|| {
        insta::assert_snapshot!(name, format!("{shown}----- gainsay {} exits with {}", arguments.join(" "), run.code))
    });
}

/// The path and the text of each example in αProlog, in order.
pub fn examples() -> Vec<(PathBuf, String)> {
    let mut paths: Vec<PathBuf> =
        std::fs::read_dir(root().join("examples")).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.is_file());
    paths.sort();
    assert!(paths.len() >= 3);
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}
