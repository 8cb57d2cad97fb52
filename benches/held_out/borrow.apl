% Ownership and borrowing with lexical lifetimes: a checked program touches no dead cell.
% A lifetime is named by a variable, and lasts as long as that variable's scope.
id : name_type.
nat : type.  z : nat.  s : nat -> nat.
mode : type.  shr : mode.  mut : mode.
ty : type.  unit_t : ty.  box_t : ty -> ty.  ref_t : (mode,id,ty) -> ty.
place : type.  var : id -> place.  deref : place -> place.
exp : type.  unit : exp.  box : exp -> exp.  move : id -> exp.  copy : place -> exp.
borrow : (mode,id,place) -> exp.
cmd : type.  drop : exp -> cmd.  assign : (place,exp) -> cmd.  seq : (cmd,cmd) -> cmd.
let : id\(ty,exp,cmd) -> cmd.      % the type and the initialiser see the name as a lifetime only

pred lookup([(id,T)],id,T).
lookup([(X,T)|_],X,T).
lookup([(Y,_)|G],X,T) :- X # Y, lookup(G,X,T).
% The open scopes, innermost first.
pred in_scope([id],id).
in_scope([A|_],A).
in_scope([B|Rs],A) :- A # B, in_scope(Rs,A).
pred outlives([id],id,id).
outlives([B|Rs],A,B) :- in_scope([B|Rs],A).
outlives([C|Rs],A,B) :- B # C, outlives(Rs,A,B).
pred sub([id],ty,ty).
sub(_,unit_t,unit_t).
sub(Rs,box_t(T),box_t(U)) :- sub(Rs,T,U).
sub(Rs,ref_t(shr,A,T),ref_t(shr,B,U)) :- outlives(Rs,A,B), sub(Rs,T,U).
sub(Rs,ref_t(mut,A,T),ref_t(mut,B,T)) :- outlives(Rs,A,B).
pred copyable(ty).
copyable(unit_t).
copyable(ref_t(shr,_,_)).

type env = [(id,ty)].
func root(place) = id.
root(var(X)) = X.
root(deref(P)) = root(P).
% The place has this type, and the path to it permits this kind of access.
pred path(env,mode,place,ty).
path(G,_,var(X),T) :- lookup(G,X,T).
path(G,K,deref(P),T) :- path(G,K,P,box_t(T)).
path(G,K,deref(P),T) :- path(G,K,P,ref_t(mut,_,T)).
path(G,shr,deref(P),T) :- path(G,shr,P,ref_t(shr,_,T)).
% The place can be lent for this lifetime.
pred lasts([id],env,place,id).
lasts(Rs,_,var(X),B) :- outlives(Rs,X,B).
lasts(Rs,G,deref(P),B) :- path(G,shr,P,box_t(_)), lasts(Rs,G,P,B).
lasts(Rs,G,deref(P),B) :- path(G,shr,P,ref_t(shr,A,_)), outlives(Rs,A,B).
lasts(Rs,G,deref(P),B) :- path(G,shr,P,ref_t(mut,A,_)), outlives(Rs,A,B), lasts(Rs,G,P,B).

fact : type.  moved : id -> fact.  loan : (mode,id,id) -> fact.      % of a variable, for a lifetime
pred allows([fact],mode,id).
allows([],_,_).
allows([moved(Y)|F],K,X) :- X # Y, allows(F,K,X).
allows([loan(_,Y,_)|F],K,X) :- X # Y, allows(F,K,X).
allows([loan(shr,X,_)|F],shr,X) :- allows(F,shr,X).
func release(id,[fact]) = [fact].
release(_,[]) = [].
release(X,[moved(X)|F]) = release(X,F).
release(X,[loan(_,X,_)|F]) = release(X,F).
release(X,[loan(_,Y,X)|F]) = release(X,F) :- X # Y.
release(X,[A|F]) = [A|release(X,F)] :- X # A.

