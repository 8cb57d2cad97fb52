//! Which files are read together.

use super::client::{Editor, sums};
use crate::support::Project;

const SYNTAX: &str = "nat : type. z : nat. s : nat -> nat. pred even(nat).\n";
const RIGHT: &str = "even(z).\neven(s(s(N))) :- even(N).\n";
const WRONG: &str = "even(z).\neven(s(N)) :- even(N).\n";
const LEMMAS: &str = "#lemma \"odd\" 3 : not even(s(z)).\n";

fn campaign(manifest: &str) -> Editor {
    let project = Project::empty().with("gainsay.toml", manifest).with("syntax.apl", SYNTAX).with("lemmas.apl", LEMMAS);
    Editor::new(project.with("rules/right.apl", RIGHT).with("rules/wrong.apl", WRONG))
}

fn suite(name: &str, rules: &str) -> String {
    format!("[[suite]]\nname = \"{name}\"\nfiles = [\"syntax.apl\", \"{rules}\", \"lemmas.apl\"]\n")
}

#[test]
fn a_file_is_read_with_its_suite_and_with_the_editors_texts() {
    let mut editor = campaign(&suite("a", "rules/right.apl"));
    editor.open("rules/right.apl");
    assert_eq!(editor.problems("rules/right.apl"), [""; 0]);
    assert_eq!(editor.definition("rules/right.apl", "even(‸z)"), "syntax.apl:1: z");
    editor.open("syntax.apl");
    editor.replace("syntax.apl", "z : nat.", "zero : nat.");
    assert_eq!((editor.problems("rules/right.apl").len(), editor.problems("lemmas.apl").len()), (1, 1));
    // Its edits are dropped with it.
    editor.close("syntax.apl");
    assert_eq!((editor.problems("rules/right.apl").len(), editor.problems("lemmas.apl").len()), (0, 0));
}

#[test]
fn a_save_runs_each_suite_that_has_the_file_with_the_suites_options() {
    let mut editor = campaign(&(suite("a", "rules/right.apl") + "depth = 5\n" + &suite("b", "rules/wrong.apl")));
    editor.open("lemmas.apl");
    editor.save("lemmas.apl");
    let verdicts = editor.verdicts("lemmas.apl", 2);
    assert_eq!(verdicts[0], "ok: none to depth 5, in 1 case (suite a)");
    assert!(verdicts[1].starts_with("FAIL: counterexample") && verdicts[1].ends_with("(suite b)"), "{verdicts:?}");
}

#[test]
fn of_a_suites_variants_the_one_that_is_open_is_taken() {
    let mut editor = campaign(&(suite("a", "{variant}") + "variants = \"rules/*.apl\"\n"));
    editor.open("lemmas.apl");
    editor.save("lemmas.apl");
    assert!(editor.verdicts("lemmas.apl", 1)[0].starts_with("ok"));
    editor.open("rules/wrong.apl");
    editor.save("lemmas.apl");
    let verdicts = editor.verdicts("lemmas.apl", 1);
    assert!(verdicts.len() == 1 && verdicts[0].starts_with("FAIL"), "{verdicts:?}");
}

#[test]
fn a_file_that_a_suite_only_uses_is_read_with_it_too() {
    let mut editor = campaign(&suite("a", "main.apl"));
    std::fs::write(editor.project.path("main.apl"), "#use \"rules/wrong.apl\".\n").unwrap();
    editor.open("rules/wrong.apl");
    assert_eq!(editor.problems("rules/wrong.apl"), [""; 0]);
    editor.replace("rules/wrong.apl", "even(z)", "odd(z)");
    assert_eq!(editor.problems("rules/wrong.apl"), ["error rules/wrong.apl:1: odd | unknown predicate `odd`"]);
}

#[test]
fn a_mistake_in_the_manifest_is_shown_until_it_is_mended() {
    let mut editor = campaign("[[suite]]\nnmae = 1\n");
    editor.open("syntax.apl");
    assert!(editor.problems("syntax.apl").iter().any(|it| it.contains("gainsay.toml has a mistake")));
    std::fs::write(editor.project.path("gainsay.toml"), suite("a", "gone.apl")).unwrap();
    editor
        .wait_until(|editor| editor.problems("syntax.apl").iter().any(|it| it.contains("in the suite a: cannot read")));
    std::fs::write(editor.project.path("gone.apl"), RIGHT).unwrap();
    editor.wait_until(|editor| editor.problems("syntax.apl").is_empty());
}

#[test]
fn a_namesake_that_loads_by_itself_is_not_read_with_the_ott_file() {
    let mut editor = Editor::new(sums().with("sums.apl", "pred p([[int]]).\np([[1]]).\n"));
    editor.open("sums.apl");
    assert_eq!(editor.problems("sums.apl"), [""; 0]);
}

#[test]
fn a_text_that_was_never_saved_is_served() {
    let mut editor = Editor::new(Project::empty());
    for name in ["untitled:one", "new.apl"] {
        editor.open_with(name, "pred p.\np :- q.\n");
        assert_eq!(editor.problems(name), [format!("error {name}:2: q | unknown predicate `q`")]);
    }
}
