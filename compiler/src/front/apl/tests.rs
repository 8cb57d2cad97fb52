use insta::assert_snapshot;

use super::last_token;
use crate::front::testing::items;

#[test]
fn a_pair_in_parentheses_is_one_argument() {
    let source = r#"
        lam : id\tm -> tm.
        func size(tm) = int.
        p(A,B) C :- new a. q(a\A, B@a).
        #check "c" 3 : p(X) => q(X)."#;
    assert_snapshot!(items(source), @r"
    declare lam : (-> (\ id tm) tm)
    define size : (-> tm int)
    clause (ImpliedBy (p (Comma A B) C) (New a. (q (Comma (Abstract a A) (Concrete B a)))))
    Check c Some(3) (Implies (p X) (q X))
    ");
}

#[test]
fn operators_bind_by_level_and_a_fixity_applies_from_its_declaration_on() {
    let source = "
        p :- a, b ; c -> d | not X = Y.
        infixr ++ 6.
        ? X = A ++ B ++ C * D, X \\= N -1.";
    assert_snapshot!(items(source), @r"
    clause (ImpliedBy p (If (Or (Comma a b) c) d (Not (Equal X Y))))
    query (Comma (Equal X (++ A (++ B (* C D)))) (Not (Equal X (- N 1))))
    ");
}

#[test]
fn parsing_goes_on_after_an_error_and_remembers_what_was_being_declared() {
    let source = "
        pred p(int.
        s :- ~ t.
        u.";
    assert_snapshot!(items(source), @r"
    broken p
    clause u
    error at `.`: expected `)`, found `.`
    error at `~`: expected a term or a goal, found `~` [negation is written `not G`]
    ");
}

#[test]
fn a_pasted_symbol_is_reported_once_unless_it_is_declared() {
    let source = "
        p :- X ≤ Y.
        infixn ≤ 5.
        p :- X ≤ Y.";
    assert_snapshot!(items(source), @r"
    clause (ImpliedBy p (≤ X Y))
    error at `≤`: unexpected character `≤` (U+2264) [write `<=`]
    ");
}

#[test]
fn there_is_no_last_token_inside_a_comment() {
    assert_eq!(last_token("p(X). (* closed *)", false), Some("."));
    assert_eq!(last_token("p(X). (* open", false), None);
}
