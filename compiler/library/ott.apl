% What the rules of an Ott file are translated into. It is loaded with the first such file.
namespace Ott (
  % Unary, so that a search can run arithmetic backwards, and never chooses a negative number.
  nat : type.
  zero : nat.
  succ : nat -> nat.

  func add(nat,nat) = nat.
  add(zero,N) = N.
  add(succ(M),N) = succ(add(M,N)).

  func subtract(nat,nat) = nat.
  subtract(M,zero) = M.
  subtract(zero,succ(_)) = zero.
  subtract(succ(M),succ(N)) = subtract(M,N).

  func multiply(nat,nat) = nat.
  multiply(zero,_) = zero.
  multiply(succ(M),N) = add(N,multiply(M,N)).

  func greater(nat,nat) = nat.
  greater(zero,N) = N.
  greater(succ(M),zero) = succ(M).
  greater(succ(M),succ(N)) = succ(greater(M,N)).

  func lesser(nat,nat) = nat.
  lesser(zero,_) = zero.
  lesser(succ(_),zero) = zero.
  lesser(succ(M),succ(N)) = succ(lesser(M,N)).

  pred at_most(nat,nat).
  at_most(zero,_).
  at_most(succ(M),succ(N)) :- at_most(M,N).

  func int_add(int,int) = int.
  int_add(M,N) = R :- R is M + N.
  func int_subtract(int,int) = int.
  int_subtract(M,N) = R :- R is M - N.
  func int_multiply(int,int) = int.
  int_multiply(M,N) = R :- R is M * N.
  func int_greater(int,int) = int.
  int_greater(M,N) = R :- R is max M N.
  func int_lesser(int,int) = int.
  int_lesser(M,N) = R :- R is min M N.
  pred int_at_most(int,int).
  int_at_most(M,N) :- M <= N.

  func append([A],[A]) = [A].
  append([],Back) = Back.
  append([First|Rest],Back) = [First|append(Rest,Back)].

  pred member(A,[A]).
  member(First,[First|_]).
  member(Entry,[_|Rest]) :- member(Entry,Rest).

  % Positions count from 0.
  pred entry_at(nat,A,[A]).
  entry_at(zero,First,[First|_]).
  entry_at(succ(N),Entry,[_|Rest]) :- entry_at(N,Entry,Rest).

  func without(N,[N]) = [N].
  without(_,[]) = [].
  without(Name,[Name|Rest]) = without(Name,Rest).
  without(Name,[Other|Rest]) = [Other|without(Name,Rest)] :- Name # Other.

  % A list that three or four dots give a least length has its first entries apart.
  longer : type -> type -> type.
  more : (A,B) -> longer A B.
  func one_or_more([A]) = longer A [A].
  one_or_more([First|Rest]) = more(First,Rest).
  func two_or_more([A]) = longer A (longer A [A]).
  two_or_more([First,Second|Rest]) = more(First,more(Second,Rest)).

  % For sugar that leaves a binder out, as `A -> B` does of `Pi x:A. B`.
  func constant(A) = N\A.
  constant(Body) = x\Body :- x # Body.
).
