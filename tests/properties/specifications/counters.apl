% Integers, with cuts, conditionals and negations that do matter.
exp : type.
num : int -> exp.
inc : exp -> exp.
dec : exp -> exp.
sum : (exp,exp) -> exp.
most : (exp,exp) -> exp.

pred eval(exp,int).
eval(num(N),N) :- N < 2, -2 < N.
eval(inc(E),V) :- eval(E,U), V is U + 1.
eval(dec(E),V) :- eval(E,U), V is U - 1.
eval(sum(A,B),V) :- eval(A,U), eval(B,W), V is U + W.
eval(most(A,B),V) :- eval(A,U), eval(B,W), (U < W -> V = W | V = U).

pred simplify(exp,exp).
simplify(inc(dec(E)),F) :- !, simplify(E,F).
simplify(sum(num(0),E),F) :- !, simplify(E,F).
simplify(most(E,E),E) :- !.
simplify(E,E).

pred reducible(exp).
reducible(inc(dec(E))).
reducible(sum(num(0),E)).
reducible(most(E,E)).

pred swapped(exp,exp).
swapped(num(N),num(N)).
swapped(inc(E),inc(F)) :- swapped(E,F).
swapped(dec(E),dec(F)) :- swapped(E,F).
swapped(sum(A,B),sum(D,C)) :- swapped(A,C), swapped(B,D).
swapped(most(A,B),most(D,C)) :- swapped(A,C), swapped(B,D).

#check "simplify" 4 : eval(E,V), simplify(E,F) => eval(F,V).
#check "normal" 4 : eval(E,V), not(reducible(E)) => simplify(E,E).
#check "commute" 4 : swapped(E,F), eval(E,V) => eval(F,V).
#check "involution" 4 : swapped(E,F) => swapped(F,E).
