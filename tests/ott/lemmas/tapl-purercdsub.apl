% The specification leaves the permutation of a record type's fields to the reader.
[[ { } is a permutation of { } ]].
[[ { l : T, </ ki : Si // i /> } is a permutation of { </ lj : Tj // j />, l : T, </ l'm : T'm // m /> } ]] :-
  [[ { </ ki : Si // i /> } is a permutation of { </ lj : Tj // j />, </ l'm : T'm // m /> } ]].

#lemma "progress" :
  [[ empty |- t : T ]] => (exists [[ v ]]. [[ t ]] = [[ v ]]) ; (exists [[ t' ]]. [[ t --> t' ]]).
#lemma "preservation" : [[ empty |- t : T ]], [[ t --> t' ]] => [[ empty |- t' : T ]].
