% A long deterministic evaluation, with little live data. It follows declarations of `id` and `tm`.
func subst(tm,id,tm) = tm.
subst(unit,_,_) = unit.
subst(var(Y),X,N) = R :- (X = Y -> R = N | R = var(Y)).
subst(app(L,M),X,N) = app(subst(L,X,N),subst(M,X,N)).
subst(lam(B),X,N) = lam(C) :- new y. C@y = subst(B@y,X,N).
pred eval(tm,tm).
eval(unit,unit).
eval(lam(B),lam(B)).
eval(app(L,M),V) :- eval(L,lam(B)), eval(M,W), new x. eval(subst(B@x,x,W),V).
pred iterate(int,tm,tm).
iterate(0,T,T).
iterate(N,T,R) :- N > 0, eval(app(app(lam(f\lam(x\app(var(f),app(var(f),var(x))))),lam(y\var(y))),T),U),
  M is N - 1, iterate(M,U,R).
