//! Rules on which a depth-first search never ends.

pub mod systems;

use serde_json::{Value, json};

use self::systems::{bugs, shuffled, source};
use crate::support::{MEET, Project, TERMS, answer, assert_answers, snapshot, text, verdict};

const SEARCHES: [&[&str]; 3] = [&["--jobs", "1"], &["--plain", "--jit", "off"], &["--jit", "on", "--jobs", "3"]];

const SUBTYPING: &str = "ty : type. small : ty. big : ty. top : ty. arr : (ty,ty) -> ty.
pred sub(ty,ty).
sub(S,T) :- sub(S,U), sub(U,T).
sub(T,T).
sub(small,big).
sub(_,top).
sub(arr(S1,S2),arr(T1,T2)) :- sub(T1,S1), sub(S2,T2).
";

/// Each case is `bound : statement` and its verdict, which every search must give with nothing left in doubt.
#[track_caller]
fn assert_lemmas(rules: &str, expected: &[(&str, &str)]) {
    let lemmas = expected.iter().enumerate().map(|(number, (lemma, _))| format!("#lemma \"{number}\" {lemma}.\n"));
    let project = Project::new(format!("{rules}\n{}", lemmas.collect::<String>()));
    for flags in SEARCHES {
        let lines = project.json("check", &[flags, &["--explain=off"]].concat());
        let verdicts: Vec<String> = lines.iter().map(verdict).collect();
        assert_eq!(verdicts, expected.iter().map(|it| it.1).collect::<Vec<_>>(), "with {flags:?}");
    }
}

fn results(source: &str, flags: &[&str]) -> Vec<Value> {
    Project::new(source).json("check", &[flags, &["--explain=off"]].concat())
}

#[test]
fn the_smallest_systems_come_out_as_marked() {
    let project = Project::new(source("small"));
    for flags in SEARCHES {
        let verdicts: Vec<String> = project.json("check", flags).iter().map(verdict).collect();
        assert_eq!(verdicts, ["counterexample 1", "none 3", "counterexample 2"], "with {flags:?}");
    }
    assert_eq!(project.json("run", &[]).iter().map(answer).collect::<Vec<_>>(), ["yes", "no", "yes", "no"]);
}

#[test]
fn true_lemmas_leave_no_case_undecided_in_any_order() {
    for (system, depth) in [("subtyping", "6"), ("conversion", "7"), ("rewriting", "6"), ("bounded", "7")] {
        let written = source(system);
        for text in [shuffled(&written, 1), shuffled(&written, 2), written] {
            for line in results(&text, &["--depth", depth]) {
                assert!(line["verdict"] == "none" && line.get("weak").is_none(), "{line}\n{text}");
            }
        }
    }
}

#[test]
fn each_planted_bug_is_found_at_one_depth_in_any_order() {
    for system in ["subtyping", "conversion", "rewriting"] {
        for bug in bugs(system) {
            let planted = bug.planted_in(&source(system));
            let mut flags: Vec<&str> = bug.checks.iter().flat_map(|check| ["--only", check]).collect();
            flags.extend(["--backend", "nf"]);
            if bug.undecided_will_do {
                let line = &results(&planted, &[&flags[..], &["--depth", "4"]].concat())[0];
                assert_eq!(line["unproved"], json!({"M": "ite(tt,u,u)", "T": "unit_t", "N": "tt"}));
                continue;
            }
            let verdicts = |text: &str| results(text, &flags).iter().map(verdict).collect::<Vec<_>>();
            let written = verdicts(&planted);
            assert!(written.iter().all(|it| it.starts_with("counterexample")), "{}: {written:?}", bug.name);
            assert_eq!(verdicts(&shuffled(&planted, 3)), written, "{}", bug.name);
        }
    }
}

#[test]
fn tables_serve_under_every_connective() {
    assert_lemmas(
        SUBTYPING,
        &[
            ("3 : not sub(top,arr(S,T))", "none 3"),
            ("3 : sub(S,T) ; sub(T,S)", "counterexample 3"),
            ("3 : sub(arr(S,small),arr(T,big)) <=> sub(T,S)", "none 3"),
            ("3 : forall T. sub(top,T) => T = top", "none 3"),
            ("3 : forall T. sub(small,T) => T = top ; T = small", "counterexample 1"),
            ("3 : exists U. sub(S,U), sub(T,U)", "none 3"),
            ("3 : exists U. sub(U,S), sub(U,small)", "counterexample 3"),
        ],
    );
}

