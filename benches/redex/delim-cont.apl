% PCF with lists, prompts, composable continuations, continuation marks, and contracts for all of them,
% after Takikawa, Strickland and Tobin-Hochstadt.

id : name_type.
token : name_type.
party : name_type.

ty : type.
num_t : ty.
bool_t : ty.
unit_t : ty.
list_t : ty -> ty.
prompt_t : (ty,ty) -> ty.    % what an abort carries, and what the prompt returns
mark_t : ty -> ty.
contract_t : ty -> ty.
==> : ty -> ty -> ty.
infixr ==> 5.

unop : type.
negate : unop.
invert : unop.
is_zero : unop.
is_num : unop.
is_bool : unop.
is_unit : unop.

binop : type.
add : binop.
subtract : binop.
multiply : binop.

% Who supplies a value, who uses it, and who wrote the contract.
type parties = (party,party,party).

tm : type.
contract : type.
type marks = [(tm,tm)].

var : id -> tm.
num : int -> tm.
truth : bool -> tm.
unit : tm.
lam : (ty,id\tm) -> tm.
app : (tm,tm) -> tm.
fix : (ty,id\tm) -> tm.
if : (tm,tm,tm) -> tm.
unary : (unop,tm) -> tm.
binary : (binop,tm,tm) -> tm.
null : ty -> tm.
pair : (tm,tm) -> tm.
case : (tm,tm,id\id\tm) -> tm.

make_tag : (ty,ty) -> tm.
tag : token -> tm.
prompt : (tm,tm,tm) -> tm.    % body, tag, handler
abort : (ty,tm,tm) -> tm.
call_comp : (tm,tm) -> tm.

make_key : ty -> tm.
key : token -> tm.
call_cm : (tm,tm,tm) -> tm.    % key, mark, body
with_marks : (marks,tm) -> tm.
current_marks : (tm,ty) -> tm.

monitor : (contract,tm,parties) -> tm.
guarded_tag : (contract,contract,tm,parties) -> tm.
guarded_key : (contract,tm,parties) -> tm.

% These arise only at run time.
update : (token,tm,tm) -> tm.
check : (tm,tm,party,party) -> tm.
blame : (party,party) -> tm.
error : tm.

flat_c : (ty,id\tm) -> contract.
fun_c : (contract,contract) -> contract.
list_c : contract -> contract.
prompt_c : (contract,contract,ty,ty) -> contract.
mark_c : (contract,ty) -> contract.

pred mark_key(tm).
mark_key(key(_)).
mark_key(guarded_key(_,K,_)) :- mark_key(K).

pred value(tm).
value(num(_)).
value(truth(_)).
value(unit).
value(lam(_,_)).
value(null(_)).
value(pair(V,W)) :- value(V), value(W).
value(tag(_)).
value(guarded_tag(_,_,V,_)) :- value(V).
value(K) :- mark_key(K).

% Typing

% A running program has forms that a source program may not.
phase : type.
source : phase.
running : phase.

type tokens = [(token,ty)].
type ctx = [(id,ty)].

pred lookup([(N,ty)],N,ty).
lookup([(X,T)|_],X,T).
lookup([(Y,_)|Rest],X,T) :- X # Y, lookup(Rest,X,T).

pred base(ty).
base(num_t).
base(bool_t).
base(unit_t).

pred unop_type(unop,ty,ty).
unop_type(negate,num_t,num_t).
unop_type(invert,bool_t,bool_t).
unop_type(is_zero,num_t,bool_t).
unop_type(is_num,_,bool_t).
unop_type(is_bool,_,bool_t).
unop_type(is_unit,_,bool_t).

pred typed(phase,tokens,ctx,tm,ty).
pred typed_marks(phase,tokens,ctx,marks).
pred typed_contract(phase,tokens,ctx,contract,ty).

