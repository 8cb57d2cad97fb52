% The closures of one step down are the orders on numbers.
#use "standard.apl".
#open Nat.
#open Closure.

pred down(nat,nat).
down(s(N),N).
pred turn(bool,bool).
turn(true,false).
turn(false,true).

#lemma "reflexive" 4 : reflexive(down)(M,N) <=> M = N ; M = s(N).
#lemma "symmetric" 4 : symmetric(down)(M,N) <=> M = s(N) ; N = s(M).
#lemma "star" 4 : star(down)(M,N) <=> le(N,M).
#lemma "transitive" 4 : transitive(down)(M,N) <=> lt(N,M).
#lemma "steps" 4 : steps(down)(K,M,N) <=> plus(K,N,M).
#lemma "a_cycle_comes_back" 2 : transitive(turn)(A,B).
