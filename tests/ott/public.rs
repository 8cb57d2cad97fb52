//! The public specifications.

use serde_json::Value;

use super::specifications::{self, Specification};
use crate::planted::Bug;
use crate::shared::folder;
use crate::support::{Project, text};

fn named(name: &str) -> Option<Specification> {
    Some(specifications::all(&folder()?).into_iter().find(|it| it.name == name).unwrap())
}

#[test]
fn each_has_the_rules_that_ott_counts_and_no_common_form_undefined() {
    let Some(shared) = folder() else { return };
    let all = specifications::all(&shared);
    assert!(all.len() >= 34);
    for it in all {
        let run = Project::empty().run(&[&["import", "--format", "json"], &it.arguments()[..]].concat());
        let [line] = &run.lines()[..] else { panic!("{}", run.stdout) };
        assert_eq!((run.code, &line["rules"]), (0, &it.rules.into()), "{}", it.name);
        let gaps = ["undefined", "refused"].map(|key| line[key].as_array().unwrap().len());
        assert!(it.own_forms > 0 || gaps == [0, 0], "{}: {line}", it.name);
    }
}

#[test]
fn what_import_prints_loads_again() {
    let Some(shared) = folder() else { return };
    for it in specifications::all(&shared) {
        let printed = Project::empty().run(&[&["import"], &it.arguments()[..]].concat()).stdout;
        let run = Project::new(&printed).run(&["run", "test.apl"]);
        assert!(run.code == 0 && printed.contains("pred "), "{}: {}", it.name, run.stderr);
    }
}

/// A lemma passes, unless the line before it is `% expect:` and another verdict.
fn comes_out_as_marked(name: &str) {
    let Some(it) = named(name) else { return };
    let file = it.lemmas("apl");
    let source = std::fs::read_to_string(&file).unwrap();
    let arguments = [&["check", "--format", "json"], &it.arguments()[..], &[file.to_str().unwrap()]].concat();
    let lines = Project::empty().run(&arguments).lines();
    assert_eq!(lines.len(), source.matches("#lemma").count());
    for line in lines {
        let before = source.lines().take(line["line"].as_u64().unwrap() as usize - 1).last();
        let pass = if line["bound"] == -1 { "tested" } else { "none" };
        let expected = before.and_then(|it| it.strip_prefix("% expect: ")).unwrap_or(pass);
        assert_eq!(text(&line, "verdict"), expected, "{line}");
    }
}

macro_rules! lemmas_of {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            comes_out_as_marked(&stringify!($name).replace('_', "-"));
        }
    )*};
}

lemmas_of!(cis670_systemf, cis670_systemt, l1, lngen_fsub, lngen_simple, metalib_stlc, stratt, test10st);
lemmas_of!(tapl_purercdsub, tapl_roughlyfullsimple, tapl_sortoffullsimple);

fn finds_each_planted_bug(name: &str) {
    let Some(it) = named(name) else { return };
    let bugs: Vec<Bug> = serde_json::from_str(&std::fs::read_to_string(it.lemmas("json")).unwrap()).unwrap();
    let file = it.lemmas("apl");
    for bug in bugs {
        let project = Project::empty().with("planted.ott", bug.planted_in(&it.text()));
        let mut arguments = vec!["check", "planted.ott", file.to_str().unwrap(), "--format", "json"];
        arguments.extend(it.merge.then_some("--merge"));
        arguments.extend(bug.checks.iter().flat_map(|check| ["--only", check]));
        let lines: Vec<Value> = project.run(&arguments).lines();
        assert!(lines.iter().all(|line| line["verdict"] == "counterexample"), "{}: {lines:?}", bug.name);
    }
}

#[test]
fn the_bugs_planted_in_bounded_quantification_are_found() {
    finds_each_planted_bug("lngen-fsub");
}

#[test]
fn the_bugs_planted_in_rules_with_list_forms_are_found() {
    finds_each_planted_bug("tapl-roughlyfullsimple");
    finds_each_planted_bug("tapl-purercdsub");
}
