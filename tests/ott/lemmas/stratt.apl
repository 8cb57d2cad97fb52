% Displacement adds to each level in a term.
[[ type + i ]] = [[ type ]].
[[ (A -> B) + i ]] = [[ (A + i) -> (B + i) ]].
[[ (Pi x : A @ j . B) + i ]] = [[ Pi x : (A + i) @ (i + j) . (B + i) ]].
[[ (\x. a) + i ]] = [[ \x. (a + i) ]].
[[ (a b) + i ]] = [[ (a + i) (b + i) ]].
[[ _|_ + i ]] = [[ _|_ ]].
[[ (absurd b) + i ]] = [[ absurd (b + i) ]].
[[ x + i ]] = [[ x ]].
[[ (x ^ j) + i ]] = [[ x ^ (i + j) ]].

pred value([[ a ]]).
value([[ type ]]).
value([[ A -> B ]]).
value([[ Pi x : A @ j . B ]]).
value([[ \x. a ]]).
value([[ _|_ ]]).

#lemma "progress" : [[ S ; empty |- a : A @ k ]] => value([[ a ]]) ; exists [[ b ]]. [[ S |- a ~> b ]].
#lemma "preservation" : [[ S ; G |- a : A @ k ]], [[ S |- a ~> b ]] => [[ S ; G |- b : A @ k ]].
