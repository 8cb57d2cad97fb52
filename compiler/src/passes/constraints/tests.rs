use insta::assert_snapshot;

use crate::front::testing::NUMBERS;
use crate::ir::show::core::clauses;
use crate::passes::testing::changes;

fn copies(source: &str) -> String {
    changes(NUMBERS, source, clauses, |compiling, core| super::add_constraints(compiling.arena, core))
}

#[test]
fn comparisons_sums_and_their_negations_become_constraints() {
    let source = r#"
        pred p(int,int,nat).
        p(X,Y,N) :- X + 50 < Y, Z is 2 * X - Y, not(Z <= 3), N \= s(_).
        #check "c" 3 : p(X,Y,N) => false."#;
    assert_snapshot!(copies(source), @r#"
    check "c" confirm/late(A, B, C) :- refuel, p/late(A, B, C), label.
    check "c" search/late :- watch(A), watch(B), watch(C), refuel, p/late(A, B, C), yield(A, B, C).
    p/late(A, B, C) :- 1*A + -1*B + 51 <= 0, D := 2*A + -1*B + 0, -1*D + 4 <= 0, forall E. C \= s(E).
    "#);
}

#[test]
fn what_needs_values_labels_first_and_a_trial_stays_as_it_is() {
    let source = r#"
        pred p(int,int).
        p(X,Y) :- X < 5, Y is X * X, (X < Y -> X > 0 | true).
        #check "c" 3 : p(X,Y)."#;
    assert_snapshot!(copies(source), @r#"
    check "c" conclusion/late(A, B) :- p/late(A, B), label.
    p/late(A, B) :- 1*A + -4 <= 0, label(A), choose(A), B is *(A, A), label(A), label(B), mark(C), p/if/late(A, B, C).
    p/if/late(A, B, C) :- guard:Trial(C), choose(A), choose(B), true is <(A, B), guard:Commit(C), -1*A + 1 <= 0.
    p/if/late(A, B, C) :- guard:Settled(C).
    "#);
}

#[test]
fn a_check_that_stores_an_operation_is_left_alone() {
    assert!(!copies(r#"pred p(int). p(X) :- X < 3. #check "c" 3 : p(Y + 1)."#).contains("/late"));
}
