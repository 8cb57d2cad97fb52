% Built in: #use "list.apl".
namespace List (
  pred append([A],[A],[A]).
  append([],Back,Back).
  append([Item|Front],Back,[Item|Whole]) :- append(Front,Back,Whole).

  pred mem(A,[A]).
  mem(Item,[Item|_]).
  mem(Item,[_|Rest]) :- mem(Item,Rest).

  % Removes every occurrence.
  pred remove(A,[A],[A]).
  remove(_,[],[]).
  remove(Item,[Item|Rest],Kept) :- remove(Item,Rest,Kept).
  remove(Item,[Other|Rest],[Other|Kept]) :- not(Item = Other), remove(Item,Rest,Kept).

  % The third list is the second, reversed, in front of the first.
  pred rev([A],[A],[A]).
  rev(Done,[],Done).
  rev(Done,[Item|Rest],Reversed) :- rev([Item|Done],Rest,Reversed).

  pred reverse([A],[A]).
  reverse(Items,Reversed) :- rev([],Items,Reversed).

  pred concat([[A]],[A]).
  concat([],[]).
  concat([First|Others],Whole) :- append(First,Joined,Whole), concat(Others,Joined).
).
