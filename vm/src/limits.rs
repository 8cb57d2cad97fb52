//! Every fixed limit of the machine. The numbers that only trade one cost against another are in `Tuning`.

/// Fields of a constructor: a term's word has eight bits for them.
pub const MAX_FIELDS: usize = 255;
/// Constructors of a module, counting each instance of a polymorphic one.
pub const MAX_CONSTRUCTORS: usize = 1 << 20;
/// Values that one clause holds at the same time.
pub const MAX_REGISTERS: usize = 60_000;
/// Integers share their word with a three-bit tag.
pub const MAX_INT: i64 = (1 << 60) - 1;
pub const MIN_INT: i64 = -(1 << 60);
/// Bytes of heap, trail and choice points together. A scope has 28 bits for a heap index, and
/// the heap may pass the limit before that is tested.
pub const MAX_MEMORY: usize = 1 << 30;
/// Nodes of an answer beyond the heap's own size. Only shared subterms can get there.
pub(crate) const MAX_ANSWER_GROWTH: usize = 4 << 20;
/// Nodes of any answer. With its text, that is about `MAX_MEMORY`.
pub(crate) const MAX_ANSWER_NODES: usize = 1 << 24;

/// Calls and returns between two looks at the clock and the memory in use.
pub(crate) const POLL_INTERVAL: usize = 1021;
/// Nodes that a walk or a copy deals with between two looks at the clock and Ctrl-C.
pub(crate) const LAP: usize = 1024;
/// What copying one node out counts for, in cells read.
pub(crate) const CELLS_PER_NODE: usize = 16;
/// Cells that a query takes before its first collection, and at least between two.
pub(crate) const LEAST_COLLECTION: usize = 1 << 20;
/// Native frames that a walk over a term uses before it defers the rest to a work list.
pub(crate) const WALK_DEPTH: u32 = 200;
/// Nodes that a swapping copies before it is suspended on what is left.
pub(crate) const EAGER_SWAP_NODES: u32 = 24;
/// Symbols of a call or an answer in a table.
pub(crate) const MAX_VARIANT_SIZE: usize = 20_000;
/// Ways to read the new names of one answer in a table.
pub(crate) const MAX_NAME_CHOICES: usize = 2000;
