% Loaded before every program. The machine carries out the functions, under `is`.
func (+) int int = int.
func (-) int int = int.
func (*) int int = int.
func div int int = int.
func mod int int = int.
func min int int = int.
func max int int = int.
func (<) int int = bool.
func (<=) int int = bool.
func (>) int int = bool.
func (>=) int int = bool.
func (&&) bool bool = bool.
func (||) bool bool = bool.
func neg A = A.
func random int = int.
func mk_abs N A = N\A.
func split_abs (N\A) = (N,A).

infixl && 4.
infixl || 4.
infixn < 5.
infixn <= 5.
infixn > 5.
infixn >= 5.
infixl + 6.
infixl - 6.
infixl * 7.

namespace Name (
  func to_string N = string.
  func from_string string = N.
  func lt N N = bool.
  func names N N = int.
).

pred rand(int,int).
rand(Bound,Value) :- Value is random Bound.

pred call prop.

% What the connectives mean where a goal is passed as an argument.
namespace Goal (
  pred holds.
  holds.
  pred both prop prop.
  both First Second :- First, Second.
  pred either prop prop.
  either First Second :- First ; Second.
  pred unless prop.
  unless Inner :- not Inner.
  pred equal A A.
  equal Same Same.
  % The compiler writes its clauses.
  pred clause(prop,prop).
).

% The values of a classical quantifier's variable.
namespace Domain (
  pred range int int int.
  range Low High Low :- Low <= High.
  range Low High Value :- Low < High, Next is Low + 1, range Next High Value.
  pred member [A] A.
  member [First|_] First.
  member [_|Rest] Value :- member Rest Value.
  % The compiler writes its clauses.
  pred whole A.
).

call Inner :- Inner.
pred fail.
