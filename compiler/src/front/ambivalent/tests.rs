use insta::assert_snapshot;

use crate::front::testing::{self, parse};
use crate::ir::syntax::Item;

/// Without the namespace, which nearly every identifier is in.
fn items(source: &str) -> String {
    testing::items(source).replace("Ambivalent.", "")
}

#[test]
fn one_constant_serves_as_a_predicate_and_as_a_term() {
    let source = "
        #ambivalent.
        likes(ann, likes(bob)).
        twice(P, X) :- P(X), X.";
    assert_snapshot!(items(source), @r"
    clause (atom2 constant0 constant1 (apply1 constant0 constant2))
    clause (ImpliedBy (atom2 constant3 P X) (Comma (atom1 P X) (holds X)))
    ");
}

#[test]
fn the_text_before_the_directive_stays_as_it_is() {
    let source = "
        pred p(int,int).
        p(1,2).
        #ambivalent.
        pred q(int).
        q(1,2) :- r.";
    assert_snapshot!(items(source), @r"
    define p : (-> (, int int) prop)
    clause (p (Comma 1 2))
    clause (ImpliedBy (atom2 constant1 (number 1) (number 2)) (atom0 constant0))
    warning at `q`: a declaration has no effect after `#ambivalent`
    warning at `r`: no clause is for `r` with this number of arguments [this goal always fails]
    ");
}

#[test]
fn a_binder_is_refused() {
    assert_snapshot!(items("#ambivalent.\np(x\\X)."), @r"
    clause (atom1 constant0 _)
    error at `x\X`: this has no meaning in an ambivalent file [names, λ-terms, functions and grammar rules need declarations]
    ");
}

#[test]
fn the_later_stages_are_told_how_to_treat_the_encoding() {
    let (_, tree) = parse("#ambivalent.\np(a).");
    let properties = |wanted: &str| {
        let declared = tree.prelude.iter().rev().find_map(|item| match item {
            Item::Declare(name, _) | Item::Define(name, _) if name.text == wanted => Some((name.text, name.span)),
            _ => None,
        });
        &tree.properties[&declared.unwrap()]
    };
    assert_eq!(properties("constant1").form.as_ref().unwrap().name(), "a");
    assert!(properties("atom1").takes_predicate_first);
    assert!(!properties("holds").takes_predicate_first);
    assert_eq!(properties("holds").why_not_negatable, Some("the program is ambivalent"));
}
