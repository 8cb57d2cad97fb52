//! A function for each predicate and mode that a call can lead to.

use super::goals::Var;
use crate::bytecode::{Instr, Module, Operation, PredicateId, SiteId, Word};
use crate::support::{Few, Map, reachable};

pub(super) const MAX_ARITY: usize = 16;
/// A longer predicate stays with the machine.
const MAX_INSTRUCTIONS: usize = 3000;
/// For one module.
const MAX_FUNCTIONS: usize = 2000;

/// A way of calling a predicate. The arguments that are in neither set of bits are its inputs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::exec::jit) struct Mode {
    pub predicate: PredicateId,
    pub outputs: u16,
    /// The marks that were made just for this call. To commit to one drops the later clauses.
    pub marks: u16,
}

impl Mode {
    pub fn is_output(self, argument: usize) -> bool {
        self.outputs >> argument & 1 == 1
    }

    pub fn is_mark(self, argument: usize) -> bool {
        argument < MAX_ARITY && self.marks >> argument & 1 == 1
    }
}

pub(super) type FunctionId = usize;

/// Each gives values to new variables, or is a test that may fail. Any of them may give up.
#[derive(Debug, PartialEq)]
pub(super) enum Step {
    Constant {
        result: Var,
        value: Word,
    },
    /// `bits` is the low half of the word.
    Build {
        result: Var,
        bits: u32,
        fields: Few<Var>,
    },
    /// `key` is a constant, or the functor of a term with these fields.
    Match {
        term: Var,
        key: Word,
        fields: Few<Var>,
    },
    Concrete {
        result: Var,
        term: Var,
        name: Var,
    },
    Swap {
        result: Var,
        term: Var,
        names: [Var; 2],
    },
    Equal(Var, Var),
    Differ(Var, Var),
    Fresh {
        name: Var,
        term: Var,
    },
    /// Gives up unless the name is fresh. The machine would have failed at some earlier point.
    InScope {
        name: Var,
        term: Var,
    },
    Ground(Var),
    Integer(Var),
    Arith {
        operation: Operation,
        result: Var,
        operands: [Var; 2],
    },
    Compare {
        operation: Operation,
        operands: [Var; 2],
    },
    NewName {
        result: Var,
        site: SiteId,
        is_loose: bool,
    },
    Spend(u32),
    Call {
        function: FunctionId,
        inputs: Few<Var>,
        outputs: Few<Var>,
    },
    Commit,
    Fail,
    GiveUp,
    Return(Few<Var>),
}

impl Step {
    /// Whether a later clause must undo it.
    pub fn has_effect(&self) -> bool {
        matches!(self, Self::NewName { .. } | Self::Spend(_) | Self::Call { .. })
    }
}

pub(super) struct Function {
    pub is_metered: bool,
    /// The variables of a clause start with the predicate's arguments, and these are given.
    pub inputs: Few<Var>,
    pub clauses: Vec<Vec<Step>>,
}

impl Function {
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.clauses.iter().flatten()
    }

    /// The most heap cells that one call takes, apart from those of its swappings.
    pub fn cells(&self) -> usize {
        let cells = |step: &Step| match step {
            Step::Build { fields, .. } => fields.len(),
            Step::NewName { .. } => 1,
            _ => 0,
        };
        self.steps().map(cells).sum()
    }
}

#[derive(Default)]
pub(super) struct Functions {
    pub all: Vec<Function>,
    /// By function. Those beyond `all` are still to be scheduled.
    modes: Vec<Mode>,
    numbers: Map<Mode, FunctionId>,
    commits: Map<PredicateId, bool>,
}

impl Functions {
    /// The mode of the function that comes next in `all`, if one is still to be scheduled.
    pub fn next_mode(&self) -> Option<Mode> {
        self.modes.get(self.all.len()).copied()
    }

    /// Returns `None` if there is no room for the function.
    pub fn number(&mut self, module: &Module, mode: Mode) -> Option<FunctionId> {
        if let Some(&function) = self.numbers.get(&mode) {
            return Some(function);
        }
        if self.modes.len() == MAX_FUNCTIONS || module.code_of(mode.predicate).len() > MAX_INSTRUCTIONS {
            return None;
        }
        self.numbers.insert(mode, self.modes.len());
        self.modes.push(mode);
        Some(self.modes.len() - 1)
    }

    /// Whether `predicate` can reach a cut, a condition or a `not`. Its answers then depend on what is known of its
    /// outputs, so nothing may be.
    pub fn may_commit(&mut self, module: &Module, predicate: PredicateId) -> bool {
        *self.commits.entry(predicate).or_insert_with(|| {
            let mut code = module.reachable(&[predicate]).into_iter().flat_map(|it| module.code_of(it));
            code.any(|instr| matches!(instr, Instr::Guard { .. }))
        })
    }

    /// `function`, and all that it can lead to.
    pub fn reachable(&self, function: FunctionId) -> Vec<FunctionId> {
        let callee = |step: &Step| if let Step::Call { function, .. } = *step { Some(function) } else { None };
        reachable(&[function], |caller| self.all[caller].steps().filter_map(callee))
    }
}
