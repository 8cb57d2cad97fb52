//! Each mistake is named, at its place, with its fix. `diagnostics` has whole messages.

use super::MANIFEST;
use crate::support::{NATURALS, Project, Run, TERMS};

/// On one line, so that a mistake is on the second.
fn rules() -> String {
    TERMS.replace('\n', " ") + "pred value(tm). value(unit). pred fits(tm). fits(_).\n"
}

#[test]
fn other_notations_are_translated() {
    for (mistake, place, advice) in [
        ("? value(unit) ⇔ true.", "2:15", "write `<=>`"),
        ("value(X) ← fits(X).", "2:10", "write `:-`"),
        ("? value（unit).", "2:8", "write `(`"),
        ("? X = \"a”.", "2:7", "write `\"` in place of `”`"),
        ("? value(\u{200b}unit).", "2:9", "it is invisible"),
        ("? v\u{430}lue(unit).", "2:3", "(U+0430) in it; did you mean `value`?"),
        ("? ﬁts(unit).", "2:3", "(U+FB01) in it; did you mean `fits`?"),
        ("? value(lam(λx. var(x))).", "2:12", "`lambda x. t`"),
        ("? F = λx:tm. x.", "2:9", "`lambda x. t`"),
        ("? value(lam(\\x. var(x))).", "2:13", "`x\\t`"),
        ("// remark", "2:1", "starts with `%`"),
        ("-- remark", "2:1", "starts with `%`"),
        ("# remark", "2:1", "starts with `%`"),
        ("? true. *)", "2:9", "no comment is open"),
        (":- use_module(lists).", "2:1", "write `#use"),
        ("? value(unit.", "2:8", "`)` is missing before the full stop"),
        ("? X = [unit", "2:7", "`]` is missing at the end"),
        ("? X == unit.", "2:5", "write `=`"),
        ("? X != unit.", "2:5", r"write `t \= u`"),
        ("? 1 =:= 2.", "2:6", "`is`"),
        ("? X is 5 mod 2.", "2:8", "`mod a b`"),
        ("? X = 1.5.", "2:9", "integers"),
        ("value(X) <- fits(X).", "2:10", "write `:-`"),
        ("value(X) : - fits(X).", "2:10", "with no space"),
        ("value(X) :- fits(X),\n? true.", "3:1", "be a full stop?"),
        ("check \"c\" 3 : true.", "2:13", "starts with `#`"),
        ("#check \"c\" 3 : true ==> true.", "2:21", "write `=>`"),
        ("#use \"list\".", "2:6", "`.apl` missing"),
        ("#use \"lib\\rules.apl\".", "2:6", "`/` between folders"),
        ("func f(tm) -> tm.", "2:12", "= result"),
        ("pred p(tm) : prop.", "2:12", "`pred name(argument).`"),
        ("type t.", "2:7", "`name : type.`"),
        ("<<<<<<< HEAD", "2:1", "merge conflict"),
    ] {
        let run = Project::new(rules() + mistake).run(&["run", "test.apl"]);
        let first = run.stderr.split("\n\n").find(|it| it.starts_with("error")).unwrap_or_default();
        let is_right = first.contains(&format!("test.apl:{place}\n")) && first.contains(advice);
        assert!(run.code == 2 && is_right, "{mistake}: {}", run.stderr);
    }
}

#[test]
fn a_suggestion_is_of_the_kind_that_is_needed() {
    let said = |goal: &str| Project::new(rules() + "pred vat(tm).").run(&["run", "test.apl", "--query", goal]).stderr;
    assert!(said("vaq(unit)").contains("did you mean `vat`?"));
    assert!(said("X = vaq(a)").contains("did you mean `var`?"));
    assert!(!said("unti").contains("did you mean"));
}

#[test]
fn a_capital_on_a_predicate_is_noticed() {
    let run = Project::new(rules() + "? Value(unit).").run(&["run", "test.apl"]);
    assert!(run.stderr.contains("test.apl:2:3") && run.stderr.contains("did you mean `value`?"), "{}", run.stderr);
    let handed_in = "pred both(tm -> prop). both(Value) :- Value(unit), Value(unit).\n? both(value).";
    assert_eq!(Project::new(rules() + handed_in).run(&["run", "test.apl"]).stderr, "");
}

