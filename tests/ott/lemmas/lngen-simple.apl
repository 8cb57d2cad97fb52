#lemma "progress" 28 :
  [[ empty |- e : T ]] => (exists [[ v ]]. [[ e ]] = [[ v ]]) ; (exists [[ e' ]]. [[ e --> e' ]]).
#lemma "preservation" 28 : [[ empty |- e : T ]], [[ e --> e' ]] => [[ empty |- e' : T ]].
