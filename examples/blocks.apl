% Worlds of blocks in a row. `gainsay run examples/blocks.apl` evaluates sentences in one world, and
% `gainsay check examples/blocks.apl` looks for the smallest world in which an entailment fails.
% One of the entailments is wrong.

shape : type.
cube : shape.
ball : shape.

size : type.
small : size.
large : size.

type block = (shape,size).
% From left to right.
type world = [block].

pred has(world,block).
has([B|_],B).
has([_|Rest],B) :- has(Rest,B).

pred left_of(world,block,block).
left_of([A|Rest],A,B) :- has(Rest,B).
left_of([_|Rest],A,B) :- left_of(Rest,A,B).

pred is_cube(block).
is_cube((cube,_)).

pred is_large(block).
is_large((_,large)).

cnst row = world.
row = [(cube,small),(ball,large),(cube,large)].

#eval exists A, B in row. is_cube(A), is_large(B), left_of(row,A,B).
#eval forall B in row. is_large(B) => is_cube(B).
#eval forall Shape. exists Size. has(row,(Shape,Size)).

#lemma "contraposition" 9 :
  (forall B in W. is_cube(B) => is_large(B)) => (forall B in W. not is_large(B) => not is_cube(B)).

% BUG: each shape may come in a size of its own, so the quantifiers cannot change places this way round.
#lemma "one_size" 9 : (forall Sh. exists Si. has(W,(Sh,Si))) => (exists Si. forall Sh. has(W,(Sh,Si))).
% FIX: #lemma "one_size" 9 : (exists Si. forall Sh. has(W,(Sh,Si))) => (forall Sh. exists Si. has(W,(Sh,Si))).
