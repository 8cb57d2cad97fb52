pred all (A -> prop) [A]. all _ []. all P [X|Y] :- P X, all P Y.
pred s(prop). s(true). s((A,B)) :- s(A), s(B). s(H) :- clause(H,B), s(B).
pred d int string string. d 0 --> "z" ; {fail}.
? s(all (lambda x. x > 0) [1,2]), P = d, G = P 0.
#eval forall X in 0..3. exists B. B <=> X * X > 2.
#check "a" 3 : s(G) => G.
#check "b" 3 : forall X in L. exists Y in L. X = Y ; X < 1.
