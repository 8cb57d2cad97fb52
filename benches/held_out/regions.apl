% A region calculus with latent effects, region polymorphism and exceptions.
% There is no store: leaving a region turns every mention of it into `dead`.
id : name_type.
rid : name_type.
rgn : type.  global : rgn.  rv : rid -> rgn.  dead : rgn.
type effect = [rgn].
ty : type.  unit_t : ty.  box_t : (ty,rgn) -> ty.  fun_t : (ty,effect,ty) -> ty.  all_t : rid\ty -> ty.
exp : type.  var : id -> exp.  unit : exp.
lam : (ty,id\exp) -> exp.  app : (exp,exp) -> exp.
box : (exp,rgn) -> exp.  unbox : exp -> exp.  ptr : (exp,rgn) -> exp.      % ptr arises at run time
letregion : rid\exp -> exp.  rlam : rid\exp -> exp.  rapp : (exp,rgn) -> exp.
raise : (ty,exp) -> exp.  handle : (exp,id\exp) -> exp.

func subst(exp,id,exp) = exp.
subst(var(X),X,N) = N.
subst(var(Y),X,_) = var(Y) :- X # Y.
subst(unit,_,_) = unit.
subst(lam(T,y\M),X,N) = lam(T,y\subst(M,X,N)) :- y # (X,N).
subst(app(A,B),X,N) = app(subst(A,X,N),subst(B,X,N)).
subst(box(A,P),X,N) = box(subst(A,X,N),P).
subst(ptr(A,P),_,_) = ptr(A,P).
subst(unbox(A),X,N) = unbox(subst(A,X,N)).
subst(letregion(r\A),X,N) = letregion(r\subst(A,X,N)) :- r # N.
subst(rlam(r\A),X,N) = rlam(r\subst(A,X,N)) :- r # N.
subst(rapp(A,P),X,N) = rapp(subst(A,X,N),P).
subst(raise(T,A),X,N) = raise(T,subst(A,X,N)).
subst(handle(A,y\B),X,N) = handle(subst(A,X,N),y\subst(B,X,N)) :- y # (X,N).
func in_rgn(rgn,rid,rgn) = rgn.
in_rgn(rv(R),R,Q) = Q.
in_rgn(P,R,_) = P :- R # P.
func in_effect(effect,rid,rgn) = effect.
in_effect([],_,_) = [].
in_effect([P|F],R,Q) = [in_rgn(P,R,Q)|in_effect(F,R,Q)].
func mask(rid,effect) = effect.
mask(_,[]) = [].
mask(R,[rv(R)|F]) = mask(R,F).
mask(R,[P|F]) = [P|mask(R,F)] :- R # P.
func in_ty(ty,rid,rgn) = ty.
in_ty(unit_t,_,_) = unit_t.
in_ty(box_t(T,P),R,Q) = box_t(in_ty(T,R,Q),in_rgn(P,R,Q)).
in_ty(fun_t(T,F,U),R,Q) = fun_t(in_ty(T,R,Q),in_effect(F,R,Q),in_ty(U,R,Q)).
in_ty(all_t(r\T),R,Q) = all_t(r\in_ty(T,R,Q)) :- r # (R,Q).
func in_exp(exp,rid,rgn) = exp.
in_exp(var(X),_,_) = var(X).
in_exp(unit,_,_) = unit.
in_exp(lam(T,x\M),R,Q) = lam(in_ty(T,R,Q),x\in_exp(M,R,Q)).
in_exp(app(A,B),R,Q) = app(in_exp(A,R,Q),in_exp(B,R,Q)).
in_exp(box(A,P),R,Q) = box(in_exp(A,R,Q),in_rgn(P,R,Q)).
in_exp(ptr(A,P),R,Q) = ptr(in_exp(A,R,Q),in_rgn(P,R,Q)).
in_exp(unbox(A),R,Q) = unbox(in_exp(A,R,Q)).
in_exp(letregion(r\A),R,Q) = letregion(r\in_exp(A,R,Q)) :- r # (R,Q).
in_exp(rlam(r\A),R,Q) = rlam(r\in_exp(A,R,Q)) :- r # (R,Q).
in_exp(rapp(A,P),R,Q) = rapp(in_exp(A,R,Q),in_rgn(P,R,Q)).
in_exp(raise(T,A),R,Q) = raise(in_ty(T,R,Q),in_exp(A,R,Q)).
in_exp(handle(A,x\B),R,Q) = handle(in_exp(A,R,Q),x\in_exp(B,R,Q)).

