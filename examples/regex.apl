% Regular expressions: matching by the definition, and by Brzozowski's derivatives.
% One rule is wrong.
#use "list.apl".

regex : type.
never : regex.
empty : regex.
sym : char -> regex.
alt : (regex,regex) -> regex.
seq : (regex,regex) -> regex.
many : regex -> regex.

pred matches(regex,string).
matches(empty,[]).
matches(sym(C),[C]).
matches(alt(R,S),Text) :- matches(R,Text) ; matches(S,Text).
matches(seq(R,S),Text) :- List.append(Front,Back,Text), matches(R,Front), matches(S,Back).
matches(many(_),[]).
matches(many(R),[C|Text]) :- List.append(Front,Back,Text), matches(R,[C|Front]), matches(many(R),Back).

pred nullable(regex).
nullable(empty).
nullable(alt(R,S)) :- nullable(R) ; nullable(S).
nullable(seq(R,S)) :- nullable(R), nullable(S).
nullable(many(_)).

% after(C,R) matches what may follow C in a match of R.
func after(char,regex) = regex.
after(_,never) = never.
after(_,empty) = never.
after(C,sym(C)) = empty.
after(C,sym(D)) = never :- C \= D.
after(C,alt(R,S)) = alt(after(C,R),after(C,S)).
after(C,seq(R,S)) = seq(after(C,R),S) :- not(nullable(R)).
% BUG: when R can match nothing, C may belong to S.
after(C,seq(R,S)) = seq(after(C,R),S) :- nullable(R).
% FIX: after(C,seq(R,S)) = alt(seq(after(C,R),S),after(C,S)) :- nullable(R).
after(C,many(R)) = seq(after(C,R),many(R)).

pred accepts(regex,string).
accepts(R,[]) :- nullable(R).
accepts(R,[C|Text]) :- accepts(after(C,R),Text).

#lemma "nullable" 5 : nullable(R) => matches(R,[]).
#lemma "complete" 5 : matches(R,Text) => accepts(R,Text).
#lemma "sound" 5 : accepts(R,Text) => matches(R,Text).

? matches(many(alt(sym('a'),sym('b'))),"abba").
