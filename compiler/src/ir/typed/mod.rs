//! The program with every identifier resolved and every term typed. It is still polymorphic.
//!
//! A directive sees only the items before it. So whatever can become true of a program as it grows, such as a
//! predicate's having a cut, is recorded with the number of the item that made it so.

mod types;
mod walk;

use gainsay_vm::Operation;
use gainsay_vm::support::{Map, deep};

use self::types::tuple_parts;
pub(crate) use self::types::{Ty, TypeName, Unknown, show_type, width};
pub(crate) use self::walk::{GoalKind, Part};
use crate::ir::obstacle::Obstacle;
use crate::ir::program::Expectation;
use crate::ir::properties::{Properties, Provenance};
use crate::ir::source::Span;
use crate::ir::syntax::Expr;

/// The number of an item in the program, counting from 1 and including the prelude.
pub(crate) type ItemNumber = usize;

pub(crate) struct TypeDeclaration {
    pub path: String,
    pub is_name_type: bool,
    pub constructors: Vec<SymbolId>,
    pub item_number: ItemNumber,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SymbolId(pub usize);

impl SymbolId {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);
    pub const UNIT: Self = Self(2);
    pub const NIL: Self = Self(3);
    pub const CONS: Self = Self(4);
    pub const PAIR: Self = Self(5);
    pub const SUBSTITUTE: Self = Self(6);
    /// `gen_t`, for the type that it is instantiated at.
    pub const GENERATE: Self = Self(7);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SymbolKind {
    Constructor,
    Predicate,
    Function,
    Operation(Operation),
}

/// A constructor, a predicate or a function.
pub(crate) struct Symbol<'a> {
    pub path: String,
    pub kind: SymbolKind,
    /// The names of its type variables.
    pub generics: Vec<&'a str>,
    /// The type variables that stand for name types only.
    pub name_generics: Vec<usize>,
    /// One for each curried argument.
    pub parameters: &'a [Ty<'a>],
    pub result: Ty<'a>,
    pub clauses: Vec<Clause<'a>>,
    /// The first item in which a hypothetical goal assumes a clause for it.
    pub assumed_since: Option<ItemNumber>,
    /// The first item that gives it a clause with a cut, assumed ones included.
    pub cut_since: Option<ItemNumber>,
    /// The first item with which it can reach a cut, a condition, a `not`, an `is` or a call of an unknown goal.
    pub impure_since: Option<ItemNumber>,
    /// The first thing in its own clauses that keeps it from being negated.
    pub obstacle: Option<(ItemNumber, Obstacle)>,
    /// Those whose clauses mention it, and that are still to be marked impure if it becomes so.
    pub callers: Vec<SymbolId>,
    pub infix_level: Option<u8>,
    pub provenance: Provenance,
    /// What the front end said about it.
    pub properties: Properties,
    pub item_number: ItemNumber,
    pub span: Span,
}

impl<'a> Symbol<'a> {
    /// The types of its arguments, with the parts of a tuple apart.
    pub fn field_types(&self) -> impl Iterator<Item = Ty<'a>> {
        self.parameters.iter().flat_map(|&parameter| tuple_parts(parameter))
    }

    /// Without its namespaces.
    pub fn base_name(&self) -> &str {
        self.path.rsplit_once('.').map_or(&self.path, |(_, name)| name)
    }
}

/// An index into the locals of a clause, a query or a check.
pub(crate) type LocalId = usize;

/// A variable or a name of one clause or directive.
#[derive(Clone, Copy)]
pub(crate) struct Local<'a> {
    pub spelling: &'a str,
    pub ty: Ty<'a>,
    pub is_name: bool,
    /// No quantifier binds it.
    pub is_free: bool,
    /// It is written in a quotation, where custom gives each part a letter.
    pub is_quoted: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Term<'a> {
    pub kind: TermKind<'a>,
    pub ty: Ty<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum TermKind<'a> {
    Local(LocalId),
    Int(i64),
    Char(char),
    /// A symbol with its arguments. A predicate may lack some of them, and is then a closure.
    Apply(Application<'a>),
    Abstraction(LocalId, &'a Term<'a>),
    Concretion(&'a Term<'a>, LocalId),
    Swap([LocalId; 2], &'a Term<'a>),
    /// A function, or a closure if its type ends in `prop`.
    Lambda(LocalId, &'a Term<'a>),
    /// A function or a closure, and one argument.
    Applied(&'a [Term<'a>; 2]),
    /// A goal as a term, if the prelude has no predicate for its connective.
    Goal(&'a Goal<'a>),
    /// An operation in a classical formula. It stands for its value there, as if it were under `is`.
    Evaluated(&'a Term<'a>),
}

