//! Ambivalent files, with the examples of Kalsbeek and Jiang, "A Vademecum of Ambivalent Logic".

use super::{assert_checks, assert_only_negation_refuses};
use crate::support::{Project, answer, assert_answers};

#[track_caller]
fn assert_ambivalent(program: &str, expected: &[(&str, &str)]) {
    assert_answers(&format!("#ambivalent.\n{program}"), expected);
}

#[test]
fn any_expression_is_a_term_a_predicate_and_a_formula() {
    assert_ambivalent(
        "p(p). p(p,p). p(a). q(a). q(c). q(d)(a,q(a)). a(a). a. c(a ; b). p(f)(a).
        (P,Q)(X) :- P(X), Q(X).
        (exists y. r(y))(X) :- r(X,_).
        r(k,l).
        t(forall x. f(x)).",
        &[
            ("p(p), p(p,p)", "yes"),
            ("p(p,p,p)", "no"),
            ("X(a), X = q", "X = q"),
            ("exists x. x(c)", "yes"),
            ("(p,q)(X)", "X = a"),
            ("(exists y. r(y))(X)", "X = k"),
            ("q(d)(a,q(a)), q(c)", "yes"),
            ("a(a) ; a", "yes"),
            // Brackets matter, and a term's connectives are not the goal's.
            ("(p ; q)(a)", "no"),
            ("p(f)(a), not p(f(a))", "yes"),
            ("c(X), not c(a)", "X = a ; b"),
            ("t(forall x. f(x)), not t(forall y. f(y))", "yes"),
            ("forall x. t(f(x))", "no"),
        ],
    );
}

#[test]
fn meta_programs_need_no_encoding() {
    assert_ambivalent(
        "solve(X) :- X.
        neg(X) :- X, !, fail.
        neg(_).
        cl(Z)(X,Y) :- Z(X,Y) ; Z(X,V), cl(Z)(V,Y).
        parent(ann,bob). parent(bob,cy).
        demo(wise0, not demo(wise1,white1)).
        bel(john, friend(john,X) => exists y. loves(X,y)).
        X => k(X).",
        &[
            ("solve(parent(ann,X))", "X = bob"),
            ("neg(parent(cy,_)), not neg(parent(ann,_))", "yes"),
            ("cl(parent)(ann,cy), cl(cl(parent))(ann,cy)", "yes"),
            ("demo(wise0,not X)", "X = demo(wise1,white1)"),
            ("bel(john, friend(john,mary) => B)", "B = exists y. loves(mary,y)"),
            ("bel(john, friend(john,mary) => exists y. loves(mary,mary))", "no"),
            ("k(k((exists x. parent(x,cy), not parent(cy,x))))", "yes"),
            ("solve(forall x. human(x) => human(x))", "yes"),
            ("solve((forall x. mortal(x) :- parent(x,_)) => mortal(W))", "W = ann"),
        ],
    );
}

#[test]
fn a_variable_may_be_the_whole_head_of_a_clause() {
    assert_ambivalent(
        "told(rains). told(likes(a,b)). X :- not X = told(_), told(X).",
        &[("rains, likes(a,Y)", "Y = b"), ("likes(b,a)", "no")],
    );
}

#[test]
fn unification_is_that_of_the_paper() {
    assert_ambivalent(
        "",
        &[
            ("F(a,Y) = g(X,b)", "F = g, X = a, Y = b"),
            ("f(a) = f(a,b)", "no"),
            ("f(X) = f(a,b)", "no"),
            ("f(X) = f((a,b))", "X = (a,b)"),
            ("F(a) = c", "no"),
            ("X = X(a)", "no"),
            ("(X ; Y) = (a ; c(Z))", "X = a, Y = c(Z)"),
            ("(X ; Y) = (a , b)", "no"),
            ("(not X) = (not p(a))", "X = p(a)"),
            ("(not X) = F(a)", "no"),
            ("(exists x. x) = Y", "Y = exists x. x"),
            ("(exists x. x(Y)) = (exists x. x(c))", "Y = c"),
            ("(exists x. x) = (exists y. y)", "no"),
            ("(exists x. x) = (forall x. x)", "no"),
            ("(exists X. X) = (exists X. c)", "no"),
            ("(exists x. p(x) ; q(x)) = (exists x. Y ; q(x))", "Y = p(x)"),
            ("p(exists x. f(x)) = p(exists x. Y)", "Y = f(x)"),
            // A bound variable is not the constant of its spelling, and what is put in is not captured.
            ("Y = x, (exists x. x) = (exists x. Y)", "no"),
        ],
    );
}

const VANILLA: &str = "solve(true). solve((A,B)) :- solve(A), solve(B). solve(H) :- clause(H,B), solve(B).
len([],0). len([_|T],N) :- len(T,M), N is M + 1.
pick(X) :- (X = a ; X = b), !.
";

#[test]
fn vanilla_interprets_the_program_and_itself() {
    assert_ambivalent(
        VANILLA,
        &[
            ("clause(len([a],N),B)", "B = (len([],_1),N is (_1 + 1))"),
            ("solve(solve(len([a,b],N))), N > 1", "N = 2"),
            ("solve(pick(X)), X = b", "no"),
            ("X = 2 * 3, Y is X + 1", "X = 2 * 3, Y = 7"),
            ("Y is a + 1", "error: this is evaluated, but is not a number"),
        ],
    );
}

#[test]
fn checks_and_formulas_work_with_no_declarations() {
    let source = r#"#ambivalent.
        edge(a,b). edge(b,c).
        cl(R)(X,Y) :- R(X,Y) ; R(X,V), cl(R)(V,Y).
        #check "closed" 6 : cl(edge)(X,Y) => edge(X,Y).
        #check "acyclic" 6 : cl(edge)(X,Y) => not X = Y.
        #eval forall X in [a,b,c]. exists Y in [a,b,c]. edge(X,Y)."#;
    assert_checks(source, &["counterexample 4, X = a, Y = c", "none 6"]);
    let project = Project::new(source);
    assert_eq!(
        (answer(&project.json("run", &[])[0]).as_str(), &project.json("run", &[])[0]["answer"]),
        ("X = c", &"no".into())
    );
    assert_eq!(answer(&project.json("run", &["--query", "R(a,b)"])[0]), "R = edge");
    assert_only_negation_refuses("#ambivalent. p(a). #check \"c\" 2 : p(X).", "ambivalent");
}

#[test]
fn mistakes_are_named() {
    let warnings = |source: &str| Project::new(format!("#ambivalent.\n{source}")).run(&["run", "test.apl"]).stderr;
    assert!(warnings("edge(a,b). ? egde(a,X).").contains("no clause is for `egde`"));
    assert!(warnings("edge(a,b). ? edge(a).").contains("no clause is for `edge` with this number"));
    assert!(warnings("pred p(int). p(1). ? p(1).").contains("a declaration has no effect"));
    for (source, cause) in [(r"p(a\a).", "no meaning in an ambivalent file"), ("p(a)\nq(b).", "a full stop is missing")]
    {
        Project::new(format!("#ambivalent.\n{source}")).refuses(&["run", "test.apl"], cause);
    }
}
