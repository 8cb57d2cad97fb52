% An interval tree: an AVL tree of half-open intervals, ordered by their starts.
% Each node caches its height and its reach, which is the greatest end in its subtree.
type span = (int,int).
tree : type.  leaf : tree.
node : (tree,span,int,int,tree) -> tree.      % left, interval, height, reach, right

pred proper(span).
proper((Lo,Hi)) :- 0 <= Lo, Lo < Hi.
pred overlap(span,span).
overlap((A,B),(C,D)) :- A < D, C < B.
pred disjoint(span,span).
disjoint((A,B),(C,D)) :- D <= A ; B <= C.
func height(tree) = int.
height(leaf) = 0.
height(node(_,_,H,_,_)) = H.
func reach(tree) = int.
reach(leaf) = 0.
reach(node(_,_,_,M,_)) = M.
func tilt(tree,tree) = int.
tilt(L,R) = D :- D is height(L) - height(R).
func make(tree,span,tree) = tree.
make(L,(Lo,Hi),R) = node(L,(Lo,Hi),H,M,R) :-
  H is 1 + max (height(L)) (height(R)), M is max Hi (max (reach(L)) (reach(R))).

pred member(span,tree).
member(I,node(_,I,_,_,_)).
member(I,node(L,_,_,_,R)) :- member(I,L) ; member(I,R).
pred all_below(tree,int).
all_below(leaf,_).
all_below(node(L,(Lo,_),_,_,R),K) :- Lo < K, all_below(L,K), all_below(R,K).
pred all_above(tree,int).
all_above(leaf,_).
all_above(node(L,(Lo,_),_,_,R),K) :- K < Lo, all_above(L,K), all_above(R,K).
pred valid(tree).
valid(leaf).
valid(node(L,(Lo,Hi),H,M,R)) :- valid(L), valid(R), D = tilt(L,R), -1 <= D, D <= 1,
  proper((Lo,Hi)), all_below(L,Lo), all_above(R,Lo), make(L,(Lo,Hi),R) = node(_,_,H,M,_).

func rotate_right(tree,span,tree) = tree.
rotate_right(node(A,I,_,_,B),J,C) = make(A,I,make(B,J,C)).
func rotate_left(tree,span,tree) = tree.
rotate_left(A,I,node(B,J,_,_,C)) = make(make(A,I,B),J,C).
func fix_left(tree,span,tree) = tree.
fix_left(node(A,I,H,M,B),J,C) = rotate_right(node(A,I,H,M,B),J,C) :- tilt(A,B) >= 0.
fix_left(node(A,I,_,_,B),J,C) = rotate_right(rotate_left(A,I,B),J,C) :- tilt(A,B) < 0.
func fix_right(tree,span,tree) = tree.
fix_right(A,I,node(B,J,H,M,C)) = rotate_left(A,I,node(B,J,H,M,C)) :- tilt(B,C) <= 0.
fix_right(A,I,node(B,J,_,_,C)) = rotate_left(A,I,rotate_right(B,J,C)) :- tilt(B,C) > 0.
func balance(tree,span,tree) = tree.
balance(L,I,R) = make(L,I,R) :- D = tilt(L,R), -1 <= D, D <= 1.
balance(L,I,R) = fix_left(L,I,R) :- tilt(L,R) > 1.
balance(L,I,R) = fix_right(L,I,R) :- tilt(L,R) < -1.

% An interval replaces one with the same start.
func insert(span,tree) = tree.
insert(I,leaf) = make(leaf,I,leaf).
insert((A,B),node(L,(C,D),_,_,R)) = balance(insert((A,B),L),(C,D),R) :- A < C.
insert((A,B),node(L,(C,D),_,_,R)) = balance(L,(C,D),insert((A,B),R)) :- C < A.
insert((A,B),node(L,(A,_),_,_,R)) = make(L,(A,B),R).

pred take_least(tree,span,tree).
take_least(node(leaf,I,_,_,R),I,R).
take_least(node(L,J,_,_,R),I,balance(L',J,R)) :- take_least(L,I,L').
func join(tree,tree) = tree.
join(L,leaf) = L.
join(L,R) = balance(L,I,R') :- take_least(R,I,R').
func delete(int,tree) = tree.
delete(_,leaf) = leaf.
delete(K,node(L,(C,D),_,_,R)) = balance(delete(K,L),(C,D),R) :- K < C.
delete(K,node(L,(C,D),_,_,R)) = balance(L,(C,D),delete(K,R)) :- C < K.
delete(K,node(L,(K,_),_,_,R)) = join(L,R).

% The search follows one path: to the left if anything there ends after the query starts.
pred finds(tree,span).
finds(node(_,I,_,_,_),Q) :- overlap(I,Q).
finds(node(L,I,_,_,R),(Lo,Hi)) :- disjoint(I,(Lo,Hi)),
  (Lo < reach(L), finds(L,(Lo,Hi)) ; reach(L) <= Lo, finds(R,(Lo,Hi))).

#check "insert_valid" 100 : valid(T), proper(I) => valid(insert(I,T)).
#check "delete_valid" 100 : valid(T) => valid(delete(K,T)).
#check "search_complete" 100 : valid(T), proper(Q), member(I,T), overlap(I,Q) => finds(T,Q).