typed(_,_,G,var(X),T) :- lookup(G,X,T).
typed(_,_,_,num(_),num_t).
typed(_,_,_,truth(_),bool_t).
typed(_,_,_,unit,unit_t).
typed(P,S,G,lam(T,B),T ==> U) :- new x. typed(P,S,[(x,T)|G],B@x,U).
typed(P,S,G,app(F,M),U) :- typed(P,S,G,F,T ==> U), typed(P,S,G,M,T).
typed(P,S,G,fix(T,B),T) :- new x. typed(P,S,[(x,T)|G],B@x,T).
typed(P,S,G,if(L,M,N),T) :- typed(P,S,G,L,bool_t), typed(P,S,G,M,T), typed(P,S,G,N,T).
typed(P,S,G,unary(Op,M),U) :- unop_type(Op,T,U), typed(P,S,G,M,T).
typed(P,S,G,binary(_,M,N),num_t) :- typed(P,S,G,M,num_t), typed(P,S,G,N,num_t).
typed(_,_,_,null(T),list_t(T)).
typed(P,S,G,pair(M,N),list_t(T)) :-
  typed(P,S,G,M,T), typed(P,S,G,N,list_t(T)), (P = source, value(pair(M,N)) ; P = running).
typed(P,S,G,case(L,M,B),U) :-
  typed(P,S,G,L,list_t(T)), typed(P,S,G,M,U), new x. new y. typed(P,S,[(y,list_t(T)),(x,T)|G],B@x@y,U).
typed(_,_,_,make_tag(T,U),prompt_t(T,U)).
typed(_,S,_,tag(A),prompt_t(T,U)) :- lookup(S,A,prompt_t(T,U)).
typed(P,S,G,prompt(M,Tag,H),U) :-
  typed(P,S,G,M,U), typed(P,S,G,Tag,prompt_t(T,U)), typed(P,S,G,H,T ==> U), value(H).
typed(P,S,G,abort(U,Tag,M),U) :- typed(P,S,G,Tag,prompt_t(T,_)), typed(P,S,G,M,T).
typed(P,S,G,call_comp(F,Tag),T) :- typed(P,S,G,F,(T ==> U) ==> T), typed(P,S,G,Tag,prompt_t(_,U)).
typed(_,_,_,make_key(T),mark_t(T)).
typed(_,S,_,key(A),mark_t(T)) :- lookup(S,A,mark_t(T)).
typed(P,S,G,call_cm(Key,M,N),U) :- typed(P,S,G,Key,mark_t(T)), typed(P,S,G,M,T), typed(P,S,G,N,U).
typed(P,S,G,with_marks(Ms,M),T) :- typed_marks(P,S,G,Ms), typed(P,S,G,M,T).
typed(P,S,G,current_marks(Key,T),list_t(T)) :- typed(P,S,G,Key,mark_t(T)).
typed(P,S,G,monitor(C,M,_),T) :- typed_contract(P,S,G,C,contract_t(T)), typed(P,S,G,M,T).
typed(P,S,G,guarded_tag(C,D,Tag,_),prompt_t(T,U)) :-
  typed_contract(P,S,G,C,contract_t(T)), typed_contract(P,S,G,D,contract_t(U)),
  typed(P,S,G,Tag,prompt_t(T,U)), value(Tag).
typed(P,S,G,guarded_key(C,Key,_),mark_t(T)) :-
  typed_contract(P,S,G,C,contract_t(T)), typed(P,S,G,Key,mark_t(T)), mark_key(Key).
typed(running,S,G,update(A,M,N),U) :- lookup(S,A,mark_t(T)), typed(running,S,G,M,T), typed(running,S,G,N,U).
typed(running,S,G,check(M,V,_,_),T) :- typed(running,S,G,M,bool_t), typed(running,S,G,V,T).
typed(running,_,_,blame(_,_),_).
typed(running,_,_,error,_).

typed_marks(_,_,_,[]).
typed_marks(P,S,G,[(Key,V)|Ms]) :-
  typed(P,S,G,Key,mark_t(T)), mark_key(Key), typed(P,S,G,V,T), value(V), typed_marks(P,S,G,Ms).

typed_contract(P,S,G,flat_c(T,B),contract_t(T)) :- base(T), typed(P,S,G,lam(T,B),T ==> bool_t).
typed_contract(P,S,G,fun_c(C,D),contract_t(T ==> U)) :-
  typed_contract(P,S,G,C,contract_t(T)), typed_contract(P,S,G,D,contract_t(U)).
typed_contract(P,S,G,list_c(C),contract_t(list_t(T))) :- typed_contract(P,S,G,C,contract_t(T)).
typed_contract(P,S,G,prompt_c(C,D,T,U),contract_t(prompt_t(T,U))) :-
  typed_contract(P,S,G,C,contract_t(T)), typed_contract(P,S,G,D,contract_t(U)).
