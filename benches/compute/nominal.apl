% Normal forms with names and substitution. The benchmark has the same in Rust.

id : name_type.
tm : type.  var : id -> tm.  lam : id\tm -> tm.  app : (tm,tm) -> tm.

func subst(tm,id,tm) = tm.
subst(var(X),X,V) = V.
subst(var(Y),X,_) = var(Y) :- X # Y.
subst(lam(y\M),X,V) = lam(y\subst(M,X,V)) :- y # (X,V).
subst(app(M,N),X,V) = app(subst(M,X,V),subst(N,X,V)).

func normal(tm) = tm.
func apply(tm,tm) = tm.
normal(var(X)) = var(X).
normal(lam(x\M)) = lam(x\normal(M)).
normal(app(M,N)) = apply(normal(M),normal(N)).
apply(lam(x\B),N) = normal(subst(B,x,N)) :- x # N.
apply(var(X),N) = app(var(X),N).
apply(app(A,B),N) = app(app(A,B),N).

func size(tm) = int.
size(var(_)) = 1.
size(lam(x\M)) = S :- A = size(M), S is A + 1.
size(app(M,N)) = S :- A = size(M), B = size(N), S is A + B + 1.

func body(int,id,id) = tm.
body(0,_,X) = var(X).
body(N,F,X) = app(var(F),body(M,F,X)) :- 0 < N, M is N - 1.

func church(int) = tm.
church(N) = lam(f\lam(x\body(N,f,x))).

% The sizes of the normal form of 2 to the power 8, added up N times.
pred powers(int,int,int).
powers(0,S,S).
powers(N,A,S) :- 0 < N, K = size(normal(app(church(8),church(2)))), M is N - 1, B is A + K, powers(M,B,S).
