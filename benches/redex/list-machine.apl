% Appel and Leroy's list machine: a pointer machine whose values are nil and pairs, and its type checker.

id : name_type.
label : name_type.

val : type.
null : val.
pair : (val,val) -> val.

field : type.
head : field.
tail : field.

% An instruction that writes a variable names it last.
instr : type.
jump : label -> instr.
branch_if_nil : (id,label) -> instr.
fetch : (id,field,id) -> instr.
make_pair : (id,id,id) -> instr.
halt : instr.
seq : (instr,instr) -> instr.

ty : type.
nil_t : ty.
list_t : ty -> ty.
nonempty_t : ty -> ty.

type program = [(label,instr)].
type store = [(id,val)].
type ctx = [(id,ty)].
type signature = [(label,ctx)].

pred lookup([(K,A)],K,A).
lookup([(X,A)|_],X,A).
lookup([(Y,_)|Rest],X,A) :- X # Y, lookup(Rest,X,A).

pred assign(store,id,val,store).
assign([],X,V,[(X,V)]).
assign([(X,_)|S],X,V,[(X,V)|S]).
assign([(Y,W)|S],X,V,[(Y,W)|S']) :- X # Y, assign(S,X,V,S').

pred step(program,store,instr,store,instr).
step(_,S,seq(seq(I,J),K),S,seq(I,seq(J,K))).
step(_,S,seq(fetch(X,head,Y),I),S',I) :- lookup(S,X,pair(V,_)), assign(S,Y,V,S').
step(_,S,seq(fetch(X,tail,Y),I),S',I) :- lookup(S,X,pair(_,W)), assign(S,Y,W,S').
step(_,S,seq(make_pair(X,Y,Z),I),S',I) :- lookup(S,X,V), lookup(S,Y,W), assign(S,Z,pair(V,W),S').
step(_,S,seq(branch_if_nil(X,_),I),S,I) :- lookup(S,X,pair(_,_)).
step(P,S,seq(branch_if_nil(X,L),_),S,I) :- lookup(S,X,null), lookup(P,L,I).
step(P,S,jump(L),S,I) :- lookup(P,L,I).

pred steps(program,store,instr,store,instr).
steps(_,S,I,S,I).
steps(P,S,I,S'',I'') :- step(P,S,I,S',I'), steps(P,S',I',S'',I'').

pred subtype(ty,ty).
subtype(T,T).
subtype(nil_t,list_t(_)).
subtype(list_t(T),list_t(U)) :- subtype(T,U).
subtype(nonempty_t(T),list_t(U)) :- subtype(T,U).
subtype(nonempty_t(T),nonempty_t(U)) :- subtype(T,U).

% The least common supertype.
pred join(ty,ty,ty).
join(T,T,T).
join(list_t(T),nil_t,list_t(T)).
join(nil_t,list_t(T),list_t(T)).
join(nonempty_t(T),nil_t,list_t(T)).
join(nil_t,nonempty_t(T),list_t(T)).
join(list_t(T),list_t(U),list_t(V)) :- join(T,U,V).
join(list_t(T),nonempty_t(U),V) :- join(list_t(T),list_t(U),V).
join(nonempty_t(T),list_t(U),V) :- join(list_t(T),list_t(U),V).
join(nonempty_t(T),nonempty_t(U),nonempty_t(V)) :- join(T,U,V).

pred declare(ctx,id,ty,ctx).
declare([],X,T,[(X,T)]).
declare([(X,_)|G],X,T,[(X,T)|G]).
declare([(Y,U)|G],X,T,[(Y,U)|G']) :- X # Y, declare(G,X,T,G').

% satisfies(G,D): every variable that D asks for has a subtype in G.
pred satisfies(ctx,ctx).
satisfies(_,[]).
satisfies(G,[(X,U)|D]) :- lookup(G,X,T), subtype(T,U), satisfies(G,D).

% The contexts are those before and after the instruction.
pred typed_instr(signature,ctx,instr,ctx).
typed_instr(Sig,G,seq(I,J),G'') :- typed_instr(Sig,G,I,G'), typed_instr(Sig,G',J,G'').
typed_instr(Sig,G,branch_if_nil(X,L),G') :-
  lookup(G,X,list_t(T)), lookup(Sig,L,D), declare(G,X,nil_t,Taken), satisfies(Taken,D),
  declare(Taken,X,nonempty_t(T),G').
typed_instr(Sig,G,branch_if_nil(X,L),G) :-
  lookup(G,X,nonempty_t(_)), lookup(Sig,L,D), declare(G,X,nil_t,Taken), satisfies(Taken,D).
typed_instr(Sig,G,branch_if_nil(X,L),G) :- lookup(G,X,nil_t), lookup(Sig,L,D), satisfies(G,D).
typed_instr(_,G,fetch(X,head,Y),G') :- lookup(G,X,nonempty_t(T)), declare(G,Y,T,G').
typed_instr(_,G,fetch(X,tail,Y),G') :- lookup(G,X,nonempty_t(T)), declare(G,Y,list_t(T),G').
typed_instr(_,G,make_pair(X,Y,Z),G') :-
  lookup(G,X,T), lookup(G,Y,U), join(list_t(T),U,list_t(V)), declare(G,Z,nonempty_t(V),G').

pred typed_block(signature,ctx,instr).
typed_block(_,_,halt).
typed_block(Sig,G,seq(I,J)) :- typed_instr(Sig,G,I,G'), typed_block(Sig,G',J).
typed_block(Sig,G,jump(L)) :- lookup(Sig,L,D), satisfies(G,D).

pred typed_blocks(signature,program).
typed_blocks(_,[]).
typed_blocks(Sig,[(L,I)|P]) :- lookup(Sig,L,G), typed_block(Sig,G,I), typed_blocks(Sig,P).

pred defines(program,signature).
defines(_,[]).
defines(P,[(L,_)|Sig]) :- lookup(P,L,_), defines(P,Sig).

% A program starts at the label L, with the one variable X, which holds nil.
pred typed(program,signature,label,id).
typed(P,Sig,L,X) :- typed_blocks(Sig,P), defines(P,Sig), lookup(Sig,L,[(X,nil_t)]).

pred reaches(program,label,id,store,instr).
reaches(P,L,X,S,I) :- lookup(P,L,Start), steps(P,[(X,null)],Start,S,I).

pred not_stuck(program,store,instr).
not_stuck(_,_,halt).
not_stuck(P,S,I) :- step(P,S,I,_,_).

#check "progress" 1000 : typed(P,Sig,l0,v0), reaches(P,l0,v0,S,I) => not_stuck(P,S,I).
#check "determinism" 1000 : typed(P,Sig,l0,v0), reaches(P,l0,v0,S,I), step(P,S,I,S1,I1), step(P,S,I,S2,I2) =>
  (S1,I1) = (S2,I2).
