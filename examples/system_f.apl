% System F in λ-tree syntax. Terms bind terms and types, and types bind types.
% One rule is wrong. Run `gainsay check examples/system_f.apl` before you look for it.

ty : type.
one : ty.
==> : ty -> ty -> ty.
infixr ==> 5.
all : (ty -> ty) -> ty.

tm : type.
star : tm.
lam : (ty,tm -> tm) -> tm.
app : (tm,tm) -> tm.
gen : (ty -> tm) -> tm.
inst : (tm,ty) -> tm.

pred typed(tm,ty).
typed(star,one).
typed(lam(T,Body),T ==> U) :- forall X. (typed(X,T) => typed(Body X,U)).
typed(app(F,M),U) :- typed(F,T ==> U), typed(M,T).
typed(gen(Body),all(Scheme)) :- forall A. typed(Body A,Scheme A).
% `Scheme T` is no pattern, so it waits until the premise has found `Scheme`.
typed(inst(M,T),Scheme T) :- typed(M,all(Scheme)).

pred value(tm).
value(star).
value(lam(_,_)).
value(gen(_)).

pred step(tm,tm).
step(app(lam(_,Body),V),Body V) :- value(V).
% BUG: the type argument is dropped, and `one` is put in its place.
step(inst(gen(Body),_),Body one).
% FIX: step(inst(gen(Body),T),Body T).
step(app(F,M),app(G,M)) :- step(F,G).
step(app(V,M),app(V,N)) :- value(V), step(M,N).
step(inst(M,T),inst(N,T)) :- step(M,N).

? Id = gen(lambda a. lam(a,lambda x. x)), typed(Id,T), typed(app(inst(Id,T),Id),U).

#lemma "preservation" 5 : typed(M,T), step(M,N) => typed(N,T).
#lemma "progress" 5 : typed(M,_) => value(M) ; exists N. step(M,N).
