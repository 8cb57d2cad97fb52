//! What the generator works out once: least sizes, and the order to try things in.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::least::{Contexts, UNINHABITED, applied, constructor_least};
use crate::limits::{MAX_INT, MIN_INT};
use crate::machine::{Bounds, Machine};
use crate::module::{Module, Shape, TypeId};
use crate::support::Map;
use crate::word::{Functor, Word};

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

/// What the search chooses from at one depth.
#[derive(Default)]
pub(crate) struct Values {
    /// The size of a term that is chosen in a conclusion or a trial.
    pub(super) reach: u32,
    pub(super) ints: Vec<Word>,
    /// The literals, then the others.
    pub(super) chars: Vec<Word>,
    pub(super) literal_chars: usize,
}

pub(crate) struct Generator {
    pub(super) least: Vec<i64>,
    /// The greatest sizes that have been asked for.
    pub(super) greatest: Map<TypeId, Option<i64>>,
    pub(super) contexts: Contexts,
    /// By type: whether a bound variable can be a term of it.
    pub(super) has_variables: Vec<bool>,
    /// The constructors of each type that have terms, smallest first.
    pub(super) alternatives: Vec<Vec<Alternative>>,
    pub values: Values,
    /// The holes that a walk has found.
    pub(super) found: Vec<(Word, TypeId)>,
}

impl Generator {
    pub fn new(module: &Module) -> Self {
        let mut contexts = Contexts::new(module);
        let least = contexts.least_sizes(module, &contexts.all.clone()).to_vec();
        let mut has_variables = vec![false; module.types.len()];
        for (ty, _) in contexts.all.iter().map(|&bound| applied(module, bound, &least)) {
            // A hole for a name tries every name anyway.
            has_variables[ty.index()] = !matches!(module.types[ty.index()].shape, Shape::Name { .. });
        }
        let alternatives = module.types.iter().zip(&least).map(|(ty, &least_of_type)| {
            let mut alternatives: Vec<Alternative> = (ty.shape.constructors())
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
            greatest: Map::default(),
            contexts,
            has_variables,
            values: Values::default(),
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

impl Machine<'_> {
    /// Starts a depth of a check, after a `reset`: it sets the budgets, the sizes and the values to choose from.
    pub fn set_depth(&mut self, depth: u32, choices: &Choices) {
        (self.depth, self.conclusion_budget) = (Some(depth), Bounds::of_depth(depth).budget);
        self.set_choices(depth, choices);
    }

    /// Sets just the values to choose from.
    pub fn set_choices(&mut self, depth: u32, choices: &Choices) {
        let reach = i64::from(depth);
        let near_literals = choices.ints.iter().flat_map(|&literal| literal - 1..=literal + 1);
        let mut ints: Vec<i64> =
            (-reach..=reach).chain(near_literals).filter(|int| (MIN_INT..=MAX_INT).contains(int)).collect();
        ints.sort_by_key(|&int| (int.abs(), int < 0));
        ints.dedup();
        let others = ('a'..=char::MAX).filter(|char| char.is_alphabetic() && !choices.chars.contains(char));
        let chars = choices.chars.iter().copied().chain(others.take(depth as usize));
        self.generator.values = Values {
            reach: depth,
            ints: ints.into_iter().map(Word::int).collect(),
            chars: chars.map(Word::char).collect(),
            literal_chars: choices.chars.len(),
        };
    }
}
