% Compiling expressions with local variables and labelled exits to a stack machine, with a peephole pass.
id : name_type.
tag : name_type.
nat : type.  z : nat.  s : nat -> nat.
exp : type.  num : nat -> exp.  var : id -> exp.  add : (exp,exp) -> exp.
let : (exp,id\exp) -> exp.  set : (id,exp) -> exp.  seq : (exp,exp) -> exp.
cond : (exp,exp,exp) -> exp.      % a test is true if it is not zero
block : tag\exp -> exp.  exit : (tag,exp) -> exp.

func plus(nat,nat) = nat.
plus(z,N) = N.
plus(s(M),N) = s(plus(M,N)).
type store = [(id,nat)].
pred access(store,id,nat,nat,store).      % the old value, then the new
access([(X,M)|S],X,M,N,[(X,N)|S]).
access([(Y,K)|S],X,M,N,[(Y,K)|S']) :- X # Y, access(S,X,M,N,S').
result : type.  val : nat -> result.  exited : (tag,nat) -> result.
pred first(exp,exp).      % the part that is evaluated first
first(add(A,_),A).  first(let(A,_),A).  first(set(_,A),A).
first(seq(A,_),A).  first(cond(A,_,_),A).  first(exit(_,A),A).
func sum(nat,result) = result.
sum(M,val(N)) = val(plus(M,N)).
sum(_,exited(L,N)) = exited(L,N).
func catch(tag,result) = result.
catch(L,exited(L,N)) = val(N).
catch(L,R) = R :- L # R.
pred eval(store,exp,result,store).
pred resume(store,exp,result,result,store).      % given the result of the first part
eval(S,num(N),val(N),S).
eval(S,var(X),val(N),S) :- access(S,X,N,N,_).
eval(S,block(M),R,S') :- new l. exists Q. eval(S,M@l,Q,S'), R = catch(l,Q).
eval(S,E,R,S'') :- first(E,A), eval(S,A,Q,S'), resume(S',E,Q,R,S'').
resume(S,_,exited(L,N),exited(L,N),S).
resume(S,add(_,B),val(N),sum(N,R),S') :- eval(S,B,R,S').
resume(S,let(_,M),val(N),R,S') :- new x. eval([(x,N)|S],M@x,R,[(x,_)|S']).
resume(S,set(X,_),val(N),val(N),S') :- access(S,X,_,N,S').
resume(S,seq(_,B),val(_),R,S') :- eval(S,B,R,S').
resume(S,cond(_,B,_),val(s(_)),R,S') :- eval(S,B,R,S').
resume(S,cond(_,_,C),val(z),R,S') :- eval(S,C,R,S').
resume(S,exit(L,_),val(N),exited(L,N),S).

% Offsets count from the top of the stack. All jumps go forward.
instr : type.  push : nat -> instr.  pop : instr.  iadd : instr.
load : nat -> instr.
save : nat -> instr.       % copies the top to this offset of the stack beneath it
slide : nat -> instr.      % drops this many values from beneath the top
label : nat -> instr.  jump : nat -> instr.  jumpz : nat -> instr.
type code = [instr].
pred slot([nat],nat,nat,nat,[nat]).      % the old value, then the new
slot([M|S],z,M,N,[N|S]).
slot([K|S],s(I),M,N,[K|S']) :- slot(S,I,M,N,S').
func drop(nat,[nat]) = [nat].
drop(z,S) = S.
drop(s(N),[_|S]) = drop(N,S).
func seek(nat,code) = code.
seek(L,[label(L)|C]) = C.
seek(L,[I|C]) = seek(L,C) :- I \= label(L).
pred run(code,[nat],[nat]).
run([],S,S).
run([push(N)|C],S,T) :- run(C,[N|S],T).
run([pop|C],[_|S],T) :- run(C,S,T).
run([iadd|C],[N,M|S],T) :- run(C,[plus(M,N)|S],T).
run([load(I)|C],S,T) :- slot(S,I,N,N,_), run(C,[N|S],T).
run([save(I)|C],[N|S],T) :- slot(S,I,_,N,S'), run(C,[N|S'],T).
run([slide(K)|C],[N|S],T) :- run(C,[N|drop(K,S)],T).
run([label(_)|C],S,T) :- run(C,S,T).
run([jump(L)|C],S,T) :- run(seek(L,C),S,T).
run([jumpz(L)|C],[z|S],T) :- run(seek(L,C),S,T).
run([jumpz(_)|C],[s(_)|S],T) :- run(C,S,T).

% The compiler's picture of the stack. A mark takes no room, and holds the label that ends its block.
entry : type.  temp : entry.  local : id -> entry.  mark : (tag,nat) -> entry.
func offset([entry],id) = nat.
offset([local(X)|_],X) = z.
offset([local(Y)|F],X) = s(offset(F,X)) :- X # Y.
offset([temp|F],X) = s(offset(F,X)).
offset([mark(_,_)|F],X) = offset(F,X).
pred unwind([entry],tag,nat,nat).      % how many values to drop, and where to go
unwind([mark(T,L)|_],T,z,L).
unwind([mark(U,_)|F],T,K,L) :- T # U, unwind(F,T,K,L).
unwind([local(_)|F],T,s(K),L) :- unwind(F,T,K,L).
unwind([temp|F],T,s(K),L) :- unwind(F,T,K,L).
% Takes the next unused label before and after, and the code with and without this expression's own.
pred comp([entry],exp,nat,nat,code,code).
comp(_,num(N),L,L,[push(N)|K],K).
comp(F,var(X),L,L,[load(offset(F,X))|K],K).
comp(F,add(A,B),L,N,C,K) :- comp(F,A,L,M,C,D), comp([temp|F],B,M,N,D,[iadd|K]).
comp(F,let(A,B),L,N,C,K) :- comp(F,A,L,M,C,D), new x. comp([local(x)|F],B@x,M,N,D,[slide(s(z))|K]).
comp(F,set(X,A),L,M,C,K) :- comp(F,A,L,M,C,[save(offset(F,X))|K]).
comp(F,seq(A,B),L,N,C,K) :- comp(F,A,L,M,C,[pop|D]), comp(F,B,M,N,D,K).
comp(F,cond(E,A,B),L,P,C,K) :- comp(F,E,L,M,C,[jumpz(M)|D]),
  comp(F,A,s(s(M)),N,D,[jump(s(M)),label(M)|D']), comp(F,B,N,P,D',[label(s(M))|K]).
comp(F,block(B),L,M,C,K) :- new t. comp([mark(t,L)|F],B@t,s(L),M,C,[label(L)|K]).
comp(F,exit(T,A),L,M,C,K) :- unwind(F,T,N,J), comp(F,A,L,M,C,[slide(N),jump(J)|K]).

% The peephole pass may apply these rules anywhere, and any number of times.
pred rewrite(code,code).
rewrite([push(_),pop|C],C).
rewrite([load(_),pop|C],C).
rewrite([push(z),iadd|C],C).
rewrite([slide(z)|C],C).
rewrite([slide(M),slide(N)|C],[slide(plus(M,N))|C]).
rewrite([save(I),pop,load(I)|C],[save(I)|C]).
rewrite([jump(L),label(L)|C],[label(L)|C]).
rewrite([I|C],[I|D]) :- rewrite(C,D).
pred peephole(code,code).
peephole(C,C).
peephole(C,E) :- rewrite(C,D), peephole(D,E).
pred compile(exp,code).
compile(E,D) :- comp([],E,z,_,C,[]), peephole(C,D).

#check "correct" 100 : compile(E,C), eval([],E,val(N),_) => run(C,[],[N]).