typed_contract(P,S,G,mark_c(C,T),contract_t(mark_t(T))) :- typed_contract(P,S,G,C,contract_t(T)).

% Substitution: subst(M,x,E) is M with E in place of x.

func subst(tm,id,tm) = tm.
func subst_marks(marks,id,tm) = marks.
func subst_contract(contract,id,tm) = contract.

subst(var(X),X,E) = E.
subst(var(Y),X,_) = var(Y) :- X # Y.
subst(num(I),_,_) = num(I).
subst(truth(B),_,_) = truth(B).
subst(unit,_,_) = unit.
subst(lam(T,y\M),X,E) = lam(T,y\subst(M,X,E)) :- y # (X,E).
subst(app(F,M),X,E) = app(subst(F,X,E),subst(M,X,E)).
subst(fix(T,y\M),X,E) = fix(T,y\subst(M,X,E)) :- y # (X,E).
subst(if(L,M,N),X,E) = if(subst(L,X,E),subst(M,X,E),subst(N,X,E)).
subst(unary(Op,M),X,E) = unary(Op,subst(M,X,E)).
subst(binary(Op,M,N),X,E) = binary(Op,subst(M,X,E),subst(N,X,E)).
subst(null(T),_,_) = null(T).
subst(pair(M,N),X,E) = pair(subst(M,X,E),subst(N,X,E)).
subst(case(L,M,y\z\N),X,E) = case(subst(L,X,E),subst(M,X,E),y\z\subst(N,X,E)) :- y # (X,E), z # (X,E).
subst(make_tag(T,U),_,_) = make_tag(T,U).
subst(tag(A),_,_) = tag(A).
subst(prompt(M,Tag,H),X,E) = prompt(subst(M,X,E),subst(Tag,X,E),subst(H,X,E)).
subst(abort(T,Tag,M),X,E) = abort(T,subst(Tag,X,E),subst(M,X,E)).
subst(call_comp(F,Tag),X,E) = call_comp(subst(F,X,E),subst(Tag,X,E)).
subst(make_key(T),_,_) = make_key(T).
subst(key(A),_,_) = key(A).
subst(call_cm(Key,M,N),X,E) = call_cm(subst(Key,X,E),subst(M,X,E),subst(N,X,E)).
subst(with_marks(Ms,M),X,E) = with_marks(subst_marks(Ms,X,E),subst(M,X,E)).
subst(current_marks(Key,T),X,E) = current_marks(subst(Key,X,E),T).
subst(monitor(C,M,Ps),X,E) = monitor(subst_contract(C,X,E),subst(M,X,E),Ps).
subst(guarded_tag(C,D,Tag,Ps),X,E) = guarded_tag(subst_contract(C,X,E),subst_contract(D,X,E),subst(Tag,X,E),Ps).
subst(guarded_key(C,Key,Ps),X,E) = guarded_key(subst_contract(C,X,E),subst(Key,X,E),Ps).
subst(update(A,M,N),X,E) = update(A,subst(M,X,E),subst(N,X,E)).
subst(check(M,V,Pos,Own),X,E) = check(subst(M,X,E),subst(V,X,E),Pos,Own).
subst(blame(Pos,Own),_,_) = blame(Pos,Own).
subst(error,_,_) = error.

subst_marks([],_,_) = [].
subst_marks([(Key,V)|Ms],X,E) = [(subst(Key,X,E),subst(V,X,E))|subst_marks(Ms,X,E)].

subst_contract(flat_c(T,y\M),X,E) = flat_c(T,y\subst(M,X,E)) :- y # (X,E).
subst_contract(fun_c(C,D),X,E) = fun_c(subst_contract(C,X,E),subst_contract(D,X,E)).
subst_contract(list_c(C),X,E) = list_c(subst_contract(C,X,E)).
subst_contract(prompt_c(C,D,T,U),X,E) = prompt_c(subst_contract(C,X,E),subst_contract(D,X,E),T,U).
subst_contract(mark_c(C,T),X,E) = mark_c(subst_contract(C,X,E),T).

% Evaluation contexts

