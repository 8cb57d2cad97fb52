% Where no type is given, the members are names.
#use "standard.apl".
#open List.
#open Set.

#lemma "member" 4 : member(X,S) <=> mem(X,S).
#lemma "member_data" 5 : member(Nat.s(N),S) <=> mem(Nat.s(N),S).
#lemma "operations_are_total" 3 : insert(X,S,_), delete(X,S,_), union(S,T,_), intersection(S,T,_), difference(S,T,_).
#lemma "insert" 4 : insert(X,S,T) => (mem(Y,T) <=> Y = X ; mem(Y,S)).
#lemma "delete" 5 : delete(X,S,T) => (mem(Y,T) <=> Y \= X, mem(Y,S)).
#lemma "union" 5 : union(S,T,U) => (mem(X,U) <=> mem(X,S) ; mem(X,T)).
#lemma "intersection" 5 : intersection(S,T,U) => (mem(X,U) <=> mem(X,S), mem(X,T)).
#lemma "difference" 5 : difference(S,T,U) => (mem(X,U) <=> mem(X,S), not mem(X,T)).
#lemma "union_adds_no_repeat" 6 : union(S,T,U), distinct(T) => distinct(U).
#lemma "subset" 4 : subset(S,T) <=> forall X in S. mem(X,T).
#lemma "same_members" 4 : same_members(S,T) <=> (forall X in S. mem(X,T)), (forall X in T. mem(X,S)).
#lemma "disjoint" 4 : disjoint(S,T) <=> not exists X in S. mem(X,T).
