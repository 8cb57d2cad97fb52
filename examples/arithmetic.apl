% First-order sentences about the numbers from 0 to 9. `gainsay run examples/arithmetic.apl` evaluates them.
% One rule is wrong. Run `gainsay check examples/arithmetic.apl` before you look for it.

pred divides(int,int).
divides(D,N) :- D > 0, 0 is mod N D.

pred even(int).
even(N) :- divides(2,N).

% No number from D on, whose square is at most N, divides N.
pred rough(int,int).
% BUG: it stops one short, so it misses the root of a square.
rough(D,N) :- D * D >= N.
% FIX: rough(D,N) :- D * D > N.
rough(D,N) :- D * D <= N, not divides(D,N), Next is D + 1, rough(Next,N).

pred prime(int).
prime(N) :- N > 1, rough(2,N).

#eval exists X, Y in 0..9. X < Y, X * Y = 12.
#eval forall X in 0..9. exists Y in 0..9. X < Y.
#eval forall X in 0..9. even(X) => exists Y in 0..9. X < Y.
#eval forall X in 0..9. even(X) <=> not even(X + 1).

#lemma "primes" 12 : prime(N) <=> N > 1, forall D in 2..N - 1. not divides(D,N).
