//! `gainsay unify`.

use crate::support::{Project, answer};

#[track_caller]
fn assert_unifiers(expected: &[(&str, &str, &str)]) {
    let project = Project::empty();
    for &(left, right, expected) in expected {
        let run = project.run(&["unify", left, right, "--format", "json"]);
        let line = &run.lines()[0];
        assert_eq!(
            line["message"].as_str().map_or_else(|| answer(line), str::to_owned),
            expected,
            "{left} and {right}"
        );
        assert_eq!(run.code, i32::from(line["answer"] == "no"));
    }
}

/// The problems of Avigad, Heule and Nawrocki, "Logic and Mechanized Reasoning", section 11.4.
#[test]
fn first_order_terms() {
    assert_unifiers(&[
        ("X + Z < Y + Z", "a * b + 7 < c + 7", "X = a * b, Y = c, Z = 7"),
        ("f(X,f(X,a)) < Z", "f(b,Y) < c", "X = b, Y = f(b,a), Z = c"),
        ("f(X,z)", "f(z,Y)", "X = z, Y = z"),
        ("X", "f(a,Z)", "X = f(a,Z)"),
        ("f(X,b)", "f(g(c),b)", "X = g(c)"),
        ("f(X,b)", "g(c)", "clash: f(X,b) and g(c) differ"),
        ("(X,Y)", "(f(Y),g(X))", "cycle: Y occurs in g(f(Y))"),
        ("f(X,g(Y))", "f(f(Z),W)", "W = g(Y), X = f(Z)"),
        ("f(X,Y)", "f(Y,X)", "Y = X"),
        ("f(X,g(Y))", "f(Y,X)", "cycle: X occurs in g(X)"),
        ("(X0,X1)", "(f(X1,X1),f(X2,X2))", "X0 = f(f(X2,X2),f(X2,X2)), X1 = f(X2,X2)"),
        ("f(X)", "f(a,b)", "clash: f(X) and f(a,b) differ"),
        ("h(k,[1,X|T])", "h(k,[2])", "clash: 1 and 2 differ"),
        ("f(_,_)", "f(a,b)", "yes"),
    ]);
}

#[test]
fn nominal_terms() {
    assert_unifiers(&[
        (r"a\X", r"b\b", "X = a"),
        (r"a\X", r"b\Y", "X = (b~a)Y, a # Y"),
        (r"a\b\f(X,b)", r"b\a\f(a,X)", "clash: b and a differ"),
        (r"a\f(a,X)", r"b\f(b,a)", r"clash: a is free in b\f(b,a), so a binder of it would capture it"),
        ("(a~b)X", "X", "a # X, b # X"),
        ("X@a", "f(a)", r"X = a\f(a)"),
    ]);
}

#[test]
fn patterns() {
    assert_unifiers(&[
        ("lambda x, y. M(x,y)", "lambda x, y. M(y,x)", "M = lambda x. lambda y. _1"),
        ("lambda x, y. M x", "lambda x, y. f(N y x)", "M = lambda x. f(_1(x)), N = lambda y. _1"),
        ("lambda x. M(x)", "lambda y. f(M(y))", "cycle: M(x) occurs in f(M(x))"),
        ("lambda x. M", "lambda x. x", "clash: M cannot mention all the names and bound variables of x"),
        ("lambda x. f(x)", "f", "yes"),
        ("(lambda x. g(x,x)) a", "g(Y,a)", "Y = a"),
        ("F(a)", "g(a)", "F(a) = g(a)"),
    ]);
}

#[test]
fn an_exponential_unifier_is_printed_with_sharing() {
    let side = |part: fn(usize) -> String| format!("p({})", (0..1000).map(part).collect::<Vec<_>>().join(","));
    let (left, right) = (side(|n| format!("X{n}")), side(|n| format!("f(X{0},X{0})", n + 1)));
    let line = &Project::empty().run(&["unify", &left, &right, "--format", "json"]).lines()[0];
    for n in 0..1000 {
        assert_eq!(line["bindings"][format!("X{n}")], format!("f(X{0},X{0})", n + 1));
    }
}

#[test]
fn mistakes_are_named() {
    let project = Project::empty();
    project.refuses(&["unify", "f(a", "X"], "this bracket is never closed");
    project.refuses(&["unify", "X = a", "X"], "expected a term, found a goal");
    project.refuses(&["unify", r"X\a", "Y"], "only a name can stand here");
    project.refuses(&["unify", "(lambda x. x x)(lambda x. x x)", "X", "--memory", "16"], "no normal form");
}
