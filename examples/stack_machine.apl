% A compiler from arithmetic expressions to a stack machine, and the claim that it is correct.
% One rule is wrong.
#use "list.apl".

expr : type.
lit : int -> expr.
plus : (expr,expr) -> expr.
minus : (expr,expr) -> expr.

func meaning(expr) = int.
meaning(lit(N)) = N.
meaning(plus(A,B)) = N :- N is meaning(A) + meaning(B).
meaning(minus(A,B)) = N :- N is meaning(A) - meaning(B).

instr : type.
push : int -> instr.
add : instr.
sub : instr.

% compile(E,Next) is the code that pushes the value of E and goes on with Next.
func compile(expr,[instr]) = [instr].
compile(lit(N),Next) = [push(N)|Next].
compile(plus(A,B),Next) = compile(A,compile(B,[add|Next])).
compile(minus(A,B),Next) = compile(A,compile(B,[sub|Next])).

pred runs([instr],[int],[int]).
runs([],Stack,Stack).
runs([push(N)|Code],Stack,Final) :- runs(Code,[N|Stack],Final).
runs([add|Code],[Top,Under|Stack],Final) :- N is Under + Top, runs(Code,[N|Stack],Final).
% BUG: the right operand is pushed last, so it is the one on top.
runs([sub|Code],[Top,Under|Stack],Final) :- N is Top - Under, runs(Code,[N|Stack],Final).
% FIX: runs([sub|Code],[Top,Under|Stack],Final) :- N is Under - Top, runs(Code,[N|Stack],Final).

#lemma "correct" 5 : runs(compile(E,[]),[],[meaning(E)]).
#lemma "balanced" 5 : exists N. runs(compile(E,[]),[],[N]).
#lemma "appends" 4 : List.append(compile(E,[]),Next,compile(E,Next)).

? Code = compile(plus(lit(1),lit(2)),[]), runs(Code,[],Stack).
