id : name_type. tm : type. v : id -> tm. l : id\tm -> tm.
func f(tm) = int. f(v(_)) = 1. f(l(a\M)) = N :- a # M -> N = 0 | N is f(M) + 1.
pred p(tm). p(l(M)) :- new a. p((a~b)M@a), !. p(v(X)) :- forall* Y:id. X = Y.
? X = l(a\v(b)), Y is X{a/b}, p(Y).
#check "a" 3 : gen_tm(M), f(M) = 1 => not p(M).
