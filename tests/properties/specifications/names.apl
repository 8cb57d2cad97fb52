% Open and loose names, with cuts and tests that change nothing until a fault makes them matter.
id : name_type.
tm : type.
nil : tm.
var : id -> tm.
box : tm -> tm.
wrap : tm -> tm.
app : (tm,tm) -> tm.
lam : id\tm -> tm.

pred rename(tm,id,id,tm).
rename(nil,X,Y,nil).
rename(var(X),X,Y,var(Y)).
rename(var(Z),X,Y,var(Z)) :- not(X = Z).
rename(box(M),X,Y,box(N)) :- rename(M,X,Y,N).
rename(wrap(M),X,Y,wrap(N)) :- rename(M,X,Y,N).
rename(app(M,N),X,Y,app(P,Q)) :- rename(M,X,Y,P), rename(N,X,Y,Q).
rename(lam(z\M),X,Y,lam(z\N)) :- z # X, z # Y, rename(M,X,Y,N).

pred avoids(id,tm).
avoids(X,nil) :- !.
avoids(X,var(Y)) :- (X = Y -> false | true).
avoids(X,box(M)) :- avoids(X,M), !.
avoids(X,wrap(M)) :- !, avoids(X,M).
avoids(X,app(M,N)) :- avoids(X,M), !, avoids(X,N).
avoids(X,lam(y\M)) :- y # X, avoids(X,M).

pred holds(id,tm).
holds(X,var(X)).
holds(X,box(M)) :- holds(X,M).
holds(X,wrap(M)) :- holds(X,M).
holds(X,app(M,N)) :- holds(X,M).
holds(X,app(M,N)) :- holds(X,N).
holds(X,lam(y\M)) :- y # X, holds(X,M).

#check "gone" 4 : X # Y, rename(M,X,Y,N) => avoids(X,N).
#check "moved" 4 : holds(X,M), rename(M,X,Y,N) => holds(Y,N).
#check "back" 4 : y # M, rename(M,x,y,N) => rename(N,y,x,M).
#check "fresh" 4 : avoids(X,M) => X # M.
#check "avoided" 4 : x # M => avoids(x,M).
