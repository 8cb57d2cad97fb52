//! The language, through the answers to queries.

use crate::support::{Project, TERMS, answer, assert_answers};

fn with_terms(program: &str, expected: &[(&str, &str)]) {
    assert_answers(&format!("{TERMS}{program}"), expected);
}

#[test]
fn tokens() {
    assert_answers(
        "(***** banner *****) (* outer (* inner *) (**) still a comment *) /* flat /* */ % to the end\n\
         t : type. ** : t -> t -> t. Γ : t. τ' : t.",
        &[
            ("X = (**) Γ τ'", "X = (**)(Γ)(τ')"),
            (r#"X = ['\n','\t','\\','\'','\"']"#, r#"X = "\n\t\\'\"""#),
            ("X=-1, Y is X-1, Z is Y -1, W is max -5 -6", "W = -5, X = -1, Y = -2, Z = -3"),
            ("_ = 1, _ = 2", "yes"),
            ("exists X.X = 1", "yes"),
        ],
    );
}

#[test]
fn operators_and_precedence() {
    assert_answers(
        "t : type. k : t. ++ : t -> t -> t. ==> : t -> t -> t. <~> : (t,t) -> t. of : t -> t -> t.
         infixl ++ 6. infixr ==> 5. infixn <~> 2. infixl of 7.
         pred (<<) t t. infixn << 4. k << k ++ k.",
        &[
            ("k ++ k ++ k = X ++ k", "X = k ++ k"),
            ("k ==> k ++ k ==> k = k ==> X", "X = (k ++ k) ==> k"),
            ("X = [(k <~> k), k of k ++ k]", "X = [(k <~> k),(k of k) ++ k]"),
            ("k << X", "X = k ++ k"),
            ("(false -> X = 1 | false -> X = 2 | X = 3)", "X = 3"),
            ("X = 1 :: 2 :: []", "X = [1,2]"),
            ("false, true ; X = 1", "X = 1"),
        ],
    );
}

#[test]
fn tuples_and_currying() {
    with_terms(
        "pred three(int,int,int). three(1,2,3).
         pred whole(int,int). whole Both :- Both = (4,5).
         func flip(A,B) = (B,A). flip(X,Y) = (Y,X).
         two : nat -> nat -> tm.",
        &[
            ("three All", "All = (1,2,3)"),
            ("three(1,Rest)", "Rest = (2,3)"),
            ("whole(X,Y)", "X = 4, Y = 5"),
            ("app Parts = app(unit,var a)", "Parts = (unit,var(a))"),
            ("X = app(flip(unit,var a))", "X = app(var(a),unit)"),
            ("two z (s z) = two(X)(Y)", "X = z, Y = s(z)"),
        ],
    );
}

#[test]
fn declarations() {
    assert_answers(
        "tree : type -> type. leaf : tree A. node : (tree A, A, tree A) -> tree A.
         type table K V = [(K,V)].
         pred has(table K V, K, V). has([(K,V)|_],K,V). has([_|T],K,V) :- has(T,K,V).
         depth :: tree A -> int. depth leaf = 0. depth (node(L,_,R)) = N :- N is 1 + max (depth L) (depth R).
         small :: int -> prop. small 0.
         cnst seven = int. seven = 7.
         pred guess(_). guess('g').
         pred early. early.
         pred uses. uses :- early.
         pred early.
         min : tree int.
         nest : type -> type. flat : A -> nest A. deeper : nest (A,A) -> nest A.",
        &[
            ("has([(1,'a'),(2,'b')],2,V), has([(\"k\",true)],K,_)", "K = \"k\", V = 'b'"),
            ("N = depth (node(node(leaf,(),leaf),(),leaf))", "N = 2"),
            ("small N, M = seven", "M = 7, N = 0"),
            ("guess C", "C = 'g'"),
            ("uses", "yes"),
            ("early", "no"),
            ("X = node(min,1,leaf)", "X = node(min,1,leaf)"),
            ("X = deeper(flat(1,2))", "X = deeper(flat(1,2))"),
        ],
    );
}

#[test]
fn a_directive_sees_only_what_comes_before_it() {
    let lines = Project::new("pred p(int). p(1).\n? p(2).\np(2).\n? p(2).").json("run", &[]);
    assert_eq!(lines.iter().map(answer).collect::<Vec<_>>(), ["no", "yes"]);
}

#[test]
fn clause_forms() {
    with_terms(
        "pred p(int). pred q(int).
         p(1), q(1) :- true. p(2), q(2) :- false.
         q(1) => p(3).
         forall x. p(x) :- x = 4.
         pred apart(tm,tm). forall M. new a. apart(M,var a).",
        &[("p(1), q(1), p(3), p(4)", "yes"), ("p(2) ; q(2)", "no"), ("apart(M,N), M = N", "no")],
    );
}

#[test]
fn function_calls_run_in_order() {
    with_terms(
        "func either(A,A) = A. either(X,_) = X. either(_,Y) = Y.
         func succ int = int. succ N = M :- M is N + 1.
         func twice int = int. twice N = succ (succ M) :- M = N.
         func first(int,int) = int. first(X,_) = X :- !. first(_,Y) = Y.",
        &[
            ("X = twice 1", "X = 3"),
            ("(either(1,2),either(3,4)) = X, not(X = (1,3))", "X = (1,4)"),
            ("first(1,2) = 2", "no"),
        ],
    );
}

#[test]
fn cuts_and_conditionals() {
    assert_answers(
        "pred n(int). n(1). n(2). n(3).
         pred twice(int,int). twice(X,Y) :- n(X), !, n(Y), Y > 1, !. twice(9,9).
         pred inner(int). inner(X) :- (n(X), X > 1 -> ! | true). inner(9).
         pred opaque(int). opaque(X) :- call (n(X), !). opaque(9).
         pred tested(int). tested(X) :- (n(X), !, X > 1 -> true | X = 0).
         pred negated. negated :- not(!, false), false. negated.",
        &[
            ("twice(X,Y)", "X = 1, Y = 2"),
            ("twice(X,Y), Y > 2", "no"),
            ("inner(X), X > 2", "no"),
            ("opaque(X), X > 1", "X = 9"),
            ("tested(X)", "X = 0"),
            ("negated", "yes"),
            ("n(X), !, X > 1", "no"),
            ("not(n(_))", "no"),
        ],
    );
}

#[test]
fn hypothetical_goals() {
    with_terms(
        "pred of(tm,nat). of(unit,z).
         of(lam(M),s(T)) :- new x. (of(var x,z) => of(M@x,T)).
         pred p(int). p(0).
         pred r(int). r(0).
         func f int = int.",
        &[
            (r"of(lam(a\lam(b\var a)),T)", "T = s(s(z))"),
            ("of(var a,_)", "no"),
            ("p(1) => (p(2) => p(X))", "X = 2"),
            ("(p(1), p(2)) => p(X)", "X = 1"),
            ("p(Y) => (p(1), p(2))", "no"),
            ("(forall Y. p(Y)) => (p(1), p(2))", "yes"),
            ("(p(1) => true), p(X)", "X = 0"),
            ("(r(1) :- !) => (r(X), X = 0)", "no"),
            ("f 1 = 5 => X = f 1", "X = 5"),
        ],
    );
}

#[test]
fn goals_as_arguments() {
    assert_answers(
        "pred all (A -> prop) [A]. all _ []. all P [X|Xs] :- P X, all P Xs.
         pred under int int. under Limit N :- N < Limit.
         pred equal(int,int). equal(N,N).
         pred twice(prop). twice(G) :- call G, G.",
        &[
            ("all (under 3) [1,2]", "yes"),
            ("all (under 2) [1,2]", "no"),
            ("all equal [(1,X)]", "X = 1"),
            ("twice((X = 1 ; false), not(equal(X,2)))", "X = 1"),
        ],
    );
}

#[test]
fn evaluation() {
    with_terms(
        "",
        &[
            ("X is 20 - 5 - 3 * 2", "X = 9"),
            ("X is div -7 2, Y is mod -7 2, Z is min 1 (neg 4)", "X = -3, Y = -1, Z = -4"),
            ("B is 1 <= 1 && neg (2 >= 3) || false, B", "B = true"),
            ("X is [(1 + 1,'c')]", "X = [(2,'c')]"),
            ("E = 1 + 2, X is E * E", "E = 1 + 2, X = 9"),
            ("1 + 2 = 3", "no"),
            ("exists N. rand(3,N), N >= 0, N < 3", "yes"),
            ("X is Y + 1", "error: this is evaluated while a variable in it has no value"),
            ("X is div 1 0", "error: division by zero"),
            ("X is 1152921504606846975 + 1", "error: integers run from -1152921504606846976 to 1152921504606846975"),
            ("X is -1152921504606846976 - 1", "error: integers run from -1152921504606846976 to 1152921504606846975"),
            ("X is 4000000000 * 4000000000", "error: integers run from -1152921504606846976 to 1152921504606846975"),
            ("X is random 0", "error: `random` needs a bound above 0"),
        ],
    );
}

#[test]
fn operations_on_names() {
    with_terms(
        "pred identity(tm). identity(lam(x\\var x)).",
        &[
            (r"X is (lam(a\app(var a,var b))){var a/var b}", r"X = lam(a1\app(var(a1),var(a)))"),
            (r"X is (lam(a\var a)){unit/var a}", r"X = lam(a1\var(a1))"),
            ("S is Name.to_string a", "S = \"a\""),
            ("X is var (Name.from_string \"a\"), X = var a", "X = var(a)"),
            (r"X is lam (mk_abs a (var a)), (N,B) is split_abs (b\var b)", r"B = var(b), N = b, X = lam(a\var(a))"),
            ("exists F. identity(lam F), (N,B) is split_abs F", "B = var(x), N = x"),
            ("Name.lt a b, not(Name.lt b a), X is Name.names b a", "X = 1"),
        ],
    );
}

#[test]
fn answers_show_their_constraints() {
    with_terms(
        "",
        &[
            (r"a # X", "a # X"),
            (r"lam(a\X) = lam(b\X)", "a # X, b # X"),
            (r"X # app(M,var Y)", "X # Y, X # M"),
            (r"X = (a~b)Y", "X = (a~b)Y"),
            ("X = Y, Y = app(Z,_)", "X = app(Z,_1), Y = app(Z,_1)"),
        ],
    );
}

#[test]
fn constraints_must_be_satisfiable() {
    with_terms(
        "",
        &[
            (r"X # lam(a\var X), X = a", "X = a"),
            (r"X # lam(a\var X), a # X", "no"),
            (r"exists M. X # M, M = lam(a\var X), a # X", "no"),
            (r"X # M, M = app(unit,var X)", "no"),
            (r"not(exists X. X # lam(a\var X), a # X)", "yes"),
            (r"(exists X. (a~b)X # X, a # X, b # X) -> false | true", "yes"),
        ],
    );
}

#[test]
fn parameters() {
    with_terms(
        "",
        &[
            ("forall N:nat. exists M. M = s(N)", "yes"),
            ("exists M. forall N:nat. M = s(N)", "no"),
            ("forall N:nat. 1 < 2", "yes"),
            ("B is 2 < 1, forall N:nat. B = false", "B = false"),
            ("forall N:nat. N = z", "no"),
            ("forall Parts. app Parts = app Parts", "yes"),
            ("forall Parts. app Parts = app(unit,_)", "no"),
            ("forall X:id. X # X", "no"),
            ("forall X:id. new a. X # a", "yes"),
            ("forall X:id. X # var b", "no"),
            ("forall X:id. exists M. X # M, M = var b", "no"),
            (r"forall M. new a. new b. lam(a\M) = lam(b\M)", "yes"),
            (r"new a. forall M. exists N:tm. a # N, N = M", "no"),
        ],
    );
}

#[test]
fn loose_names_in_queries() {
    let project = Project::new(format!("{TERMS}pred p(tm). p(var a).\n? p(var b)."));
    assert_eq!(answer(&project.json("run", &[])[0]), "no");
    assert_eq!(answer(&project.json("run", &["--equivariant"])[0]), "yes");
}

#[test]
fn grammar_rules() {
    assert_answers(
        "pred word int string string.
         word 1 --> \"on\", 'e' ; ['I'].
         word N --> '(', word M, !, \")\", {N is M + 1}.
         word 0 --> [].",
        &[("word N \"((I))\" []", "N = 3"), ("word N \"one!\" Rest", "N = 1, Rest = \"!\""), ("word N \"(I\" _", "no")],
    );
}

#[test]
fn namespaces_and_libraries() {
    assert_answers(
        "#use \"list.apl\". #use \"list.apl\". #use \"option.apl\".
         namespace A ( t : type. k : t. namespace b ( pred p(t). p(k). ). ).
         namespace A ( j : t. ).
         #open A.b. #open Option.
         #type 1. #trace 0. #help.",
        &[
            ("p(X), Y = A.j", "X = A.k, Y = A.j"),
            ("get_opt (some 1) X, Y = [none,some 'c']", "X = 1, Y = [Option.none,Option.some('c')]"),
            ("List.append(X,[3],[1,2,3]), List.rev([0],X,Y)", "X = [1,2], Y = [2,1,0]"),
            (
                "List.remove(1,[1,2,1],X), List.concat([X,X],Y), List.reverse([1|Y],Z)",
                "X = [2], Y = [2,2], Z = [2,2,1]",
            ),
        ],
    );
}
