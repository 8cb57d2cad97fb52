% Built in: #use "standard.apl".
namespace Closure (
  pred reflexive ((A,A) -> prop) (A,A).
  reflexive(_)(X,X).
  reflexive(R)(X,Y) :- R(X,Y).

  pred symmetric ((A,A) -> prop) (A,A).
  symmetric(R)(X,Y) :- R(X,Y).
  symmetric(R)(X,Y) :- R(Y,X).

  % Reflexive and transitive.
  pred star ((A,A) -> prop) (A,A).
  star(_)(X,X).
  star(R)(X,Z) :- R(X,Y), star(R)(Y,Z).

  pred transitive ((A,A) -> prop) (A,A).
  transitive(R)(X,Z) :- R(X,Y), star(R)(Y,Z).

  pred steps ((A,A) -> prop) (Nat.nat,A,A).
  steps(_)(Nat.z,X,X).
  steps(R)(Nat.s(N),X,Z) :- R(X,Y), steps(R)(N,Y,Z).
).
