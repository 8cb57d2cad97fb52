% The simply typed λ-calculus with references, written with the library.
#use "standard.apl".
#open Nat.

id : name_type.
ty : type.  one : ty.  arr : (ty,ty) -> ty.  ref : ty -> ty.

tm : type.
unit : tm.
var : id -> tm.
lam : (ty,id\tm) -> tm.
app : (tm,tm) -> tm.
loc : nat -> tm.
alloc : tm -> tm.
get : tm -> tm.
set : (tm,tm) -> tm.

#derive substitution subst(tm,id,tm) = tm.
#derive free_names free(tm) = [id].

pred of ([ty],Map.map id ty) (tm,ty).
of(_,_)(unit,one).
of(_,G)(var(X),T) :- Map.lookup(G,X,T).
of(S,G)(lam(T,x\M),arr(T,U)) :- x # G, of(S,[(x,T)|G])(M,U).
of(S,G)(app(M,N),U) :- of(S,G)(M,arr(T,U)), of(S,G)(N,T).
of(S,_)(loc(L),ref(T)) :- List.nth(S,L,T).
of(S,G)(alloc(M),ref(T)) :- of(S,G)(M,T).
of(S,G)(get(M),T) :- of(S,G)(M,ref(T)).
of(S,G)(set(M,N),one) :- of(S,G)(M,ref(T)), of(S,G)(N,T).

pred value(tm).
value(unit).
value(lam(_,_)).
value(loc(_)).

type state = ([tm],tm).

pred step(state,state).
step((H,app(lam(_,B),V)),(H,M)) :- value(V), new x. M = subst(B@x,x,V).
step((H,alloc(V)),(H',loc(L))) :- value(V), List.length(H,L), List.append(H,[V],H').
step((H,get(loc(L))),(H,V)) :- List.nth(H,L,V).
step((H,set(loc(L),V)),(H',unit)) :- value(V), List.update(H,L,V,H').
step((H,app(M,N)),(H',app(M',N))) :- step((H,M),(H',M')).
step((H,app(V,N)),(H',app(V,N'))) :- value(V), step((H,N),(H',N')).
step((H,alloc(M)),(H',alloc(M'))) :- step((H,M),(H',M')).
step((H,get(M)),(H',get(M'))) :- step((H,M),(H',M')).
step((H,set(M,N)),(H',set(M',N))) :- step((H,M),(H',M')).
step((H,set(V,N)),(H',set(V,N'))) :- value(V), step((H,N),(H',N')).

pred typed([ty],state,ty).
typed(S,(H,M),T) :- List.map(of(S,[]))(H,S), List.all(value)(H), of(S,[])(M,T).

#lemma "preservation" 12 :
  typed(S,A,T), step(A,B) => typed(S,B,T) ; exists U, S'. List.append(S,[U],S'), typed(S',B,T).
#lemma "safety" 8 : of([],[])(M,_), Closure.star(step)(([],M),(H,N)) => value(N) ; step((H,N),_).
#lemma "scoped" 6 : of(S,G)(M,_), Map.keys(G,Xs) => Set.subset(free(M),Xs).
