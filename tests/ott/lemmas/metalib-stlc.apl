% The specification defines values in Coq.
[[ is_value \x. e ]].

#lemma "progress" 30 : [[ empty |- e : T ]] => [[ is_value e ]] ; exists [[ e' ]]. [[ e --> e' ]].
#lemma "preservation" 30 : [[ empty |- e : T ]], [[ e --> e' ]] => [[ empty |- e' : T ]].
