% `inert T` has a type, and is no value and has no step.
% expect: counterexample
#lemma "progress" 5 :
  [[ empty |- t : T ]] => (exists [[ v ]]. [[ t ]] = [[ v ]]) ; (exists [[ t' ]]. [[ t --> t' ]]).
#lemma "preservation" 5 : [[ empty |- t : T ]], [[ t --> t' ]] => [[ empty |- t' : T ]].
