//! A counterexample, from the solver's terms to text.

use gainsay_compiler::{Check, Printer, Program, Role};
use gainsay_vm::{Node, Terms};

/// Each variable of a case, with its value as text.
pub(crate) type Values = Vec<(String, String)>;

/// Why the search takes a case for a counterexample.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Evidence {
    /// The conclusion failed.
    Failure,
    /// Its negation was proved.
    Proof,
}

/// A counterexample as terms, with a root for each parameter of the check.
pub(crate) struct Witness {
    pub instance: Terms,
    /// The whole family that a proof of the negation covers.
    pub general: Option<Terms>,
    pub evidence: Evidence,
}

pub(crate) struct Counterexample {
    /// They are ground, and have replayed.
    pub bindings: Values,
    /// The same as terms.
    pub instance: Terms,
    pub general: Option<Family>,
}

/// A family of counterexamples. A part that may be anything is `_`, and one that is repeated has a name.
pub(crate) struct Family {
    pub bindings: Values,
    pub constraints: Vec<String>,
}

/// What to call an open variable that occurs more than once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OpenNames {
    /// After the check's variable that it is, if any.
    FromCheck,
    Invented,
}

impl Witness {
    pub fn show(self, program: &Program, check: &Check) -> Counterexample {
        Counterexample {
            bindings: show_bindings(program, check, self.instance.clone()),
            instance: self.instance,
            general: self.general.map(|terms| show_family(program, check, terms, OpenNames::FromCheck)),
        }
    }
}

/// The value of each variable in a ground case.
pub(crate) fn show_bindings(program: &Program, check: &Check, instance: Terms) -> Values {
    show_family(program, check, instance, OpenNames::FromCheck).bindings
}

pub(crate) fn show_family(program: &Program, check: &Check, mut terms: Terms, open_names: OpenNames) -> Family {
    keep_spellings(check, &mut terms);
    let (mut variables, mut roots) = (Vec::new(), Vec::new());
    for (parameter, &root) in check.parameters.iter().zip(&terms.roots) {
        if let Some(name) = &parameter.name {
            variables.push(name.clone());
            roots.push(root);
        }
    }
    terms.roots = roots;
    let mut printer = Printer::new(program, &terms, if open_names == OpenNames::FromCheck { &variables } else { &[] });
    printer.blank_singletons();
    Family { bindings: printer.bindings(&variables), constraints: printer.constraints() }
}

/// Has the names under the check's `new` printed as the check spells them.
pub(crate) fn keep_spellings(check: &Check, terms: &mut Terms) {
    for (parameter, &root) in check.parameters.iter().zip(&terms.roots) {
        if let (Role::Name, &Node::Name(name)) = (parameter.role, &terms.nodes[root]) {
            terms.names[name].written = true;
        }
    }
}
