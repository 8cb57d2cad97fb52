% Lemmas about sums.ott. The second is false until T_Case gives `y` the type `T2`.
#lemma "progress" :
  [[ empty |- e : T ]] => (exists [[ v ]]. [[ e ]] = [[ v ]]) ; (exists [[ e' ]]. [[ e --> e' ]]).
#lemma "preservation" : [[ empty |- e : T ]], [[ e --> e' ]] => [[ empty |- e' : T ]].
