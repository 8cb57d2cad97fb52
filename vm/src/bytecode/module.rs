//! A compiled program: code, and the tables that the code refers to.

use std::collections::BTreeSet;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Address, Functor, Instr, stub};
use crate::support::{Few, reachable};

macro_rules! table_index {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        #[repr(transparent)]
        pub struct $name(pub u32);

        impl $name {
            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

table_index!(PredicateId);
table_index!(ConstructorId);
table_index!(TypeId);
table_index!(SiteId);
table_index!(TabledId);
table_index! {
    /// A source position. The machine only hands it back in a fault.
    PlaceId
}

impl TypeId {
    /// The first type of every module.
    pub const BOOL: Self = Self(0);
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Module {
    pub code: Vec<Instr>,
    pub predicates: Vec<Predicate>,
    pub types: Vec<Type>,
    /// The constructors of one type are adjacent, which makes indexing a jump table.
    pub constructors: Vec<Constructor>,
    pub sites: Vec<NameSite>,
    pub tabled: Vec<Tabled>,
}

impl Module {
    /// The predicates that `roots` can lead to, themselves included.
    pub fn reachable(&self, roots: &[PredicateId]) -> Vec<PredicateId> {
        reachable(roots, |caller| self.code_of(caller).iter().flat_map(|instr| self.run_by(instr)))
    }

    /// The predicates that `instr` calls, or has a table run.
    fn run_by(&self, instr: &Instr) -> Few<PredicateId> {
        let mut predicates: Few<PredicateId> = instr.callee().into_iter().collect();
        if let Some(tabled) = instr.tabled() {
            predicates.extend(self.tabled[tabled.index()].predicates());
        }
        predicates
    }

    pub(crate) fn arity_of(&self, tabled: TabledId) -> usize {
        self.predicates[self.tabled[tabled.index()].written.index()].arity.into()
    }

    /// Whether a call of `predicate` costs a clause use. Those that the user wrote do.
    pub(crate) fn is_metered(&self, predicate: PredicateId) -> bool {
        matches!(self.code_of(predicate)[0], Instr::Enter { metered: true, .. })
    }

    /// Whether a clause starts at `address`, which is in a predicate.
    pub(crate) fn starts_clause(&self, address: Address) -> bool {
        let (previous, instr) = (&self.code[address as usize - 1], &self.code[address as usize]);
        let is_after_block = previous.ends_block() || matches!(previous, Instr::Enter { .. });
        is_after_block && !instr.selects_clause() && !matches!(instr, Instr::Enter { .. } | Instr::Restore { .. })
    }

    pub fn code_of(&self, predicate: PredicateId) -> &[Instr] {
        let range = &self.predicates[predicate.index()].code;
        &self.code[range.start as usize..range.end as usize]
    }
}

impl Default for Module {
    fn default() -> Self {
        Self {
            code: vec![Instr::Fail; stub::FIRST as usize],
            predicates: Vec::new(),
            types: Vec::new(),
            constructors: Vec::new(),
            sites: Vec::new(),
            tabled: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Predicate {
    pub name: String,
    pub arity: u16,
    /// Starts with `Enter`.
    pub code: Range<Address>,
}

/// A predicate that can have tables, or a *test* in a rule of one: a `not`, or arithmetic. All its predicates take the
/// same arguments.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tabled {
    pub written: PredicateId,
    /// It has the same answers, in the order that is best for a depth-first search.
    pub depth_first: PredicateId,
    /// Its clauses, with a `Premise` in place of each call. A test has none.
    pub rules: Option<PredicateId>,
    /// Sets of arguments. A depth-first search should end if all those of one set are ground.
    pub inputs: Vec<Vec<u16>>,
}

impl Tabled {
    pub(super) fn predicates(&self) -> impl Iterator<Item = PredicateId> {
        [self.written, self.depth_first].into_iter().chain(self.rules)
    }
}

/// A type with no variables: the compiler specialises polymorphic code.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Type {
    pub name: String,
    pub shape: Shape,
    /// No term of this type holds a name or a parameter.
    pub nameless: bool,
    /// The types of the names that its terms can hold, if that is known and the program has λ-terms or parameters.
    pub mentions: Option<Vec<TypeId>>,
    /// For a function type, whose shape is an abstraction: the constructor that applies a bound variable.
    pub application: Option<Functor>,
}

impl Type {
    pub fn new(name: String, shape: Shape, nameless: bool) -> Self {
        Self { name, shape, nameless, mentions: None, application: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    Data {
        constructors: Range<u32>,
    },
    Name {
        site: SiteId,
    },
    Abstraction {
        binder: SiteId,
        body: TypeId,
    },
    Int,
    Char,
    /// Its terms cannot be enumerated.
    Opaque,
    /// The goals, or the predicates, of a program that reflects itself.
    Goals {
        constructors: Vec<u32>,
    },
}

impl Shape {
    pub fn constructors(&self) -> impl DoubleEndedIterator<Item = u32> {
        let (adjacent, listed) = match self {
            Self::Data { constructors } => (constructors.clone(), &[][..]),
            Self::Goals { constructors } => (0..0, &constructors[..]),
            _ => (0..0, &[][..]),
        };
        adjacent.chain(listed.iter().copied())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Constructor {
    pub functor: Functor,
    pub ty: TypeId,
    pub fields: Vec<TypeId>,
    /// What it adds to the size of a term: 0 or 1.
    pub size: u8,
    /// Set for a built-in operation that waits for `is`.
    pub operation: Option<Operation>,
}

/// The literals of a program, near which the search chooses integers and characters.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Literals {
    pub ints: BTreeSet<i64>,
    pub chars: BTreeSet<char>,
}

/// A place that makes names, and what to call them.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct NameSite {
    pub spelling: String,
    pub ty: TypeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Min,
    Max,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
    Negate,
    Random,
    MakeAbstraction,
    SplitAbstraction,
    NameToString,
    NameFromString,
    NameLess,
    NameCompare,
    Substitute,
    /// A bound variable and an argument. It is carried out when the variable is replaced, not by `is`.
    Apply,
}

impl Operation {
    /// Whether it is `+`, `-`, `*`, `neg` or a comparison.
    pub fn is_polynomial(self) -> bool {
        use Operation::*;
        matches!(self, Add | Subtract | Multiply | Negate | Less | LessOrEqual | Greater | GreaterOrEqual)
    }

    pub(crate) fn is_comparison(self) -> bool {
        matches!(self, Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual)
    }

    /// Whether it takes two integers, and so has the `Arith` instruction.
    pub fn is_arithmetic(self) -> bool {
        self as u8 <= Self::GreaterOrEqual as u8
    }
}
