% A small ML with lists, references and polymorphic let, whose types are inferred by an explicit unifier.

% Names the variables of terms and of types, and the cells of the store.
id : name_type.

ty : type.
int_t : ty.
list_t : ty -> ty.
ref_t : ty -> ty.
tvar : id -> ty.
==> : ty -> ty -> ty.
infixr ==> 5.

scheme : type.
mono : ty -> scheme.
all : id\scheme -> scheme.

constant : type.
num : int -> constant.
plus : constant.
nil_c : constant.
cons_c : constant.
hd : constant.
tl : constant.
ref : constant.
get : constant.
set : constant.

tm : type.
con : constant -> tm.
var : id -> tm.
lam : id\tm -> tm.
app : (tm,tm) -> tm.
let : (tm,id\tm) -> tm.

pred lookup([(id,A)],id,A).
lookup([(X,A)|_],X,A).
lookup([(Y,_)|Rest],X,A) :- X # Y, lookup(Rest,X,A).

% subst(M,x,N) is M with N in place of x.
func subst(tm,id,tm) = tm.
subst(con(C),_,_) = con(C).
subst(var(X),X,N) = N.
subst(var(Y),X,_) = var(Y) :- X # Y.
subst(lam(y\M),X,N) = lam(y\subst(M,X,N)) :- y # (X,N).
subst(app(F,M),X,N) = app(subst(F,X,N),subst(M,X,N)).
subst(let(M,y\B),X,N) = let(subst(M,X,N),y\subst(B,X,N)) :- y # (X,N).

pred value(tm).
value(con(_)).
value(var(_)).
value(lam(_)).
value(app(con(plus),V)) :- value(V).
value(app(con(set),V)) :- value(V).
value(app(con(cons_c),V)) :- value(V).
value(app(app(con(cons_c),V),W)) :- value(V), value(W).

% Unification

type equations = [(ty,ty)].
type bindings = [(id,ty)].

% replace(U,a,T) is U with T in place of a.
func replace(ty,id,ty) = ty.
replace(int_t,_,_) = int_t.
replace(list_t(U),A,T) = list_t(replace(U,A,T)).
replace(ref_t(U),A,T) = ref_t(replace(U,A,T)).
replace(tvar(A),A,T) = T.
replace(tvar(B),A,_) = tvar(B) :- A # B.
replace(U ==> V,A,T) = replace(U,A,T) ==> replace(V,A,T).

func eliminate(equations,id,ty) = equations.
eliminate([],_,_) = [].
eliminate([(U,V)|Es],A,T) = [(replace(U,A,T),replace(V,A,T))|eliminate(Es,A,T)].

func replace_bound(bindings,id,ty) = bindings.
replace_bound([],_,_) = [].
replace_bound([(B,U)|Bs],A,T) = [(B,replace(U,A,T))|replace_bound(Bs,A,T)].

func resolve(bindings,ty) = ty.
resolve([],U) = U.
resolve([(A,T)|Bs],U) = resolve(Bs,replace(U,A,T)).

pred absent(id,ty).
absent(_,int_t).
absent(A,list_t(T)) :- absent(A,T).
absent(A,ref_t(T)) :- absent(A,T).
absent(A,tvar(B)) :- A # B.
absent(A,T ==> U) :- absent(A,T), absent(A,U).

pred constructed(ty).
constructed(int_t).
constructed(list_t(_)).
constructed(ref_t(_)).
constructed(_ ==> _).

pred unify(equations,bindings).
unify([],[]).
unify([(int_t,int_t)|Es],Bs) :- unify(Es,Bs).
unify([(list_t(T),list_t(U))|Es],Bs) :- unify([(T,U)|Es],Bs).
unify([(ref_t(T),ref_t(U))|Es],Bs) :- unify([(T,U)|Es],Bs).
unify([(T ==> U,T' ==> U')|Es],Bs) :- unify([(T,T'),(U,U')|Es],Bs).
unify([(T,tvar(A))|Es],Bs) :- constructed(T), unify([(tvar(A),T)|Es],Bs).
unify([(tvar(A),tvar(A))|Es],Bs) :- unify(Es,Bs).
unify([(tvar(A),T)|Es],[(A,resolve(Bs,T))|replace_bound(Bs,A,T)]) :-
  absent(A,T), unify(eliminate(Es,A,T),Bs).

% Type inference

type ctx = [(id,ty)].

