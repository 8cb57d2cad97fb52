//! Each command on an Ott file, and what it prints.

use super::{project, records, repair, sums};
use crate::support::{Project, text};

const PRESERVATION: [&str; 5] = ["check", "sums.ott", "sums.apl", "--only", "preservation"];
const CASE: &str = "case inr () of inl x => x | inr x1 => x1";

fn quick_sums() -> Project {
    let project = sums();
    project.edit("sums.apl", r#""progress" :"#, r#""progress" 6 :"#);
    project.edit("sums.apl", r#""preservation" :"#, r#""preservation" 8 :"#);
    project
}

#[test]
fn the_example_has_one_bug_and_no_warning() {
    let project = quick_sums();
    let run = project.run(&["check", "sums.ott", "sums.apl", "--format", "json"]);
    let lines = run.lines();
    assert_eq!((run.code, &run.stderr[..], text(&lines[0], "verdict")), (1, "", "none"));
    assert_eq!(lines[1]["bindings"]["e"], CASE);
    assert!(
        lines[1]["suspects"].as_array().unwrap().iter().any(|it| it["name"] == "T_Case" && it["file"] == "sums.ott")
    );
    repair(&project);
    assert_eq!(project.run(&["check", "sums.ott", "sums.apl"]).code, 0);
}

#[test]
fn derivations_have_the_names_of_rules_and_the_tex_of_terminals() {
    let project = quick_sums();
    let printed = |flags: &[&str]| project.run(&[&PRESERVATION, flags].concat()).stdout;
    assert!(printed(&["--explain"]).contains("empty |- () : unit  (T_Unit, sums.ott:"));
    assert!(printed(&["--explain=latex"]).contains(r"{\cdot }\,\vdash \,{()}\,:\,{\mathbf{unit}}"));
    printed(&["--report", "page.html"]);
    assert!(project.read("page.html").contains("· ⊢ () : unit"));
}

#[test]
fn a_tex_hom_with_a_command_of_its_own_is_not_used() {
    let project = quick_sums();
    project.edit("sums.ott", r"{{ tex \vdash }}", r"{{ tex \input{secret} }}");
    project.edit("sums.ott", r"{{ tex \cdot }}", "{{ tex <script> }}");
    let latex = project.run(&[&PRESERVATION[..], &["--explain=latex", "--report", "page.html"]].concat()).stdout;
    assert!(latex.contains(r"\dfrac") && !latex.contains(r"\input"), "{latex}");
    assert!(!project.read("page.html").contains("<script"));
}

#[test]
fn a_pass_names_the_rules_that_no_case_used() {
    let project = sums().with("unit.apl", r#"#lemma "small" 1 : [[ empty |- e : T ]] => [[ T ]] = [[ unit ]]."#);
    let printed = project.run(&["check", "sums.ott", "unit.apl", "--explain"]).stdout;
    assert!(printed.contains("T_App, sums.ott:") && !printed.contains("T_Unit"), "{printed}");
}

#[test]
fn a_blank_that_stands_for_less_than_any_term_shows_its_sort() {
    let lemma = r#"#lemma "closed" 2 : [[ G |- e : T ]] => [[ empty |- e : T ]]."#;
    let lines = project(&records(), lemma).json("check", &[]);
    assert_ne!(lines[0]["general"]["bindings"]["e"], "_", "{}", lines[0]);
    let lines = project(&records(), "? [[ e ]] = [[ :Tm_Var: _ ]].").json("run", &[]);
    assert_eq!(lines[0]["bindings"]["e"], "_x");
}

#[test]
fn bytecode_keeps_the_notation_and_the_flags() {
    let project = quick_sums();
    assert_eq!(project.run(&["compile", "--literal", "sums.ott", "sums.apl", "-o", "sums.gsb"]).code, 0);
    let arguments = ["--only", "preservation", "--format", "json"];
    let expected = project.run(&[&["check", "--literal", "sums.ott", "sums.apl"], &arguments[..]].concat()).lines();
    std::fs::remove_file(project.path("sums.ott")).unwrap();
    let lines = project.run(&[&["check", "sums.gsb"], &arguments[..]].concat()).lines();
    for field in ["bindings", "depth", "suspects", "rests_on"] {
        assert!(lines[0][field] == expected[0][field] && !lines[0][field].is_null(), "{field}: {}", lines[0]);
    }
}

#[test]
fn a_campaign_finds_its_files_and_follows_changes_to_them() {
    let project = quick_sums();
    assert_eq!(project.run(&["init"]).code, 0);
    assert!(project.read("gainsay.toml").contains(r#"files = ["sums.ott", "sums.apl"]"#));
    project.run(&["test", "--accept"]);
    assert_eq!(project.run(&["test"]).code, 0);
    // The recorded counterexample is read back, so another order of the rules does not change it.
    project.edit("sums.ott", "| inl e                                   ::   :: Inl\n  | inr e                                   ::   :: Inr", "| inr e :: :: Inr\n  | inl e :: :: Inl");
    project.edit("sums.ott", "| unit                                    ::   :: Unit\n  | T1 -> T2                                ::   :: Arrow\n  | T1 + T2                                 ::   :: Sum", "| T1 + T2 :: :: Sum\n  | T1 -> T2 :: :: Arrow\n  | unit :: :: Unit");
    assert_eq!(project.run(&["test"]).code, 0);
    repair(&project);
    let run = project.run(&["test"]);
    assert!(run.code == 1 && run.stdout.contains(CASE), "{}", run.stdout);
}

#[test]
fn merging_joins_the_parts_of_one_name() {
    let more = "grammar\nterm, e :: 'Tm_' ::=\n  | loop :: :: Loop\ndefns\nJudgements :: '' ::=\ndefn\n\
                e --> e' :: :: step :: 'E_' by\n\n----- :: Loop\nloop --> loop\n";
    let manifest = "[[suite]]\nname = \"s\"\nfiles = [\"sums.ott\", \"more.ott\", \"loop.apl\"]\nmerge = true\n";
    let project =
        sums().with("more.ott", more).with("loop.apl", "? [[ inl loop --> e ]].").with("gainsay.toml", manifest);
    project.refuses(&["run", "sums.ott", "more.ott", "loop.apl"], "`--merge`");
    assert!(project.run(&["run", "--merge", "sums.ott", "more.ott", "loop.apl"]).stdout.contains("e = inl loop"));
    assert!(project.run(&["test", "--accept"]).stdout.contains("e = inl loop"));
}

#[test]
fn mutants_are_changes_to_the_text_of_named_rules() {
    let project = quick_sums();
    repair(&project);
    project.edit("sums.apl", "\" 8", "\" 5");
    let printed = project.run(&["mutate", "sums.ott", "sums.apl"]).stdout;
    assert!(printed.contains("drop the rule (T_Var): survived (sums.ott:57)"), "{printed}");
    assert!(printed.contains("-G |- x : T") && !printed.contains("drop the rule (E_Beta)"), "{printed}");
}

#[test]
fn with_no_lemma_each_judgement_gets_a_derivation_and_a_useless_rule_is_listed() {
    let project = sums();
    project.edit("sums.ott", "G |- e : T2\n-------------------- :: Inr", "G |- () : T1 + T2\n----- :: Inr");
    let run = project.run(&["check", "sums.ott"]);
    let (derivations, unused) = run.stdout.split_once("could use 1 of the 15 rules").unwrap();
    assert!(derivations.contains("(T_Var, sums.ott:") && derivations.contains("(E_Beta, sums.ott:"), "{derivations}");
    assert!(run.code == 3 && unused.trim().starts_with("T_Inr, sums.ott:"), "{unused}");
}

#[test]
fn a_useless_rule_names_the_whole_of_a_form_that_has_a_semicolon() {
    let project = sums();
    project.edit("sums.ott", "  | judgement ", "  | G ; e likes T :: :: likes\n  | judgement ");
    project.edit("sums.ott", "G |- e : T2\n-------------------- :: Inr", "G ; e likes T2\n----- :: Inr");
    let printed = project.run(&["check", "sums.ott"]).stdout;
    assert!(printed.contains("nothing defines `G ; e likes T` (formula_likes) (sums.ott:"), "{printed}");
}

#[test]
fn the_repl_takes_quotations_over_several_lines() {
    let project = sums().with("input", "[[ empty |- \\x:unit.\n inl x : T -> T1 + unit ]].\n");
    let input = std::fs::File::open(project.path("input")).unwrap();
    let printed = crate::support::Run::of(project.command(&["repl", "sums.ott"]).stdin(input)).stdout;
    assert!(printed.contains("T = unit") && printed.contains("T1 = unit"), "{printed}");
}

#[test]
fn each_printed_term_is_a_quotation_of_itself() {
    let project = project(&records(), r#"#lemma "typed" : [[ empty |- e : T ]] => true."#);
    let lines = project.json("check", &["--samples", "150", "--backend", "random", "--depth", "40", "--timeout", "1"]);
    let samples = lines[0]["samples"].as_array().unwrap();
    let query = |it: &serde_json::Value| format!("? [[ empty |- {} : {} ]].\n", text(it, "e"), text(it, "T"));
    let queries: String = samples.iter().map(query).collect();
    let answers = super::project(&records().replace("lex Alphanum", "lex alphanum"), &queries).json("run", &[]);
    assert!(answers.len() > 20 && answers.iter().all(|line| line["answer"] == "yes"), "{answers:?}");
}
