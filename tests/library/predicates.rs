//! The standard library in queries, and under each back end.

use super::verdicts;
use crate::support::{Project, assert_answers};

const OPENED: &str = "#use \"standard.apl\".\n#open Nat. #open List. #open Map. #open Set. #open Closure.
id : name_type.
pred road(int,int). road(1,2). road(2,3).\n";

#[test]
fn queries_give_the_documented_answers() {
    assert_answers(
        OPENED,
        &[
            ("length([7,8],s(s(z)))", "yes"),
            ("nth([7,8,9],s(z),X)", "X = 8"),
            ("nth([7],s(z),X)", "no"),
            ("update([7,8,9],s(z),0,L)", "L = [7,0,9]"),
            ("zip([1,2],[true,false],L)", "L = [(1,true),(2,false)]"),
            ("map(road)([1,2],L)", "L = [2,3]"),
            ("all(lambda x. x > 1)([2,3]), not all(lambda x. x > 2)([2,3]), any(lambda x. x > 2)([2,3])", "yes"),
            ("distinct([a,b]), not distinct([a,b,a]), distinct([[1],[2]])", "yes"),
            ("permutation([1,2,3],[3|L])", "L = [1,2]"),
            // Each of these ends, whichever list is known.
            ("permutation([1,2,3],L), L = [4|_]", "no"),
            ("permutation(L,[1,2,3]), L = [4|_]", "no"),
            ("lookup([(a,1),(b,2),(a,3)],a,V), V > 1", "no"),
            ("lookup([(a,1),(b,2)],K,2)", "K = b"),
            ("lookup([(\"one\",1),(\"two\",2)],K,2)", "K = \"two\""),
            ("member(X,[1,1,2]), X > 1", "X = 2"),
            ("put([(1,'a'),(2,'b')],1,'c',M), put(M,3,'d',N)", "M = [(1,'c'),(2,'b')], N = [(1,'c'),(2,'b'),(3,'d')]"),
            ("unbind([(a,1),(b,2),(a,3)],a,M)", "M = [(b,2)]"),
            ("union([1,2],[2,3],S)", "S = [1,2,3]"),
            ("star(road)(1,3), star(road)(3,3), not transitive(road)(3,3), steps(road)(s(s(z)),1,X)", "X = 3"),
        ],
    );
}

#[test]
fn every_back_end_refutes_false_claims_about_names_and_about_data() {
    // `key` fixes the type of the keys.
    let claims = r#"
        #check "lookup" 8 : key(K), mem((K,V),M) => lookup(M,K,V).
        #check "unbind" 8 : key(K), unbind(M,K,N) => same_bindings(M,N).
        #check "distinct" 8 : key(K), not absent(K,L) => distinct([K|L]).
        #check "subset" 8 : key(K), insert(K,S,T) => subset(T,S).
        #check "disjoint" 8 : key(K), member(K,S) => disjoint(S,[K]).
        #check "update" 8 : key(K), update(L,N,K,L') => permutation(L,L').
        #check "nth" 8 : key(K), length([K|L],N) => nth([K|L],N,K)."#;
    for ty in ["id", "nat", "int", "(bool,id)"] {
        let project = Project::new(format!("{OPENED}type t = {ty}. pred key(t). key(_).{claims}"));
        for backend in ["nf", "ne", "random"] {
            let found = verdicts(&project, &["--backend", backend, "--no-warnings"]);
            let is_refuted = |it: &String| it.ends_with(" counterexample");
            assert!(found.len() == 7 && found.iter().all(is_refuted), "{ty}, {backend}: {found:#?}");
        }
    }
}

#[test]
fn negation_elimination_finds_nothing_against_true_claims() {
    let claims = r#"
        #check "put" 5 : put(M,K,V,N) => lookup(N,K,V).
        #check "unbind" 5 : unbind(M,s(K),N) => unbound(N,s(K)).
        #check "union" 5 : union(S,T,U) => subset(S,U).
        #check "update" 5 : update(L,N,X,L') => nth(L',N,X)."#;
    let found = verdicts(&Project::new(format!("{OPENED}{claims}")), &["--backend", "ne"]);
    assert_eq!(found, ["put none", "unbind none", "union none", "update none"]);
}

#[test]
fn a_predicate_that_takes_a_predicate_builds_cases() {
    let claims = r#"
        pred up(nat,nat). up(N,s(N)).
        #check "map" 20 : map(up)(L,L'), distinct(L), length(L,s(s(_))) => disjoint(L,L').
        #check "star" 20 : star(up)(M,N) => reflexive(up)(M,N)."#;
    for backend in ["nf", "random"] {
        let found = verdicts(&Project::new(format!("{OPENED}{claims}")), &["--backend", backend]);
        assert_eq!(found, ["map counterexample", "star counterexample"]);
    }
}