#[test]
fn a_not_in_a_hypothesis_or_a_rule_uses_tables_too() {
    let rules = format!("{SUBTYPING}pred strict(ty,ty). strict(S,T) :- not sub(T,S), sub(S,T).");
    assert_lemmas(&rules, &[("2 : strict(small,top), not strict(top,top)", "none 2")]);
    let line = &results(&format!("{rules}\n#lemma \"c\" 3 : sub(S,T), not sub(T,S) => T = top."), &[])[0];
    assert_eq!((verdict(line), &line["bindings"]), ("counterexample 1".into(), &json!({"S": "small", "T": "big"})));
}

#[test]
fn a_rule_that_denies_itself_is_never_decided() {
    assert_lemmas("pred liar. liar :- liar. liar :- not liar.", &[("1 : liar", "undecided 1")]);
}

#[test]
fn what_no_finite_table_refutes_stays_undecided() {
    assert_lemmas(&format!("{TERMS}{MEET}"), &[("2 : meet(N,s(N))", "undecided 2"), ("2 : meet(N,N)", "none 2")]);
}

#[test]
fn a_proof_beyond_the_first_cut_off_is_found_and_one_that_is_missing_is_refuted() {
    let rules = format!(
        "{TERMS}pred odd(nat). odd(N) :- odd(s(s(N))). odd(s(s(s(s(s(s(s(s(s(z)))))))))).
         pred big(nat). big(s(N)) :- big(N). big(N) :- big(N). big(s(s(s(z))))."
    );
    assert_lemmas(&rules, &[("1 : odd(s(z))", "none 1"), ("4 : big(N) => exists M. N = s(s(s(M)))", "none 4")]);
    assert_lemmas(&rules, &[("1 : exists N. big(N), N = s(s(z))", "counterexample 1")]);
}

#[test]
fn a_name_in_an_answer_may_be_any_other() {
    let rules = format!(
        "{TERMS}pred other(id,id). other(X,Y) :- other(Y,X). other(a,b).
         pred among(id,[id]). among(X,[X|_]). among(X,[_|L]) :- among(X,L).
         pred escapes(id,[id]). escapes(X,L) :- escapes(X,L). escapes(X,L) :- other(X,Y), among(Y,L)."
    );
    assert_lemmas(&rules, &[("3 : escapes(X,[X,Y]) <=> X # Y", "none 3"), ("3 : other(X,Y)", "counterexample 1")]);
}

#[test]
fn arithmetic_waits_for_its_operands_and_a_guarded_fault_is_not_met() {
    let rules = "pred edge(int,int). edge(X,Y) :- X > 0, Y is mod 7 X. edge(0,4).
        pred path(int,int). path(X,Z) :- path(X,Y), path(Y,Z). path(X,Y) :- edge(X,Y).";
    assert_lemmas(rules, &[("1 : path(4,0)", "none 1"), ("1 : path(4,2)", "counterexample 1")]);
}

#[test]
fn a_cut_still_takes_the_first_answer_as_written() {
    let rules = "pred link(int,int). link(1,3) :- true, 1 = 1, link(5,6). link(1,2). link(5,6). link(X,Y) :- link(Y,X).
        pred first(int,int). first(X,Y) :- link(X,Y), !.";
    assert_lemmas(rules, &[("1 : exists Y. first(1,Y), Y = 3", "none 1"), ("1 : first(1,5)", "counterexample 1")]);
}

#[test]
fn a_short_proof_does_not_wait_behind_a_wide_search() {
    // The condition leaves the second without tables.
    for last in ["wide(_).", "wide(N) :- (N = N -> true | false)."] {
        let rules = format!(
            "{TERMS}pred wide(nat). pred next(nat,nat). next(N,s(N)). next(N,s(s(N))). next(N,N).
             wide(N) :- next(N,M), wide(M), wide(N), M = z, N = s(M). {last}"
        );
        assert_lemmas(&rules, &[("6 : wide(N)", "none 6")]);
    }
}

#[test]
fn a_query_that_loops_gets_its_answers_from_tables() {
    assert_answers(
        SUBTYPING,
        &[
            ("sub(arr(big,small),arr(small,top))", "yes"),
            ("sub(arr(small,big),arr(big,big))", "no"),
            ("sub(top,T)", "T = top"),
            ("not sub(big,small)", "yes"),
        ],
    );
    let answers = Project::new(format!("{SUBTYPING}? sub(small,T).")).json("run", &["--answers", "9"]);
    assert_eq!(answers.iter().map(answer).collect::<Vec<_>>(), ["T = small", "T = big", "T = top"]);
}

