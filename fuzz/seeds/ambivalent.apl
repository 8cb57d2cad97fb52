#ambivalent.
p(p). r(X) :- X. c(R)(X) :- R(X) ; clause(R(X),true). X :- not X = t(_), t(X).
n([],0). n([_|T],N) :- n(T,M), N is M + 1.
? r(exists x. p(x), (q => q)), n("ab",N), N > 1.
#check "a" 3 : c(p)(X) => p(X).