#[test]
fn a_cycle_is_named_but_a_shared_file_is_not() {
    let cycle = Project::new("#use \"b.apl\".\nt : type.").with("b.apl", "#use \"test.apl\".\nc : t.");
    for said in ["this makes a cycle: `test.apl` is still being read\n --> b.apl:1:6", "unknown type `t`"] {
        cycle.refuses(&["run", "test.apl"], said);
    }
    let shared = Project::new("#use \"b.apl\". #use \"c.apl\". ? true.").with("b.apl", "#use \"c.apl\".");
    let run = shared.with("c.apl", "t : type.").run(&["run", "test.apl"]);
    assert_eq!((run.code, run.stderr.as_str()), (0, ""));
}

#[test]
fn every_command_names_a_missing_file_and_the_one_that_is_meant() {
    let project = Project::new(NATURALS).with("notes.apl.txt", "").with("gainsay.toml", MANIFEST);
    for command in ["check", "run", "compile", "disasm", "negate", "mutate", "repl", "aprolog", "merge"] {
        project.refuses(&[command, "test"], "cannot read `test`: there is no such file; did you mean `test.apl`?");
    }
    project.refuses(&["check", "notes.apl"], "did you mean `notes.apl.txt`?");
    project.refuses(&["check", "gainsay.toml"], "`gainsay test` runs a manifest");
    project.refuses(&["test", "--only", "smu"], "did you mean `sum`?");
}

#[test]
fn no_command_passes_a_program_with_no_checks_in_silence() {
    let project = Project::new(rules()).with("gainsay.toml", MANIFEST);
    for (arguments, code, said) in [
        (&["check", "test.apl"][..], 3, "nothing was checked"),
        (&["check", "test.apl", "--shard", "1/2"], 3, "nothing was checked"),
        (&["test"], 3, "no checks and no queries"),
        (&["mutate", "test.apl"], 2, "has no checks"),
        (&["aprolog", "-q", "-check-nf", "test.apl"], 0, "nothing was checked"),
    ] {
        let Run { code: actual, stdout, stderr } = project.run(arguments);
        assert!(actual == code && (stdout + &stderr).contains(said), "{arguments:?}: {actual} {stderr}");
    }
}

#[test]
fn a_manifests_mistakes_come_with_their_fix() {
    for (old, new, advice) in [
        ("[[suite]]", "[suite]", "write `[[suite]]`"),
        ("[[suite]]", "", "starts with a line `[[suite]]`"),
        ("['test.apl']", "'test.apl' # one", "write `['test.apl']`"),
        ("'rules'", "“rules”", "`“` (U+201C): write `\"`"),
        ("'rules'", "'rules'\u{200b}", "(U+200B): it is invisible"),
        ("'test.apl'", r#""lib\syntax.apl""#, "`/` between folders"),
        ("'test.apl'", r#""lib\rules.apl""#, "`/` between folders"),
        ("test.apl", "*.apl", "not expanded"),
        ("files", "depth = '3'\nfiles", "a number has no quotes"),
        ("files", "depth\u{a0}=\u{a0}-3\nfiles", "a whole number, 0 or more\n --> gainsay.toml:3:9"),
    ] {
        Project::new(NATURALS).with("gainsay.toml", MANIFEST.replace(old, new)).refuses(&["test"], advice);
    }
}

#[test]
fn aprolog_never_writes_over_its_program() {
    let source = format!("{NATURALS}#save_to_file \"test.apl\" \"N\" #check \"saved\" 3 : even(N).");
    let project = Project::new(&source);
    project.refuses(&["aprolog", "-q", "-nd", "test.apl"], "`-nd` takes the file to write");
    project.refuses(&["aprolog", "-q", "-nd", "test.apl", "test.apl"], "is not overwritten");
    project.refuses(&["aprolog", "-q", "-check-nf", "test.apl"], "is not overwritten");
    assert_eq!(project.read("test.apl"), source);
}
