//! A case on which the conclusion has failed.

use gainsay_vm::Terms;

use super::sketch::Sketch;

/// It is ground, but has not been replayed. When undecided cases are sought, it may be one of those.
pub(super) struct FailingCase {
    pub instance: Terms,
    /// `None` if it is too large.
    pub sketch: Option<Sketch>,
    /// The visits of the attempt that led to it.
    pub cost: u32,
    /// The clause uses in the derivations of its hypotheses.
    pub length: u32,
}
