tm : type. c : tm. g : (tm,tm) -> tm. lam : (tm -> tm) -> tm.
pred p(tm). p(c). p(lam(F)) :- forall X. (p(X) => p(F X)).
? forall x. F x = g(G c,lam(lambda y. H y x)), not p(c).
#check "a" 3 : p(lam(F)), F c = G c => F = G.
