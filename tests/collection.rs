//! The garbage collector: long queries run in little memory, and no answer depends on it.

use serde_json::Value;

use crate::support::{Project, Run, TERMS, answer, examples};

/// Between them these put every kind of cell on the heap, with garbage under it so that it moves.
const RULES: &str = concat!(
    r#"
pred numeral(int,nat). numeral(0,z). numeral(N,s(T)) :- N > 0, M is N - 1, numeral(M,T).
pred litter. litter :- numeral(12,_), new a. exists T. T = lam(a\var(a)).
pred repeat(int,prop). repeat(0,_). repeat(N,G) :- N > 0, G, M is N - 1, repeat(M,G).
pred member(A,[A]). member(X,[X|_]) :- litter. member(X,[_|Xs]) :- litter, member(X,Xs).
pred first(A,[A]). first(X,Xs) :- litter, member(X,Xs), litter, !, litter.
pred sign(int,int). sign(N,S) :- litter, (litter, N < 0 -> litter, S = -1 | not (litter, N > 0) -> S = 0 | S = 1).
pred tally(int,int,int). tally(N,A,R) :- (N = 0 -> R = A | sign(N,S), B is A + S, M is N - 1, tally(M,B,R)).
pred spine(int,tm,tm). spine(0,T,T). spine(N,B,app(T,unit)) :- N > 0, M is N - 1, spine(M,B,T).
pred known(tm).
pred assumes(int). assumes(0). assumes(N) :- N > 0, M is N - 1, (known(unit) => litter, known(unit)), !, assumes(M).
pred natural(nat). natural(z) :- litter. natural(s(_)) :- litter.
pred same(id,id). same(A,B) :- litter, (A = B ; A # B).
pred larger(int,int,int). larger(A,B,A) :- A >= B. larger(A,B,B) :- A < B.
pred lookup(id,[(id,int)],int). lookup(X,[(X,V)|_],V). lookup(X,[(Y,_)|Rest],V) :- X # Y, lookup(X,Rest,V).
pred later(int,int). later(X,Y) :- (X = 1 ; X = 2 ; X = 3, Y = 0), larger(X,2,Y), litter.
pred loosely(tm). loosely(app(var(a),var(b))) :- litter.
"#,
    include_str!("evaluator.apl")
);

const GOALS: &[&str] = &[
    "litter, member(X,[1,2,3]), member(Y,[X,4]), first(Z,[Y,5])",
    "later(X,Y), lookup(A,[(a,X),(b,2)],V), litter, (larger(V,1,W), litter, member(Z,[W,7]) -> litter | fail)",
    "larger(2,1,X), not (larger(3,X,Y), litter, Y = 2), first(Z,[X]), numeral(2,T), member(U,[T,z])",
    "tally(30,0,R), sign(-4,S), sign(0,T)",
    r"iterate(5,lam(a\app(var(a),unit)),R)",
    r"litter, new a. litter, new b. exists T. spine(40,app(var(a),X),T), litter, Y = lam(b\lam(a\(a~b)T)), litter",
    r"litter, spine(30,X,T), lam(a\T) = lam(b\U), litter, member(X,[var(a),var(b),var(c),Y])",
    "litter, a # X, litter, N # app(X,Y), litter, member(N,[a,b]), member(X,[var(a),var(b),var(M)])",
    r"litter, N # lam(a\var(N)), litter, member(M,[N,b]), litter, M # var(a)",
    "litter, new a. litter, member(X,[var(a),unit,var(b)])",
    "litter, new a. litter, exists Y. litter, new b. litter, member(Y,[var(b),var(a)]), member(X,[Y,unit])",
    "litter, exists X. forall P. litter, exists Y. member(Y,[P,unit]), member(X,[Y,var(a)]), a # Y",
    "litter, (known(var(a)) => litter, (known(X) => litter, known(Y))), assumes(3)",
    "litter, forall* N. litter, natural(N), member(X,[1,2])",
    "litter, forall* A:id. forall* B:id. same(A,B)",
    "litter, forall* N:nat. litter, N = z",
    "litter, loosely(X), litter, loosely(Y), member(X,[Y,app(var(c),var(d))])",
    r"litter, X is split_abs (a\var(a)), litter, Y is (lam(a\var(b))){var(a)/var(b)}, litter",
];

fn answers(project: &Project, flags: &[&str], is_eager: bool) -> Vec<Value> {
    let mut command = project.command(&[&["run", "test.apl", "--format", "json", "--answers", "12"], flags].concat());
    Run::of(command.envs(is_eager.then_some(("GAINSAY_COLLECT_EAGERLY", "1")))).lines()
}

#[track_caller]
fn assert_same_answers(source: &str, flags: &[&str]) -> Vec<Value> {
    let project = Project::new(source);
    let expected = answers(&project, &[flags, &["--jit", "off"]].concat(), false);
    for jit in ["off", "on"] {
        assert_eq!(answers(&project, &[flags, &["--jit", jit]].concat(), true), expected, "--jit {jit} {flags:?}");
    }
    expected
}

#[test]
fn collecting_at_every_step_changes_no_answer() {
    let queries: String = GOALS.iter().map(|goal| format!("? {goal}.\n")).collect();
    for flags in [&[][..], &["--equivariant"]] {
        let lines = assert_same_answers(&format!("{TERMS}{RULES}{queries}"), flags);
        let count = |word: &str| lines.iter().filter(|line| line["answer"] == word).count();
        assert!(count("yes") > GOALS.len() && count("no") <= 2 && count("error") == 0, "{lines:?}");
    }
}

const FUNCTIONS: &str = "
ex : type. k : ex. ap : (ex,ex) -> ex. fn : (ex -> ex) -> ex.
pred value(ex,ex).
value(k,k). value(fn(B),fn(B)). value(ap(L,M),V) :- value(L,fn(B)), value(M,W), value(B W,V).
pred twice(int,ex,ex).
twice(0,T,T).
twice(N,T,R) :- N > 0, value(ap(ap(fn(lambda f. fn(lambda x. ap(f,ap(f,x)))),fn(lambda y. y)),T),U),
  M is N - 1, twice(M,U,R).
";

#[test]
fn nor_any_with_functions_and_waiting_equations() {
    let queries = "
        ? twice(3,fn(lambda x. ap(x,k)),R).
        ? litter, F k = ap(k,k), litter, G (F k) = X, litter, member(F,[lambda x. ap(x,k),lambda x. k,lambda x. ap(k,x)]).
        ? litter, F k = ap(k,Y), litter, H Y k = F Y, litter.
        ? litter, fn(lambda x. fn(lambda y. F x y)) = fn(lambda x. fn(lambda y. ap(G y,H x))), litter, member(G,[F k,H]).
        ? litter, forall X. litter, F X = ap(X,Y), litter, member(Y,[X,k]).
        #eval forall X in 0..3. exists Y in 0..4. litter, larger(X,Y,Y), X < Y.
    ";
    let lines = assert_same_answers(&format!("{TERMS}{RULES}{FUNCTIONS}{queries}"), &[]);
    let waiting = lines.iter().filter(|line| line["constraints"].to_string().contains(" = "));
    assert!(waiting.count() == 1 && lines.iter().all(|line| line["answer"] == "yes"), "{lines:?}");
}

#[test]
fn nor_any_answer_of_the_examples() {
    let with_queries: Vec<_> = examples().into_iter().filter(|(_, text)| text.contains("\n? ")).collect();
    assert!(!with_queries.is_empty());
    with_queries.iter().for_each(|(_, text)| _ = assert_same_answers(text, &[]));
}

#[test]
fn a_name_keeps_its_number() {
    let goal = "new a. litter, new b. litter, X is Name.to_string b, litter, Y is Name.to_string b, a # var(b)";
    let lines = assert_same_answers(&format!("{TERMS}{RULES}? {goal}."), &[]);
    assert_eq!(answer(&lines[0]), r#"X = "b_3", Y = "b_3""#);
}

/// Without collection, each of these needs over 10 MB.
#[test]
fn long_evaluations_run_in_the_memory_of_their_live_data() {
    let cases = [
        ("repeat(30000,litter)", "yes"),
        ("tally(10000,0,R)", "R = 10000"),
        ("iterate(10000,unit,R)", "R = unit"),
        ("repeat(30000,(larger(2,1,2), lookup(b,[(a,1),(b,2)],2), litter))", "yes"),
        ("twice(30000,k,R)", "R = k"),
        ("assumes(30000)", "yes"),
        ("member(X,[1,2]), repeat(30000,litter), X = 2", "X = 2"),
        ("exists T,U. numeral(10000,T), repeat(30000,litter), numeral(10000,U), T = U", "yes"),
    ];
    let queries: String = cases.iter().map(|(goal, _)| format!("? {goal}.\n")).collect();
    let project = Project::new(format!("{TERMS}{RULES}{FUNCTIONS}{queries}"));
    for jit in ["off", "on"] {
        let lines = project.json("run", &["--memory", "1", "--jit", jit]);
        assert_eq!(lines.iter().map(answer).collect::<Vec<_>>(), cases.map(|(_, expected)| expected), "--jit {jit}");
    }
}
