% The call-by-value λ-calculus with integers, lists of integers and curried constants.

id : name_type.

ty : type.
int_t : ty.
list_t : ty.
==> : ty -> ty -> ty.
infixr ==> 5.

constant : type.
num : int -> constant.
plus : constant.
nil_c : constant.
cons_c : constant.
hd : constant.
tl : constant.

tm : type.
con : constant -> tm.
var : id -> tm.
lam : (ty,id\tm) -> tm.
app : (tm,tm) -> tm.

type ctx = [(id,ty)].

pred constant_type(constant,ty).
constant_type(num(_),int_t).
constant_type(plus,int_t ==> int_t ==> int_t).
constant_type(nil_c,list_t).
constant_type(cons_c,int_t ==> list_t ==> list_t).
constant_type(hd,list_t ==> int_t).
constant_type(tl,list_t ==> list_t).

pred lookup(ctx,id,ty).
lookup([(X,T)|_],X,T).
lookup([(Y,_)|G],X,T) :- X # Y, lookup(G,X,T).

pred typed(ctx,tm,ty).
typed(_,con(C),T) :- constant_type(C,T).
typed(G,var(X),T) :- lookup(G,X,T).
typed(G,lam(T,B),T ==> U) :- new x. typed([(x,T)|G],B@x,U).
typed(G,app(F,M),U) :- typed(G,F,T ==> U), typed(G,M,T).

% subst(M,x,N) is M with N in place of x.
func subst(tm,id,tm) = tm.
subst(con(C),_,_) = con(C).
subst(var(X),X,N) = N.
subst(var(Y),X,_) = var(Y) :- X # Y.
subst(lam(T,y\M),X,N) = lam(T,y\subst(M,X,N)) :- y # (X,N).
subst(app(F,M),X,N) = app(subst(F,X,N),subst(M,X,N)).

pred value(tm).
value(con(_)).
value(lam(_,_)).
value(app(con(plus),V)) :- value(V).
value(app(con(cons_c),V)) :- value(V).
value(app(app(con(cons_c),V),W)) :- value(V), value(W).

pred step(tm,tm).
step(app(lam(_,B),V),M) :- value(V), new x. M = subst(B@x,x,V).
step(app(app(con(plus),con(num(I))),con(num(J))),con(num(K))) :- K is I + J.
step(app(con(hd),app(app(con(cons_c),V),W)),V) :- value(V), value(W).
step(app(con(tl),app(app(con(cons_c),V),W)),W) :- value(V), value(W).
step(app(F,M),app(F',M)) :- step(F,F').
step(app(V,M),app(V,M')) :- value(V), step(M,M').

% The next step is an error, which ends the whole program.
pred raises(tm).
raises(app(con(hd),con(nil_c))).
raises(app(con(tl),con(nil_c))).
raises(app(F,_)) :- raises(F).
raises(app(V,M)) :- value(V), raises(M).

pred sound(tm,ty).
sound(V,_) :- value(V).
sound(M,_) :- raises(M).
sound(M,T) :- step(M,N), typed([],N,T).

#check "soundness" 1000 : typed([],M,T) => sound(M,T).
