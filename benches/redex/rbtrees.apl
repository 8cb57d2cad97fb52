% Insertion into red-black trees of natural numbers.

nat : type.
z : nat.
s : nat -> nat.

colour : type.
red : colour.
black : colour.

tree : type.
leaf : tree.
node : (colour,tree,nat,tree) -> tree.

pred less(nat,nat).
less(z,s(_)).
less(s(M),s(N)) :- less(M,N).

% shaped(T,Min,Max,H): T is an ordered, well-coloured node with keys from Min to Max, and black height H.
pred shaped(tree,nat,nat,nat).
shaped(node(red,leaf,N,leaf),N,N,z).
shaped(node(black,leaf,N,leaf),N,N,s(z)).
shaped(node(red,L,N,R),Min,Max,H) :-
  L = node(black,_,_,_), R = node(black,_,_,_),
  shaped(L,Min,Below,H), shaped(R,Above,Max,H), less(Below,N), less(N,Above).
shaped(node(black,leaf,N,R),N,Max,s(z)) :- shaped(R,Above,Max,z), less(N,Above).
shaped(node(black,L,N,leaf),Min,N,s(z)) :- shaped(L,Min,Below,z), less(Below,N).
shaped(node(black,L,N,R),Min,Max,s(H)) :-
  shaped(L,Min,Below,H), shaped(R,Above,Max,H), less(Below,N), less(N,Above).

pred red_black(tree).
red_black(T) :- shaped(T,_,_,_).

% The four ways in which a black node has a red child with a red child, and their one repair.
pred rotates(tree,tree).
rotates(node(black,node(red,node(red,A,X,B),Y,C),Z,D),node(red,node(black,A,X,B),Y,node(black,C,Z,D))).
rotates(node(black,node(red,A,X,node(red,B,Y,C)),Z,D),node(red,node(black,A,X,B),Y,node(black,C,Z,D))).
rotates(node(black,A,X,node(red,node(red,B,Y,C),Z,D)),node(red,node(black,A,X,B),Y,node(black,C,Z,D))).
rotates(node(black,A,X,node(red,B,Y,node(red,C,Z,D))),node(red,node(black,A,X,B),Y,node(black,C,Z,D))).

func balance(tree) = tree.
balance(T) = U :- rotates(T,R) -> U = R | U = T.

% The root of the result may be red with a red child.
func add(nat,tree) = tree.
add(N,leaf) = node(red,leaf,N,leaf).
add(N,node(C,L,K,R)) = balance(node(C,add(N,L),K,R)) :- less(N,K).
add(N,node(C,L,K,R)) = balance(node(C,L,K,add(N,R))) :- less(K,N).
add(N,node(C,L,N,R)) = node(C,L,N,R).

func insert(nat,tree) = tree.
insert(N,T) = node(black,L,K,R) :- add(N,T) = node(_,L,K,R).

% With the call in here, an insertion that has no result is a counterexample too.
pred inserts_well(nat,tree).
inserts_well(N,T) :- red_black(insert(N,T)).

#check "insertion" 1000 : red_black(T) => inserts_well(N,T).