impl<'a> Term<'a> {
    /// The terms directly inside it, but for those of a goal.
    pub fn parts(self) -> &'a [Term<'a>] {
        match self.kind {
            TermKind::Local(_) | TermKind::Int(_) | TermKind::Char(_) | TermKind::Goal(_) => &[],
            TermKind::Apply(application) => application.arguments,
            TermKind::Applied(parts) => parts,
            TermKind::Abstraction(_, inner)
            | TermKind::Concretion(inner, _)
            | TermKind::Swap(_, inner)
            | TermKind::Lambda(_, inner)
            | TermKind::Evaluated(inner) => std::slice::from_ref(inner),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Application<'a> {
    pub symbol: SymbolId,
    /// What the symbol's type variables stand for here.
    pub types: &'a [Ty<'a>],
    pub arguments: &'a [Term<'a>],
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    Fail,
    Cut,
    Call(Application<'a>),
    /// `not_p`, with the result if `p` is a function.
    CallNegation(Application<'a>, Option<&'a Term<'a>>),
    /// A closure, then the arguments that it lacks.
    CallClosure(&'a [Term<'a>]),
    Unify(&'a [Term<'a>; 2]),
    Fresh(&'a [Term<'a>; 2]),
    Is(&'a [Term<'a>; 2]),
    And(&'a [Goal<'a>]),
    Or(&'a [Goal<'a>]),
    Not(&'a Goal<'a>, Span),
    If(&'a [Goal<'a>; 3]),
    /// `call G`: a cut in it goes no further.
    Opaque(&'a Goal<'a>),
    Exists(&'a [LocalId], &'a Goal<'a>),
    New(&'a [LocalId], &'a Goal<'a>),
    Forall(&'a [LocalId], &'a Goal<'a>),
    /// `forall*`.
    ForallStar(&'a [LocalId], &'a Goal<'a>),
    /// A hypothetical goal, `Rules => Goal`.
    Assume(&'a [Rule<'a>], &'a Goal<'a>),
    // The parts of a classical formula.
    /// An `exists` whose variables stand for every ground term, even where a cut would commit to one.
    ExistsGround(&'a [LocalId], &'a Goal<'a>),
    /// An atom that may have such variables, or open ones of a check. Its answers must be exactly its true ground
    /// instances, even if it reaches a cut.
    GroundAtom(&'a Goal<'a>),
    /// A `not` that does not enumerate its variables first. If it `splits`, some of them may be open, and it goes
    /// through the cases of those that its goal needs.
    FormulaNot {
        goal: &'a Goal<'a>,
        splits: bool,
        span: Span,
    },
    /// A goal with no open variables, of which one proof is enough.
    Once(&'a Goal<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct Rule<'a> {
    pub head: Application<'a>,
    /// Present for a function.
    pub result: Option<Term<'a>>,
    /// A conjunction.
    pub body: Goal<'a>,
    /// The source of each conjunct of the body. A freshness constraint that a `new` around the rule adds has none.
    pub written: &'a [Option<Expr<'a>>],
    /// What the quantifiers around it bind.
    pub bound: &'a [LocalId],
}

#[derive(Clone, Copy)]
pub(crate) struct Clause<'a> {
    pub rule: Rule<'a>,
    pub locals: &'a [Local<'a>],
    pub item_number: ItemNumber,
    pub span: Span,
}

pub(crate) struct Directive<'a> {
    pub kind: DirectiveKind<'a>,
    pub locals: &'a [Local<'a>],
    pub item_number: ItemNumber,
    /// Of the goal or the formula.
    pub span: Span,
}

