% Subtyping with functions and mutable cells: is it a preorder, and are cells used safely?
% One rule is wrong.

ty : type.
top : ty.
number : ty.
natural : ty.
fun : (ty,ty) -> ty.
cell : ty -> ty.

pred below(ty,ty).
below(_,top).
below(number,number).
below(natural,natural).
below(natural,number).
below(fun(A,R),fun(B,S)) :- below(B,A), below(R,S).
% BUG: a cell is written as well as read, so its contents cannot vary.
below(cell(A),cell(B)) :- below(A,B).
% FIX: below(cell(A),cell(B)) :- below(A,B), below(B,A).

% What a value of some type lets its holder do.
use : type.
read : ty -> use.           % get a value of this type out
write : ty -> use.          % put a value of this type in
apply : (ty,ty) -> use.     % pass the first type, and get the second

pred allows(ty,use).
allows(cell(A),read(B)) :- below(A,B).
allows(cell(A),write(B)) :- below(B,A).
allows(fun(A,R),apply(B,S)) :- below(B,A), below(R,S).

#lemma "reflexive" 7 : below(T,T).
#lemma "transitive" 6 : below(S,T), below(T,U) => below(S,U).
#lemma "antisymmetric" 6 : below(S,T), below(T,S) => S = T.
#lemma "substitutable" 6 : below(S,T), allows(T,Use) => allows(S,Use).

? below(fun(number,natural),fun(natural,T)).
