% The calculus of stlc.apl with a substitution that renames binders itself.
% Variables are numbers, since with real binders it could not get the renaming wrong.

id : type.
z : id.
s : id -> id.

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
lam : (id,ty,tm) -> tm.
app : (tm,tm) -> tm.

type ctx = [(id,ty)].

pred differ(id,id).
differ(z,s(_)).
differ(s(_),z).
differ(s(X),s(Y)) :- differ(X,Y).

pred constant_type(constant,ty).
constant_type(num(_),int_t).
constant_type(plus,int_t ==> int_t ==> int_t).
constant_type(nil_c,list_t).
constant_type(cons_c,int_t ==> list_t ==> list_t).
constant_type(hd,list_t ==> int_t).
constant_type(tl,list_t ==> list_t).

pred lookup(ctx,id,ty).
lookup([(X,T)|_],X,T).
lookup([(Y,_)|G],X,T) :- differ(X,Y), lookup(G,X,T).

pred typed(ctx,tm,ty).
typed(_,con(C),T) :- constant_type(C,T).
typed(G,var(X),T) :- lookup(G,X,T).
typed(G,lam(X,T,M),T ==> U) :- typed([(X,T)|G],M,U).
typed(G,app(F,M),U) :- typed(G,F,T ==> U), typed(G,M,T).

% Adds the variables of a term, free or bound, to a list.
func variables(tm,[id]) = [id].
variables(con(_),Xs) = Xs.
variables(var(X),Xs) = [X|Xs].
variables(lam(X,_,M),Xs) = [X|variables(M,Xs)].
variables(app(F,M),Xs) = variables(F,variables(M,Xs)).

pred among(id,[id]).
among(X,[X|_]).
among(X,[Y|Ys]) :- differ(X,Y), among(X,Ys).

pred outside(id,[id]).
outside(_,[]).
outside(X,[Y|Ys]) :- differ(X,Y), outside(X,Ys).

% The first variable from X upward that is not in use.
func unused(id,[id]) = id.
unused(X,Used) = X :- outside(X,Used).
unused(X,Used) = unused(s(X),Used) :- among(X,Used).

func rename_id(id,id,id) = id.
rename_id(Old,Old,New) = New.
rename_id(X,Old,_) = X :- differ(X,Old).

% Binders are renamed too.
func rename(tm,id,id) = tm.
rename(con(C),_,_) = con(C).
rename(var(X),Old,New) = var(rename_id(X,Old,New)).
rename(lam(X,T,M),Old,New) = lam(rename_id(X,Old,New),T,rename(M,Old,New)).
rename(app(F,M),Old,New) = app(rename(F,Old,New),rename(M,Old,New)).

% subst(M,X,N) is M with N in place of X.
func subst(tm,id,tm) = tm.
subst(con(C),_,_) = con(C).
subst(var(X),X,N) = N.
subst(var(Y),X,_) = var(Y) :- differ(X,Y).
subst(lam(X,T,M),X,_) = lam(X,T,M).
subst(lam(Y,T,M),X,N) = lam(Z,T,subst(rename(M,Y,Z),X,N)) :-
  differ(X,Y), Z = unused(Y,variables(M,variables(N,[X,Y]))).
subst(app(F,M),X,N) = app(subst(F,X,N),subst(M,X,N)).

pred value(tm).
value(con(_)).
value(lam(_,_,_)).
value(app(con(plus),V)) :- value(V).
value(app(con(cons_c),V)) :- value(V).
value(app(app(con(cons_c),V),W)) :- value(V), value(W).

pred step(tm,tm).
step(app(lam(X,_,M),V),subst(M,X,V)) :- value(V).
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

% Contracts each redex whose argument is a value or a variable, even under a binder, but none that this creates.
func contract(tm) = tm.
contract(con(C)) = con(C).
contract(var(X)) = var(X).
contract(lam(X,T,M)) = lam(X,T,contract(M)).
contract(app(F,M)) = R :-
  F = lam(X,_,B), (value(M) ; M = var(_)) -> R = subst(contract(B),X,contract(M))
  | R = app(contract(F),contract(M)).

% What can be observed of a run.
result : type.
atom : constant -> result.
closure : result.
cell : result.
error : result.

func observe(tm) = result.
observe(con(C)) = atom(C).
observe(lam(_,_,_)) = closure.
observe(app(con(_),_)) = closure.
observe(app(app(_,_),_)) = cell.

pred yields(tm,ty,result).
yields(V,T,observe(V)) :- value(V), typed([],V,T).
yields(M,_,error) :- raises(M).
yields(M,T,R) :- step(M,N), yields(N,T,R).

pred survives_contraction(tm,ty).
survives_contraction(M,T) :- N = contract(M), typed([],N,T), yields(M,T,R), yields(N,T,R).

#check "contraction" 1000 : typed([],M,T) => survives_contraction(M,T).
#check "soundness" 1000 : typed([],M,T) => sound(M,T).
