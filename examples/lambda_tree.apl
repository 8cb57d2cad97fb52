% The simply typed λ-calculus with pairs, in λ-tree syntax: a binder is a function, and substitution is application.
% One rule is wrong. Run `gainsay check examples/lambda_tree.apl` before you look for it.

ty : type.
one : ty.
==> : ty -> ty -> ty.
** : ty -> ty -> ty.
infixr ==> 5.
infixl ** 6.

tm : type.
star : tm.
lam : (tm -> tm) -> tm.
app : (tm,tm) -> tm.
pair : (tm,tm) -> tm.
split : (tm,tm -> tm -> tm) -> tm.

% There is no context: going under a binder assumes the type of its variable.
pred typed(tm,ty).
typed(star,one).
typed(lam(Body),T ==> U) :- forall X. (typed(X,T) => typed(Body X,U)).
typed(app(F,M),U) :- typed(F,T ==> U), typed(M,T).
typed(pair(M,N),T ** U) :- typed(M,T), typed(N,U).
typed(split(M,Body),V) :-
  typed(M,T ** U), forall X, Y. (typed(X,T), typed(Y,U) => typed(Body X Y,V)).

pred value(tm).
value(star).
value(lam(_)).
value(pair(V,W)) :- value(V), value(W).

pred step(tm,tm).
step(app(lam(Body),V),Body V) :- value(V).
% BUG: the halves are put in for each other's variables.
step(split(pair(V,W),Body),Body W V) :- value(V), value(W).
% FIX: step(split(pair(V,W),Body),Body V W) :- value(V), value(W).
step(app(F,M),app(G,M)) :- step(F,G).
step(app(V,M),app(V,N)) :- value(V), step(M,N).
step(pair(M,R),pair(N,R)) :- step(M,N).
step(pair(V,M),pair(V,N)) :- value(V), step(M,N).
step(split(M,Body),split(N,Body)) :- step(M,N).

? typed(lam(lambda p. split(p,lambda x, y. pair(y,x))),T).

#lemma "preservation" 7 : typed(M,T), step(M,N) => typed(N,T).
#lemma "progress" 7 : typed(M,_) => value(M) ; exists N. step(M,N).
