use insta::assert_snapshot;

use crate::front::testing::NUMBERS;
use crate::ir::show::core::clauses;
use crate::passes::testing::changes;

fn added(source: &str) -> String {
    changes(NUMBERS, source, clauses, |compiling, core| super::add_tables(compiling.arena, core))
}

#[test]
fn recursion_that_shrinks_a_ground_argument_needs_nothing() {
    let source = r#"
        pred le(nat,nat).
        le(z,_).
        le(s(M),s(N)) :- le(N,M).
        pred even(nat).
        even(N) :- N = z ; exists M. N = s(s(M)), even(M).
        #check "c" 3 : le(M,N) => le(N,M).
        #check "d" 3 : even(N)."#;
    assert_eq!(added(source), "");
}

#[test]
fn transitivity_gets_tables_and_lean_copies() {
    let source = r#"
        pred le(nat,nat).
        le(L,N) :- le(M,N), le(L,M).
        le(N,N).
        le(N,s(N)).
        #check "c" 3 : le(M,N) => le(N,M)."#;
    assert_snapshot!(added(source), @r#"
    check "c" conclusion/fair(A, B) :- check "c" conclusion/goal/table(A, B).
    check "c" confirm/fair(A, B) :- check "c" confirm/goal/table(A, B).
    check "c" confirm/goal(A, B) :- le(A, B).
    <answers>(<link>(<link>(A, A), B)).
    <answers>(<link>(A, B)) :- <answers>(B).
    check "c" confirm/goal/rules(A, B) :- premise:le(A, B).
    check "c" confirm/goal/lean(A, B) :- le/lean(A, B).
    check "c" confirm/goal/table(A, B) :- table:check "c" confirm/goal(A, B).
    check "c" confirm/lean(A, B) :- refuel, le/lean(A, B).
    check "c" search/lean :- watch(A), watch(B), refuel, le/lean(A, B), yield(A, B).
    le/lean(A, A).
    le/lean(A, s(A)).
    le/lean(A, B) :- le/lean(-1,-2)(A, C), le/lean(-2)(C, B).
    le/lean(-1,-2)(A, s(A)).
    le/lean(-2)(A, s(A)).
    le/lean(-2)(A, B) :- le/lean(-1,-2)(A, C), le/lean(-2)(C, B).
    le/rules(A, B) :- premise:le(C, B), premise:le(A, C).
    le/rules(A, A).
    le/rules(A, s(A)).
    check "c" conclusion/goal(A, B) :- le(B, A).
    check "c" conclusion/goal/rules(A, B) :- premise:le(B, A).
    check "c" conclusion/goal/lean(A, B) :- le/lean(B, A).
    check "c" conclusion/goal/table(A, B) :- table:check "c" conclusion/goal(A, B).
    "#);
}

#[test]
fn a_call_with_nothing_to_shrink_gets_tables_in_reserve_and_a_test_is_a_premise() {
    let source = r#"
        pred high(nat).
        high(s(N)) :- N \= z, high(N).
        ? high(N)."#;
    assert_snapshot!(added(source), @r"
    query 1/fair :- query 1/goal/table(A), yield(A).
    query 1/goal(A) :- high(A).
    <answers>(<link>(<link>(A, A), B)).
    <answers>(<link>(A, B)) :- <answers>(B).
    query 1/goal/rules(A) :- premise:high(A).
    query 1/goal/table(A) :- table:query 1/goal(A).
    high/rules(s(A)) :- premise:high/test(A), premise:high(A).
    high/test(A) :- choose(A), mark(B), high/not(A, B).
    ");
}

#[test]
fn a_cut_leaves_a_predicate_without_tables() {
    let source = r#"
        pred le(nat,nat).
        le(L,N) :- le(L,M), le(M,N).
        le(N,N) :- !.
        #check "c" 3 : le(M,N) => le(N,M)."#;
    assert_eq!(added(source), "");
}
