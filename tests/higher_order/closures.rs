//! Goals and predicates as terms, and `clause`.

use super::{assert_checks, assert_only_negation_refuses};
use crate::support::{Project, assert_answers};

const GENERIC: &str = "nat : type. z : nat. s : nat -> nat.
pred star ((A,A) -> prop) (A,A). star(_)(X,X). star(R)(X,Z) :- R(X,Y), star(R)(Y,Z).
pred all (A -> prop) [A]. all(_)([]). all(P)([X|Xs]) :- P(X), all(P)(Xs).
pred down(nat,nat). down(s(N),N).
pred even(nat). even(z). even(s(s(N))) :- even(N).
pred above nat nat. above z (s _). above (s M) (s N) :- above M N.
";

const VANILLA: &str = "pred solve(prop).
solve(true).
solve((A,B)) :- solve(A), solve(B).
solve(H) :- clause(H,B), solve(B).
";

#[test]
fn terms_stand_as_goals_and_as_predicates() {
    let program = format!(
        "{GENERIC}pred run(prop). run(G) :- G.
        pred neg(prop). neg(G) :- G, !, fail. neg(_).
        pred nest int (nat -> prop) nat. nest 0 P X :- !, P X. nest N P X :- M is N - 1, nest M (lambda y. P (s y)) X."
    );
    assert_answers(
        &program,
        &[
            ("run((even(X), down(X,_)))", "X = s(s(z))"),
            ("run(exists Y. down(s(X),Y), even(Y))", "X = z"),
            ("run(forall Y. (even(Y) => even(s(s(Y)))))", "yes"),
            ("neg(even(s(z))), not neg(even(z))", "yes"),
            ("all(star(down))([(s(z),z),(s(z),X)])", "X = s(z)"),
            ("all(all(even))([[z],[s(z)]])", "no"),
            ("all (above z) [s z, X]", "X = s(_1)"),
            ("N = 2, all(lambda x. x > N)([3,4])", "N = 2"),
            ("all(lambda x. x = z ; x = s(z))([s(X),Y])", "X = z, Y = z"),
            ("all(lambda x. down(x,_))([s(z),s(s(z))])", "yes"),
            ("N = s(z), P = lambda x. above N x", "N = s(z), P = (lambda x. above (s(z)) x)"),
            ("P = above, G = P z (s z), G", "G = above(z)(s(z)), P = above"),
            ("exists P. P = (lambda x, y. above y x), all (P (s z)) [z]", "yes"),
            ("nest 9 even X", "X = s(z)"),
            // A cut in a closure goes no further.
            ("all(lambda x. (even(x), !))([X]) , X = s(_) ; X = s(z)", "X = s(z)"),
        ],
    );
}

#[test]
fn a_known_predicate_compiles_to_the_code_written_by_hand() {
    let source = format!(
        "{GENERIC}pred downs(nat,nat). downs(X,X). downs(X,Z) :- down(X,Y), downs(Y,Z).
        ? star(down)(s(z),X)."
    );
    let listing = Project::new(source).run(&["disasm", "test.apl"]).stdout;
    let code = |name: &str| {
        let block = listing.split("\n\n").find(|block| block.starts_with(&format!("{name} (2)"))).unwrap();
        let addresses = regex::Regex::new(r"(?m)^ *\d+ |(at|resume|try|trust) +\d+").unwrap();
        addresses.replace_all(&block.replace(name, "itself"), "").trim().to_owned()
    };
    assert_eq!(code("star<nat>/with(down)"), code("downs"));
}

#[test]
fn a_specialised_call_costs_what_the_general_one_does() {
    let checks = r#"#check "known" 9 : star(down)(X,z), all(even)([X]) => X = z.
        pred relation((nat,nat) -> prop). relation(down).
        pred chain(nat). chain(X) :- relation(R), star(R)(X,z).
        #check "unknown" 9 : chain(X), even(X) => X = z."#;
    assert_checks(&format!("{GENERIC}{checks}"), &["counterexample 5, X = s(s(z))", "counterexample 7, X = s(s(z))"]);
}

#[test]
fn vanilla_interprets_the_program_and_itself() {
    let program = format!(
        r"{GENERIC}{VANILLA}
        func double(nat) = nat. double(z) = z. double(s(N)) = s(s(double(N))).
        pred first(nat). first(N) :- even(N), !.
        pred mixed(nat,int). mixed(N,K) :- (N = z ; down(N,z)), not even(N), K is 1 + 2, even(double(N)).
        id : name_type. pred opens(id\id). opens(a\a)."
    );
    assert_answers(
        &program,
        &[
            ("clause(even(s(s(z))),B)", "B = even(z)"),
            ("clause(star(down)(s(z),z),B)", "B = (down(s(z),_1),star(down)(_1,z))"),
            ("clause(H,B)", "H = down(s(_1),_1), B = true"),
            ("clause(solve((even(z),true)),B)", "B = (solve(even(z)),solve(true))"),
            ("clause(even(s(z)),_)", "no"),
            ("solve(star(down)(s(s(z)),s(X)))", "X = s(z)"),
            ("solve(solve(solve(even(s(X)))))", "X = s(z)"),
            ("solve(solve(even(s(z))))", "no"),
            ("solve(first(X)), X = s(_)", "no"),
            ("solve(solve(mixed(N,K)))", "K = 3, N = s(z)"),
            (r"solve(opens(b\X))", "X = b"),
        ],
    );
    assert_answers(&format!("{GENERIC}{VANILLA}"), &[("even(s(z)) => solve(even(s(s(s(z)))))", "yes")]);
}

#[test]
fn a_program_may_have_its_own_clause() {
    assert_answers("pred clause(int,int). clause(1,2).", &[("clause(1,X)", "X = 2")]);
    assert_answers("id : name_type. pred p(id). p(_).", &[("X = clause, p(X)", "X = clause")]);
}

#[test]
fn a_check_chooses_goals_and_catches_a_broken_interpreter() {
    let source = format!(
        r#"pred rains. pred cold. pred snows. cold. rains :- cold, snows.
        {VANILLA}
        pred hasty(prop). hasty(true). hasty((A,_)) :- hasty(A). hasty(H) :- clause(H,B), hasty(B).
        #check "complete" 4 : G => solve(G).
        #check "sound" 5 : solve(G) => G.
        #check "hasty" 6 : hasty(G) => G.
        #check "hasty_on_atoms" 8 : hasty(rains) => rains."#
    );
    assert_checks(&source, &["none 4", "none 5", "counterexample 3, G = (true,rains)", "counterexample 6"]);
    assert_only_negation_refuses(&format!("{VANILLA}#check \"c\" 2 : solve(G) => solve(G)."), "`clause` reflects");
}