% A term that lacks the operand being evaluated.
hole : type.
in_function : tm -> hole.
in_argument : tm -> hole.
in_if : (tm,tm) -> hole.
in_unary : unop -> hole.
in_left : (binop,tm) -> hole.
in_right : (binop,tm) -> hole.
in_head : tm -> hole.
in_tail : tm -> hole.
in_case : (tm,id\id\tm) -> hole.
in_prompt_tag : (tm,tm) -> hole.
in_abort_tag : (ty,tm) -> hole.
in_abort_value : (ty,tm) -> hole.
in_comp_function : tm -> hole.
in_comp_tag : tm -> hole.
in_cm_key : (tm,tm) -> hole.
in_cm_mark : (tm,tm) -> hole.
in_current_marks : ty -> hole.
in_monitor : (contract,parties) -> hole.
in_update : (token,tm) -> hole.
in_check : (tm,party,party) -> hole.

pred operand(tm,hole,tm).
operand(app(E,M),in_function(M),E).
operand(app(V,E),in_argument(V),E) :- value(V).
operand(if(E,M,N),in_if(M,N),E).
operand(unary(Op,E),in_unary(Op),E).
operand(binary(Op,E,M),in_left(Op,M),E).
operand(binary(Op,V,E),in_right(Op,V),E) :- value(V).
operand(pair(E,M),in_head(M),E).
operand(pair(V,E),in_tail(V),E) :- value(V).
operand(case(E,M,B),in_case(M,B),E).
operand(prompt(M,E,H),in_prompt_tag(M,H),E).
operand(abort(T,E,M),in_abort_tag(T,M),E).
operand(abort(T,V,E),in_abort_value(T,V),E) :- value(V).
operand(call_comp(E,M),in_comp_function(M),E).
operand(call_comp(V,E),in_comp_tag(V),E) :- value(V).
operand(call_cm(E,M,N),in_cm_key(M,N),E).
operand(call_cm(V,E,N),in_cm_mark(V,N),E) :- value(V).
operand(current_marks(E,T),in_current_marks(T),E).
operand(monitor(C,E,Ps),in_monitor(C,Ps),E).
operand(update(A,E,M),in_update(A,M),E).
operand(check(E,V,Pos,Own),in_check(V,Pos,Own),E).

frame : type.
pending : hole -> frame.
delimiter : (tm,tm) -> frame.
marked : marks -> frame.

% The innermost frame is first.
type stack = [frame].

pred unmarked(stack).
unmarked([]).
unmarked([pending(_)|_]).
unmarked([delimiter(_,_)|_]).

% The token under the guards of a prompt tag.
pred tag_token(tm,token).
tag_token(tag(A),A).
tag_token(guarded_tag(_,_,Tag,_),A) :- tag_token(Tag,A).

% split(M,[],K,R): M is R in the context K. Adjacent marks must merge before evaluation goes under them.
pred split(tm,stack,stack,tm).
split(M,K,K,M).
split(M,K,K',R) :- operand(M,Hole,E), split(E,[pending(Hole)|K],K',R).
split(prompt(E,Tag,H),K,K',R) :- tag_token(Tag,_), split(E,[delimiter(Tag,H)|K],K',R).
split(with_marks(Ms,E),K,K',R) :- unmarked(K), split(E,[marked(Ms)|K],K',R).

func plug(stack,tm) = tm.
plug([],E) = E.
plug([pending(Hole)|K],E) = plug(K,M) :- operand(M,Hole,E).
plug([delimiter(Tag,H)|K],E) = plug(K,prompt(E,Tag,H)).
plug([marked(Ms)|K],E) = plug(K,with_marks(Ms,E)).

pred passes(token,frame).
passes(_,pending(_)).
passes(_,marked(_)).
passes(A,delimiter(Tag,_)) :- tag_token(Tag,B), A # B.

% delimits(K,A,Inner,Tag,H,Outer): the nearest prompt for A in K has the tag Tag and the handler H.
pred delimits(stack,token,stack,tm,tm,stack).
delimits([delimiter(Tag,H)|K],A,[],Tag,H,K) :- tag_token(Tag,A).
delimits([F|K],A,[F|Inner],Tag,H,Outer) :- passes(A,F), delimits(K,A,Inner,Tag,H,Outer).

pred undelimited(stack,token).
undelimited([],_).
undelimited([F|K],A) :- passes(A,F), undelimited(K,A).

% The guards of a tag monitor what passes between a control operator and its prompt.

func from_abort(tm,tm) = tm.
from_abort(tag(_),M) = M.
from_abort(guarded_tag(C,_,Tag,(Pos,Neg,Own)),M) = from_abort(Tag,monitor(C,M,(Neg,Pos,Own))).

