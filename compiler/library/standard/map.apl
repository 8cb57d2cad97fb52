% Built in: #use "standard.apl".
namespace Map (
  % The first entry with a key counts, so an entry in front hides the others.
  type map K V = [(K,V)].

  % The keys are compared last, when both are known. A query can then leave the key open.
  pred lookup(map K V,K,V).
  lookup([(Key,Value)|_],Key,Value).
  lookup([(Other,_)|Rest],Key,Value) :- lookup(Rest,Key,Value), Key \= Other.

  pred unbound(map K V,K).
  unbound([],_).
  unbound([(Other,_)|Rest],Key) :- Key \= Other, unbound(Rest,Key).

  % A key keeps its place, and a new one goes last.
  pred put(map K V,K,V,map K V).
  put([],Key,Value,[(Key,Value)]).
  put([(Key,_)|Rest],Key,Value,[(Key,Value)|Rest]).
  put([(Other,Kept)|Rest],Key,Value,[(Other,Kept)|Changed]) :- Key \= Other, put(Rest,Key,Value,Changed).

  pred unbind(map K V,K,map K V).
  unbind([],_,[]).
  unbind([(Key,_)|Rest],Key,Kept) :- unbind(Rest,Key,Kept).
  unbind([(Other,Value)|Rest],Key,[(Other,Value)|Kept]) :- Key \= Other, unbind(Rest,Key,Kept).

  pred keys(map K V,[K]).
  keys([],[]).
  keys([(Key,_)|Rest],[Key|Keys]) :- keys(Rest,Keys).

  pred unique_keys(map K V).
  unique_keys([]).
  unique_keys([(Key,_)|Rest]) :- unbound(Rest,Key), unique_keys(Rest).

  pred submap(map K V,map K V).
  submap([],_).
  submap([(Key,Value)|Rest],Larger) :- lookup(Larger,Key,Value), unbind(Rest,Key,Visible), submap(Visible,Larger).

  pred same_bindings(map K V,map K V).
  same_bindings(Left,Right) :- submap(Left,Right), submap(Right,Left).
).
