#lemma "progress" :
  [[ empty |- e : T ]] => (exists [[ v ]]. [[ e ]] = [[ v ]]) ; (exists [[ e' ]]. [[ e --> e' ]]).
#lemma "preservation" : [[ empty |- e : T ]], [[ e --> e' ]] => [[ empty |- e' : T ]].