func to_handler(tm,tm) = tm.
to_handler(tag(_),M) = M.
to_handler(guarded_tag(C,_,Tag,Ps),M) = monitor(C,to_handler(Tag,M),Ps).

func from_prompt(tm,tm) = tm.
from_prompt(tag(_),M) = M.
from_prompt(guarded_tag(_,D,Tag,(Pos,Neg,Own)),M) = monitor(D,from_prompt(Tag,M),(Neg,Pos,Own)).

func to_caller(tm,tm) = tm.
to_caller(tag(_),M) = M.
to_caller(guarded_tag(_,D,Tag,Ps),M) = to_caller(Tag,monitor(D,M,Ps)).

% Marks. Within one frame, the first mark for a key hides the later ones.

func merge(marks,marks) = marks.
merge([],Older) = Older.
merge([Mark|Ms],Older) = [Mark|merge(Ms,Older)].

func setting(tm,tm,tm) = tm.
setting(key(A),M,N) = update(A,M,N).
setting(guarded_key(C,Key,(Pos,Neg,Own)),M,N) = setting(Key,monitor(C,M,(Neg,Pos,Own)),N).

func add_mark(marks,token,tm) = tm.
add_mark([],_,L) = L.
add_mark([(key(A),V)|_],A,L) = pair(V,L).
add_mark([(key(B),_)|Ms],A,L) = add_mark(Ms,A,L) :- A # B.
add_mark([(guarded_key(_,_,_),_)|Ms],A,L) = add_mark(Ms,A,L).

func marks_of(stack,token,ty) = tm.
marks_of([],_,T) = null(T).
marks_of([pending(_)|K],A,T) = marks_of(K,A,T).
marks_of([delimiter(_,_)|K],A,T) = marks_of(K,A,T).
marks_of([marked(Ms)|K],A,T) = add_mark(Ms,A,marks_of(K,A,T)).

% Reduction

% Results wrap around, so that a loop cannot overflow.
func arithmetic(binop,int,int) = int.
arithmetic(add,I,J) = K :- K is mod (I + J) 65536.
arithmetic(subtract,I,J) = K :- K is mod (I - J) 65536.
arithmetic(multiply,I,J) = K :- K is mod (I * J) 65536.

func apply_binary(binop,tm,tm) = tm.
apply_binary(Op,V,W) = R :- V = num(I), W = num(J) -> R = num(arithmetic(Op,I,J)) | R = error.

func apply_unary(unop,tm) = tm.
apply_unary(negate,V) = apply_binary(subtract,num(0),V).
apply_unary(invert,V) = truth(B) :- V = truth(false) -> B = true | B = false.
apply_unary(is_zero,V) = R :- V = num(I) -> (I = 0 -> R = truth(true) | R = truth(false)) | R = error.
apply_unary(is_num,V) = truth(B) :- V = num(_) -> B = true | B = false.
apply_unary(is_bool,V) = truth(B) :- V = truth(_) -> B = true | B = false.
apply_unary(is_unit,V) = truth(B) :- V = unit -> B = true | B = false.

% What a monitor makes of a value.
pred enforces(contract,tm,parties,tm).
enforces(flat_c(T,B),V,(Pos,_,Own),check(app(lam(T,B),V),V,Pos,Own)).
enforces(fun_c(C,D),lam(T,B),(Pos,Neg,Own),lam(T,Wrapper)) :-
  new x. new y.
  Wrapper@x = app(lam(T,y\monitor(D,app(lam(T,B),var(y)),(Pos,Neg,Own))),monitor(C,var(x),(Neg,Pos,Own))).
enforces(list_c(_),null(T),_,null(T)).
enforces(list_c(C),pair(V,W),Ps,pair(monitor(C,V,Ps),monitor(list_c(C),W,Ps))).
enforces(prompt_c(C,D,_,_),V,Ps,guarded_tag(C,D,V,Ps)).
enforces(mark_c(C,_),V,Ps,guarded_key(C,V,Ps)).

