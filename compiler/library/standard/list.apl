% Built in: #use "standard.apl". It is apart from "list.apl", since a further name there could hide one of a program
% that opens List.
namespace List (
  pred length([A],Nat.nat).
  length([],Nat.z).
  length([_|Rest],Nat.s(N)) :- length(Rest,N).

  pred same_length([A],[B]).
  same_length([],[]).
  same_length([_|Lefts],[_|Rights]) :- same_length(Lefts,Rights).

  % Positions count from zero.
  pred nth([A],Nat.nat,A).
  nth([Item|_],Nat.z,Item).
  nth([_|Rest],Nat.s(N),Item) :- nth(Rest,N,Item).

  pred update([A],Nat.nat,A,[A]).
  update([_|Rest],Nat.z,New,[New|Rest]).
  update([Item|Rest],Nat.s(N),New,[Item|Updated]) :- update(Rest,N,New,Updated).

  pred zip([A],[B],[(A,B)]).
  zip([],[],[]).
  zip([Left|Lefts],[Right|Rights],[(Left,Right)|Pairs]) :- zip(Lefts,Rights,Pairs).

  pred map ((A,B) -> prop) ([A],[B]).
  map(_)([],[]).
  map(R)([Left|Lefts],[Right|Rights]) :- R(Left,Right), map(R)(Lefts,Rights).

  pred all (A -> prop) [A].
  all(_)([]).
  all(P)([Item|Rest]) :- P(Item), all(P)(Rest).

  pred any (A -> prop) [A].
  any(P)([Item|_]) :- P(Item).
  any(P)([_|Rest]) :- any(P)(Rest).

  pred absent(A,[A]).
  absent(_,[]).
  absent(Item,[Other|Rest]) :- Item \= Other, absent(Item,Rest).

  pred distinct([A]).
  distinct([]).
  distinct([Item|Rest]) :- absent(Item,Rest), distinct(Rest).

  % Removes one occurrence.
  pred select(A,[A],[A]).
  select(Item,[Item|Rest],Rest).
  select(Item,[Other|Rest],[Other|Kept]) :- select(Item,Rest,Kept).

  % Given the first list alone, it would search for ever after its last answer. `permutation` does not.
  pred selects_all([A],[A]).
  selects_all([],[]).
  selects_all([Item|Rest],From) :- select(Item,From,Kept), selects_all(Rest,Kept).

  pred permutation([A],[A]).
  permutation(Items,Permuted) :- same_length(Items,Permuted), selects_all(Items,Permuted).
).
