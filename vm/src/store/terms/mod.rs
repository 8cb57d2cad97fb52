//! Terms outside a store: for printing, for comparing, and for handing to another machine.
//!
//! | module | form | use |
//! |---|---|---|
//! | [`export`], [`import`] | [`Terms`], exact and with their constraints | answers, counterexamples and replay |
//! | [`sketch`] | a flat list, with no constraints | the cases that the random search varies |
//! | [`fingerprint`] | words, the same up to renaming | the keys of a cache |
//! | [`variant`] | the same up to renaming, with their constraints | the calls and answers of tables |

mod build;
mod export;
mod fingerprint;
mod holes;
mod import;
mod sketch;
mod variant;

pub use self::holes::TypedTerm;
pub use self::sketch::{FIRST_FREE_LABEL, Piece, Symbol};
pub(crate) use self::variant::{Mentioned, Style, Variant};
use crate::bytecode::{ConstructorId, NameSite, TypeId};

pub type NodeId = usize;

/// Names and variables are numbered from 0 in order of appearance.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize)]
pub enum Node {
    Int(i64),
    Char(char),
    Constructor(ConstructorId, Box<[NodeId]>),
    Name(usize),
    Abstraction(usize, NodeId),
    Variable(usize),
    Swap(usize, usize, NodeId),
    /// With the function's type.
    Lambda(usize, NodeId, TypeId),
    /// An open variable, perhaps with arguments, and one more.
    Apply([NodeId; 2]),
    /// Stands for the root of this number.
    Root(usize),
}

impl Node {
    pub fn parts(&self) -> &[NodeId] {
        match self {
            Self::Constructor(_, fields) => fields,
            Self::Abstraction(_, inner) | Self::Swap(_, _, inner) | Self::Lambda(_, inner, _) => {
                std::slice::from_ref(inner)
            }
            Self::Apply(parts) => parts,
            Self::Int(_) | Self::Char(_) | Self::Name(_) | Self::Variable(_) | Self::Root(_) => &[],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Name {
    pub site: NameSite,
    /// It is spelt so in the query or the check.
    pub written: bool,
    /// It occurs somewhere outside every binder of it.
    pub free: bool,
    /// The same in every export from one branch of one machine, and greater for a younger name.
    pub identity: usize,
}

/// Several terms that share names and variables. A node's parts come before it.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    pub nodes: Vec<Node>,
    pub roots: Vec<NodeId>,
    pub names: Vec<Name>,
    /// Each is `left # right`.
    pub constraints: Vec<(NodeId, NodeId)>,
    /// Those that are outside the pattern fragment.
    pub equations: Vec<(NodeId, NodeId)>,
}

impl Terms {
    pub fn has_variables(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Variable(_)))
    }
}
