//! Broken Ott files and quotations get a message with the place and the cause.

use super::sums;

#[track_caller]
fn refuses(file: &str, (old, new): (&str, &str), place: &str, cause: &str) {
    let project = sums();
    project.edit(file, old, new);
    let run = project.run(&["check", "sums.ott", "sums.apl"]);
    assert!(
        run.code == 2 && run.stderr.contains(&format!("{file}:{place}")) && run.stderr.contains(cause),
        "{}",
        run.stderr
    );
}

#[test]
fn in_an_ott_file() {
    for (edit, place, cause) in [
        (("grammar\ntype", "grammer\ntype"), "5:", "grammer"),
        (("{{ lex alphanum }}", "{{ lex alphanum"), "3:", "}}"),
        (("::   :: Arrow", "::   Arrow"), "9:3", "::"),
        (("(+ bind x in e +)", "(+ bind x in e"), "15:", "+)"),
        (("v <:: e", "v <:: expr"), "46:9", "nothing declares `expr`"),
        (("| inl v  ", "| inl v v"), "27:", "no production of this shape"),
        (("G |- e2 : T1", "G |- e2 :: T1"), "69:10", "does not parse as a formula"),
        (("G |- x : T\n", "x --> x\n"), "59:", "not of the form that is being defined"),
        (("---------- :: Var\n", ""), "57:", "line of dashes"),
    ] {
        refuses("sums.ott", edit, place, cause);
    }
}

#[test]
fn in_a_quotation() {
    for (edit, place, cause) in [
        (("[[ e --> e' ]] =>", "[[ e ~~> e' ]] =>"), "4:52", "no production goes on with `~~>`"),
        (("e' : T ]].", "e' : T."), "4:", "]]"),
        (("exists [[ v ]]", "exists [[ inl v ]]"), "3:", "one variable"),
        (("[[ e ]] = [[ v ]]", "[[ T ]] = [[ v ]]"), "3:", "not terms of one sort"),
        (("% Lemmas", "[[ inl e ]] = [[ e ]].\n%"), "1:1", "constructor"),
    ] {
        refuses("sums.apl", edit, place, cause);
    }
}

#[test]
fn a_quotation_with_no_ott_file_before_it_gets_advice() {
    sums().refuses(&["check", "sums.apl", "sums.ott"], "only after an Ott file");
}

#[test]
fn a_sort_with_no_base_case_gets_a_warning() {
    let project = sums();
    project.edit("sums.ott", "| unit       ", "| unit T ");
    project.edit("sums.ott", "() : unit", "() : T");
    assert!(project.run(&["import", "sums.ott"]).stderr.contains("`type` has no finite term"));
}

#[test]
fn a_letter_outside_ascii_needs_no_space_after_it() {
    let project = sums();
    let text = project.read("sums.ott").replace("\\ x", "λ x").replace("\\x", "λx");
    let run = project.with("sums.ott", text).run(&["run", "sums.ott", "--query", "[[ empty |- λy:unit. y : T ]]"]);
    assert!(run.stdout.contains("T = unit -> unit"), "{}", run.stderr);
}

#[test]
fn parses_that_differ_in_meaning_are_shown() {
    let project = sums();
    project.edit("sums.ott", "e1 e2 --> e1' e2", "e1 e2 e3 --> e1' e2 (e3)");
    let run = project.run(&["import", "sums.ott"]);
    assert!(run.code == 0 && run.stderr.contains("it is read as step(Tm_App(Tm_App(e1, e2), e3), "), "{}", run.stderr);
    assert!(run.stderr.contains("sums.ott:101:1"), "{}", run.stderr);
}

#[test]
fn a_line_with_very_many_parses_or_a_very_deep_one_ends() {
    for (line, outcome) in [
        (format!("{}--> e", "e ".repeat(40)), "differ in meaning"),
        (format!("{}--> e", "e ".repeat(2000)), "too many parses"),
        (format!("{}e{} --> e", "(".repeat(4000), ")".repeat(4000)), ""),
        (format!("{}--> e", "inl ".repeat(4000)), "longer than"),
    ] {
        let project = sums();
        project.edit("sums.ott", "e1 e2 --> e1' e2", &line);
        let run = project.run(&["import", "sums.ott"]);
        assert!(run.stderr.contains(outcome) && run.stderr.is_empty() == outcome.is_empty(), "{:.300}", run.stderr);
    }
}
