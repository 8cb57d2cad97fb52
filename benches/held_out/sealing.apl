% Sealed modules that export an abstract type constructor, with the equality GADT.
% Types and proofs are erased, and the untyped program must run to a value.
id : name_type.
tvar : name_type.
tcon : name_type.
ty : type.  unit_t : ty.  fun_t : (ty,ty) -> ty.  pair_t : (ty,ty) -> ty.  eq_t : (ty,ty) -> ty.
tv : tvar -> ty.  con : (tcon,ty) -> ty.
promise : type.  opaque : promise.  injective : promise.
exp : type.  var : id -> exp.  unit : exp.
lam : (ty,id\exp) -> exp.  app : (exp,exp) -> exp.
pair : (exp,exp) -> exp.  fst : exp -> exp.  snd : exp -> exp.
refl : ty -> exp.
cast : (exp,tvar\ty,exp) -> exp.      % from a proof of A = B and a C[A], a C[B]
inj : exp -> exp.                     % from a proof of t A = t B, one of A = B
absurd : (exp,ty) -> exp.             % a match on a proof, with no cases
% The promise, the definition of the constructor, the implementation, the signature and the client.
seal : (promise,tvar\ty,exp,tcon\(ty,id\exp)) -> exp.
code : type.  cvar : id -> code.  cunit : code.  clam : id\code -> code.  capp : (code,code) -> code.
cpair : (code,code) -> code.  cfst : code -> code.  csnd : code -> code.  crash : code.

func fill(ty,tvar,ty) = ty.
fill(unit_t,_,_) = unit_t.
fill(tv(A),A,U) = U.
fill(tv(B),A,_) = tv(B) :- A # B.
fill(fun_t(S,T),A,U) = fun_t(fill(S,A,U),fill(T,A,U)).
fill(pair_t(S,T),A,U) = pair_t(fill(S,A,U),fill(T,A,U)).
fill(eq_t(S,T),A,U) = eq_t(fill(S,A,U),fill(T,A,U)).
fill(con(C,T),A,U) = con(C,fill(T,A,U)).
func apply(tvar\ty,ty) = ty.
apply(F,U) = T :- new a. T = fill(F@a,a,U).
func expand(ty,tcon,tvar\ty) = ty.
expand(unit_t,_,_) = unit_t.
expand(fun_t(S,T),C,F) = fun_t(expand(S,C,F),expand(T,C,F)).
expand(pair_t(S,T),C,F) = pair_t(expand(S,C,F),expand(T,C,F)).
expand(eq_t(S,T),C,F) = eq_t(expand(S,C,F),expand(T,C,F)).
expand(con(C,T),C,F) = apply(F,expand(T,C,F)).
expand(con(B,T),C,F) = con(B,expand(T,C,F)) :- B # C.

pred mem(A,[A]).
mem(X,[X|_]).
mem(X,[_|Xs]) :- mem(X,Xs).
type cons = [(tcon,promise)].
pred wf(cons,[tvar],ty).
wf(_,_,unit_t).
wf(_,As,tv(A)) :- mem(A,As).
wf(D,As,fun_t(S,T)) :- wf(D,As,S), wf(D,As,T).
wf(D,As,pair_t(S,T)) :- wf(D,As,S), wf(D,As,T).
wf(D,As,eq_t(S,T)) :- wf(D,As,S), wf(D,As,T).
wf(D,As,con(C,T)) :- mem((C,_),D), wf(D,As,T).
% The variable can be recovered from the type.
pred determines(cons,ty,tvar).
determines(_,tv(A),A).
determines(D,fun_t(S,T),A) :- determines(D,S,A) ; determines(D,T,A).
determines(D,pair_t(S,T),A) :- determines(D,S,A) ; determines(D,T,A).
determines(D,eq_t(S,T),A) :- determines(D,S,A) ; determines(D,T,A).
determines(D,con(C,T),A) :- mem((C,injective),D), determines(D,T,A).
pred keeps(cons,tvar\ty,promise).
keeps(D,F,opaque) :- new a. wf(D,[a],F@a).
keeps(D,F,injective) :- new a. wf(D,[a],F@a), determines(D,F@a,a).
% The types differ, whatever the abstract constructors stand for.
pred clash(ty,ty).
clash(unit_t,fun_t(_,_)).  clash(unit_t,pair_t(_,_)).  clash(unit_t,eq_t(_,_)).
clash(fun_t(_,_),pair_t(_,_)).  clash(fun_t(_,_),eq_t(_,_)).  clash(pair_t(_,_),eq_t(_,_)).
pred apart(cons,ty,ty).
apart(_,S,T) :- clash(S,T) ; clash(T,S).
apart(D,fun_t(A,B),fun_t(S,T)) :- apart(D,A,S) ; apart(D,B,T).
apart(D,pair_t(A,B),pair_t(S,T)) :- apart(D,A,S) ; apart(D,B,T).
apart(D,eq_t(A,B),eq_t(S,T)) :- apart(D,A,S) ; apart(D,B,T).
apart(D,con(C,S),con(C,T)) :- mem((C,injective),D), apart(D,S,T).

