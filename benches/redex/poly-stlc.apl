% The call-by-value λ-calculus with integers and lists of any type.
% The list constants are polymorphic, and a program instantiates them explicitly.

id : name_type.

ty : type.
int_t : ty.
list_t : ty -> ty.
==> : ty -> ty -> ty.
infixr ==> 5.

constant : type.
plus : constant.
nil_c : constant.
cons_c : constant.
hd : constant.
tl : constant.
map : constant.
at : (constant,ty) -> constant.

tm : type.
num : int -> tm.
con : constant -> tm.
var : id -> tm.
lam : (ty,id\tm) -> tm.
app : (tm,tm) -> tm.

type ctx = [(id,ty)].

% A constant has a type only once it is fully instantiated.
pred constant_type(constant,ty).
constant_type(plus,int_t ==> int_t ==> int_t).
constant_type(at(nil_c,T),list_t(T)).
constant_type(at(cons_c,T),T ==> list_t(T) ==> list_t(T)).
constant_type(at(hd,T),list_t(T) ==> T).
constant_type(at(tl,T),list_t(T) ==> list_t(T)).
constant_type(at(at(map,T),U),(T ==> U) ==> list_t(T) ==> list_t(U)).

pred lookup(ctx,id,ty).
lookup([(X,T)|_],X,T).
lookup([(Y,_)|G],X,T) :- X # Y, lookup(G,X,T).

pred typed(ctx,tm,ty).
typed(_,num(_),int_t).
typed(_,con(C),T) :- constant_type(C,T).
typed(G,var(X),T) :- lookup(G,X,T).
typed(G,lam(T,B),T ==> U) :- new x. typed([(x,T)|G],B@x,U).
typed(G,app(F,M),U) :- typed(G,F,T ==> U), typed(G,M,T).

% subst(M,x,N) is M with N in place of x.
func subst(tm,id,tm) = tm.
subst(num(I),_,_) = num(I).
subst(con(C),_,_) = con(C).
subst(var(X),X,N) = N.
subst(var(Y),X,_) = var(Y) :- X # Y.
subst(lam(T,y\M),X,N) = lam(T,y\subst(M,X,N)) :- y # (X,N).
subst(app(F,M),X,N) = app(subst(F,X,N),subst(M,X,N)).

pred value(tm).
value(num(_)).
value(con(_)).
value(lam(_,_)).
value(app(con(plus),V)) :- value(V).
value(app(con(at(cons_c,_)),V)) :- value(V).
value(app(app(con(at(cons_c,_)),V),W)) :- value(V), value(W).
value(app(con(at(at(map,_),_)),V)) :- value(V).

pred step(tm,tm).
step(app(lam(_,B),V),M) :- value(V), new x. M = subst(B@x,x,V).
step(app(app(con(plus),num(I)),num(J)),num(K)) :- K is I + J.
step(app(con(at(hd,T)),app(app(con(at(cons_c,T)),V),W)),V) :- value(V), value(W).
step(app(con(at(tl,T)),app(app(con(at(cons_c,T)),V),W)),W) :- value(V), value(W).
step(app(app(con(at(at(map,T),U)),F),con(at(nil_c,T))),con(at(nil_c,U))) :- value(F).
step(app(app(con(at(at(map,T),U)),F),app(app(con(at(cons_c,T)),V),W)),
     app(app(con(at(cons_c,U)),app(F,V)),app(app(con(at(at(map,T),U)),F),W))) :-
  value(F), value(V), value(W).
step(app(F,M),app(F',M)) :- step(F,F').
step(app(V,M),app(V,M')) :- value(V), step(M,M').

% The next step is an error, which ends the whole program.
pred raises(tm).
raises(app(con(at(hd,T)),con(at(nil_c,T)))).
raises(app(con(at(tl,T)),con(at(nil_c,T)))).
raises(app(F,_)) :- raises(F).
raises(app(V,M)) :- value(V), raises(M).

pred sound(tm,ty).
sound(V,_) :- value(V).
sound(M,_) :- raises(M).
sound(M,T) :- step(M,N), typed([],N,T).

#check "soundness" 1000 : typed([],M,T) => sound(M,T).
