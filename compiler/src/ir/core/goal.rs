//! Core goals.
//!
//! Every match in this file is exhaustive, and the passes ask [`Step::kind`] where they need not tell all the steps
//! apart. So a new kind of goal does not compile until it has been classified.
#![deny(clippy::wildcard_enum_match_arm)]

use gainsay_vm::{
    CaseAction, EquationsAction, GuardAction, PlaceId, PredicateId, SplitAction, TableCall, TabledId, TypeId, Word,
};

use super::constraint::Constraint;
use super::term::{Term, Var};

/// A conjunction.
pub(crate) type Body<'a> = &'a [Goal<'a>];

/// A goal of a [`Rule`](super::Rule). Flattening leaves only steps.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    Step(Step<'a>),
    Or(&'a [Body<'a>]),
    /// Negation as failure. The variable is its own, and will hold the mark that it cuts back to.
    Not(Var, Body<'a>, OpenVariables),
    /// The variable for the mark, and then the condition and the two branches.
    If(Var, &'a [Body<'a>; 3]),
    /// `forall*`: the body holds for each term of the variable's type, shown by cases.
    ForallStar(Var, Body<'a>),
}

/// What a `not` does about the variables that have no value yet when it runs.
#[derive(Clone, Copy)]
pub(crate) struct OpenVariables {
    /// It first enumerates the values of those that it shares with the rest of its clause.
    pub chooses: bool,
    /// When its goal needs the value of any other, it tries the goal again for each outermost constructor.
    pub splits: bool,
}

impl OpenVariables {
    /// That of an ordinary `not`.
    pub const CHOSEN: Self = Self { chooses: true, splits: false };
}

/// A goal with no other goal inside it. Most are one instruction, and `docs/instructions.md` describes those.
#[derive(Clone, Copy)]
pub(crate) enum Step<'a> {
    // Logic.
    Call(PredicateId, &'a [Term<'a>]),
    Unify(Term<'a>, Term<'a>),
    /// `left # right`. The type is the left side's.
    Fresh(Term<'a>, Term<'a>, TypeId),
    Fail,
    /// `target is expression`.
    Is(Term<'a>, Term<'a>, PlaceId),
    /// Unification with no tests: the variable is known to be open, and the term can hold neither it nor a name.
    Bind(Var, Term<'a>),

    // Constraints. Only the copies that checks run have these.
    Constrain(&'a Constraint<'a>),
    /// Gives values to all that constraints wait for. With a variable, it does so only if one of those is in its value.
    Label(Option<Var>),

    // Quantifiers.
    /// Makes the variable here if it has not been made, so that it cannot mention the names that come later.
    Declare(Var),
    /// `new`.
    NewName(Var),
    /// Makes a name that is written in a query or a check, which any variable may mention.
    WrittenName(Var),
    /// Makes the eigenvariable of a `forall`.
    NewParameter(Var),
    /// In a check, enumerates the values of the open variables in this one's value.
    Choose(Var),
    /// Like `Choose`, but in queries too.
    Pick(Var),
    /// Makes the list of cases that a `forall*` over this type starts with.
    FirstCase(Var, TypeId),
    /// Makes the first variable, from the list of cases in the second.
    Case(CaseAction, Var, Var),

    // λ-terms, and other encodings of binders.
    /// The first term is the function, of this type, that binds the name in the second.
    Lambda(Term<'a>, Var, Term<'a>, TypeId),
    /// The terms are a result, a function of this type, and its argument.
    Apply(&'a [Term<'a>; 3], TypeId, PlaceId),
    /// Acts on the equations that wait because they are outside the pattern fragment.
    Equations(EquationsAction),
    /// The terms are a result, and then the mark, the body and the value of a quantifier that is encoded as a term.
    Instance(&'a [Term<'a>; 4]),
    NotANumber(PlaceId),

    // Cuts, conditions and negation.
    /// Records in the variable the state that a cut goes back to.
    Mark(Var),
    /// Acts on such a mark.
    Guard(GuardAction, Var),
    /// Says that the variable stands for every ground term. The answers after a cut that depends on it are
    /// *provisional*.
    Watch(Var),
    /// Sets the variable to whether this branch is provisional.
    IsProvisional(Var),
    /// Makes the variable: a round of a case analysis. The term is the round before, or an integer for the first.
    NewSplit(Var, Term<'a>),
    Split(SplitAction, Var),

    // Hypothetical goals.
    /// Makes the variable: the list of assumed clauses. The word is the empty list.
    GetAssumed(Var, Word),
    SetAssumed(Term<'a>),
    /// Makes the variable: the list in the first term, from its first assumption that can be about the second.
    FindAssumed(Var, Term<'a>, Term<'a>),

    // Tables.
    /// The only step of its clause, whose head has these same variables.
    Table(TableCall, &'a [Term<'a>]),
    /// Lists a call for a table. The number is that of the clause.
    Premise(TabledId, u32, &'a [Term<'a>]),

    // The interface to the search.
    /// Starts a hypothesis, with a full budget of clause uses.
    Refuel,
    /// Pays for this many clause uses in advance.
    Spend(u32),
    /// Says that all is pure from here to the answer, which has these terms.
    AllowProbes(&'a [Term<'a>]),
    /// Records the terms as an event of a trace.
    Note(u32, &'a [Term<'a>]),
    /// Hands an answer to the runtime.
    Yield(&'a [Term<'a>]),
}