pred typed(cons,[(id,ty)],exp,ty,code).
typed(_,G,var(X),T,cvar(X)) :- mem((X,T),G).
typed(_,_,unit,unit_t,cunit).
typed(D,G,lam(S,M),fun_t(S,T),clam(K)) :- wf(D,[],S), new x. typed(D,[(x,S)|G],M@x,T,K@x).
typed(D,G,app(A,B),T,capp(J,K)) :- typed(D,G,A,fun_t(S,T),J), typed(D,G,B,S,K).
typed(D,G,pair(A,B),pair_t(S,T),cpair(J,K)) :- typed(D,G,A,S,J), typed(D,G,B,T,K).
typed(D,G,fst(A),S,cfst(K)) :- typed(D,G,A,pair_t(S,_),K).
typed(D,G,snd(A),T,csnd(K)) :- typed(D,G,A,pair_t(_,T),K).
typed(D,_,refl(T),eq_t(T,T),cunit) :- wf(D,[],T).
typed(D,G,cast(P,F,A),U,K) :-
  typed(D,G,P,eq_t(S,T),_), keeps(D,F,opaque), typed(D,G,A,apply(F,S),K), U = apply(F,T).
typed(D,G,inj(P),eq_t(S,T),K) :- typed(D,G,P,eq_t(con(C,S),con(C,T)),K), mem((C,injective),D).
typed(D,G,absurd(P,U),U,crash) :- typed(D,G,P,eq_t(S,T),_), apart(D,S,T), wf(D,[],U).
typed(D,G,seal(I,F,A,M),T,capp(clam(K),J)) :- keeps(D,F,I), new t. new x. exists S,B. M@t = (S,B),
  wf([(t,I)|D],[],S), typed(D,G,A,expand(S,t,F),J), typed([(t,I)|D],[(x,S)|G],B@x,T,K@x).

func subst(code,id,code) = code.
subst(cvar(X),X,N) = N.
subst(cvar(Y),X,_) = cvar(Y) :- X # Y.
subst(cunit,_,_) = cunit.
subst(crash,_,_) = crash.
subst(clam(y\M),X,N) = clam(y\subst(M,X,N)) :- y # (X,N).
subst(capp(A,B),X,N) = capp(subst(A,X,N),subst(B,X,N)).
subst(cpair(A,B),X,N) = cpair(subst(A,X,N),subst(B,X,N)).
subst(cfst(A),X,N) = cfst(subst(A,X,N)).
subst(csnd(A),X,N) = csnd(subst(A,X,N)).
pred eval(code,code).
eval(cunit,cunit).
eval(clam(M),clam(M)).
eval(capp(A,B),V) :- eval(A,clam(M)), eval(B,W), new x. eval(subst(M@x,x,W),V).
eval(cpair(A,B),cpair(V,W)) :- eval(A,V), eval(B,W).
eval(cfst(A),V) :- eval(A,cpair(V,_)).
eval(csnd(A),W) :- eval(A,cpair(_,W)).
pred runs(code).
runs(K) :- eval(K,_).

#check "sound" 100 : typed([],[],E,_,K) => runs(K).
