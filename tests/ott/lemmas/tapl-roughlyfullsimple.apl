#lemma "progress" :
  [[ empty |- t : T ]] => (exists [[ v ]]. [[ t ]] = [[ v ]]) ; (exists [[ t' ]]. [[ t --> t' ]]).
#lemma "preservation" : [[ empty |- t : T ]], [[ t --> t' ]] => [[ empty |- t' : T ]].