pub(crate) enum DirectiveKind<'a> {
    Query(Span, Goal<'a>),
    /// Its goal holds once, and sets the first free variable to the formula's truth.
    Eval(Span, Goal<'a>),
    Check(Check<'a>),
}

pub(crate) struct Check<'a> {
    pub name: &'a str,
    pub expectation: Expectation,
    pub bound: Option<u32>,
    pub premises: Vec<Premise<'a>>,
    pub conclusion: Goal<'a>,
    /// It is no lemma, but its conclusion is a classical formula.
    pub is_formula: bool,
    pub saves: Option<(&'a str, &'a str)>,
    pub span: Span,
}

/// What comes before a check's conclusion, in order.
#[derive(Clone, Copy)]
pub(crate) enum Premise<'a> {
    Hypothesis(Goal<'a>),
    /// A name under `new`, or a variable under `forall`.
    Introduce(LocalId),
}

#[derive(Clone, Copy)]
pub(crate) enum Literal {
    Int(i64),
    Char(char),
}

#[derive(Default)]
pub(crate) struct Typed<'a> {
    pub types: Vec<TypeDeclaration>,
    pub symbols: Vec<Symbol<'a>>,
    pub unknowns: Vec<Unknown<'a>>,
    pub directives: Vec<Directive<'a>>,
    /// The integers and characters that are written in clauses, in order.
    pub literals: Vec<(ItemNumber, Literal)>,
    /// The same for directives.
    pub check_literals: Vec<(ItemNumber, Literal)>,
    /// The type of each variable of a `forall` or a `forall*`, and whether it is a `forall*`.
    pub generic_types: Vec<(Ty<'a>, bool)>,
    /// The type of each variable of a `forall` that clauses are assumed about.
    pub constant_types: Vec<Ty<'a>>,
    /// The type of each `lambda`, and each function type that is written inside another type.
    pub arrows: Vec<(ItemNumber, Ty<'a>)>,
    /// The type of each variable or `lambda` that is applied to an argument.
    pub applied_arrows: Vec<(ItemNumber, Ty<'a>)>,
    /// The first item that has a hypothetical goal.
    pub assumptions_since: Option<ItemNumber>,
    /// The program calls `clause`.
    pub reflects: bool,

    /// The prelude's symbols by path, whatever has shadowed them since.
    pub prelude: Map<String, SymbolId>,
    /// The type of the term that the caller asked about.
    pub asked_type: Option<String>,
}

impl<'a> Typed<'a> {
    pub fn symbol(&self, id: SymbolId) -> &Symbol<'a> {
        &self.symbols[id.0]
    }

    /// Follows solved unknowns at the top of a type.
    pub fn resolve(&self, mut ty: Ty<'a>) -> Ty<'a> {
        while let Ty::Unknown(index) = ty
            && let Some(solution) = self.unknowns[index].solution
        {
            ty = solution;
        }
        ty
    }

    pub fn is_same_type(&self, left: Ty<'a>, right: Ty<'a>) -> bool {
        match (self.resolve(left), self.resolve(right)) {
            (Ty::Unknown(a), Ty::Unknown(b)) | (Ty::Parameter(a), Ty::Parameter(b)) => a == b,
            (Ty::Apply(a, parts), Ty::Apply(b, others)) => a == b && deep(|| self.are_same_types(parts, others)),
            _ => false,
        }
    }

    pub fn are_same_types(&self, left: &[Ty<'a>], right: &[Ty<'a>]) -> bool {
        left.len() == right.len() && left.iter().zip(right).all(|(&a, &b)| self.is_same_type(a, b))
    }

    /// What a term of this type gives once it has all its arguments.
    pub fn final_type(&self, mut ty: Ty<'a>) -> Ty<'a> {
        while let Ty::Apply(TypeName::ARROW, &[_, rest]) = self.resolve(ty) {
            ty = rest;
        }
        self.resolve(ty)
    }

    /// Whether the values of the type are built from constructors.
    pub fn is_data(&self, name: TypeName) -> bool {
        let is_built_in_data = matches!(name, TypeName::BOOL | TypeName::UNIT | TypeName::LIST | TypeName::PAIR);
        is_built_in_data || (name.is_declared() && !self.types[name.0].is_name_type)
    }

    /// Whether it is known to be the type of a goal or of a predicate.
    pub fn ends_in_prop(&self, ty: Ty<'a>) -> bool {
        matches!(self.final_type(ty), Ty::Apply(TypeName::PROP, _))
    }
}

impl Goal<'_> {
    pub const TRUE: Self = Self::And(&[]);
}
