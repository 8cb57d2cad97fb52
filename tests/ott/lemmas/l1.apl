% A store has a value for each location of a context.
pred covers([[ s ]], [[ G ]]).
covers([[ s ]], [[ empty ]]).
covers([[ s ]], [[ G, l : intref ]]) :- [[ s(l) = _ ]], covers([[ s ]], [[ G ]]).

#lemma "progress" 6 :
  [[ G |- e : T ]], covers([[ s ]], [[ G ]]) =>
  (exists [[ v ]]. [[ e ]] = [[ v ]]) ; (exists [[ e' ]]. exists [[ s' ]]. [[ <e, s> -> <e', s'> ]]).
% The typing rule for `if` has `e1` for its first branch, where `e2` is meant.
% expect: counterexample
#lemma "preservation" 6 : [[ G |- e : T ]], [[ <e, s> -> <e', s'> ]] => [[ G |- e' : T ]].
% The rule for a right operand does not ask that the left one is a value.
% expect: counterexample
#lemma "determinacy" 6 : [[ <e, s> -> <e1, s1> ]], [[ <e, s> -> <e2, s2> ]] => [[ e1 ]] = [[ e2 ]].
