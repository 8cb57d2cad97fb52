//! What the `note` instructions of a traced program mean in its source.

use gainsay_vm::support::Map;
use gainsay_vm::{PredicateId, Terms};

use crate::ir::notation::CallForm;
use crate::ir::source::Span;

#[derive(Default)]
pub struct Annotations {
    /// By the number in the instruction.
    pub notes: Vec<Note>,
    /// A polymorphic clause has one for each type that it is used at.
    pub rules: Vec<RuleInfo>,
    /// The rules of each predicate, in order.
    pub rules_of: Map<PredicateId, Vec<usize>>,
    /// How to write a call of each predicate that the source can name.
    pub(crate) callables: Map<PredicateId, Callable>,
}

#[derive(Clone, Copy)]
pub enum Note {
    /// A rule's head has matched. The terms are its `names`, and then its `variables`.
    Matched(usize),
    /// Its body has held. If it has a [`Transition`], the terms are the state before and the state after.
    Proved(usize),
    /// A goal is about to run.
    Premise(Premise),
    /// A conclusion has held.
    Concluded,
}

#[derive(Clone, Copy)]
pub struct Premise {
    pub span: Span,
    pub kind: PremiseKind,
    /// It is in a condition, so its failure need not stop the rule.
    pub is_condition: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PremiseKind {
    /// The terms are the arguments.
    Call(PredicateId),
    /// The terms are the two sides of this sign: `=`, `#` or `is`.
    Relation(&'static str),
    /// It has no terms.
    Not,
}

pub struct RuleInfo {
    pub span: Span,
    pub predicate: PredicateId,
    pub transition: Option<Transition>,
    /// The user wrote it, and not a library.
    pub is_user_written: bool,
    /// An earlier rule of its predicate has a cut.
    pub follows_cut: bool,
    /// The outer constructors of each argument. A variable stands for anything.
    pub head: Terms,
    /// The spellings of its loose names, and of its head's variables that are under no binder.
    pub names: Vec<String>,
    pub variables: Vec<String>,
}

/// The types of a predicate let it be read as a step from one state to another, as those of `step(heap,exp,heap,exp)` do.
#[derive(Clone)]
pub struct Transition {
    /// For each part of a state, the number of its type's constructor.
    pub(crate) state: Vec<usize>,
    /// It has further arguments, such as a program or a label.
    pub(crate) has_context: bool,
}

impl Transition {
    /// Whether a rule of this one may do no more than pass on a step of `inner`, in a part of its state.
    pub fn may_lift(&self, inner: &Self) -> bool {
        !inner.has_context && inner.state.iter().all(|ty| self.state.contains(ty))
    }
}

/// How a call is written.
pub(crate) struct Callable {
    pub spelling: String,
    /// How many arguments are in each curried one. A function's result is one more.
    pub groups: Vec<usize>,
    pub form: CallForm,
}
