#lemma "progress" 17 :
  [[ empty |- t : T ]] => (exists [[ v ]]. [[ t ]] = [[ v ]]) ; (exists [[ t' ]]. [[ t --> t' ]]).
#lemma "preservation" 17 : [[ empty |- t : T ]], [[ t --> t' ]] => [[ empty |- t' : T ]].