#[test]
fn a_query_that_ends_keeps_its_answers_their_order_and_their_repeats() {
    let rules = "pred count(int). count(0). count(N) :- N > 0, M is N - 1, count(M).
        pred link(int,int). link(1,3) :- count(900000). link(1,2). link(X,Y) :- link(Y,X).
        ? link(1,Y).";
    let answers = Project::new(rules).json("run", &["--answers", "4"]);
    assert_eq!(answers.iter().map(answer).collect::<Vec<_>>(), ["Y = 3", "Y = 2", "Y = 3", "Y = 2"]);
}

#[test]
fn the_random_search_sees_through_subsumption() {
    let bug = bugs("subtyping").into_iter().find(|bug| bug.name == "arguments are covariant").unwrap();
    let flags = ["--only", "preservation", "--backend", "random", "--depth", "100", "--timeout", "300"];
    let run = |jit| results(&bug.planted_in(&source("subtyping")), &[&flags[..], &["--jit", jit]].concat()).remove(0);
    let (interpreted, native) = (run("off"), run("on"));
    assert_eq!((text(&interpreted, "verdict"), &interpreted["bindings"]), ("counterexample", &native["bindings"]));
}

#[test]
fn a_refutation_says_what_does_hold() {
    let rules = source("small");
    snapshot(
        "explain_refutation",
        &rules[..rules.find("\n% expect: yes").unwrap()],
        &["check", "--only", "preservation", "--explain"],
    );
}

#[test]
fn bytecode_keeps_its_tables() {
    let project = Project::new(source("small"));
    project.run(&["compile", "test.apl"]);
    let lines = project.run(&["check", "test.gsb", "--trust-bytecode", "--format", "json"]).lines();
    assert_eq!(lines.iter().map(verdict).collect::<Vec<_>>(), ["counterexample 1", "none 3", "counterexample 2"]);
}

/// Subsumption, with a premise that has an answer for each type.
const WELL_FORMED: &str = r"tv : name_type.
ty : type. top : ty. arr : (ty,ty) -> ty. sum : (ty,ty) -> ty. all : tv\ty -> ty. tvar : tv -> ty.
tm : type. id : ty -> tm. inl : tm -> tm. inr : tm -> tm.
pred bound(tv,[tv]). bound(A,[A|_]). bound(A,[_|D]) :- bound(A,D).
pred wf([tv],ty).
wf(_,top). wf(D,tvar(A)) :- bound(A,D).
wf(D,arr(S,T)) :- wf(D,S), wf(D,T). wf(D,sum(S,T)) :- wf(D,S), wf(D,T). wf(D,all(a\T)) :- a # D, wf([a|D],T).
pred sub([tv],ty,ty).
sub(D,T,top) :- wf(D,T). sub(D,tvar(A),tvar(A)) :- bound(A,D).
sub(D,arr(S1,S2),arr(T1,T2)) :- sub(D,T1,S1), sub(D,S2,T2).
sub(D,sum(S1,S2),sum(T1,T2)) :- sub(D,S1,T1), sub(D,S2,T2).
sub(D,all(a\S),all(a\T)) :- a # D, sub([a|D],S,T).
pred of(tm,ty).
of(M,T) :- of(M,S), sub([],S,T).
of(id(T),arr(T,T)) :- wf([],T).
of(inl(M),sum(S,T)) :- of(M,S), wf([],T). of(inr(M),sum(S,T)) :- of(M,T), wf([],S).
";

#[test]
fn a_goal_is_refuted_though_its_premises_ask_for_well_formed_types() {
    let goals = ["of(id(top),sum(top,top))", "of(inr(id(top)),arr(top,top))", "of(id(top),arr(top,arr(top,top)))"];
    let lemmas: String = goals.iter().map(|goal| format!("#lemma \"{goal}\" 1 : {goal}.\n")).collect();
    let source = format!("{WELL_FORMED}{lemmas}");
    let verdicts: Vec<String> = Project::new(source).json("check", &["--explain=off"]).iter().map(verdict).collect();
    assert_eq!(verdicts, ["counterexample 1"; 3]);
}

#[test]
fn a_certificate_that_is_not_accepted_gives_way_to_another() {
    let rules = r"t : type. c : t. d : t. id : name_type. l : id\id -> t.
        pred q(t,t). q(X,Y) :- b # Y, q(X,Z), q(Z,Y). q(d,l(b\a)).
        pred p(t,t). p(_,l(b\b)). p(X,Y) :- p(X,Z), p(Z,Y), not(q(Y,X)). p(_,l(b\N)) :- N # Z. p(c,_).";
    assert_lemmas(rules, &[("4 : p(d,c)", "counterexample 1")]);
}
