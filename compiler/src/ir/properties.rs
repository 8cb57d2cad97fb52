//! What a front end can say about a symbol that it declares, beyond its name and its type.
//!
//! A front end that encodes another notation declares symbols that the user never wrote. These properties tell the
//! later stages how to treat such a symbol, so that none of them needs to know the encoding.

use crate::ir::notation::{CallForm, Form};
use crate::ir::source::Span;

/// The default is right for a symbol that the user declared.
#[derive(Clone, Default)]
pub(crate) struct Properties {
    /// Overrides the provenance of the file that declares it.
    pub provenance: Option<Provenance>,
    /// How a term of this constructor is printed, if not as it is declared.
    pub form: Option<Form>,
    /// How a call of this predicate is printed in an explanation.
    pub call_form: CallForm,
    /// It has the clauses of many of the user's predicates, and its first argument says which.
    pub takes_predicate_first: bool,
    /// It may be declared in case it is needed. Having no clauses then earns no warning, and no negation.
    pub may_have_no_clauses: bool,
    /// It is left out of the list of the program's symbols, since the user cannot write it.
    pub is_internal: bool,
    /// Its clauses were translated from another notation, so warnings about how they are written do not apply.
    pub is_translated: bool,
    /// An explanation shows a call of it, but not its clauses.
    pub is_opaque: bool,
    /// Using its clauses costs no budget. It must not be recursive.
    pub is_free: bool,
    /// Its clauses follow from its type.
    pub derivation: Option<Derivation>,
    /// A call of it is one instruction.
    pub primitive: Option<Primitive>,
    /// Completes the message "`p` cannot be negated: ...".
    pub why_not_negatable: Option<&'static str>,
}

/// What a function that `#derive` declares does.
#[derive(Clone)]
pub(crate) enum Derivation {
    Substitution {
        /// The constructor of a variable, where it is named.
        variable: Option<(String, Span)>,
    },
    FreeNames,
}

impl Properties {
    /// The user declared such a function, but did not write its clauses.
    pub fn derived(derivation: Derivation) -> Self {
        Self { derivation: Some(derivation), is_translated: true, is_opaque: true, ..Self::default() }
    }
}

/// Who wrote a symbol's clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Provenance {
    /// Using its clauses costs no budget, and explanations leave them out.
    Prelude,
    /// Using its clauses costs budget, but they get no warnings and no mutants.
    Library,
    User,
}

/// A predicate that the machine carries out.
#[derive(Clone, Copy)]
pub(crate) enum Primitive {
    /// For a quantifier that is encoded as a term. The arguments are the constant that marks its variable, its body,
    /// a value, and the body with that value for the variable.
    Instantiate,
    /// Stops the run with the error that an operand is not a number.
    NotANumber,
}
