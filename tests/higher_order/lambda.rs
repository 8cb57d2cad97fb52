//! λ-tree syntax.

use super::{assert_checks, assert_only_negation_refuses};
use crate::support::{Project, assert_answers};

const TREES: &str = "tm : type. c : tm. d : tm. f : tm -> tm. g : (tm,tm) -> tm. lam : (tm -> tm) -> tm.\n";

/// After Pfenning, "Metavariables".
#[test]
fn a_variable_can_mention_only_the_parameters_that_are_older() {
    let goals = [
        ("forall X:tm. exists Y. X = Y", "yes"),
        ("exists Y. forall X:tm. X = Y", "no"),
        // Skolemised, the second fails by the occurs check. Raised, the first has the identity for its witness.
        ("exists Y. f(Y) = Y", "no"),
        ("forall x:tm. x = Y x", "Y = lambda x. x"),
        // Binding the older variable restricts the younger.
        ("forall x:tm. exists X. forall y:tm. exists Y. X = f(Y), Y = x", "yes"),
        ("forall x:tm. exists X. forall y:tm. exists Y. X = f(Y), Y = y", "no"),
        ("forall x:tm. exists X. forall y:tm. exists Y. Y = y, X = f(Y)", "no"),
        ("exists Y. forall X. (marked(X) => marked(Y))", "no"),
        ("forall X. exists Y. (marked(X) => marked(Y))", "yes"),
    ];
    let predicates = "pred marked(tm).";
    assert_answers(&format!("{TREES}{predicates}"), &goals);
    // With no function type in the program, `forall` makes a parameter, which must behave alike.
    let first_order = format!("tm : type. c : tm. d : tm. f : tm -> tm. {predicates}");
    assert_answers(&first_order, &[&goals[..3], &goals[4..]].concat());
}

#[test]
fn terms_are_equal_up_to_alpha_beta_and_eta() {
    assert_answers(
        TREES,
        &[
            ("lam(lambda x. x) = lam(lambda y. y)", "yes"),
            ("lam(lambda x. lam(lambda y. x)) = lam(lambda x. lam(lambda y. y))", "no"),
            ("T = lam(lambda x. E x), E = lambda y. y", "E = lambda x. x, T = lam(lambda x. x)"),
            ("T = (lambda h. h (h c)) (lambda x. g(x,x))", "T = g(g(c,c),g(c,c))"),
            ("forall h : tm -> tm. h = lambda x. h x", "yes"),
            ("forall h : tm -> tm. lam(h) = lam(lambda x. h c)", "no"),
            ("lam(f) = lam(lambda x. f(x))", "yes"),
            // Substitution does not capture.
            ("forall y:tm. (lambda x. lam(lambda y. g(x,y))) y = lam(lambda z. g(y,z))", "yes"),
            ("forall y:tm. (lambda x. lam(lambda y. g(x,y))) y = lam(lambda z. g(z,z))", "no"),
            ("exists Two. Two = (lambda h, x. h (h x)), T = Two (Two (lambda y. f(y))) c", "T = f(f(f(f(c))))"),
            ("exists F. F = (lambda x, y. g(y,x)), T = F(c,d)", "T = g(d,c)"),
        ],
    );
}

/// After Lafont, "Unification with binding".
#[test]
fn patterns_have_a_most_general_unifier() {
    let goals = [
        // One metavariable on both sides keeps the positions that agree.
        ("M x y z = M x z y", "M = lambda x. lambda y. lambda z. _1(x)"),
        // Two keep the variables that they share.
        ("M x y = N z x", "M = lambda x. lambda y. _1(x), N = lambda z. _1"),
        ("g(M x,c) = g(x,N y)", "M = lambda x. x, N = lambda y. c"),
        ("f(M x) = g(M x,c)", "no"),
        ("lam(lambda w. M w x) = lam(lambda v. g(x,v))", "M = lambda w. lambda x. g(x,w)"),
        ("M x y = g(y,lam(lambda w. g(w,x)))", "M = lambda x. lambda y. g(y,lam(lambda w. g(w,x)))"),
        // Pruning.
        ("M x = f(N x y)", "M = lambda x. f(_1(x)), N = lambda x. lambda y. _1(x)"),
        ("M x = lam(lambda w. N y w)", "M = lambda x. lam(_1), N = lambda y. _1"),
        ("M x y = f(M y x)", "no"),
        ("M x y = y", "M = lambda x. lambda y. y"),
        ("M x y = z", "no"),
        ("M x = f(z)", "no"),
        ("M x = N x, N y = f(y), C = M c", "C = f(c), M = lambda x. f(x), N = lambda x. f(x)"),
    ];
    let goals = goals.map(|(equations, answer)| (format!("forall x:tm, y:tm, z:tm. {equations}"), answer));
    assert_answers(TREES, &goals.each_ref().map(|(goal, answer)| (goal.as_str(), *answer)));
}

#[test]
fn an_equation_outside_the_pattern_fragment_waits() {
    assert_answers(
        TREES,
        &[
            ("F c = g(c,c)", "F(c) = g(c,c)"),
            ("forall x:tm. F x x = c", "F(x,x) = c"),
            ("F c = g(c,c), F = lambda x. g(x,c)", "F = lambda x. g(x,c)"),
            ("F c = g(c,c), F = lambda x. x", "no"),
            ("F c = g(c,d), forall x. F x = g(x,Y)", "F = lambda x. g(x,d), Y = d"),
            // It becomes a pattern when its argument turns out to be a bound variable.
            ("forall x:tm. exists Y. F Y = f(x), Y = x", "F = lambda x. f(x)"),
            ("not(F c = d)", "error: a `not` depends on this application, which is outside the pattern fragment"),
        ],
    );
}

