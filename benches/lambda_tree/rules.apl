% Type inference and two evaluators in λ-tree syntax. rules.elpi has the same clauses.
ty : type.
nat : ty.
arr : ty -> ty -> ty.

tm : type.
zero : tm.
succ : tm -> tm.
case : tm -> tm -> (tm -> tm) -> tm.
fix : (tm -> tm) -> tm.
lam : (tm -> tm) -> tm.
app : tm -> tm -> tm.

pred of tm ty.
of zero nat.
of (succ M) nat :- of M nat.
of (case M Z S) T :- of M nat, of Z T, forall x. (of x nat => of (S x) T).
of (fix F) T :- forall x. (of x T => of (F x) T).
of (lam F) (arr A B) :- forall x. (of x A => of (F x) B).
of (app M N) B :- of M (arr A B), of N A.

pred by_value tm tm.
pred branch tm tm (tm -> tm) tm.
by_value zero zero.
by_value (succ M) (succ V) :- by_value M V.
by_value (case M Z S) V :- by_value M N, branch N Z S R, by_value R V.
by_value (fix F) V :- by_value (F (fix F)) V.
by_value (lam F) (lam F).
by_value (app M N) V :- by_value M (lam F), by_value N U, by_value (F U) V.

branch zero Z _ Z.
branch (succ N) _ S (S N).

pred by_name tm tm.
by_name zero zero.
by_name (succ M) (succ V) :- by_name M V.
by_name (case M Z S) V :- by_name M N, branch N Z S R, by_name R V.
by_name (fix F) V :- by_name (F (fix F)) V.
by_name (lam F) (lam F).
by_name (app M N) V :- by_name M (lam F), by_name (F N) V.

pred times int.
times N :- N > 0.
times N :- N > 1, M is N - 1, times M.