% The work left to do is a list of tasks, so that a unifier can be applied to all of it at once.
task : type.
body_of : ty -> task.
applied_to : (ctx,tm) -> task.
passed_to : ty -> task.

func resolve_ctx(bindings,ctx) = ctx.
resolve_ctx(_,[]) = [].
resolve_ctx(Bs,[(X,T)|G]) = [(X,resolve(Bs,T))|resolve_ctx(Bs,G)].

func resolve_tasks(bindings,[task]) = [task].
resolve_tasks(_,[]) = [].
resolve_tasks(Bs,[body_of(T)|K]) = [body_of(resolve(Bs,T))|resolve_tasks(Bs,K)].
resolve_tasks(Bs,[applied_to(G,M)|K]) = [applied_to(resolve_ctx(Bs,G),M)|resolve_tasks(Bs,K)].
resolve_tasks(Bs,[passed_to(T)|K]) = [passed_to(resolve(Bs,T))|resolve_tasks(Bs,K)].

% The type of a constant, at the given type of elements.
func constant_type(constant,ty) = ty.
constant_type(num(_),_) = int_t.
constant_type(plus,_) = int_t ==> int_t ==> int_t.
constant_type(nil_c,T) = list_t(T).
constant_type(cons_c,T) = T ==> list_t(T) ==> list_t(T).
constant_type(hd,T) = list_t(T) ==> T.
constant_type(tl,T) = list_t(T) ==> list_t(T).
constant_type(ref,T) = T ==> ref_t(T).
constant_type(get,T) = ref_t(T) ==> T.
constant_type(set,T) = ref_t(T) ==> T ==> T.

% Both give the scheme of the whole program, which binds every type variable made on the way.
pred infer(ctx,tm,[task],scheme).
pred resume(ty,[task],scheme).

infer(_,con(C),K,all(S)) :- new a. resume(constant_type(C,tvar(a)),K,S@a).
infer(G,var(X),K,S) :- lookup(G,X,T), resume(T,K,S).
infer(G,lam(B),K,all(S)) :- new x. new a. infer([(x,tvar(a))|G],B@x,[body_of(tvar(a))|K],S@a).
infer(G,app(F,M),K,S) :- infer(G,F,[applied_to(G,M)|K],S).
% Each use gets its own copy of a value. One more is typed in case there is no use.
infer(G,let(M,B),K,S) :- value(M), new x. infer(G,app(lam(x\subst(B@x,x,M)),M),K,S).
infer(G,let(M,B),K,S) :- not value(M), infer(G,app(lam(B),M),K,S).

resume(T,[],mono(T)).
resume(U,[body_of(T)|K],S) :- resume(T ==> U,K,S).
resume(F,[applied_to(G,M)|K],S) :- infer(G,M,[passed_to(F)|K],S).
resume(T,[passed_to(F)|K],all(S)) :-
  new a. exists Bs. unify([(F,T ==> tvar(a))],Bs), resume(resolve(Bs,tvar(a)),resolve_tasks(Bs,K),S@a).

pred typed(tm,scheme).
typed(M,S) :- infer([],M,[],S).

