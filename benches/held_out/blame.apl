% The blame calculus with proxied references: type safety and the blame theorem.
id : name_type.
site : name_type.
nat : type.  z : nat.  s : nat -> nat.
label : type.  inside : site -> label.  outside : site -> label.      % the term, or its context
ty : type.  dyn : ty.  unit_t : ty.  fun_t : (ty,ty) -> ty.  ref_t : ty -> ty.
exp : type.  var : id -> exp.  unit : exp.
lam : (ty,id\exp) -> exp.  app : (exp,exp) -> exp.
mkref : exp -> exp.  deref : exp -> exp.  assign : (exp,exp) -> exp.  loc : nat -> exp.
cast : (exp,ty,ty,label) -> exp.

func flip(label) = label.
flip(inside(L)) = outside(L).
flip(outside(L)) = inside(L).
func subst(exp,id,exp) = exp.
subst(var(X),X,N) = N.
subst(var(Y),X,_) = var(Y) :- X # Y.
subst(unit,_,_) = unit.
subst(loc(L),_,_) = loc(L).
subst(lam(T,y\M),X,N) = lam(T,y\subst(M,X,N)) :- y # (X,N).
subst(app(A,B),X,N) = app(subst(A,X,N),subst(B,X,N)).
subst(mkref(A),X,N) = mkref(subst(A,X,N)).
subst(deref(A),X,N) = deref(subst(A,X,N)).
subst(assign(A,B),X,N) = assign(subst(A,X,N),subst(B,X,N)).
subst(cast(A,T,U,P),X,N) = cast(subst(A,X,N),T,U,P).

func tag(ty) = ty.      % the ground type with the same head
tag(unit_t) = unit_t.
tag(fun_t(_,_)) = fun_t(dyn,dyn).
tag(ref_t(_)) = ref_t(dyn).
pred consistent(ty,ty).
consistent(dyn,_).
consistent(_,dyn).
consistent(unit_t,unit_t).
consistent(fun_t(A,B),fun_t(C,D)) :- consistent(A,C), consistent(B,D).
consistent(ref_t(A),ref_t(B)) :- consistent(A,B).
pred lookup([(id,ty)],id,ty).
lookup([(X,T)|_],X,T).
lookup([(Y,_)|G],X,T) :- X # Y, lookup(G,X,T).
pred typed([(id,ty)],exp,ty).
typed(G,var(X),T) :- lookup(G,X,T).
typed(_,unit,unit_t).
typed(G,lam(T,M),fun_t(T,U)) :- new x. typed([(x,T)|G],M@x,U).
typed(G,app(A,B),U) :- typed(G,A,fun_t(T,U)), typed(G,B,T).
typed(G,mkref(A),ref_t(T)) :- typed(G,A,T).
typed(G,deref(A),T) :- typed(G,A,ref_t(T)).
typed(G,assign(A,B),unit_t) :- typed(G,A,ref_t(T)), typed(G,B,T).
typed(G,cast(A,T,U,_),U) :- typed(G,A,T), consistent(T,U).

% A cast at a positive subtype never blames its label, and at a negative one never the opposite label.
pred positive(ty,ty).
pred negative(ty,ty).
positive(_,dyn).
positive(unit_t,unit_t).
positive(fun_t(A,B),fun_t(C,D)) :- negative(C,A), positive(B,D).
positive(ref_t(A),ref_t(B)) :- positive(A,B), negative(B,A).
negative(dyn,_).
negative(A,dyn) :- negative(A,tag(A)).
negative(unit_t,unit_t).
negative(fun_t(A,B),fun_t(C,D)) :- positive(C,A), negative(B,D).
negative(ref_t(A),ref_t(B)) :- negative(A,B), positive(B,A).
pred unrelated(label,label).
unrelated(inside(L),Q) :- L # Q.
unrelated(outside(L),Q) :- L # Q.
pred safe(exp,label).
safe(var(_),_).
safe(unit,_).
safe(lam(_,M),P) :- new x. safe(M@x,P).
safe(app(A,B),P) :- safe(A,P), safe(B,P).
safe(mkref(A),P) :- safe(A,P).
safe(deref(A),P) :- safe(A,P).
safe(assign(A,B),P) :- safe(A,P), safe(B,P).
safe(cast(A,T,U,Q),P) :- safe(A,P), (Q = P, positive(T,U) ; Q = flip(P), negative(T,U) ; unrelated(P,Q)).

