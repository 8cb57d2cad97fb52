% Where no type is given, the items are names.
#use "standard.apl".
#open Nat.
#open List.

pred next(nat,nat).
next(N,s(N)).
pred positive(nat).
positive(s(_)).

#lemma "length_is_total" 4 : exists N. length(Xs,N).
#lemma "length_of_append" 4 : append(Xs,Ys,Zs), length(Xs,M), length(Ys,N) => forall L. length(Zs,L) <=> plus(M,N,L).
#lemma "same_length" 4 : same_length(Xs,Ys) <=> exists N. length(Xs,N), length(Ys,N).
#lemma "nth_splits" 4 : nth(Xs,N,X) <=> exists Front, Back. append(Front,[X|Back],Xs), length(Front,N).
#lemma "update_splits" 3 :
  update(Xs,N,Y,Ys) <=> exists Front, X, Back. append(Front,[X|Back],Xs), length(Front,N), append(Front,[Y|Back],Ys).
#lemma "zip_is_defined" 4 : zip(Xs,Ys,_) <=> same_length(Xs,Ys).
#lemma "zip_pairs" 4 : zip(Xs,Ys,Ps) => same_length(Xs,Ps), (nth(Ps,N,(X,Y)) <=> nth(Xs,N,X), nth(Ys,N,Y)).
#lemma "map_relates" 6 :
  map(next)(Xs,Ys) <=> exists Ps. zip(Xs,Ys,Ps), (forall X, Y. mem((X,Y),Ps) => next(X,Y)).
#lemma "all_members" 6 : all(positive)(Xs) <=> forall X in Xs. positive(X).
#lemma "any_member" 6 : any(positive)(Xs) <=> exists X in Xs. positive(X).
#lemma "absent_name" 4 : absent(X,Xs) <=> X # Xs.
#lemma "absent_data" 5 : absent(s(N),Xs) <=> not mem(s(N),Xs).
#lemma "distinct_positions" 4 : distinct(Xs) <=> forall M, N, X. nth(Xs,M,X), nth(Xs,N,X) => M = N.
#lemma "select_splits" 4 : select(X,Xs,Ys) <=> exists Front, Back. append(Front,[X|Back],Xs), append(Front,Back,Ys).
#lemma "permutation_reverses" 5 : reverse(Xs,Ys) => permutation(Xs,Ys), permutation(Xs,Xs).
#lemma "permutation_counts" 4 :
  permutation(Xs,Ys) <=>
  same_length(Xs,Ys), (forall X in Xs. exists As, Bs. remove(X,Xs,As), remove(X,Ys,Bs), same_length(As,Bs)).
#lemma "selects_all" 4 : selects_all(Xs,Ys) <=> permutation(Xs,Ys).
