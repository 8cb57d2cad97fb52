% The simply typed λ-calculus with sums, call by value.
% One rule is wrong. Run `gainsay check examples/lambda.apl` before you look for it.

id : name_type.

ty : type.
one : ty.
==> : ty -> ty -> ty.
++ : ty -> ty -> ty.
infixr ==> 5.
infixl ++ 6.

tm : type.
star : tm.
var : id -> tm.
lam : id\tm -> tm.
app : (tm,tm) -> tm.
inl : tm -> tm.
inr : tm -> tm.
case : (tm,id\tm,id\tm) -> tm.

% replace(M,x,N) is M with N in place of x.
func replace(tm,id,tm) = tm.
replace(star,_,_) = star.
replace(var(X),X,N) = N.
replace(var(Y),X,_) = var(Y) :- Y # X.
% BUG: nothing keeps y out of N, so the binder can capture a variable of N.
replace(lam(y\M),X,N) = lam(y\replace(M,X,N)) :- y # X.
% FIX: replace(lam(y\M),X,N) = lam(y\replace(M,X,N)) :- y # (X,N).
replace(app(F,M),X,N) = app(replace(F,X,N),replace(M,X,N)).
replace(inl(M),X,N) = inl(replace(M,X,N)).
replace(inr(M),X,N) = inr(replace(M,X,N)).
replace(case(M,y\L,z\R),X,N) = case(replace(M,X,N),y\replace(L,X,N),z\replace(R,X,N)) :-
  y # (X,N), z # (X,N).

type scope = [(id,ty)].

pred declares(scope,id,ty).
declares([(X,T)|_],X,T).
declares([(Y,_)|Outer],X,T) :- X # Y, declares(Outer,X,T).

pred typed(scope,tm,ty).
typed(_,star,one).
typed(S,var(X),T) :- declares(S,X,T).
typed(S,lam(x\M),T ==> U) :- x # S, typed([(x,T)|S],M,U).
typed(S,app(F,M),U) :- typed(S,F,T ==> U), typed(S,M,T).
typed(S,inl(M),T ++ _) :- typed(S,M,T).
typed(S,inr(M),_ ++ U) :- typed(S,M,U).
typed(S,case(M,x\L,y\R),V) :-
  x # S, y # S, typed(S,M,T ++ U), typed([(x,T)|S],L,V), typed([(y,U)|S],R,V).

pred finished(tm).
finished(star).
finished(lam(_)).
finished(inl(V)) :- finished(V).
finished(inr(V)) :- finished(V).

pred reduces(tm,tm).
reduces(app(lam(B),V),M) :- finished(V), new x. M = replace(B@x,x,V).
reduces(app(F,M),app(F',M)) :- reduces(F,F').
reduces(app(V,M),app(V,M')) :- finished(V), reduces(M,M').
reduces(inl(M),inl(M')) :- reduces(M,M').
reduces(inr(M),inr(M')) :- reduces(M,M').
reduces(case(inl(V),L,_),M) :- finished(V), new x. M = replace(L@x,x,V).
reduces(case(inr(V),_,R),M) :- finished(V), new x. M = replace(R@x,x,V).
reduces(case(M,L,R),case(M',L,R)) :- reduces(M,M').

#lemma "substitution" 5 : typed([(x,T)|S],M,U), typed(S,N,T), M' = replace(M,x,N) => typed(S,M',U).
#lemma "preservation" 7 : typed([],M,T), reduces(M,M') => typed([],M',T).
#lemma "progress" 7 : typed([],M,_) => finished(M) ; exists M'. reduces(M,M').

? typed([],lam(x\case(var(x),l\inr(var(l)),r\inl(var(r)))),T).
