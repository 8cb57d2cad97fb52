#use "standard.apl".
#open Nat.

#lemma "plus_zero" 4 : plus(N,z,N).
#lemma "plus_commutes" 4 : plus(M,N,Sum) => plus(N,M,Sum).
#lemma "plus_is_a_function" 4 : plus(M,N,A), plus(M,N,B) => A = B.
#lemma "le_is_a_difference" 4 : le(M,N) <=> exists D. plus(M,D,N).
#lemma "lt_is_not_ge" 4 : lt(M,N) <=> not le(N,M).
