//! What rules and quotations mean.

use super::{project, records};
use crate::support::{Project, answer, text, verdict};

/// A grammar to which each test adds.
const TERMS: &str = r"metavar x, y ::= {{ lex alphanum0 }}
metavar key, k ::= {{ lex Alphanum }}
metavar N ::= {{ lex numeral }}
indexvar i, j, n ::=
grammar
e :: 'e_' ::=
  | x            ::   :: var
  | unit         ::   :: unit
  | N            ::   :: number
  | \ x . e      ::   :: abs (+ bind x in e +)
  | e e'         ::   :: app
  | ( e )        :: S :: parens
  | e [ e' / x ] :: M :: subst
v :: 'v_' ::=
  | unit         ::   :: unit
  | \ x . e      ::   :: abs
subrules
  v <:: e
";

/// `TERMS`, `grammar`, and the judgement `e ~> e'` with these `rules`.
fn specification(grammar: &str, rules: &str) -> String {
    format!("{TERMS}{grammar}\ndefns\nJ :: '' ::=\ndefn\ne ~> e' :: :: step :: '' by\n\n{rules}\n")
}

fn formulas(productions: &str) -> String {
    format!("grammar\nformula :: 'formula_' ::=\n  | judgement :: :: judgement\n{productions}\n")
}

#[track_caller]
fn assert_answers(specification: &str, definitions: &str, expected: &[(&str, &str)]) {
    let queries: String = expected.iter().map(|(goal, _)| format!("? {goal}.\n")).collect();
    let lines = project(specification, &format!("{definitions}\n{queries}")).json("run", &[]);
    let given: Vec<(&str, String)> = expected.iter().map(|&(goal, _)| goal).zip(lines.iter().map(answer)).collect();
    assert_eq!(given, expected.iter().map(|&(goal, answer)| (goal, answer.to_owned())).collect::<Vec<_>>());
}

fn verdicts(project: &Project, flags: &[&str]) -> Vec<String> {
    project.json("check", flags).iter().map(|line| text(line, "verdict").to_owned()).collect()
}

const ETA: &str = "----- :: eta\n\\x. (e x) ~> e";

#[test]
fn a_binder_is_fresh_for_what_is_outside_its_scope_unless_the_rules_are_literal() {
    let rules = specification("", "x ~> e'\n----- :: drop\n\\x. e ~> e'\n\n----- :: same\nx ~> x");
    let project = project(&rules, r#"#lemma "nothing_escapes" 3 : [[ \a. unit ~> e ]] => false."#);
    assert_eq!(verdicts(&project, &[]), ["none"]);
    assert_eq!(verdicts(&project, &["--literal"]), ["counterexample"]);
}

#[test]
fn a_variable_in_the_scope_of_a_binder_may_mention_it_and_an_escape_gets_a_warning() {
    let lemma = r#"#lemma "closed" 3 : [[ \a. (a a) ~> e ]] => false."#;
    let run = project(&specification("", ETA), lemma).run(&["check", "test.apl"]);
    assert!(run.code == 1 && run.stderr.contains("`e` is both inside and outside the scope of `x`"), "{}", run.stderr);
    let guarded = specification(&formulas("  | x notin fv e :: :: fresh"), &format!("x notin fv e\n{ETA}"));
    let run = project(&guarded, lemma).run(&["check", "test.apl"]);
    assert_eq!((run.code, &run.stderr[..]), (0, ""));
}

#[test]
fn a_variable_that_a_rule_puts_under_a_binder_is_not_captured() {
    let rules = specification("", "----- :: expand\ne ~> \\x. (e x)");
    let project = project(&rules, r#"#lemma "free" 5 : [[ a ~> e ]] => [[ e ]] = [[ \b. (a b) ]]."#);
    assert_eq!(verdicts(&project, &[]), ["none"]);
    assert_eq!(verdicts(&project, &["--literal"]), ["counterexample"]);
}

#[test]
fn parentheses_and_substitution_need_no_flag_unless_a_rule_is_about_them() {
    let beta = "----- :: beta\n(\\x. e) e' ~> e[e'/x]\n\n";
    let unflagged = |more: &str| {
        specification("", &format!("{beta}{more}")).replace(":: S ::", ":: ::").replace(":: M ::", ":: ::")
    };
    let query = r"[[ (\a. a) unit ~> e ]]";
    assert_answers(&unflagged(""), "", &[(query, "e = unit"), ("[[ (unit) ]] = [[ unit ]]", "yes")]);
    assert_answers(&unflagged("----- :: var\nx[e/x] ~> e"), "", &[(query, "e = x [unit / x]")]);
    assert_answers(&unflagged("----- :: drop\n(v) ~> v"), "", &[("[[ (unit) ]] = [[ unit ]]", "no")]);
}

#[test]
fn in_a_query_the_binder_of_a_rule_may_be_a_name_of_the_query() {
    let rules = specification("", "----- :: open\n(\\x. e) x ~> e");
    assert_answers(&rules, "", &[(r"[[ (\a. (a a)) b ~> e ]]", "e = b b")]);
}

#[test]
fn declared_free_variables_are_only_those_that_substitution_replaces() {
    let terms = TERMS.replace("v :: 'v_'", "  | x := e :: :: set\nv :: 'v_'");
    for (section, is_outside) in [("freevars\n  e x :: fv\n", "yes"), ("", "no")] {
        let rules = specification(&(formulas("  | x notin fv e :: :: fresh") + section), ETA).replace(TERMS, &terms);
        assert_answers(&rules, "", &[("[[ a notin fv a := b ]]", is_outside), ("[[ b notin fv a := b ]]", "no")]);
    }
}

#[test]
fn in_a_context_that_is_written_as_a_list_the_last_entry_counts() {
    let grammar = "grammar\nG :: 'G_' ::=\n  | k1 : e1 , .. , kn : en :: :: list\n".to_owned()
        + &formulas(
            "  | k : e in G :: :: lookup\n  | k : e notin G :: :: absent\n  | k in { k1 , .. , kn } :: :: among",
        );
    let queries = [
        ("[[ A : 2 in A : 1, A : 2, B : 3 ]]", "yes"),
        ("[[ A : 1 in A : 1, A : 2, B : 3 ]]", "no"),
        ("[[ A : 1 notin A : 1, A : 2 ]]", "yes"),
        ("[[ A in {B, A} ]]", "yes"),
        ("[[ A in {B} ]]", "no"),
    ];
    assert_answers(&specification(&grammar, ETA), "", &queries);
}

#[test]
fn sets_have_their_usual_operations_by_hom_and_by_shape() {
    let productions = [
        ("S1 union S2", "union [[S1]] [[S2]]"),
        ("S1 inter S2", "inter [[S1]] [[S2]]"),
        (r"S1 \ S2", "diff [[S1]] [[S2]]"),
        ("fv ( e )", "fv [[e]]"),
    ];
    for has_homs in [false, true] {
        let hom = |body: &str| if has_homs { format!("{{{{ coq {body} }}}}") } else { String::new() };
        let mut grammar = format!(
            "grammar\nS :: 'S_' ::= {}\n| {{}} :: :: none\n| {{ x }} :: :: one\n| ( S ) :: S :: p\n",
            hom("atoms")
        );
        for ((form, body), number) in productions.iter().zip(0..) {
            grammar += &format!("| {form} :: M :: f{number} {}\n", hom(body));
        }
        grammar +=
            &formulas(&format!("| S1 = S2 :: :: same {}\n| S1 disjoint S2 :: :: apart", hom("[[S1]] [=] [[S2]]")));
        let queries = [
            ("[[ {a} union {b} = {b} union ({a} union {b}) ]]", "yes"),
            ("[[ {a} union {b} = {b} ]]", "no"),
            (r"[[ fv(a (\b. (b c))) \ {a} = {c} ]]", "yes"),
            ("[[ fv(a b) inter fv(b c) = {b} ]]", "yes"),
            ("[[ fv(a b) disjoint {c} ]]", "yes"),
            ("[[ fv(a b) disjoint {b} ]]", "no"),
        ];
        assert_answers(&specification(&grammar, ETA), "", &queries);
    }
}

#[test]
fn metavariables_that_no_rule_binds_may_coincide() {
    let rules = specification("", "----- :: pair\nx y ~> y");
    assert_answers(&rules, "", &[("[[ a a ~> a ]]", "yes"), ("[[ a b ~> b ]]", "yes"), ("[[ a b ~> a ]]", "no")]);
}

#[test]
fn a_variable_of_a_subrule_ranges_over_it() {
    let rules = specification("", "----- :: value\nv ~> v");
    assert_answers(&rules, "", &[("[[ unit ~> e ]]", "e = unit"), ("[[ unit unit ~> e ]]", "no")]);
    let lemmas = r#"#lemma "values" 3 : [[ v ~> v ]].
        #lemma "terms" 3 : [[ e ~> e ]].
        #lemma "some" 3 : [[ e ~> e' ]] => exists [[ v ]]. [[ e' ]] = [[ v ]].
        #lemma "all" 3 : exists [[ v ]]. [[ e ]] = [[ v ]]."#;
    assert_eq!(verdicts(&project(&rules, lemmas), &[]), ["none", "counterexample", "none", "counterexample"]);
}

#[test]
fn the_hom_of_a_lookup_says_whether_a_later_entry_hides_an_earlier_one() {
    let context = "grammar\nG :: 'G_' ::=\n  | empty :: :: empty\n  | G , k : e :: :: more\n";
    for (hom, hidden) in
        [("{{ coq binds [[k]] [[e]] [[G]] }}", "yes"), ("{{ coq bound [[k]] [[e]] [[G]] }}", "no"), ("", "no")]
    {
        let grammar = context.to_owned() + &formulas(&format!("  | k : e in G :: :: lookup {hom}"));
        let queries = [("[[ A : 2 in empty, A : 1, A : 2 ]]", "yes"), ("[[ A : 1 in empty, A : 1, A : 2 ]]", hidden)];
        assert_answers(&specification(&grammar, ETA), "", &queries);
    }
}

#[test]
fn contexts_that_are_joined_are_equal_however_they_are_grouped() {
    let grammar = "grammar\nG :: 'G_' ::=\n  | empty :: :: empty\n  | k : e :: :: one\n  | G , G' :: :: join\n  | ( G ) :: S :: p\n"
        .to_owned()
        + &formulas("  | k notin dom G :: :: outside\n  | uniq G :: :: uniq");
    let queries = [
        ("[[ (A : 1, B : 2), C : 3 ]] = [[ A : 1, (empty, (B : 2, C : 3)) ]]", "yes"),
        ("[[ G, B : e, G' ]] = [[ A : 1, B : 2, C : 3 ]]", "G = A : 1, G' = C : 3, e = 2"),
        ("[[ B notin dom A : 1, B : 2 ]]", "no"),
        ("[[ C notin dom A : 1, B : 2 ]]", "yes"),
        ("[[ uniq A : 1, B : 2 ]]", "yes"),
        ("[[ uniq A : 1, B : 2, A : 3 ]]", "no"),
    ];
    assert_answers(&specification(&grammar, ETA), "", &queries);
}

#[test]
fn logic_and_arithmetic_have_their_usual_meaning() {
    let grammar = formulas(
        r"  | not formula :: :: not
  | ( formula ) :: :: parens
  | formula \/ formula' :: :: or
  | exists e . formula :: :: exists
  | e <> e' :: :: differs
  | N1 + N2 = N3 :: :: sum
  | N1 < N2 :: :: less",
    );
    let rules =
        "N1 + N2 = N3\nN1 < N2\n----- :: add\nN1 N2 ~> N3\n\nnot (e ~> e')\ne <> unit\n----- :: stuck\n\\x. e ~> unit";
    let queries = [
        ("[[ 2 3 ~> e ]]", "e = 5"),
        ("[[ 3 3 ~> e ]]", "no"),
        ("[[ N + 2 = 6 ]]", "N = 4"),
        (r"[[ \a. (3 3) ~> e ]]", "e = unit"),
        (r"[[ \a. (2 3) ~> e ]]", "no"),
        (r"[[ \a. unit ~> e ]]", "no"),
        (r"[[ 3 < 2 \/ (exists e. 1 2 ~> e) ]]", "yes"),
    ];
    assert_answers(&specification(&grammar, rules), "", &queries);
}

#[test]
fn the_first_equation_of_a_function_that_matches_is_taken() {
    let function = "funs\nF ::=\nfun\nhead e :: e :: head\nby\nhead (e e') === head e\nhead e === e\n";
    let queries = [("[[ e ]] = [[ head ((a b) c) ]]", "e = a"), ("[[ a b ]] = [[ head (a b) ]]", "no")];
    assert_answers(&specification(function, ETA), "", &queries);
}

#[test]
fn a_context_rule_gives_a_form_that_fills_the_hole() {
    let grammar = "grammar\nE :: 'E_' ::=\n  | __ e :: :: left\n  | v __ :: :: right\n  | < v1 , .. , vi , __ , e1 , .. , en > :: :: tuple\ncontextrules\n  E _:: e :: e\n";
    let plugging = TERMS.replace("v :: 'v_'", "  | E [ e ] :: M :: plug\n  | < e1 , .. , en > :: :: tuple\nv :: 'v_'");
    let rules = "e ~> e'\n----- :: inside\nE[e] ~> E[e']\n\n----- :: one\n1 ~> 2";
    let queries = [
        ("[[ unit 1 ~> e ]]", "e = unit 2"),
        ("[[ 1 unit ~> e ]]", "e = 2 unit"),
        ("[[ 3 1 ~> e ]]", "no"),
        ("[[ <unit, 1, 1> ~> e ]]", "e = < unit, 2, 1 >"),
        ("[[ <3, 1> ~> e ]]", "no"),
    ];
    assert_answers(&specification(grammar, rules).replace(TERMS, &plugging), "", &queries);
}

#[test]
fn three_dots_ask_for_one_entry_and_an_index_counts_from_its_bound() {
    let terms = TERMS.replace("v :: 'v_'", "  | < e1 , ... , en > :: :: tuple\n  | e ! i :: :: part\nv :: 'v_'");
    let rules = specification("", "----- :: part\n<e1, ..., en> ! j ~> ej")
        .replace(TERMS, &terms)
        .replace("n ::=\n", "n ::= {{ lex numeral }}\n");
    let queries =
        [("[[ <a, b> ! 2 ~> e ]]", "e = b"), ("[[ <a, b> ! 0 ~> e ]]", "no"), ("[[ <a, b> ! 3 ~> e ]]", "no")];
    assert_answers(&rules, "", &queries);
    let second = rules.replace("! j ~> ej", "~> e2");
    assert_answers(&second, "", &[("[[ <a, b, c> ~> e ]]", "e = b"), ("[[ <a> ~> e ]]", "no")]);
    let lemma = r#"#lemma "first" 4 : [[ e ]] = [[ <e1, ..., en> ]] => exists [[ e' ]]. [[ e ! 1 ~> e' ]]."#;
    assert_eq!(verdicts(&project(&rules, lemma), &[]), ["none"]);
}

#[test]
fn a_definition_takes_the_place_of_a_guess_and_a_counterexample_names_it() {
    let rules = specification("", "----- :: beta\n(\\x. e) e' ~> e[e'/x]");
    let lemma = r#"#lemma "identity" 4 : [[ (\a. a) e ~> e' ]] => [[ e ]] = [[ e' ]]."#;
    assert_eq!(verdicts(&project(&rules, lemma), &[]), ["none"]);
    let lines = project(&rules, &format!("[[ e[e'/x] ]] = [[ unit ]].\n{lemma}")).json("check", &[]);
    let reliance = &lines[0]["rests_on"].as_array().unwrap().iter().find(|it| it["name"] == "e_subst").unwrap();
    assert_eq!(lines[0]["verdict"], "counterexample");
    assert_eq!(
        (text(reliance, "kind"), text(reliance, "file"), &reliance["line"]),
        ("definition", "test.apl", &2.into())
    );
}

#[test]
fn an_undefined_form_is_an_error_only_for_a_lemma_that_reaches_it() {
    let rules = specification(&formulas("  | e is nice :: :: nice"), "e is nice\n----- :: nice\ne ~> e");
    let lemmas = r#"#lemma "reaches" 2 : [[ e ~> e' ]] => [[ e ]] = [[ unit ]].
        #lemma "does_not" 2 : [[ e[x/x] ]] = [[ e ]]."#;
    let lines = project(&rules, lemmas).json("check", &[]);
    assert_eq!([text(&lines[0], "verdict"), text(&lines[1], "verdict")], ["error", "none"]);
    assert!(text(&lines[0], "message").contains("[[ e is nice ]] :- ... ."), "{}", lines[0]);
    assert_eq!(verdicts(&project(&rules, &format!("[[ unit is nice ]].\n{lemmas}")), &[]), ["none", "none"]);
}

#[test]
fn what_binds_many_names_is_refused_by_name_at_its_place() {
    for (production, cause) in [
        ("| fun x1 .. xn => e :: :: many (+ bind x1..xn in e +)", "binds a list of names"),
        ("| match p => e :: :: many (+ bind names(p) in e +)", "an auxiliary function"),
    ] {
        let terms = TERMS
            .replace("v :: 'v_'", &format!("{production}\np :: 'p_' ::=\n| x :: :: var (+ names = x +)\nv :: 'v_'"));
        let rules = specification("", ETA).replace(TERMS, &terms);
        let lines = project(&rules, r#"#lemma "any" 2 : [[ e ~> e ]]."#).json("check", &[]);
        let message = text(&lines[0], "message");
        assert!(["test.ott:14", "e_many", cause].iter().all(|part| message.contains(part)), "{message}");
    }
}

#[test]
fn the_default_search_and_the_printed_rules_agree_with_the_plain_search() {
    let lemmas = r#"#lemma "progress" 8 : [[ empty |- e : T ]] => (exists [[ v ]]. [[ e ]] = [[ v ]]) ; (exists [[ e' ]]. [[ e --> e' ]]).
        #lemma "preservation" 8 : [[ G |- e : T ]], [[ e --> e' ]] => [[ G |- e' : T ]]."#;
    let faults = [
        ("", ""),
        ("--> [v/x]e", "--> e"),
        ("[v2/y]([v1/x]e)", "[v1/y]([v2/x]e)"),
        ("<v, e> --> <v, e'>", "<v, e> --> e'"),
        ("G |- e : T1 * T2\n", "G |- e : T1\n"),
    ];
    for (old, new) in faults {
        let project = project(&records().replacen(old, new, 1), lemmas);
        let verdicts =
            |project: &Project, flags: &[&str]| project.json("check", flags).iter().map(verdict).collect::<Vec<_>>();
        let plain = verdicts(&project, &["--plain", "--jit", "off"]);
        assert_eq!(verdicts(&project, &[]), plain, "{new}");
        let is_refuted =
            |verdicts: &[String]| verdicts.iter().map(|it| it.starts_with("counterexample")).collect::<Vec<_>>();
        let printed = Project::new(project.run(&["import", "test.apl"]).stdout);
        assert_eq!(is_refuted(&verdicts(&printed, &["--depth", "9"])), is_refuted(&plain), "{new}");
        assert_eq!(is_refuted(&plain).contains(&true), !new.is_empty(), "{new}");
    }
}
