//! What Gainsay shows beyond a verdict or an answer.

mod checks;
mod graph;
mod names;
mod page;
mod queries;
mod suspects;

/// A small typed language, with names for its rules. It is sound.
const PAIRS: &str = r#"ty : type.  one : ty.  two : ty.  prod : (ty,ty) -> ty.
tm : type.  unit : tm.  tt : tm.  pair : (tm,tm) -> tm.  fst : tm -> tm.  snd : tm -> tm.
pred of(tm,ty).
of(unit,one).                                   % rule: T-Unit
of(tt,two).                                     % rule: T-True
of(pair(M,N),prod(A,B)) :- of(M,A), of(N,B).    % rule: T-Pair
of(fst(M),A) :- of(M,prod(A,_)).                % rule: T-Fst
of(snd(M),B) :- of(M,prod(_,B)).                % rule: T-Snd
pred value(tm).
value(unit).
value(tt).
value(pair(V,W)) :- value(V), value(W).
pred step(tm,tm).
step(fst(pair(V,W)),V) :- value(V), value(W).   % rule: E-Fst
step(snd(pair(V,W)),W) :- value(V), value(W).   % rule: E-Snd
step(pair(M,N),pair(M',N)) :- step(M,M').       % rule: E-Left
step(pair(M,N),pair(M,N')) :- step(N,N').       % rule: E-Right
step(fst(M),fst(M')) :- step(M,M').             % rule: E-InFst
step(snd(M),snd(M')) :- step(M,M').             % rule: E-InSnd
#lemma "preservation" 5 : of(M,T), step(M,N) => of(N,T).
#lemma "progress" 5 : of(M,_) => value(M) ; exists N. step(M,N).
"#;

/// In which `snd` takes the wrong part.
pub fn faulty_pairs() -> String {
    PAIRS.replace("step(snd(pair(V,W)),W)", "step(snd(pair(V,W)),V)")
}