pred mem(A,[A]).
mem(X,[X|_]).
mem(X,[_|Xs]) :- mem(X,Xs).
pred within(effect,effect).
within([],_).
within([P|F],H) :- mem(P,H), within(F,H).
func union(effect,effect) = effect.
union([],H) = H.
union([P|F],H) = [P|union(F,H)].
pred wf([rgn],ty).
wf(_,unit_t).
wf(D,box_t(T,P)) :- wf(D,T), mem(P,D).
wf(D,fun_t(T,F,U)) :- wf(D,T), within(F,D), wf(D,U).
wf(D,all_t(T)) :- new r. wf([rv(r)|D],T@r).
pred sub(ty,ty).
sub(unit_t,unit_t).
sub(box_t(T,P),box_t(U,P)) :- sub(T,U).
sub(fun_t(A,F,B),fun_t(C,H,D)) :- sub(C,A), within(F,H), sub(B,D).
sub(all_t(T),all_t(U)) :- new r. sub(T@r,U@r).
pred value(exp).
value(unit).  value(lam(_,_)).  value(rlam(_)).  value(ptr(_,_)).

pred typed([rgn],[(id,ty)],exp,ty,effect).
typed(_,_,unit,unit_t,[]).
typed(_,G,var(X),T,[]) :- mem((X,T),G).
typed(D,G,lam(T,M),fun_t(T,F,U),[]) :- wf(D,T), new x. typed(D,[(x,T)|G],M@x,U,F).
typed(D,G,app(A,B),U,union(L,union(F,H))) :- typed(D,G,A,fun_t(T,L,U),F), typed(D,G,B,S,H), sub(S,T).
typed(D,G,box(A,P),box_t(T,P),[P|F]) :- mem(P,D), typed(D,G,A,T,F).
typed(D,G,unbox(A),T,[P|F]) :- typed(D,G,A,box_t(T,P),F).
typed(D,G,letregion(M),T,F) :- new r. exists H. typed([rv(r)|D],G,M@r,T,H), F = mask(r,H).
typed(D,G,rlam(M),all_t(T),[]) :- new r. typed([rv(r)|D],G,M@r,T@r,[]), value(M@r).
typed(D,G,rapp(A,P),U,F) :- mem(P,D), typed(D,G,A,all_t(T),F), new r. U = in_ty(T@r,r,P).
typed(D,G,raise(T,A),T,F) :- wf(D,T), typed(D,G,A,box_t(unit_t,global),F).
typed(D,G,handle(A,M),T,union(F,H)) :-
  typed(D,G,A,T,F), new x. typed(D,[(x,box_t(unit_t,global))|G],M@x,U,H), sub(U,T).

pred live(rgn).
live(global).  live(rv(_)).
% The expression is about to raise this value.
pred raises(exp,exp).
raises(raise(_,V),V) :- value(V).
raises(raise(_,A),V) :- raises(A,V).
raises(app(A,B),V) :- raises(A,V) ; value(A), raises(B,V).
raises(box(A,_),V) :- raises(A,V).
raises(unbox(A),V) :- raises(A,V).
raises(rapp(A,_),V) :- raises(A,V).
raises(letregion(M),V) :- new r. exists W. raises(M@r,W), V = in_exp(W,r,dead).
pred step(exp,exp).
step(app(lam(_,M),V),E) :- value(V), new x. E = subst(M@x,x,V).
step(box(V,P),ptr(V,P)) :- value(V), live(P).
step(unbox(ptr(V,P)),V) :- live(P).
step(letregion(M),V) :- new r. value(M@r), V = in_exp(M@r,r,dead).
step(rapp(rlam(M),P),E) :- new r. E = in_exp(M@r,r,P).
step(handle(V,_),V) :- value(V).
step(handle(A,M),E) :- raises(A,V), new x. E = subst(M@x,x,V).
step(app(A,B),app(A',B)) :- step(A,A').
step(app(V,B),app(V,B')) :- value(V), step(B,B').
step(box(A,P),box(A',P)) :- step(A,A').
step(unbox(A),unbox(A')) :- step(A,A').
step(letregion(M),letregion(M')) :- new r. step(M@r,M'@r).
step(rapp(A,P),rapp(A',P)) :- step(A,A').
step(raise(T,A),raise(T,A')) :- step(A,A').
step(handle(A,M),handle(A',M)) :- step(A,A').
pred steps(exp,exp).
steps(E,E).
steps(E,E'') :- step(E,E'), steps(E',E'').
pred not_stuck(exp).
not_stuck(E) :- value(E) ; raises(E,_) ; step(E,_).

#check "sound" 100 : typed([global],[],E,_,_), steps(E,E') => not_stuck(E').
