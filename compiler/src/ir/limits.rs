//! The compiler's limits on the size of a program. Each is tested before the work that it bounds.

/// Characters of an identifier or an operator.
pub(crate) const MAX_SPELLING: usize = 10_000;
/// Brackets that are open at once. Each costs the parser and the stages after it some kilobytes of stack.
pub(crate) const MAX_BRACKETS: usize = 250_000;
/// Commas, operators and characters of a string, in the brackets that are open. Each makes the tree one level deeper.
pub(crate) const MAX_CHAIN: usize = 2_500_000;
/// Quantifiers, negations, conditions and disjunctions, in the brackets that are open. Compiling one walks over all
/// that is inside it, so the time is quadratic in their nesting.
pub(crate) const MAX_GOAL_NESTING: usize = 2000;
/// Different identifiers in one clause. The compiler walks over a clause once for each of its names.
pub(crate) const MAX_IDENTIFIERS: usize = 50_000;
/// Parts of a type once it is written out. Types share their parts, so a short program can have an exponentially large
/// one.
pub(crate) const MAX_TYPE_PARTS: usize = 2000;
/// Types that a part of the argument of a derived function can have.
pub(crate) const MAX_DERIVED_TYPES: usize = 10_000;
/// Bytes of one line of an Ott rule, or of one quotation. Parsing by an ambiguous grammar takes cubic time.
pub(crate) const MAX_SYMBOLIC_TERM: usize = 10_000;
/// The largest numeral of a sort of natural numbers in an Ott file, since those are unary.
pub(crate) const MAX_NATURAL: usize = 10_000;