#[test]
fn no_counterexample_rests_on_a_waiting_equation() {
    let checks = r#"
        #check "unsolvable" 3 : F c = d, F d = c => false.
        #check "solved" 3 : F c = g(c,c) => F d = g(d,d).
        pred maps(tm,tm). maps(X,Y) :- F c = X, F d = Y.
        #check "undecided" 2 : maps(c,X)."#;
    assert_checks(&format!("{TREES}{checks}"), &["none 3", "counterexample 3, F = lambda x. g(x,c)", "undecided 2"]);
}

#[test]
fn checks_generate_functions_and_their_bound_variables() {
    let checks = r#"
        #check "constant" 3 : lam(F) = lam(lambda x. F c).
        #check "outer" 3 : lam(lambda x. lam(F x)) = lam(lambda x. lam(lambda y. F y x)).
        pred unary((tm -> tm) -> tm). unary(H) :- H (lambda x. x) = H (lambda x. c).
        #check "second_order" 3 : unary(H).
        #check "eta" 3 : lam(F) = lam(lambda x. F x)."#;
    assert_checks(
        &format!("{TREES}{checks}"),
        &[
            "counterexample 1, F = lambda x. x",
            "counterexample 1, F = lambda x. lambda x1. x1",
            "counterexample 2, H = lambda f1. f1(d)",
            "none 3",
        ],
    );
}

#[test]
fn an_assumed_clause_costs_a_clause_use() {
    let source = format!(
        r#"{TREES}pred uses(tm). uses(g(M,N)) :- uses(M), uses(N). uses(lam(F)) :- forall X. (uses(X) => uses(F X)).
        #check "none" 9 : uses(M) => false.
        #check "single" 9 : uses(lam(lambda x. g(F x,G x))) => false."#
    );
    assert_checks(
        &source,
        &["counterexample 2, M = lam(lambda x. x)", "counterexample 4, F = lambda x. x, G = lambda x. x"],
    );
}

#[test]
fn assumptions_about_a_bound_variable_are_tried_newest_first_and_no_others() {
    let program = format!(
        "{TREES}pred has(tm,int). has(c,0). pred other(tm). pred mixed(tm,tm).
        pred all(tm,[int]). all(X,[M,N]) :- has(X,M), has(X,N), M > N."
    );
    assert_answers(
        &program,
        &[
            (
                "forall x. has(x,1) => forall y. has(y,2), other(x) => has(x,3) => has(x,N), all(x,L)",
                "L = [3,1], N = 3",
            ),
            ("forall x. has(x,1) => forall y. has(y,N)", "no"),
            ("forall x. has(x,1) => has(c,N), not has(f(x),_)", "N = 0"),
            ("forall x. has(x,1) => forall y. has(y,2) => exists Z. has(Z,1), Z = x", "yes"),
            ("forall x, y. has(y,2) => exists F. F = (lambda z. z), has(F y,N)", "N = 2"),
            ("forall x. mixed(x,c), mixed(d,x) => mixed(d,x), mixed(x,Y)", "Y = c"),
        ],
    );
}

#[test]
fn the_random_search_shrinks_functions() {
    let source = format!(
        r#"{TREES}pred good(tm). good(c). good(d). good(f(M)) :- good(M). good(g(M,N)) :- good(M), good(N).
        good(lam(F)) :- forall X. (good(X) => good(F X)).
        #check "vacuous_binder" 30 : good(lam(F)) => F c = F d."#
    );
    let line = &Project::new(source).json("check", &["--backend", "random"])[0];
    assert_eq!(line["bindings"]["F"], "lambda x. x", "{line}");
}

#[test]
fn names_and_functions_mix() {
    let program =
        r"id : name_type. tm : type. var : id -> tm. nu : id\tm -> tm. g : (tm,tm) -> tm. lam : (tm -> tm) -> tm.";
    assert_answers(
        program,
        &[
            (r"T = (lambda x. nu(a\g(x,var(a)))) (var(a))", r"T = nu(a1\g(var(a),var(a1)))"),
            ("T = (a~b) lam(lambda x. g(x,var(a)))", "T = lam(lambda x. g(x,var(b)))"),
            ("a # lam(lambda x. g(x,var(a)))", "no"),
            ("a # F, T = F (var(b)), F = lambda x. var(a)", "no"),
        ],
    );
}

#[test]
fn negation_elimination_says_that_it_does_not_cover_them() {
    assert_only_negation_refuses(&format!("{TREES}pred p(tm). p(lam(_)). #check \"c\" 2 : p(M)."), "λ-terms");
}

#[test]
fn mistakes_are_named() {
    for (goal, cause) in [
        ("X = lambda x. x x", "the two agree only if the type contains itself"),
        ("F = (lambda x. f(x)), F c d = c", "so it takes 1 argument"),
        ("lam(lambda x, y. g(x,y)) = X", "expected `tm -> tm`"),
        ("F = lambda p : (tm,tm). c", "bind its parts one by one"),
        ("forall* X. X = c", "ranges over λ-terms"),
        ("X = lambda x c", "expected `.`"),
    ] {
        Project::new(format!("{TREES}? {goal}.")).refuses(&["run", "test.apl"], cause);
    }
}