% The steps that ignore their context.
pred reduces(tm,tm).
reduces(app(lam(_,B),V),M) :- value(V), new x. M = subst(B@x,x,V).
reduces(fix(T,B),M) :- new x. M = subst(B@x,x,fix(T,B)).
reduces(if(truth(true),M,_),M).
reduces(if(truth(false),_,N),N).
reduces(unary(Op,V),apply_unary(Op,V)) :- value(V).
reduces(binary(Op,V,W),apply_binary(Op,V,W)) :- value(V), value(W).
reduces(case(null(_),M,_),M).
reduces(case(pair(V,W),_,B),M) :- value(V), value(W), new x. new y. M = subst(subst(B@x@y,x,V),y,W).
reduces(prompt(V,Tag,_),V) :- value(V), tag_token(Tag,_).
reduces(current_marks(guarded_key(C,Key,Ps),T),monitor(list_c(C),current_marks(Key,T),Ps)) :- mark_key(Key).
reduces(monitor(C,V,Ps),M) :- value(V), enforces(C,V,Ps,M).
reduces(check(truth(true),V,_,_),V).
reduces(check(truth(false),_,Pos,Own),blame(Pos,Own)).

pred failure(tm).
failure(blame(_,_)).
failure(error).

% A captured continuation is annotated from the type that its receiver expects.
func domain(ty) = ty.
domain(T) = D :- T = (U ==> _) -> D = U | D = T.

outcome : type.
next : tm -> outcome.
allocates : (ty,token\tm) -> outcome.

pred performs(stack,tm,outcome).
performs(K,R,next(plug(K,M))) :- reduces(R,M).
performs([_|_],R,next(R)) :- failure(R).
performs(K,make_tag(T,U),allocates(prompt_t(T,U),B)) :- new a. B@a = plug(K,tag(a)).
performs(K,make_key(T),allocates(mark_t(T),B)) :- new a. B@a = plug(K,key(a)).
performs(K,abort(_,Tag,V),next(plug(Outer,app(H,to_handler(Tag',from_abort(Tag,V)))))) :-
  value(V), tag_token(Tag,A), delimits(K,A,_,Tag',H,Outer).
performs(K,call_comp(V,W),next(plug(K,with_marks([],call_comp(V,W))))) :- unmarked(K), value(V), value(W).
performs([marked(Ms)|K],call_comp(lam(T,B),Tag),next(plug([marked(Ms)|K],app(lam(T,B),lam(domain(T),Rest))))) :-
  tag_token(Tag,A), delimits(K,A,Inner,Tag',_,_),
  new x. Rest@x = to_caller(Tag,from_prompt(Tag',plug(Inner,var(x)))).
performs(K,call_cm(V,W,M),next(plug(K,with_marks([],call_cm(V,W,M))))) :- unmarked(K), value(V), value(W).
performs([marked(Ms)|K],call_cm(Key,V,M),next(plug(K,with_marks(Ms,setting(Key,V,M))))) :- mark_key(Key), value(V).
performs([marked(Ms)|K],update(A,V,M),next(plug(K,with_marks([(key(A),V)|Ms],M)))) :- value(V).
performs([marked(Older)|K],with_marks(Ms,M),next(plug(K,with_marks(merge(Ms,Older),M)))).
performs([marked(_)|K],V,next(plug(K,V))) :- value(V).
performs(K,current_marks(key(A),T),next(plug(K,marks_of(K,A,T)))).

pred step(tm,outcome).
step(M,O) :- split(M,[],K,R), performs(K,R,O).

% Types do not promise that a control operator finds its prompt.
pred finished(tm).
finished(V) :- value(V).
finished(M) :- failure(M).
finished(M) :- split(M,[],K,abort(_,Tag,V)), value(V), tag_token(Tag,A), undelimited(K,A).
finished(M) :- split(M,[],K,call_comp(V,Tag)), value(V), tag_token(Tag,A), undelimited(K,A).

% sound(N,S,M,T): M does not get stuck within N steps, and has the type T where the run ends or is cut off.
pred sound(int,tokens,tm,ty).
pred continues(int,tokens,outcome,ty).

sound(N,S,M,T) :- (N = 0 ; N > 0, finished(M)), typed(running,S,[],M,T).
sound(N,S,M,T) :- N > 0, step(M,O), Left is N - 1, continues(Left,S,O,T).

continues(N,S,next(M),T) :- sound(N,S,M,T).
continues(N,S,allocates(U,B),T) :- new a. sound(N,[(a,U)|S],B@a,T).

#check "soundness" 1000 : typed(source,S,[],M,T) => sound(40,S,M,T).