% matches(T,U,Bs,Bs'): Bs' extends Bs, and turns T into U.
pred matches(ty,ty,bindings,bindings).
matches(int_t,int_t,Bs,Bs).
matches(list_t(T),list_t(U),Bs,Bs') :- matches(T,U,Bs,Bs').
matches(ref_t(T),ref_t(U),Bs,Bs') :- matches(T,U,Bs,Bs').
matches(tvar(A),U,Bs,Bs) :- lookup(Bs,A,U).
matches(tvar(A),U,Bs,[(A,U)|Bs]) :- A # Bs.
matches(T ==> T',U ==> U',Bs,Bs'') :- matches(T,U,Bs,Bs'), matches(T',U',Bs',Bs'').

pred as_general(scheme,scheme).
as_general(all(S),R) :- new a. as_general(S@a,R).
as_general(mono(T),all(R)) :- new a. as_general(mono(T),R@a).
as_general(mono(T),mono(U)) :- exists Bs. matches(T,U,[],Bs).

% Evaluation

type store = [(id,tm)].

state : type.
running : (store,tm) -> state.
cell : id\state -> state.
error : state.

frame : type.
function_of : tm -> frame.
argument_of : tm -> frame.
bound_in : id\tm -> frame.

% split(M,[],K,R): M is R in the evaluation context K, which lists the innermost frame first.
pred split(tm,[frame],[frame],tm).
split(M,K,K,M).
split(app(F,M),K,K',R) :- split(F,[function_of(M)|K],K',R).
split(app(V,M),K,K',R) :- value(V), split(M,[argument_of(V)|K],K',R).
split(let(M,B),K,K',R) :- split(M,[bound_in(B)|K],K',R).

func plug([frame],tm) = tm.
plug([],M) = M.
plug([function_of(M)|K],F) = plug(K,app(F,M)).
plug([argument_of(F)|K],M) = plug(K,app(F,M)).
plug([bound_in(B)|K],M) = plug(K,let(M,B)).

pred reduces(tm,tm).
reduces(app(lam(B),V),M) :- value(V), new x. M = subst(B@x,x,V).
reduces(let(V,B),M) :- value(V), new x. M = subst(B@x,x,V).
reduces(app(app(con(plus),con(num(I))),con(num(J))),con(num(K))) :- K is I + J.
reduces(app(con(hd),app(app(con(cons_c),V),W)),V) :- value(V), value(W).
reduces(app(con(tl),app(app(con(cons_c),V),W)),W) :- value(V), value(W).

func update(store,id,tm) = store.
update([(X,_)|H],X,V) = [(X,V)|H].
update([(Y,W)|H],X,V) = [(Y,W)|update(H,X,V)] :- X # Y.

% An assignment returns the old contents.
pred performs(store,[frame],tm,state).
performs(H,K,R,running(H,plug(K,M))) :- reduces(R,M).
performs(_,_,app(con(hd),con(nil_c)),error).
performs(_,_,app(con(tl),con(nil_c)),error).
performs(H,K,app(con(ref),V),cell(C)) :- value(V), new r. C@r = running([(r,V)|H],plug(K,var(r))).
performs(H,K,app(con(get),var(X)),running(H,plug(K,V))) :- lookup(H,X,V).
performs(H,K,app(app(con(set),var(X)),V),running(update(H,X,V),plug(K,Old))) :- value(V), lookup(H,X,Old).

pred step(state,state).
step(running(H,M),C) :- split(M,[],K,R), performs(H,K,R,C).
step(cell(C),cell(C')) :- new r. step(C@r,C'@r).

pred steps(state,state).
steps(C,C).
steps(C,C'') :- step(C,C'), steps(C',C'').

% Soundness

pred picks(store,id,tm,store).
picks([(X,V)|H],X,V,H).
picks([Other|H],X,V,[Other|H']) :- picks(H,X,V,H').

pred independent(tm,store).
independent(_,[]).
independent(V,[(X,_)|H]) :- X # V, independent(V,H).

func allocating(id,tm,tm) = tm.
allocating(X,V,M) = let(app(con(ref),V),B) :- new r. B@r = subst(M,X,var(r)).

func assigning(id,tm,tm) = tm.
assigning(X,V,M) = app(lam(B),app(app(con(set),var(X)),V)) :- new x. B@x = M.

% A state is typed as the program that builds its store and goes on. Cells come after those that they mention.
% To break a cycle, a cell starts with `hd nil`, which has any type, and is assigned later.
func rebuild(store,tm) = tm.
rebuild([],M) = M.
rebuild(H,M) = P :-
  H = [(Y,W)|Others],
  (picks(H,X,V,Rest), independent(V,H) -> P = allocating(X,V,rebuild(Rest,M))
   | P = allocating(Y,app(con(hd),con(nil_c)),rebuild(Others,assigning(Y,W,M)))).

pred not_stuck(store,tm).
not_stuck(_,V) :- value(V).
not_stuck(H,M) :- step(running(H,M),_).

% A step may make the type more general, as when `tl [0]` becomes `[]`.
pred sound(state,scheme).
sound(error,_).
sound(cell(C),S) :- new r. sound(C@r,S).
sound(running(H,M),S) :- typed(rebuild(H,M),S'), as_general(S',S), not_stuck(H,M).

pred can_eliminate(equations,id,ty).
can_eliminate(Es,A,T) :- eliminate(Es,A,T) = _.

% The unifier is costly: typing a program of ten applications takes about a thousand clause uses.
#check "soundness" 10000 : typed(M,S), steps(running([],M),C) => sound(C,S).
#check "elimination_is_total" 10000 : absent(A,T) => can_eliminate(Es,A,T).
