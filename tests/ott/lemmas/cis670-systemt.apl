#lemma "progress" : [[ empty |- e : t ]] => [[ e val ]] ; exists [[ e' ]]. [[ e ~> e' ]].
#lemma "preservation" : [[ empty |- e : t ]], [[ e ~> e' ]] => [[ empty |- e' : t ]].
