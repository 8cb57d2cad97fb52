% Closures of a relation, written once and used for any. A call that names its relation gets code of its own.
% One rule is wrong. Run `gainsay check examples/closures.apl` before you look for it.

type relation A = (A,A) -> prop.

pred star (relation A) (A,A).
star(_)(X,X).
star(R)(X,Z) :- R(X,Y), star(R)(Y,Z).

pred plus (relation A) (A,A).
% BUG: with `star` on both sides of the `;`, no step need be taken.
plus(R)(X,Z) :- star(R)(X,Z) ; R(X,Y), star(R)(Y,Z).
% FIX: plus(R)(X,Z) :- R(X,Y), star(R)(Y,Z).

pred all (A -> prop) [A].
all(_)([]).
all(P)([X|Xs]) :- P(X), all(P)(Xs).

sum : type.
zero : sum.
next : sum -> sum.
add : (sum,sum) -> sum.

pred numeral(sum).
numeral(zero).
numeral(next(N)) :- numeral(N).

pred step(sum,sum).
step(add(zero,N),N).
step(add(next(M),N),next(add(M,N))).
step(next(M),next(N)) :- step(M,N).
step(add(M,R),add(N,R)) :- step(M,N).

? star(step)(add(next(zero),next(zero)),N), numeral(N).
? all(lambda s. star(step)(s,zero))([zero,add(zero,zero)]).

#lemma "steps_compose" 5 : star(step)(L,M), star(step)(M,N) => star(step)(L,N).
#lemma "numerals_rest" 5 : plus(step)(M,_) => not numeral(M).
