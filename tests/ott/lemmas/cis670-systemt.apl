#lemma "progress" 20 : [[ empty |- e : t ]] => [[ e val ]] ; exists [[ e' ]]. [[ e ~> e' ]].
#lemma "preservation" 20 : [[ empty |- e : t ]], [[ e ~> e' ]] => [[ empty |- e' : t ]].
