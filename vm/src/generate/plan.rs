//! What the generator works out once: least sizes, and the order to try things in.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::limits::{MAX_INT, MIN_INT};
use crate::machine::Machine;
use crate::module::{Module, Shape, TypeId};
use crate::word::{Functor, Word};

/// The least size of a type that has no terms. Sums of it do not overflow.
pub(super) const UNINHABITED: i64 = 1 << 40;

/// The literals of a program, near which the search chooses integers and characters.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Choices {
    pub ints: BTreeSet<i64>,
    pub chars: BTreeSet<char>,
}

#[derive(Clone, Copy)]
pub(super) struct Alternative {
    pub functor: Functor,
    /// How much its least term exceeds the least term of its type.
    pub extra: i64,
}

pub(crate) struct Generator {
    pub(super) least: Vec<i64>,
    /// The constructors of each type that have terms, smallest first.
    pub(super) alternatives: Vec<Vec<Alternative>>,
    pub(super) ints: Vec<Word>,
    /// The literals, then the others.
    pub(super) chars: Vec<Word>,
    pub(super) literal_chars: usize,
    /// The holes that a walk has found.
    pub(super) found: Vec<(Word, TypeId)>,
}

impl Generator {
    pub fn new(module: &Module) -> Self {
        let least = least_sizes(module);
        let alternatives = module.types.iter().zip(&least).map(|(ty, &least_of_type)| {
            let Shape::Data { constructors } = &ty.shape else { return Vec::new() };
            let mut alternatives: Vec<Alternative> = constructors
                .clone()
                .map(|id| (module.constructors[id as usize].functor, constructor_least(module, &least, id)))
                .filter(|&(_, size)| size < UNINHABITED)
                .map(|(functor, size)| Alternative { functor, extra: size - least_of_type })
                .collect();
            alternatives.sort_by_key(|alternative| alternative.extra);
            alternatives
        });
        Self {
            alternatives: alternatives.collect(),
            least,
            ints: Vec::new(),
            chars: Vec::new(),
            literal_chars: 0,
            found: Vec::new(),
        }
    }

    pub fn is_inhabited(&self, ty: TypeId) -> bool {
        self.least[ty.index()] < UNINHABITED
    }

    /// Those that have terms, smallest first.
    pub fn constructors(&self, ty: TypeId) -> impl Iterator<Item = Functor> {
        self.alternatives[ty.index()].iter().map(|alternative| alternative.functor)
    }
}

fn constructor_least(module: &Module, least: &[i64], id: u32) -> i64 {
    let constructor = &module.constructors[id as usize];
    let fields: i64 = constructor.fields.iter().map(|field| least[field.index()]).sum();
    (i64::from(constructor.size) + fields).min(UNINHABITED)
}

fn least_sizes(module: &Module) -> Vec<i64> {
    let mut least = vec![UNINHABITED; module.types.len()];
    let mut changed = true;
    while changed {
        changed = false;
        for (index, ty) in module.types.iter().enumerate().rev() {
            let size = match &ty.shape {
                Shape::Data { constructors } => {
                    let sizes = constructors.clone().map(|id| constructor_least(module, &least, id));
                    sizes.min().unwrap_or(UNINHABITED)
                }
                Shape::Abstraction { body, .. } => least[body.index()],
                Shape::Name { .. } | Shape::Int | Shape::Char | Shape::Opaque => 0,
            };
            changed |= std::mem::replace(&mut least[index], size) != size;
        }
    }
    least
}

impl Machine<'_> {
    /// Starts a depth of a check, after a `reset`: it sets the budgets, the sizes and the values to choose from.
    pub fn set_depth(&mut self, depth: u32, choices: &Choices) {
        self.depth = Some(depth);
        self.set_choices(depth, choices);
    }

    /// Sets just the integers and characters to choose from.
    pub fn set_choices(&mut self, depth: u32, choices: &Choices) {
        let reach = i64::from(depth);
        let near_literals = choices.ints.iter().flat_map(|&literal| literal - 1..=literal + 1);
        let mut ints: Vec<i64> =
            (-reach..=reach).chain(near_literals).filter(|int| (MIN_INT..=MAX_INT).contains(int)).collect();
        ints.sort_by_key(|&int| (int.abs(), int < 0));
        ints.dedup();
        let others = ('a'..=char::MAX).filter(|char| char.is_alphabetic() && !choices.chars.contains(char));
        let chars = choices.chars.iter().copied().chain(others.take(depth as usize));
        self.generator.ints = ints.into_iter().map(Word::int).collect();
        self.generator.chars = chars.map(Word::char).collect();
        self.generator.literal_chars = choices.chars.len();
    }
}