/// What an analysis needs to know of a step.
#[derive(Clone, Copy)]
pub(crate) enum StepKind<'a> {
    /// It runs the clauses of a predicate, with these arguments.
    Call(PredicateId, &'a [Term<'a>]),
    /// It is pure, and has at most one answer.
    Constraint,
    /// It is pure, and makes a name or a parameter whose scope is the rest of the body.
    Quantifier(Var),
    /// It stands for nothing in the source.
    Hint,
    /// It reads or writes the list of assumed clauses.
    Assumptions,
    /// What it does depends on the state of the machine: on which variables are open, on the choice points or on the
    /// budget. No analysis assumes anything of it.
    Impure,
}

impl<'a> Step<'a> {
    pub fn kind(self) -> StepKind<'a> {
        use Step::*;
        match self {
            Call(callee, arguments) => StepKind::Call(callee, arguments),
            Unify(..) | Fresh(..) | Fail | Constrain(_) | Lambda(..) | Apply(..) => StepKind::Constraint,
            NewName(var) | NewParameter(var) => StepKind::Quantifier(var),
            Declare(_) | Note(..) => StepKind::Hint,
            GetAssumed(..) | SetAssumed(_) | FindAssumed(..) => StepKind::Assumptions,
            Is(..) | Bind(..) | WrittenName(_) | Choose(_) | Pick(_) | FirstCase(..) | Case(..) => StepKind::Impure,
            Label(_) | Equations(_) | Instance(_) | NotANumber(_) => StepKind::Impure,
            Mark(_) | Guard(..) | Watch(_) | IsProvisional(_) | NewSplit(..) | Split(..) => StepKind::Impure,
            Refuel | Spend(_) | AllowProbes(_) | Yield(_) | Table(..) | Premise(..) => StepKind::Impure,
        }
    }

    /// Whether its answers do not depend on what ran before it, supposing that a callee's do not.
    pub fn is_pure(self) -> bool {
        match self.kind() {
            StepKind::Call(..) | StepKind::Constraint | StepKind::Quantifier(_) | StepKind::Hint => true,
            StepKind::Assumptions | StepKind::Impure => false,
        }
    }

    /// Whether its variables count as occurring in the source.
    pub fn is_written(self) -> bool {
        !matches!(self.kind(), StepKind::Hint)
    }

    pub fn is_note(self) -> bool {
        matches!(self, Step::Note(..))
    }

    pub fn callee(self) -> Option<PredicateId> {
        if let StepKind::Call(callee, _) = self.kind() { Some(callee) } else { None }
    }

    /// For a pass that redirects calls. It must agree with `kind`.
    pub fn callee_mut(&mut self) -> Option<&mut PredicateId> {
        use Step::*;
        match self {
            Call(callee, _) => Some(callee),
            Unify(..) | Fresh(..) | Fail | Is(..) | Bind(..) | Constrain(_) | Label(_) => None,
            Declare(_) | NewName(_) | WrittenName(_) | NewParameter(_) | Choose(_) | Pick(_) => None,
            FirstCase(..) | Case(..) | Lambda(..) | Apply(..) | Equations(_) | Instance(_) | NotANumber(_) => None,
            Mark(_) | Guard(..) | Watch(_) | IsProvisional(_) | NewSplit(..) | Split(..) => None,
            GetAssumed(..) | SetAssumed(_) | FindAssumed(..) => None,
            Refuel | Spend(_) | AllowProbes(_) | Note(..) | Yield(_) | Table(..) | Premise(..) => None,
        }
    }

    /// Visits its operands in order. One that must be a variable or a name is visited as a term too.
    pub fn each_term(self, visit: &mut dyn FnMut(Term<'a>)) {
        use Step::*;
        let terms: &[Term<'a>] = match self {
            Call(_, terms) | AllowProbes(terms) | Note(_, terms) | Yield(terms) => terms,
            Table(_, terms) | Premise(_, _, terms) => terms,
            Unify(left, right) | Fresh(left, right, _) | Is(left, right, _) => &[left, right],
            Lambda(function, name, body, _) => &[function, Term::Var(name), body],
            Constrain(constraint) => &constraint.operands(),
            Apply(terms, ..) => terms,
            Instance(terms) => terms,
            Bind(var, value) | NewSplit(var, value) => &[Term::Var(var), value],
            Case(_, made, cases) => &[Term::Var(made), Term::Var(cases)],
            SetAssumed(term) => &[term],
            FindAssumed(found, list, key) => &[Term::Var(found), list, key],
            Declare(var)
            | NewName(var)
            | WrittenName(var)
            | NewParameter(var)
            | Choose(var)
            | Label(Some(var))
            | Pick(var)
            | FirstCase(var, _)
            | Watch(var)
            | IsProvisional(var)
            | Split(_, var)
            | Mark(var)
            | Guard(_, var)
            | GetAssumed(var, _) => &[Term::Var(var)],
            Refuel | Spend(_) | Equations(_) | NotANumber(_) | Label(None) | Fail => &[],
        };
        for &term in terms {
            visit(term);
        }
    }

    pub fn each_var(self, visit: &mut dyn FnMut(Var)) {
        self.each_term(&mut |term| term.each_var(visit));
    }
}

impl<'a> From<Step<'a>> for Goal<'a> {
    fn from(step: Step<'a>) -> Self {
        Self::Step(step)
    }
}