pred typed([id],env,[fact],exp,ty,[fact]).
typed(_,_,F,unit,unit_t,F).
typed(Rs,G,F,box(E),box_t(T),F') :- typed(Rs,G,F,E,T,F').
typed(_,G,F,move(X),T,[moved(X)|F]) :- lookup(G,X,T), allows(F,mut,X).
typed(_,G,F,copy(P),T,F) :- path(G,shr,P,T), copyable(T), allows(F,shr,root(P)).
typed(Rs,G,F,borrow(K,A,P),ref_t(K,A,T),[loan(K,X,A)|F]) :-
  path(G,K,P,T), X = root(P), allows(F,K,X), lasts(Rs,G,P,A).
pred checked([id],env,[fact],cmd,[fact]).
checked(Rs,G,F,drop(E),F') :- typed(Rs,G,F,E,_,F').
checked(Rs,G,F,assign(P,E),F') :- typed(Rs,G,F,E,T,F'), path(G,mut,P,U), sub(Rs,T,U), allows(F',mut,root(P)).
checked(Rs,G,F,seq(A,B),F'') :- checked(Rs,G,F,A,F'), checked(Rs,G,F',B,F'').
checked(Rs,G,F,let(M),F') :- new x. exists T,U,E,C,F1,F2. M@x = (U,E,C),
  typed([x|Rs],G,F,E,T,F1), sub([x|Rs],T,U), checked([x|Rs],[(x,U)|G],F1,C,F2), F' = release(x,F2).

% Variables and boxes live in cells, which are never used again once they are freed.
val : type.  unit_v : val.  own : nat -> val.  ptr : nat -> val.
cell : type.  full : val -> cell.  dead : cell.
type heap = [cell].
type frame = [(id,nat)].
pred alloc(heap,val,nat,heap).
alloc([],V,z,[full(V)]).
alloc([C|H],V,s(L),[C|H']) :- alloc(H,V,L,H').
pred swap(heap,nat,cell,cell,heap).      % the old contents, then the new
swap([C|H],z,C,D,[D|H]).
swap([B|H],s(L),C,D,[B|H']) :- swap(H,L,C,D,H').
pred read(heap,nat,val).
read(H,L,V) :- swap(H,L,full(V),dead,_).
pred free(heap,cell,heap).
free(H,dead,H).
free(H,full(unit_v),H).
free(H,full(ptr(_)),H).
free(H,full(own(L)),H'') :- swap(H,L,full(V),dead,H'), free(H',full(V),H'').
pred address(frame,heap,place,nat).
address(S,_,var(X),L) :- lookup(S,X,L).
address(S,H,deref(P),L) :- address(S,H,P,K), read(H,K,V), (V = own(L) ; V = ptr(L)).
pred eval(frame,heap,exp,val,heap).
eval(_,H,unit,unit_v,H).
eval(S,H,box(E),own(L),H'') :- eval(S,H,E,V,H'), alloc(H',V,L,H'').
eval(S,H,move(X),V,H') :- lookup(S,X,L), swap(H,L,full(V),dead,H').
eval(S,H,copy(P),V,H) :- address(S,H,P,L), read(H,L,V).
eval(S,H,borrow(_,_,P),ptr(L),H) :- address(S,H,P,L), read(H,L,_).
pred exec(frame,heap,cmd,heap).
exec(S,H,drop(E),H2) :- eval(S,H,E,V,H1), free(H1,full(V),H2).
exec(S,H,assign(P,E),H3) :-
  eval(S,H,E,V,H1), address(S,H1,P,L), swap(H1,L,full(W),full(V),H2), free(H2,full(W),H3).
exec(S,H,seq(A,B),H2) :- exec(S,H,A,H1), exec(S,H1,B,H2).
exec(S,H,let(M),H5) :- new x. exists T,E,C. M@x = (T,E,C),
  eval(S,H,E,V,H1), alloc(H1,V,L,H2), exec([(x,L)|S],H2,C,H3), swap(H3,L,W,dead,H4), free(H4,W,H5).
pred runs(cmd).
runs(C) :- exec([],[],C,_).

#check "memory_safe" 100 : checked([],[],[],C,_) => runs(C).
