% Where no type is given, the keys and the values are names.
#use "standard.apl".
#open List.
#open Map.

#lemma "lookup_finds_the_first" 4 :
  lookup(M,K,V) <=> exists Front, Back. append(Front,[(K,V)|Back],M), not mem((K,_),Front).
#lemma "lookup_of_data" 4 : lookup(M,Nat.s(N),V), lookup(M,Nat.s(N),W) => V = W.
#lemma "unbound" 4 : unbound(M,K) <=> not lookup(M,K,_).
#lemma "put_is_total" 4 : put(M,K,V,_).
#lemma "put_binds" 3 : put(M,K,V,N) => (lookup(N,J,W) <=> (J,W) = (K,V) ; J \= K, lookup(M,J,W)).
#lemma "put_keeps_places" 4 : put(M,K,V,N), keys(M,Ks) => mem(K,Ks), keys(N,Ks) ; absent(K,Ks), append(M,[(K,V)],N).
#lemma "unbind_is_total" 4 : unbind(M,K,_).
#lemma "unbind_unbinds" 4 : unbind(M,K,N) => (lookup(N,J,W) <=> J \= K, lookup(M,J,W)).
#lemma "keys_unzip" 4 : keys(M,Ks) <=> zip(Ks,_,M).
#lemma "unique_keys" 4 : keys(M,Ks) => (unique_keys(M) <=> distinct(Ks)).
#lemma "submap" 3 : submap(M,N) <=> forall K, V. lookup(M,K,V) => lookup(N,K,V).
#lemma "same_bindings" 3 : same_bindings(M,N) <=> forall K, V. lookup(M,K,V) <=> lookup(N,K,V).
