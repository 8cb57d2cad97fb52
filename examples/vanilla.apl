% The Vanilla meta-interpreter, and a second one that counts the clauses it uses. Lemmas compare each with the
% program itself, on every small goal.
% One rule is wrong. Run `gainsay check examples/vanilla.apl` before you look for it.

nat : type.
z : nat.
s : nat -> nat.

pred even(nat).
even(z).
even(s(s(N))) :- even(N).

pred below(nat,nat).
below(z,s(_)).
below(s(M),s(N)) :- below(M,N).

pred small_even(nat).
small_even(N) :- below(N,s(s(s(z)))), even(N).

pred solve(prop).
solve(true).
solve((A,B)) :- solve(A), solve(B).
solve(Head) :- clause(Head,Body), solve(Body).

% counted(Goal,Before,After) adds one for each clause used.
pred counted(prop,nat,nat).
counted(true,N,N).
% BUG: the second premise is never proved.
counted((A,_),L,N) :- counted(A,L,N).
% FIX: counted((A,B),L,N) :- counted(A,L,M), counted(B,M,N).
counted(Head,M,N) :- clause(Head,Body), counted(Body,s(M),N).

? solve(solve(small_even(s(N)))).

#lemma "solve_finds_all" 5 : Goal => solve(Goal).
#lemma "solve_finds_no_more" 6 : solve(Goal) => Goal.
#lemma "counted_finds_no_more" 12 : counted(small_even(N),z,_) => small_even(N).
