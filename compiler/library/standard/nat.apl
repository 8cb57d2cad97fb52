% Built in: #use "standard.apl".
namespace Nat (
  % Unary, so that a search builds a position a step at a time, and never tries one that is out of range.
  nat : type.
  z : nat.
  s : nat -> nat.

  pred plus(nat,nat,nat).
  plus(z,N,N).
  plus(s(M),N,s(Sum)) :- plus(M,N,Sum).

  pred le(nat,nat).
  le(z,_).
  le(s(M),s(N)) :- le(M,N).

  pred lt(nat,nat).
  lt(M,N) :- le(s(M),N).
).
