//! Classical formulas, with the examples of Avigad, Heule and Nawrocki, "Logic and Mechanized Reasoning", chapter 11.

use super::{assert_checks, assert_only_negation_refuses};
use crate::support::{Project, answer, assert_answers, text};

/// Each expectation is `yes` or `no`, and then the witnesses.
#[track_caller]
fn assert_truth(program: &str, expected: &[(&str, &str)]) {
    let formulas: String = expected.iter().map(|(formula, _)| format!("#eval {formula}.\n")).collect();
    let project = Project::new(format!("{program}\n{formulas}"));
    for jit in ["off", "on"] {
        let lines = project.json("run", &["--jit", jit, "--answers", "3"]);
        assert_eq!(lines.len(), expected.len());
        for (line, (formula, expected)) in lines.iter().zip(expected) {
            let (word, details) = (text(line, "answer"), answer(line));
            assert_eq!(if details == word { details } else { format!("{word} {details}") }, *expected, "{formula}");
        }
    }
}

#[test]
fn terms_are_substituted_into_and_evaluated() {
    let program = r#"term : type. var : string -> term. ap : (string,[term]) -> term.
        func at([(string,A)],string) = A. at([(K,V)|Rest],X) = W :- K = X -> W = V | W = at(Rest,X).
        func subst([(string,term)],term) = term. func substs([(string,term)],[term]) = [term].
        subst(S,var(X)) = at(S,X). subst(S,ap(F,Ts)) = ap(F,substs(S,Ts)).
        substs(_,[]) = []. substs(S,[T|Ts]) = [subst(S,T)|substs(S,Ts)].
        func value([(string,int)],term) = int.
        value(S,var(X)) = at(S,X).
        value(_,ap(C,[])) = at([("one",1),("two",2),("three",3)],C).
        value(S,ap("plus",[A,B])) = N :- N is value(S,A) + value(S,B).
        value(S,ap("times",[A,B])) = N :- N is value(S,A) * value(S,B).
        cnst sum = term. sum = ap("plus",[ap("times",[var("x"),ap("two",[])]),ap("plus",[var("y"),ap("three",[])])]).
        cnst for_x = term. for_x = ap("plus",[ap("one",[]),ap("times",[ap("three",[]),var("z")])]).
        cnst for_y = term. for_y = ap("plus",[var("z"),ap("two",[])])."#;
    assert_answers(
        program,
        &[
            (
                r#"T = subst([("x",ap("h",[]))],ap("f",[var("x"),ap("b",[])]))"#,
                r#"T = ap("f",[ap("h",[]),ap("b",[])])"#,
            ),
            (r#"M = value([("x",3),("y",5)],sum), N = value([("x",7),("y",11)],sum)"#, "M = 14, N = 28"),
            (r#"N = value([("z",7)],subst([("x",for_x),("y",for_y)],sum))"#, "N = 56"),
        ],
    );
    let lemma = r#"forall Z in 0..9. value([("z",Z)],subst([("x",for_x),("y",for_y)],sum))
        = value([("x",value([("z",Z)],for_x)),("y",value([("z",Z)],for_y))],sum)"#;
    assert_truth(program, &[(lemma, "yes")]);
}

#[test]
fn sentences_about_the_digits() {
    assert_truth(
        "pred even(int). even(N) :- 0 is mod N 2.",
        &[
            ("even(5)", "no"),
            ("even(6), even(2), not even(3)", "yes"),
            ("exists Y in 0..9. 8 < Y", "yes Y = 9"),
            ("exists Y in 0..9. 9 < Y", "no"),
            ("exists X in 0..9. even(X)", "yes X = 0"),
            ("forall X in 0..9. even(X)", "no X = 1"),
            ("exists X in 0..9. X < 2, even(X)", "yes X = 0"),
            ("exists X, Y in 0..9. X < Y, Y < 2, even(X), even(Y)", "no"),
            ("forall X in 0..9. even(X), X < 2 => X = 0", "yes"),
            ("forall X in 0..9. even(X), X < 3 => X = 0", "no X = 2"),
            ("forall X in 0..9. even(X), X < 3 => X = 0 ; X = 2", "yes"),
            ("forall X in 0..9. exists Y in 0..9. X < Y", "no X = 9"),
            ("forall X in 0..9. even(X) => exists Y in 0..9. X < Y", "yes"),
            ("forall X in 0..9. not even(X) => exists Y in 0..9. X < Y", "no X = 9"),
            ("forall X, Y in -2..2. X + Y = Y + X", "yes"),
            ("forall X in 0..3. X > 0 => div 6 X * X = 6", "yes"),
            ("forall X in 0..3. exists Y in X..X + 1. not X = Y", "yes"),
            ("forall X in 1..0. false", "yes"),
            ("(exists X in [1,2]. even(X)), exists X in [3,4]. even(X)", "yes X = 2, X' = 4"),
            ("forall P, Q. P => Q <=> not Q => not P", "yes"),
        ],
    );
}

#[test]
fn sentences_about_a_world_of_blocks() {
    let program = "shape : type. tet : shape. cube : shape. dodec : shape.
        size : type. small : size. medium : size. large : size.
        block : type. b1 : block. b2 : block. b3 : block. b4 : block. b5 : block. b6 : block.
        pred stands(block,shape,size,int,int).
        stands(b1,tet,medium,0,2). stands(b2,tet,small,0,4). stands(b3,cube,small,4,4).
        stands(b4,cube,medium,5,6). stands(b5,dodec,small,7,0). stands(b6,dodec,large,7,4).
        pred a(shape,block). a(S,B) :- stands(B,S,_,_,_).
        func row(block) = int. row(B) = R :- stands(B,_,_,R,_).
        func column(block) = int. column(B) = C :- stands(B,_,_,_,C).
        pred between(block,block,block).
        between(X,Y,Z) :- R is row(Y) - row(X), C is column(Y) - column(X), S is row(Z) - row(X), D is column(Z) - column(X),
          0 is R * C * (R * R - C * C), 0 is R * D - C * S, R * S + C * D < 0.";
    assert_truth(
        program,
        &[
            ("exists X, Y, Z. between(X,Y,Z)", "yes X = b3, Y = b2, Z = b6"),
            ("exists X, Y, Z. a(cube,X), between(X,Y,Z)", "yes X = b3, Y = b2, Z = b6"),
            ("exists X, Y, Z. a(dodec,X), between(X,Y,Z)", "no"),
            ("exists X. stands(X,_,small,_,_)", "yes X = b2"),
            ("exists X. stands(X,_,small,_,_), a(cube,X)", "yes X = b3"),
            ("forall X, Y. a(cube,X), a(tet,Y) => row(X) < row(Y)", "no X = b3, Y = b1"),
            ("forall X, Y. a(cube,X), a(dodec,Y) => row(X) < row(Y)", "yes"),
            ("forall X. a(tet,X) => exists Y. a(cube,Y), column(Y) > column(X)", "yes"),
            ("forall X in block. a(dodec,X) => exists Y. a(tet,Y), column(Y) > column(X)", "no X = b6"),
            ("forall P : (shape,bool). exists S, B. P = (S,B)", "yes"),
        ],
    );
}

const RELATIONS: &str = "thing : type. one : thing. two : thing.
pred has([A],A). has([X|_],X). has([_|Rest],X) :- has(Rest,X).
pred sees([(thing,thing)],thing,thing). sees(W,X,Y) :- has(W,(X,Y)).
";

#[test]
fn a_check_finds_the_smallest_world_in_which_an_entailment_fails() {
    let checks = r#"
        #check "swapped" 8 : (forall X. exists Y. sees(W,X,Y)) => (exists Y. forall X. sees(W,X,Y)).
        #check "sound" 8 : (exists Y. forall X. sees(W,X,Y)) => (forall X. exists Y. sees(W,X,Y)).
        #check "by_cases" 7 : (forall X. sees(W,X,one) ; sees(W,X,two)) => (forall X. sees(W,X,one)).
        #check "symmetric" 5 : sees(W,X,X) => sees(W,one,two) <=> sees(W,two,one).
        #check "both" 4 : has(L,one) => has(L,one), not L = [].
        #check "members" 5 : forall X in L. X = one."#;
    assert_checks(
        &format!("{RELATIONS}{checks}"),
        &[
            "counterexample 7, W = [(one,one),(two,two)]",
            "none 8",
            "counterexample 7, W = [(one,one),(two,two)], X = two",
            "none 5",
            "none 4",
            "counterexample 3, L = [two]",
        ],
    );
    assert_only_negation_refuses(&format!("{RELATIONS}#check \"c\" 3 : exists X. sees(W,X,X)."), "a classical formula");
}

#[test]
fn a_generic_hypothesis_stays_generic_in_a_plain_check_and_gets_a_warning() {
    let source = format!("{RELATIONS}#check \"c\" 7 : (forall X:thing. has([one,two],X)) => false.");
    let run = Project::new(source).run(&["check", "test.apl", "--format", "json"]);
    assert!(run.lines()[0]["cases"] == 0 && run.stderr.contains("forall X in thing."), "{}", run.stderr);
}

#[test]
fn mistakes_are_named() {
    for (directive, cause) in [
        ("#eval forall X. X < 3.", "`X` ranges over the infinite type `int`"),
        ("#eval exists L. has(L,one).", "`L` ranges over the infinite type `[thing]`"),
        ("t : type. l : t. n : (thing,t) -> t. #eval forall X:t. X = l.", "the infinite type `t`"),
        ("#eval forall X. X = X.", "nothing says what `X` ranges over"),
        ("#eval has([one],X).", "`X` is free in this formula"),
        ("? forall X in 0..9. X < 3.", "belong in `#eval` and `#check`"),
        ("? true <=> true.", "belong in `#eval` and `#check`"),
        ("#eval forall X in 0..one. true.", "expected `int`, found `thing`"),
        ("#eval exists X in 0..1. div 1 X = 1.", "division by zero"),
    ] {
        Project::new(format!("{RELATIONS}{directive}")).refuses(&["run", "test.apl"], cause);
    }
}
