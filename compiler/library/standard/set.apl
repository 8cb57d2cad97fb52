% Built in: #use "standard.apl".
namespace Set (
  % Any list is a set: order and repeats do not count.
  type set A = [A].

  % It has one proof, however often the item is repeated. The items are compared last, as in Map.lookup.
  pred member(A,set A).
  member(Item,[Item|_]).
  member(Item,[Other|Rest]) :- member(Item,Rest), Item \= Other.

  pred insert(A,set A,set A).
  insert(Item,Items,Items) :- member(Item,Items).
  insert(Item,Items,[Item|Items]) :- List.absent(Item,Items).

  pred union(set A,set A,set A).
  union([],Right,Right).
  union([Item|Rest],Right,Whole) :- union(Rest,Right,Others), insert(Item,Others,Whole).

  pred intersection(set A,set A,set A).
  intersection([],_,[]).
  intersection([Item|Rest],Right,[Item|Common]) :- member(Item,Right), intersection(Rest,Right,Common).
  intersection([Item|Rest],Right,Common) :- List.absent(Item,Right), intersection(Rest,Right,Common).

  pred difference(set A,set A,set A).
  difference([],_,[]).
  difference([Item|Rest],Right,Kept) :- member(Item,Right), difference(Rest,Right,Kept).
  difference([Item|Rest],Right,[Item|Kept]) :- List.absent(Item,Right), difference(Rest,Right,Kept).

  pred delete(A,set A,set A).
  delete(Item,Items,Kept) :- difference(Items,[Item],Kept).

  pred subset(set A,set A).
  subset([],_).
  subset([Item|Rest],Larger) :- member(Item,Larger), subset(Rest,Larger).

  pred same_members(set A,set A).
  same_members(Left,Right) :- subset(Left,Right), subset(Right,Left).

  pred disjoint(set A,set A).
  disjoint([],_).
  disjoint([Item|Rest],Right) :- List.absent(Item,Right), disjoint(Rest,Right).
).