pred value(exp).
value(unit).  value(lam(_,_)).  value(loc(_)).
value(cast(V,G,dyn,_)) :- value(V), G = tag(G).
value(cast(V,fun_t(_,_),fun_t(_,_),_)) :- value(V).
value(cast(V,ref_t(_),ref_t(_),_)) :- value(V).
type store = [exp].
pred alloc(store,exp,nat,store).
alloc([],V,z,[V]).
alloc([W|S],V,s(L),[W|S']) :- alloc(S,V,L,S').
pred swap(store,nat,exp,exp,store).      % the old contents, then the new
swap([V|S],z,V,W,[W|S]).
swap([U|S],s(L),V,W,[U|S']) :- swap(S,L,V,W,S').
pred reduce(exp,exp).
reduce(app(lam(_,M),V),E) :- value(V), new x. E = subst(M@x,x,V).
reduce(app(cast(V,fun_t(A,B),fun_t(C,D),P),W),cast(app(V,cast(W,C,A,flip(P))),B,D,P)) :- value(V), value(W).
reduce(deref(cast(V,ref_t(A),ref_t(B),P)),cast(deref(V),A,B,P)) :- value(V).
reduce(assign(cast(V,ref_t(A),ref_t(B),P),W),assign(V,cast(W,B,A,flip(P)))) :- value(V), value(W).
reduce(cast(V,unit_t,unit_t,_),V) :- value(V).
reduce(cast(V,dyn,dyn,_),V) :- value(V).
reduce(cast(V,A,dyn,P),cast(cast(V,A,G,P),G,dyn,P)) :- value(V), G = tag(A), A \= G.
reduce(cast(cast(V,G,dyn,_),dyn,B,P),cast(V,G,B,P)) :- value(V), G = tag(B).
% The first argument has the second as the next part to evaluate. The third has the fourth there instead.
pred frame(exp,exp,exp,exp).
frame(app(A,B),A,app(A',B),A').
frame(app(V,B),B,app(V,B'),B') :- value(V).
frame(mkref(A),A,mkref(A'),A').
frame(deref(A),A,deref(A'),A').
frame(assign(A,B),A,assign(A',B),A').
frame(assign(V,B),B,assign(V,B'),B') :- value(V).
frame(cast(A,T,U,P),A,cast(A',T,U,P),A').
pred step(store,exp,store,exp).
step(S,E,S,E') :- reduce(E,E').
step(S,mkref(V),S',loc(L)) :- value(V), alloc(S,V,L,S').
step(S,deref(loc(L)),S,V) :- swap(S,L,V,V,_).
step(S,assign(loc(L),V),S',unit) :- value(V), swap(S,L,_,V,S').
step(S,E,S',E') :- frame(E,A,E',A'), step(S,A,S',A').
pred blames(exp,label).
blames(cast(cast(V,G,dyn,_),dyn,B,P),P) :- value(V), G = tag(G), H = tag(B), G \= H.
blames(E,P) :- frame(E,A,_,_), blames(A,P).
pred steps(store,exp,store,exp).
steps(S,E,S,E).
steps(S,E,S'',E'') :- step(S,E,S',E'), steps(S',E',S'',E'').
pred not_stuck(store,exp).
not_stuck(S,E) :- value(E) ; blames(E,_) ; step(S,E,_,_).

#check "sound" 100 : typed([],E,_), steps([],E,S,E') => not_stuck(S,E').
#check "blame" 100 : typed([],E,_), safe(E,P), steps([],E,_,E') => not blames(E',P).
